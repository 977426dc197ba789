//! `--threads`: the same output as from one thread, in bounded memory.
//!
//! Each task has a short channel of its own for its rows, and the writer empties those in the tasks'
//! order. Workers take tasks in that order too, so the one that the writer waits for is running.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

use anyhow::{Context, Result, anyhow};

use crate::output::Output;

/// How many buffers of rows each task may be ahead of the writer, times the threads.
const BUFFERS_AHEAD: usize = 256;
/// Rows are handed on in pieces of about this many bytes.
const BUFFER_BYTES: usize = 1 << 16;

/// Takes the bytes out of a buffer, for the output with this index.
type Sink<'a> = &'a mut dyn FnMut(usize, &mut Vec<u8>) -> Result<()>;

/// What a worker writes, on its way to the outputs.
pub struct Pending<'a> {
    buffers: &'a mut [Vec<u8>],
    sink: Sink<'a>,
}

impl Pending<'_> {
    /// Where the next row of the output with this index goes.
    #[inline]
    pub fn buffer(&mut self, output: usize) -> Result<&mut Vec<u8>> {
        let buffer = &mut self.buffers[output];
        if buffer.len() >= BUFFER_BYTES {
            (self.sink)(output, buffer)?;
        }
        Ok(buffer)
    }
}

pub trait Worker: Send {
    type Task: Send;

    /// How many tasks each thread may be ahead of the writer.
    const TASKS_AHEAD: usize = 2;

    fn work(&mut self, task: &Self::Task, out: &mut Pending) -> Result<()>;
}

fn work_on<W: Worker>(
    worker: &mut W,
    task: &W::Task,
    buffers: &mut [Vec<u8>],
    sink: Sink,
) -> Result<()> {
    worker.work(task, &mut Pending { buffers, sink })?;
    let mut filled = buffers.iter_mut().enumerate().filter(|(_, buffer)| !buffer.is_empty());
    filled.try_for_each(|(output, buffer)| sink(output, buffer))
}

/// Bytes for the output with this index, or why a task has no more.
type Message = Result<(usize, Vec<u8>)>;

struct Order<T> {
    task: T,
    replies: SyncSender<Message>,
}

/// A channel closes only when the thread at its other end has failed, and that says why.
fn stopped<T>(_: T) -> anyhow::Error {
    anyhow!("the scan has stopped")
}

fn take_orders<W: Worker>(
    worker: &mut W,
    orders: Arc<Mutex<Receiver<Order<W::Task>>>>,
    outputs: usize,
) {
    let mut buffers = vec![Vec::new(); outputs];
    // In a closure, the lock is released before the work starts.
    let next = || orders.lock().ok()?.recv().ok();
    while let Some(Order { task, replies }) = next() {
        let sink = &mut |output: usize, bytes: &mut Vec<u8>| {
            let full = std::mem::replace(bytes, Vec::with_capacity(2 * BUFFER_BYTES));
            replies.send(Ok((output, full))).map_err(stopped)
        };
        if let Err(error) = work_on(worker, &task, &mut buffers, sink) {
            // If the writer is gone, it has an error of its own.
            _ = replies.send(Err(error));
            break;
        }
    }
}

fn run_alone<W: Worker>(
    worker: &mut W,
    mut next_task: impl FnMut() -> Result<Option<W::Task>>,
    outputs: &mut [Output],
) -> Result<()> {
    let mut buffers = vec![Vec::new(); outputs.len()];
    let sink = &mut |output: usize, bytes: &mut Vec<u8>| {
        outputs[output].write(bytes).map(|()| bytes.clear())
    };
    while let Some(task) = next_task()? {
        work_on(worker, &task, &mut buffers, sink)?;
    }
    Ok(())
}

/// Has all the tasks done, with a thread for each worker if there are several.
pub fn run<W: Worker>(
    workers: &mut [W],
    mut next_task: impl FnMut() -> Result<Option<W::Task>>,
    outputs: &mut [Output],
) -> Result<()> {
    if let [only] = workers {
        return run_alone(only, next_task, outputs);
    }
    let threads = workers.len();
    let output_count = outputs.len();
    thread::scope(|scope| {
        // Each task is placed as an order with the workers, and its channel is announced to the writer.
        // The room for announcements is what bounds the tasks in memory.
        let (place, orders) = sync_channel(1);
        let (announce, announced) = sync_channel::<Receiver<Message>>(W::TASKS_AHEAD * threads);
        let writer = move || {
            let mut messages = announced.iter().flatten();
            messages.try_for_each(|message| {
                message.and_then(|(output, bytes)| outputs[output].write(&bytes))
            })
        };
        let writer =
            thread::Builder::new().spawn_scoped(scope, writer).context("cannot start a thread")?;
        let mut running = Vec::new();
        // Only the workers hold the orders' receiver, so if they all fail, placing fails and does not wait.
        let shares = std::iter::repeat_n(Arc::new(Mutex::new(orders)), threads);
        for (worker, orders) in workers.iter_mut().zip(shares) {
            let work = move || take_orders(worker, orders, output_count);
            running.push(
                thread::Builder::new()
                    .spawn_scoped(scope, work)
                    .context("cannot start a thread")?,
            );
        }

        // It owns both senders, so the other threads end when it does.
        let mut read = move || {
            while let Some(task) = next_task()? {
                let (replies, receiver) = sync_channel(BUFFERS_AHEAD / threads + 1);
                announce.send(receiver).map_err(stopped)?;
                place.send(Order { task, replies }).map_err(stopped)?;
            }
            Ok(())
        };
        let outcome = read();
        drop(read);

        let crashed = |_| anyhow!("a thread has crashed");
        running.into_iter().try_for_each(|worker| worker.join().map_err(crashed))?;
        // The writer's error comes first: it is about an earlier task, or is why the reading stopped.
        writer.join().map_err(crashed)?.and(outcome)
    })
}
