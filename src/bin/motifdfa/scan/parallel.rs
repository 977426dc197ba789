//! `--threads`: the same output as from one thread, in bounded memory.
//!
//! The reader cuts the input into tasks: batches of short records, or pieces of a long one. Each
//! task has a short channel of its own for its rows, and the writer empties those in the tasks'
//! order. Workers take tasks in that order too, so the one that the writer waits for is running.

use std::ops::Range;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread;

use anyhow::{Context, Result, anyhow};

use super::worker::{Search, Worker};
use crate::sequences::Visit;

const TASK_LETTERS: usize = 1 << 18;
/// How many buffers of rows all tasks together may be ahead of the writer.
const BUFFERS_AHEAD: usize = 64;

/// Names and letters in turn, and where each record's two end.
#[derive(Default)]
struct Batch {
    bytes: Vec<u8>,
    ends: Vec<[usize; 2]>,
}

struct Task {
    batch: Arc<Batch>,
    /// The part of the batch's last record to scan.
    piece: Range<usize>,
    /// Whether the records before that one are to be scanned too.
    is_first: bool,
    rows: SyncSender<Vec<u8>>,
}

/// A channel closes only when the thread at its other end has failed, and that says why.
fn stopped<T>(_: T) -> anyhow::Error {
    anyhow!("the scan has stopped")
}

fn work(mut worker: Worker, tasks: Arc<Mutex<Receiver<Task>>>) -> Vec<u64> {
    let next = || tasks.lock().ok()?.recv().ok();
    while let Some(Task { batch, piece, is_first, rows }) = next() {
        let sink = &mut |bytes: &mut Vec<u8>| rows.send(std::mem::take(bytes)).map_err(stopped);
        let last = batch.ends.len() - 1;
        let scanned = (if is_first { 0 } else { last }..=last).try_for_each(|index| {
            let start = index.checked_sub(1).map_or(0, |previous| batch.ends[previous][1]);
            let [name_end, end] = batch.ends[index];
            let piece = if index == last { piece.clone() } else { 0..end - name_end };
            worker.scan(&batch.bytes[start..name_end], &batch.bytes[name_end..end], piece, sink)
        });
        if scanned.and_then(|()| worker.flush(sink)).is_err() {
            break;
        }
    }
    worker.counts
}

/// Returns each motif's count, if the search only counts.
pub fn run(
    search: &Search,
    threads: usize,
    read: impl FnOnce(Visit) -> Result<()>,
    mut write: impl FnMut(&mut Vec<u8>) -> Result<()> + Send,
) -> Result<Vec<u64>> {
    thread::scope(|scope| {
        let (task_sender, tasks) = sync_channel(0);
        let (order_sender, order) = sync_channel::<Receiver<Vec<u8>>>(2 * threads);
        let tasks = Arc::new(Mutex::new(tasks));
        let writer = move || order.iter().flatten().try_for_each(|mut bytes| write(&mut bytes));
        let writer =
            thread::Builder::new().spawn_scoped(scope, writer).context("cannot start a thread")?;
        let mut workers = Vec::new();
        for tasks in std::iter::repeat_n(tasks, threads) {
            let worker = Worker::new(search)?;
            workers.push(
                thread::Builder::new()
                    .spawn_scoped(scope, || work(worker, tasks))
                    .context("cannot start a thread")?,
            );
        }

        let piece_length = TASK_LETTERS.max(8 * search.span);
        let dispatch = move |batch: Batch| {
            let Some(&[name_end, end]) = batch.ends.last() else { return Ok(()) };
            let (batch, length) = (Arc::new(batch), end - name_end);
            (0..length.max(1)).step_by(piece_length).try_for_each(|start| {
                let (rows, receiver) = sync_channel(BUFFERS_AHEAD / threads + 1);
                order_sender.send(receiver).map_err(stopped)?;
                let piece = start..length.min(start + piece_length);
                task_sender
                    .send(Task { batch: batch.clone(), piece, is_first: start == 0, rows })
                    .map_err(stopped)
            })
        };
        let mut batch = Batch::default();
        let outcome = read(&mut |name, letters| {
            batch.bytes.try_reserve(name.len() + letters.len())?;
            batch.bytes.extend_from_slice(name);
            batch.bytes.extend_from_slice(letters);
            batch.ends.push([batch.bytes.len() - letters.len(), batch.bytes.len()]);
            let is_full = batch.bytes.len() + size_of_val(&*batch.ends) >= TASK_LETTERS;
            if is_full { dispatch(std::mem::take(&mut batch)) } else { Ok(()) }
        });
        let outcome = outcome.and(dispatch(batch));
        drop(dispatch);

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
