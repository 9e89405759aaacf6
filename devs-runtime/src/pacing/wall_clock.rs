//! Real time, or a stand-in for it.

use std::thread;
use std::time::{Duration, Instant};

/// The time that a [`Pacer`](super::Pacer) follows. Implement it to test a paced program without
/// waiting, or to follow another clock than the system's.
///
/// ```
/// use std::sync::Mutex;
/// use std::time::Duration;
///
/// use devs_runtime::pacing::WallClock;
///
/// /// Jumps over every wait.
/// struct Instantaneous(Mutex<Duration>);
///
/// impl WallClock for Instantaneous {
///     fn now(&self) -> Duration {
///         *self.0.lock().unwrap()
///     }
///     fn wait(&self, timeout: Duration) {
///         *self.0.lock().unwrap() += timeout;
///     }
/// }
/// ```
pub trait WallClock: Send + Sync {
    /// The time since any fixed moment. It never goes back, and may not use a
    /// [`Remote`](super::Remote).
    fn now(&self) -> Duration;

    /// Lets up to `timeout` pass. It may return early, and should when the thread is unparked,
    /// which is how input wakes the run.
    fn wait(&self, timeout: Duration) {
        thread::park_timeout(timeout);
    }
}

/// The operating system's monotonic clock.
pub(super) struct SystemClock(pub Instant);

impl WallClock for SystemClock {
    fn now(&self) -> Duration {
        self.0.elapsed()
    }
}
