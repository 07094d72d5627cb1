//! The thread that Cranelift works on, so that an evaluation goes on while its code is made.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

/// The thread's stack. Cranelift keeps its work lists on the heap.
const STACK: usize = 8 << 20;

type Job = Box<dyn FnOnce() + Send>;

/// One thread serves every session. If it could not be started, the channel is closed.
static JOBS: LazyLock<Sender<Job>> = LazyLock::new(|| {
    let (sender, jobs) = mpsc::channel::<Job>();
    let work = move || jobs.into_iter().for_each(|job| _ = catch_unwind(AssertUnwindSafe(job)));
    _ = thread::Builder::new().name("cranelift".into()).stack_size(STACK).spawn(work);
    sender
});

/// Has a job done, at once if there is no thread for it. The channel closes with no result if the job panics.
pub fn start<T: Send + 'static>(job: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (sender, result) = mpsc::sync_channel(1);
    if let Err(refused) = JOBS.send(Box::new(move || _ = sender.send(job()))) {
        refused.0();
    }
    result
}
