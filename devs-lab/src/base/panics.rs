//! Turns a replication's panic into its cause of failure.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static IN_REPLICATION: Cell<bool> = const { Cell::new(false) };
    static PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// The result of `replicate`, or the place and message of its panic.
pub(crate) fn caught<T>(replicate: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    let outer = IN_REPLICATION.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(replicate));
    IN_REPLICATION.set(outer);
    outcome.unwrap_or_else(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or_else(|| payload.downcast_ref::<&str>().copied());
        let place = PLACE.take().map(|place| format!(" at {place}")).unwrap_or_default();
        Err(format!("panicked{place}: {}", message.unwrap_or("no message")))
    })
}

/// Keeps Rust from printing each replication's panic, as the report has them all. The hook belongs
/// to the whole program, so only the command line sets it.
pub(crate) fn silence() {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if cfg!(panic = "unwind") && IN_REPLICATION.get() {
                PLACE.set(panic.location().map(ToString::to_string));
            } else {
                usual(panic);
            }
        }));
    });
}
