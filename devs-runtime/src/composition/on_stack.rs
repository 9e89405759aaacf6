//! Mail on the stack during a step.
//!
//! An ordinary local would be dropped on the paths of faults and panics, through a call that takes
//! its address, and so would have to be in memory all along. [`OnStack`] lets it stay in registers.
//! A debug build keeps nothing in registers, and compiles sooner without it.

pub use self::kind::{OnStack, discard, hold, release};

#[cfg(debug_assertions)]
mod kind {
    /// The mail itself.
    pub type OnStack<I> = I;
    pub use std::convert::{identity as hold, identity as release};
    pub use std::mem::drop as discard;
}

#[cfg(not(debug_assertions))]
mod kind {
    use std::mem::{ManuallyDrop, forget, take};
    use std::ops::{Deref, DerefMut};

    use crate::message::mail::Mail;

    /// Mail that is dropped after a fault or a panic only if its messages need that. For plain
    /// ones, all that a failed run can lose is the storage of a large bag.
    pub struct OnStack<I: Mail>(ManuallyDrop<I>);

    /// Puts mail on the stack.
    #[inline(always)]
    pub fn hold<I: Mail>(mail: I) -> OnStack<I> {
        OnStack(ManuallyDrop::new(mail))
    }

    /// Gives the mail back. Every path but those of faults and panics must end here.
    #[inline(always)]
    pub fn release<I: Mail>(mut held: OnStack<I>) -> I {
        let mail = take(&mut *held);
        forget(held);
        mail
    }

    /// Drops mail that has been through its couplings.
    #[inline(always)]
    pub fn discard<I: Mail>(held: OnStack<I>) {
        release(held).discard();
    }

    impl<I: Mail> Deref for OnStack<I> {
        type Target = I;

        #[inline(always)]
        fn deref(&self) -> &I {
            &self.0
        }
    }

    impl<I: Mail> DerefMut for OnStack<I> {
        #[inline(always)]
        fn deref_mut(&mut self) -> &mut I {
            &mut self.0
        }
    }

    impl<I: Mail> Default for OnStack<I> {
        #[inline(always)]
        fn default() -> Self {
            hold(I::default())
        }
    }

    impl<I: Mail> Drop for OnStack<I> {
        #[inline(always)]
        fn drop(&mut self) {
            if I::NEEDS_DROP {
                drop(take(&mut **self));
            }
        }
    }
}
