//! Mail on the stack during a step.

use std::mem::{ManuallyDrop, forget, take};

use crate::message::mail::Mail;

/// Keeps mail in registers. An ordinary local would be dropped on the paths of faults and panics,
/// through a call that takes its address, and so would have to be in memory all along.
///
/// Messages that need dropping still get it on those paths. For plain ones, all that a failed run
/// can lose is the storage of a large bag.
pub struct Held<I: Mail>(ManuallyDrop<I>);

impl<I: Mail> Held<I> {
    /// Holds this mail.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(mail: I) -> Self {
        Self(ManuallyDrop::new(mail))
    }

    /// The mail.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn get(&mut self) -> &mut I {
        &mut self.0
    }

    /// Gives the mail back. Every path but those of faults and panics must end here.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn release(mut self) -> I {
        let mail = take(self.get());
        forget(self);
        mail
    }
}

impl<I: Mail> Default for Held<I> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn default() -> Self {
        Self::new(I::default())
    }
}

impl<I: Mail> Drop for Held<I> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop(&mut self) {
        if I::NEEDS_DROP {
            drop(take(self.get()));
        }
    }
}
