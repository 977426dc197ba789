//! `--threads`: the same output as from one thread, in bounded memory.
//!
//! Each task has a short channel of its own for its rows, and the writer empties those in the tasks'
//! order. Workers take tasks in that order too, so the one that the writer waits for is running.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

use anyhow::{Context, Result, anyhow};

use crate::scan::worker::{Search, Worker};
use crate::tasks::{Task, Tasks};

/// How many buffers of rows each task may be ahead of the writer, times the threads.
const BUFFERS_AHEAD: usize = 256;

/// Rows, or why a task has no more.
type Output = Result<Vec<u8>>;

struct Assignment {
    task: Task,
    output: SyncSender<Output>,
}

/// A channel closes only when the thread at its other end has failed, and that says why.
fn stopped<T>(_: T) -> anyhow::Error {
    anyhow!("the scan has stopped")
}

fn work(mut worker: Worker, assignments: Arc<Mutex<Receiver<Assignment>>>) -> Vec<u64> {
    let next = || assignments.lock().ok()?.recv().ok();
    while let Some(Assignment { task, output }) = next() {
        let sink = &mut |rows: &mut Vec<u8>| {
            let full = std::mem::replace(rows, Vec::with_capacity(rows.capacity()));
            output.send(Ok(full)).map_err(stopped)
        };
        if let Err(error) = worker.scan(&task, sink) {
            // If the writer is gone, it has an error of its own.
            _ = output.send(Err(error));
            break;
        }
    }
    worker.counts
}

/// Returns each motif's count, if the search only counts.
pub fn run(
    search: &Search,
    threads: usize,
    mut tasks: Tasks,
    mut write: impl FnMut(&mut Vec<u8>) -> Result<()> + Send,
) -> Result<Vec<u64>> {
    thread::scope(|scope| {
        let (assign, assignments) = sync_channel(1);
        let (announce, outputs) = sync_channel::<Receiver<Output>>(2 * threads);
        let writer = move || outputs.iter().flatten().try_for_each(|rows| write(&mut rows?));
        let writer =
            thread::Builder::new().spawn_scoped(scope, writer).context("cannot start a thread")?;
        let mut workers = Vec::new();
        for assignments in std::iter::repeat_n(Arc::new(Mutex::new(assignments)), threads) {
            let worker = Worker::new(search)?;
            let spawned = thread::Builder::new().spawn_scoped(scope, || work(worker, assignments));
            workers.push(spawned.context("cannot start a thread")?);
        }

        // It owns both senders, so the other threads end when it does.
        let mut read = move || {
            while let Some(task) = tasks.next(search.margin())? {
                let (output, receiver) = sync_channel(BUFFERS_AHEAD / threads + 1);
                announce.send(receiver).map_err(stopped)?;
                assign.send(Assignment { task, output }).map_err(stopped)?;
            }
            Ok(())
        };
        let outcome = read();
        drop(read);

        let crashed = |_| anyhow!("a thread has crashed");
        let mut totals: Vec<u64> = Vec::new();
        for worker in workers {
            let counts = worker.join().map_err(crashed)?;
            totals.resize(counts.len(), 0);
            totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
        writer.join().map_err(crashed)?.and(outcome).map(|()| totals)
    })
}
