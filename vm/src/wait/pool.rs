//! The threads that run blocking code. The pools of other crates do not survive a `fork`, as in nginx.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use super::{lock, oneshot};
use crate::raise::discard;

const MOST_THREADS: usize = 64;
const IDLE_LIFE: Duration = Duration::from_secs(1);

type Job = Box<dyn FnOnce() + Send>;

#[derive(Default)]
struct Pool {
    queue: Mutex<Queue>,
    arrived: Condvar,
}

#[derive(Default)]
struct Queue {
    jobs: VecDeque<Job>,
    threads: usize,
    idle: usize,
}

/// Runs `body` on a worker thread, as `#[function(blocking)]` does. A panic in it goes on in the future.
///
/// A library has at most 64 workers, which end after a second without work. If the future is dropped,
/// a `body` that is still queued never runs, and one that has begun runs to its end.
pub async fn unblock<T: Send + 'static>(body: impl FnOnce() -> T + Send + 'static) -> T {
    let (sender, receiver) = oneshot::channel();
    Pool::current().submit(Box::new(move || {
        if sender.is_wanted() {
            sender.send(catch_unwind(AssertUnwindSafe(body)));
        }
    }));
    let outcome = receiver.await.expect("a job that is wanted is run");
    outcome.unwrap_or_else(|panic| resume_unwind(panic))
}

impl Pool {
    fn current() -> Arc<Pool> {
        static POOL: Mutex<Option<(u32, Arc<Pool>)>> = Mutex::new(None);
        let (mut known, process) = (lock(&POOL), std::process::id());
        // A forked child has none of the threads, and must leave their jobs alone.
        std::mem::forget(known.take_if(|(owner, _)| *owner != process));
        Arc::clone(&known.get_or_insert_with(|| (process, Arc::default())).1)
    }

    fn submit(self: Arc<Self>, job: Job) {
        let mut queue = lock(&self.queue);
        queue.jobs.push_back(job);
        self.arrived.notify_one();
        if queue.jobs.len() <= queue.idle || queue.threads == MOST_THREADS {
            return;
        }
        let (pool, thread) = (Arc::clone(&self), std::thread::Builder::new());
        if thread
            .name("perilune-worker".into())
            .spawn(move || pool.work())
            .is_ok()
        {
            queue.threads += 1;
        } else if queue.threads == 0 {
            // The system has no thread to give, and blocking is better than never ending.
            let job = queue.jobs.pop_back();
            drop(queue);
            job.into_iter().for_each(|job| job());
        }
    }

    fn work(&self) {
        loop {
            let mut queue = lock(&self.queue);
            queue.idle += 1;
            let waited = self
                .arrived
                .wait_timeout_while(queue, IDLE_LIFE, |queue| queue.jobs.is_empty());
            let mut queue = waited.unwrap_or_else(PoisonError::into_inner).0;
            queue.idle -= 1;
            let Some(job) = queue.jobs.pop_front() else {
                queue.threads -= 1;
                return;
            };
            drop(queue);
            // What nobody waits for any more is dropped here, and that can panic too.
            discard(catch_unwind(AssertUnwindSafe(job)));
        }
    }
}
