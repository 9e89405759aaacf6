//! Steps of a whole model, for a tool that decides who is imminent and what is drawn.

mod recursion;

use std::fmt;

use super::children::Children;
use super::{AnyMail, NodeMut, NodeRef, Transition};
use crate::Error;
use crate::kernel::fault::Fault;
use crate::kernel::origin::{Origin, Start};
use crate::kernel::path::path_text;
use crate::kernel::stack;

/// What a [`Driver`] calls during a step. Components are named by their numbers.
#[allow(unused_variables)]
pub trait Tool {
    /// What ends a step early.
    type Error: From<Error>;

    /// Makes a transition of an atomic model, and notes when the model is next due.
    ///
    /// # Errors
    /// To end the step.
    fn transition(&mut self, component: usize, due: Transition<'_>) -> Result<(), Self::Error>;

    /// Is shown the output of an atomic or coupled model, unless it is empty.
    fn sent(&mut self, component: usize, y: &dyn AnyMail) {}

    /// Is shown the input of an atomic or coupled model, unless it is empty.
    fn received(&mut self, component: usize, x: &dyn AnyMail) {}
}

struct Component {
    path: String,
    /// The parent's number, and the position among its children. The root has none.
    parent: Option<(usize, usize)>,
    /// Only a coupled model has them.
    children: Option<Children>,
}

/// Takes a model through steps by the rules of a simulation: SELECT, confluence, and the order of
/// messages in a bag. It keeps no time and no state of the model, so one driver serves every copy
/// of a model, and a [`Tool`] may let any component fire next.
///
/// The root is component 0. Every model in it has a number, atomic or coupled, and siblings have
/// consecutive ones. After an error the mail of the step is dropped.
///
/// ```
/// use devs_runtime::reflect::{Driver, NodeMut, NodeRef, Tool, Transition};
/// use devs_runtime::{Error, Stream, prelude::*};
///
/// #[atomic(inputs(ball: ()), outputs(ball: ()))]
/// struct Player(Timer);
///
/// impl Atomic for Player {
///     fn time_advance(&self) -> Time {
///         self.0.remaining()
///     }
///     fn output(&self, y: &mut Outputs<Self>) {
///         y.ball.send(());
///     }
///     fn internal(&mut self, _: &mut Context) {
///         self.0.passivate();
///     }
///     fn external(&mut self, _: Time, _: Inputs<Self>, _: &mut Context) {
///         self.0.hold(1.0);
///     }
/// }
///
/// #[coupled(couplings(left.ball -> right.ball, right.ball -> left.ball))]
/// struct Game {
///     left: Player,
///     right: Player,
/// }
///
/// /// Lists the components that wait for an event, whatever its time.
/// struct Waiting(Vec<usize>);
///
/// impl Tool for Waiting {
///     type Error = Error;
///
///     fn transition(&mut self, component: usize, mut due: Transition<'_>) -> Result<(), Error> {
///         if let Some(left) = due.make(0.0, 0.0, &mut Stream::starting_with(0), None)? {
///             self.0.retain(|&other| other != component);
///             self.0.extend((left < NEVER).then_some(component));
///         }
///         Ok(())
///     }
/// }
///
/// let mut game = Game { left: Player(Timer::new(1.0)), right: Player(Timer::default()) };
/// let (mut driver, mut waiting) = (Driver::new(NodeRef::of(&game))?, Waiting(Vec::new()));
/// driver.start(NodeMut::of(&mut game), &mut waiting)?;
/// for turn in ["left", "right", "left"] {
///     let next = waiting.0[0];
///     assert_eq!(driver.path(next), turn);
///     driver.step(NodeMut::of(&mut game), [next], &mut waiting)?;
/// }
/// # Ok::<(), Error>(())
/// ```
///
/// # Panics
/// Methods panic if there is no component of a number, or if a model has another type or other
/// lengths of arrays than the one that the driver was made for.
pub struct Driver {
    components: Vec<Component>,
    inboxes: Vec<Box<dyn AnyMail>>,
    outboxes: Vec<Box<dyn AnyMail>>,
    /// The coupled models with an imminent child in this step.
    busy: Vec<usize>,
    depth: usize,
}

impl Driver {
    /// A driver for this model and its copies.
    ///
    /// # Errors
    /// If the model is nested too deep.
    pub fn new(model: NodeRef<'_>) -> Result<Self, Error> {
        let (components, inboxes, outboxes) = Default::default();
        let mut driver = Self { components, inboxes, outboxes, busy: Vec::new(), depth: 0 };
        let start = Start::fresh(0.0, 0, 0);
        driver.add(model, String::new(), None);
        driver.add_children(0, model, start.origin()).map_err(|fault| fault.at(0.0))?;
        driver.depth = start.depth();
        Ok(driver)
    }

    fn add(&mut self, model: NodeRef<'_>, path: String, parent: Option<(usize, usize)>) {
        self.components.push(Component { path, parent, children: None });
        self.inboxes.push(model.ports().new_inputs());
        self.outboxes.push(model.ports().new_outputs());
    }

    fn add_children(&mut self, id: usize, model: NodeRef<'_>, at: Origin<'_>) -> Result<(), Fault> {
        let NodeRef::Coupled(model) = model.opened() else { return Ok(()) };
        let (inside, children) = (at.descend()?, Children::new(model, self.components.len()));
        if let Some(&field) = children.populations.first() {
            let cause = "a `Population` changes its members, and a driver needs a fixed structure";
            let fault = crate::kernel::fault::Fault::new(crate::ErrorKind::Model, cause);
            return Err(fault.within(children.layout.fields[field], None));
        }
        let models = children.places.iter().map(|place| model.component(place.field, place.index));
        for (child, component) in models.clone().enumerate() {
            let dot = if id == 0 { "" } else { "." };
            let name = path_text([&children.segment(model, child)]);
            self.add(component, format!("{}{dot}{name}", self.path(id)), Some((id, child)));
        }
        for (child, model) in (children.first_id..).zip(models) {
            stack::grow_as_needed(|| self.add_children(child, model, inside))?;
        }
        self.components[id].children = Some(children);
        Ok(())
    }

    /// The path of a component, such as `stations[2].sender`. The root's is empty.
    #[must_use]
    pub fn path(&self, component: usize) -> &str {
        &self.components[component].path
    }

    /// The numbers of a component's children, in field order and then by index.
    #[must_use]
    pub fn children(&self, component: usize) -> std::ops::Range<usize> {
        let children = self.components[component].children.as_ref();
        children.map_or(0..0, |own| own.first_id..own.first_id + own.places.len())
    }

    /// A component's input bags.
    #[inline]
    pub fn inbox(&mut self, component: usize) -> &mut dyn AnyMail {
        &mut *self.inboxes[component]
    }

    /// A component's output bags.
    #[inline]
    pub fn outbox(&mut self, component: usize) -> &mut dyn AnyMail {
        &mut *self.outboxes[component]
    }

    /// Calls for the `init` of each atomic model, depth first.
    ///
    /// # Errors
    /// Those of the tool.
    pub fn start<T: Tool>(&mut self, model: NodeMut<'_>, tool: &mut T) -> Result<(), T::Error> {
        self.guarded(|driver| driver.init(0, model, tool))
    }

    /// Makes one step, in which these atomic models are imminent and the root gets whatever is in
    /// its inbox. Those that Classic DEVS does not select stay imminent.
    ///
    /// # Errors
    /// Those of the tool, and faults of couplings and SELECT functions.
    pub fn step<T: Tool>(
        &mut self,
        model: NodeMut<'_>,
        imminent: impl IntoIterator<Item = usize>,
        tool: &mut T,
    ) -> Result<(), T::Error> {
        let any_imminent = self.mark(imminent);
        self.guarded(|driver| {
            if !any_imminent {
                return driver.receive(0, model, tool);
            }
            if driver.collect(0, model.as_ref(), tool)? {
                driver.outboxes[0].clear();
            }
            driver.commit(0, model, tool)
        })
    }

    /// Carries what is in a component's outbox, or else in the root's inbox, to the inboxes of
    /// atomic models, and lists these. Nothing makes a transition, and the caller must empty them.
    ///
    /// # Errors
    /// Faults of couplings.
    pub fn route<T: Tool>(
        &mut self,
        model: NodeRef<'_>,
        sender: Option<usize>,
        tool: &mut T,
    ) -> Result<Vec<usize>, T::Error> {
        let mut receivers = Vec::new();
        self.guarded(|driver| {
            let Some(sender) = sender else {
                return driver.route_down(0, model, tool, &mut receivers);
            };
            let parent = |&(id, _): &(usize, usize)| driver.components[id].parent;
            let way = Vec::from_iter(std::iter::successors(parent(&(sender, 0)), parent));
            driver.route_up(&way, model, tool, &mut receivers)?;
            driver.show_output(0, tool);
            driver.outboxes[0].clear();
            Ok(())
        })?;
        Ok(receivers)
    }

    /// Gives a recursion the stack that it needs, and drops its mail if it fails.
    #[inline]
    fn guarded<E>(&mut self, work: impl FnOnce(&mut Self) -> Result<(), E>) -> Result<(), E> {
        stack::with_room_for(self.depth, || work(self)).inspect_err(|_| {
            self.inboxes.iter_mut().chain(&mut self.outboxes).for_each(|bags| bags.clear());
            let coupled = self.components.iter_mut().filter_map(|one| one.children.as_mut());
            coupled.for_each(|children| children.influenced.clear());
        })
    }

    #[inline]
    fn children_of(&mut self, id: usize) -> &mut Children {
        self.components[id].children.as_mut().expect("the model is the one that was given")
    }

    /// Lists in each coupled model the children that have one of these inside.
    #[inline]
    fn mark(&mut self, imminent: impl IntoIterator<Item = usize>) -> bool {
        while let Some(id) = self.busy.pop() {
            self.children_of(id).selected.clear();
        }
        let mut any = false;
        for mut id in imminent {
            any = true;
            while let Some((parent, child)) = self.components[id].parent {
                let selected = &mut self.children_of(parent).selected;
                selected.push(child);
                if selected.len() > 1 {
                    break;
                }
                self.busy.push(parent);
                id = parent;
            }
        }
        any
    }

    #[cold]
    fn error(&self, id: usize, fault: Fault) -> Error {
        let error = fault.at(0.0);
        Error::of_component(error.kind(), self.path(id).to_owned(), 0.0, error.cause().to_owned())
    }
}

impl fmt::Debug for Driver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Driver").field("components", &self.components.len()).finish_non_exhaustive()
    }
}
