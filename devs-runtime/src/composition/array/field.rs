//! An array as a field of a coupled model.

/// Implements `Field` and `FieldNode` for one container. A blanket impl for all `Elements` would
/// overlap that of single components.
macro_rules! array_field {
    (impl[$($generics:tt)*] $container:ty $(, with { $($population:tt)* })?) => {
        const _: () = {
            use $crate::composition::array::mailboxes::{Dispatch, Transit};
            use $crate::composition::array::{Array, Elements};
            use $crate::composition::{Extras, Field, FieldKind, Form, Halt, Label, Pick, Senders, Step, Task};
            use $crate::kernel::clock::ClockWalk;
            use $crate::kernel::fault::Outcome;
            use $crate::kernel::origin::Origin;
            use $crate::message::mail::Post;
            use $crate::reflect::{FieldNode, NodeMut, NodeRef, Shape};

            #[diagnostic::do_not_recommend]
            impl<$($generics)*> Field for $container {
                type Inputs = M::Inputs;
                type Outputs = M::Outputs;
                type OwnInputs = <Self as Elements>::OwnInputs;
                type State = Array<Self>;
                type Shape = <Self as Elements>::Marker;
                type Transit = Transit<M::Inputs>;

                const KIND: FieldKind = FieldKind {
                    weight: M::Form::INDIRECT_WEIGHT + 2,
                    is_population: matches!(Self::SHAPE, Shape::Population),
                };

                fn start(&mut self, label: &Label, origin: Origin<'_>) -> Outcome<Array<Self>> {
                    Array::start(self, label, origin)
                }

                #[inline(always)]
                fn next(array: &Array<Self>) -> $crate::Time {
                    array.queue.next()
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn emit<X: Extras>(
                    &mut self,
                    array: &mut Array<Self>,
                    label: &Label,
                    pick: Pick,
                    parks: bool,
                    y: &mut M::Outputs,
                    step: Step<'_, X>,
                ) -> Result<usize, Halt> {
                    if parks {
                        array.collect_and_drop(self, label, pick, step)?;
                        return Ok(0);
                    }
                    array.fire(self, label, pick, y, step)
                }

                #[inline(always)]
                fn inbox<'a>(
                    array: &'a mut Array<Self>,
                    _: &'a mut Self::Transit,
                    _: bool,
                ) -> &'a mut Self::OwnInputs {
                    Self::own_inbox(&mut array.own).expect("a coupling into an array has an index")
                }

                #[inline(always)]
                fn post<'a>(
                    array: &'a mut Array<Self>,
                    transit: &'a mut Self::Transit,
                    parks: bool,
                ) -> impl Post<M::Inputs> {
                    Dispatch { transit, mailboxes: &mut array.mailboxes, parks }
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn deliver<X: Extras>(
                    &mut self,
                    array: &mut Array<Self>,
                    label: &Label,
                    transit: Self::Transit,
                    parks: bool,
                    step: Step<'_, X>,
                ) -> Outcome {
                    array.deliver(self, label, transit, parks, step)
                }

                #[inline(always)]
                fn parked(
                    array: &mut Array<Self>,
                    positions: usize,
                ) -> (impl Post<M::Inputs>, Option<&mut Self::OwnInputs>) {
                    (array.mailboxes.parking(positions), Self::own_inbox(&mut array.own))
                }

                #[inline(always)]
                fn senders(
                    array: &mut Array<Self>,
                    positions: usize,
                ) -> (impl Senders<Self>, (impl Post<M::Inputs>, Option<&mut Self::OwnInputs>)) {
                    let (senders, mailboxes, own) = array.senders(positions);
                    (senders, (mailboxes.parking(positions), Self::own_inbox(own)))
                }

                #[inline(always)]
                fn select<X: Extras>(&self, array: &mut Array<Self>, pick: Pick, step: Step<'_, X>) {
                    array.select(self, pick, step.now);
                }

                #[cfg_attr(not(debug_assertions), inline(always))]
                fn perform<X: Extras>(
                    &mut self,
                    array: &mut Array<Self>,
                    label: &Label,
                    task: Task<'_>,
                    step: Step<'_, X>,
                ) -> Outcome {
                    array.perform(self, label, task, step)
                }

                fn walk(&self, array: &Array<Self>, label: &Label, walk: &mut ClockWalk<'_>) {
                    array.walk(self, label, walk);
                }

                #[inline(always)]
                fn positions(&self) -> usize {
                    self.elements().len()
                }

                #[inline(always)]
                fn indices(&self) -> usize {
                    self.index_count()
                }

                #[inline(always)]
                fn index_at(&self, position: usize) -> usize {
                    self.index_of(position)
                }

                #[inline(always)]
                fn address(&self, index: usize) -> Option<usize> {
                    self.position_of(index).or_else(|| {
                        self.count_undelivered();
                        None
                    })
                }

                fn node(&self) -> &dyn FieldNode {
                    self
                }

                fn node_mut(&mut self) -> &mut dyn FieldNode {
                    self
                }
            }

            #[diagnostic::do_not_recommend]
            impl<$($generics)*> FieldNode for $container {
                fn shape(&self) -> Shape {
                    Self::SHAPE
                }

                fn positions(&self) -> usize {
                    self.elements().len()
                }

                fn index(&self, position: usize) -> Option<usize> {
                    Some(self.index_of(position))
                }

                fn component(&self, position: usize) -> NodeRef<'_> {
                    NodeRef::of(&self.elements()[position])
                }

                fn component_mut(&mut self, position: usize) -> NodeMut<'_> {
                    NodeMut::of(&mut self.elements_mut()[position])
                }

                fn keep(&mut self, positions: std::ops::Range<usize>) {
                    self.keep_elements(positions);
                }

                $($($population)*)?
            }
        };
    };
}
pub(super) use array_field;
