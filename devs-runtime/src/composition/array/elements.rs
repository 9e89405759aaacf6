//! The containers whose elements are components.

use std::ops::Range;

use super::Array;
use crate::Model;
use crate::composition::{Extras, Label, Many, Step};
use crate::kernel::fault::Outcome;
use crate::kernel::origin::Origin;
use crate::message::mail::Mail;
use crate::reflect::Shape;

/// A container of components. The defaults are those of one whose elements stay.
pub trait Elements: Sized {
    type Element: Model;
    /// What the container needs besides its elements' states.
    type Own;
    type OwnInputs: Mail;
    type Marker;
    const SHAPE: Shape = Shape::Array;

    fn elements(&self) -> &[Self::Element];

    fn elements_mut(&mut self) -> &mut [Self::Element];

    /// Comes before the elements start. `origin` is that of the field.
    fn start_own(&mut self, origin: Origin<'_>) -> Self::Own;

    #[inline(always)]
    fn own_inbox(_: &mut Self::Own) -> Option<&mut Self::OwnInputs> {
        None
    }

    /// The number of indices that a coupling may use.
    #[inline(always)]
    fn index_count(&self) -> usize {
        self.elements().len()
    }

    #[inline(always)]
    fn index_of(&self, position: usize) -> usize {
        position
    }

    #[inline(always)]
    fn position_of(&self, index: usize) -> Option<usize> {
        Some(index)
    }

    /// Counts a message for an index that has no position.
    #[inline(always)]
    fn count_undelivered(&self) {}

    /// Drops all other elements, if the container can change its length.
    fn keep_elements(&mut self, _: Range<usize>) {}

    /// Lets elements leave and join.
    #[inline(always)]
    fn renew<X: Extras>(&mut self, _: &mut Array<Self>, _: &Label, _: Step<'_, X>) -> Outcome {
        Ok(())
    }
}

macro_rules! fixed_elements {
    ($(impl[$($generics:tt)*] $container:ty { $($own:tt)* })*) => {$(
        impl<M: Model, $($generics)*> Elements for $container {
            type Element = M;
            type Own = ();
            // A coupling without an index then fails the check of shapes, and no other.
            type OwnInputs = M::Inputs;
            type Marker = Many;

            #[inline(always)]
            fn elements(&self) -> &[M] {
                &self[..]
            }

            #[inline(always)]
            fn elements_mut(&mut self) -> &mut [M] {
                &mut self[..]
            }

            fn start_own(&mut self, _: Origin<'_>) {}

            $($own)*
        }

        super::field::array_field!(impl[M: Model, $($generics)*] $container);
    )*};
}

fixed_elements! {
    impl[] Vec<M> {
        fn keep_elements(&mut self, positions: Range<usize>) {
            *self = self.drain(positions).collect();
        }
    }
    impl[] Box<[M]> {
        fn keep_elements(&mut self, positions: Range<usize>) {
            *self = std::mem::take(self).into_vec().drain(positions).collect();
        }
    }
    impl[const N: usize] [M; N] {}
    impl[const N: usize] Box<[M; N]> {}
}
