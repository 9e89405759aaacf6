//! The way in from other threads.

use std::collections::VecDeque;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::Thread;
use std::time::Duration;

use super::WallClock;
use crate::{Inputs, Ports};

pub(super) type Fill<M> = Box<dyn FnOnce(&mut Inputs<M>) + Send>;

/// What a pacer shares with its remotes.
pub(super) struct Link<M: Ports> {
    pub clock: Box<dyn WallClock>,
    inbox: Mutex<Inbox<M>>,
}

pub(super) struct Inbox<M: Ports> {
    /// Each with the time when it was sent. The clock is read under the lock, so they are in order.
    pub inputs: VecDeque<(Duration, Fill<M>)>,
    pub stop: bool,
    pub remotes: usize,
    pub pacer_exists: bool,
    /// The thread that is in a paced run.
    pub runner: Option<Thread>,
}

impl<M: Ports> Link<M> {
    pub fn new(clock: Box<dyn WallClock>) -> Arc<Self> {
        let inputs = VecDeque::new();
        let inbox = Inbox { inputs, stop: false, remotes: 0, pacer_exists: true, runner: None };
        Arc::new(Self { clock, inbox: Mutex::new(inbox) })
    }

    pub fn lock(&self) -> MutexGuard<'_, Inbox<M>> {
        self.inbox.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<M: Ports> Inbox<M> {
    fn wake_runner(&self) {
        if let Some(runner) = &self.runner {
            runner.unpark();
        }
    }
}

/// Sends input to a paced run, or stops it, from any thread. It comes from
/// [`Pacer::remote`](super::Pacer::remote).
pub struct Remote<M: Ports>(Arc<Link<M>>);

impl<M: Ports> Remote<M> {
    pub(super) fn new(link: &Arc<Link<M>>) -> Self {
        link.lock().remotes += 1;
        Self(Arc::clone(link))
    }

    /// Gives the root one bag of input, at the simulated time that stands for this moment. It does
    /// not wait for the run. Gives `false`, and drops the input, if the pacer is gone.
    pub fn inject(&self, fill: impl FnOnce(&mut Inputs<M>) + Send + 'static) -> bool {
        let mut inbox = self.0.lock();
        if inbox.pacer_exists {
            inbox.inputs.push_back((self.0.clock.now(), Box::new(fill)));
            inbox.wake_runner();
        }
        inbox.pacer_exists
    }

    /// Ends the paced run, or the next one if none is under way. Input that was sent earlier is
    /// delivered first, unless the run is behind the clock. Then it waits for the next run.
    pub fn stop(&self) {
        let mut inbox = self.0.lock();
        inbox.stop = true;
        inbox.wake_runner();
    }
}

impl<M: Ports> Clone for Remote<M> {
    fn clone(&self) -> Self {
        Self::new(&self.0)
    }
}

impl<M: Ports> Drop for Remote<M> {
    fn drop(&mut self) {
        let mut inbox = self.0.lock();
        inbox.remotes -= 1;
        inbox.wake_runner();
    }
}

impl<M: Ports> fmt::Debug for Remote<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Remote").finish_non_exhaustive()
    }
}
