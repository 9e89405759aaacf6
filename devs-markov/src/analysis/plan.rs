//! An analysis without its model's type: builds a chain, and tries again where a check fails.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::chain::vanishing::Reduction;
use crate::chain::{Chain, Names};
use crate::check::survey::Survey;
use crate::decomposition::{self, Declarations, Decomposed};
use crate::error::{Error, ErrorKind};
use crate::execution::{Executor, Settings};
use crate::graph::Graph;
use crate::graph::whole_model::{Condition, WholeModel};
use crate::model::dyn_model::DynModel;
use crate::model::fixed::check_fixed;

/// The events of the run that checks the phases, unless the user sets them.
const CHECKED_EVENTS: usize = 1 << 15;

/// The same where messages may carry serial numbers.
const CHECKED_EVENTS_WITH_COUNTERS: usize = 1 << 20;

pub(super) struct Plan {
    pub model: Rc<dyn DynModel>,
    pub settings: Settings,
    pub declarations: Declarations,
    pub checked_events: Option<usize>,
    pub max_work: f64,
}

impl Plan {
    /// The chain of the whole model, and what makes its moves. With a condition, the chain ends
    /// where that holds.
    pub fn chain(
        &self,
        mut until: Option<&mut Condition<'_>>,
    ) -> Result<(Chain, WholeModel<'static>), Error> {
        self.with_refinements(|settings| {
            let mut whole = WholeModel::new(Executor::new(&*self.model, settings)?);
            let (origin, may_cut_short) = (whole.origin(&*self.model), until.is_none());
            whole.until = until.as_mut().map(|condition| &mut **condition as _);
            let reduce = |graph: &Graph| Reduction::new(graph, |_, edge| edge.rate);
            let (graph, reduction) = Graph::checked(&mut whole, &origin, may_cut_short, reduce)?;
            // A condition that holds in no state may wait for a count, which takes a longer run to see.
            let is_never_met =
                !may_cut_short && !(0..graph.len() as u32).any(|node| graph.is_target(node));
            let checked_events = &mut whole.executor.settings.checked_events;
            if is_never_met
                && self.checked_events.is_none()
                && *checked_events < CHECKED_EVENTS_WITH_COUNTERS
            {
                *checked_events = CHECKED_EVENTS_WITH_COUNTERS;
                graph.check(&mut whole, &origin, 1)?;
            }
            let WholeModel { mut executor, driver, .. } = whole;
            let (tree, phases_seen) = (executor.tree.clone(), executor.take_phases());
            let names = Names { tree, phases_seen, leaves: origin.clocks.leaves };
            let reduction = reduction.map_err(|node| names.stopped_time(&graph, node))?;
            Ok((Chain { names, graph, reduction }, WholeModel::new((executor, driver))))
        })
    }

    pub fn decompose(&self) -> Result<Decomposed, Error> {
        self.with_refinements(|mut settings| {
            settings.reader.set_coarse(true);
            decomposition::solve(&*self.model, settings, &self.declarations)
        })
    }

    /// Tries the smallest states first. If they turn out to leave something out, it measures the
    /// exponential draws that were seen to be changed, and then keeps what messages carry.
    fn with_refinements<T>(
        &self,
        mut attempt: impl FnMut(Settings) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut rates = self.settings.inputs.iter().map(|input| input.rate);
        if let Some(rate) = rates.find(|rate| !(0.0..f64::INFINITY).contains(rate)) {
            let cause =
                format_args!("the rate of an input must be finite and 0 or more, but is {rate}");
            return Err(Error::new(ErrorKind::WrongCall, cause));
        }
        check_fixed(&*self.model)?;
        let survey = Survey::new(&*self.model, &self.settings)?;
        let usual =
            if survey.may_have_counters { CHECKED_EVENTS_WITH_COUNTERS } else { CHECKED_EVENTS };
        let checked_events = self.checked_events.unwrap_or(usual);
        let mut settings =
            Settings { reader: survey.reader, checked_events, ..self.settings.clone() };

        let mut with_measures = |mut settings: Settings| loop {
            settings.altering.take();
            match attempt(settings.clone()) {
                Err(error) if error.kind() == ErrorKind::IncompletePhase => {
                    let altering: BTreeSet<usize> = settings.altering.take();
                    if altering.is_subset(&settings.measured) {
                        return Err(error);
                    }
                    settings.measured.extend(altering);
                }
                outcome => return outcome,
            }
        };
        match with_measures(settings.clone()) {
            Err(error) if error.kind() == ErrorKind::IncompletePhase && survey.has_content => {
                settings.reader.set_keeps_messages(true);
                with_measures(settings).map_err(|later| match later.kind() {
                    ErrorKind::TooManyStates => {
                        error.noting(&format!(". With what its messages carry, {}", later.cause()))
                    }
                    _ => later,
                })
            }
            outcome => outcome,
        }
    }
}
