//! The threads that run proofs. All theories share them, so that `--jobs` bounds the whole.

use crate::stacks::spawn_deep;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, PoisonError};
use std::thread;

type Job = Box<dyn FnOnce() + Send>;

/// Where the address space is limited, the stacks must leave this much of it for terms.
const HEADROOM: usize = 1 << 30;

/// Its threads end when it is dropped.
pub(super) struct Crew {
    jobs: Sender<Job>,
    pub size: usize,
}

/// The result of a job that may not have ended yet.
pub(super) struct Ticket<T>(Receiver<thread::Result<T>>);

impl Crew {
    /// There is none if the system refuses the threads, or has little room for them.
    pub fn start(wanted: usize) -> Option<Crew> {
        let mut headroom = Vec::<u8>::new();
        std::hint::black_box(&mut headroom).try_reserve_exact(HEADROOM).ok()?;
        let ((jobs, queue), (announce, started)) = (mpsc::channel::<Job>(), mpsc::channel());
        let keep = move || {
            let queue = Mutex::new(queue);
            let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
            let work = || std::iter::from_fn(&next).for_each(|job| job());
            thread::scope(|scope| announce.send((0..wanted).map_while(|_| spawn_deep(scope, work).ok()).count()))
        };
        thread::Builder::new().spawn(keep).ok()?;
        started.recv().ok().filter(|size| *size > 0).map(|size| Crew { jobs, size })
    }

    pub fn submit<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Ticket<T> {
        let (sender, receiver) = mpsc::channel();
        let job: Job = Box::new(move || drop(sender.send(catch_unwind(AssertUnwindSafe(work)))));
        if let Err(refused) = self.jobs.send(job) {
            (refused.0)();
        }
        Ticket(receiver)
    }
}

impl<T> Ticket<T> {
    pub fn ready(value: T) -> Ticket<T> {
        let (sender, receiver) = mpsc::channel();
        drop(sender.send(Ok(value)));
        Ticket(receiver)
    }

    pub fn wait(self) -> T {
        self.0.recv().expect("every job is run, and answers").unwrap_or_else(|panic| resume_unwind(panic))
    }
}
