//! A short random run that finds the clocks and serial numbers in messages.
//!
//! They take a new value nearly every time, so no phase can keep them. A coupling that decides by
//! one is refused, as its next exception may lie beyond any check. Any other serial number calls
//! for a longer check.

use std::collections::{BTreeMap, BTreeSet};

use devs_runtime::reflect::{Coupling, PhaseReader};

use crate::error::{Error, ErrorKind};
use crate::execution::{Executor, Logged, Settings};
use crate::graph::Dynamics;
use crate::graph::whole_model::WholeModel;
use crate::model::dyn_model::DynModel;
use crate::model::hierarchy::{Hierarchy, Side, join};
use crate::model::message_fields::{MessageField, numbers, without};

/// The work of the run, and what it gets for each component.
const WORK: usize = 1 << 11;
const WORK_PER_LEAF: usize = 4;

/// A field of fewer values is no clock or counter.
const FEW_VALUES: usize = 16;

pub(crate) struct Survey {
    /// It knows the types of messages, and leaves out their clocks and serial numbers.
    pub reader: PhaseReader,
    /// Whether any message has content at all.
    pub has_content: bool,
    /// Whether some message has a serial number, or a coupling chooses among messages while some
    /// cannot be read.
    pub may_have_counters: bool,
}

/// What was seen of one field on the ports of one name.
#[derive(Default)]
struct Values {
    count: usize,
    distinct: BTreeSet<String>,
    /// The phases from which they were sent.
    senders: BTreeSet<(usize, u32)>,
    /// The largest value that is a number, and whether any was below one before it.
    largest: f64,
    has_fallen: bool,
    /// One of the ports.
    port: usize,
}

impl Values {
    /// Whether the values rarely repeat, and are too many to follow from the senders' phases.
    fn are_ever_new(&self, leaves: usize) -> bool {
        // The numbers of many components rarely repeat either, but they come in any order.
        let may_name_components =
            self.has_fallen && self.largest <= leaves as f64 && self.are_counts();
        let least = FEW_VALUES.max(self.count / 2).max(2 * self.senders.len());
        self.distinct.len() > least && !may_name_components
    }

    /// Whether they are whole numbers or names, and not times.
    fn are_counts(&self) -> bool {
        let is_count =
            |value: &String| value.parse::<f64>().is_err() || value.parse::<i128>().is_ok();
        self.distinct.iter().any(is_count)
    }

    fn add(&mut self, value: &str, sender: (usize, u32), port: usize) {
        let number = value.parse().unwrap_or(f64::INFINITY);
        (self.has_fallen, self.largest) =
            (self.has_fallen || number < self.largest, self.largest.max(number));
        (self.count, self.port) = (self.count + 1, port);
        self.distinct.insert(value.to_owned());
        self.senders.insert(sender);
    }
}

impl Survey {
    pub fn new(model: &dyn DynModel, settings: &Settings) -> Result<Self, Error> {
        let mut whole = WholeModel::new(Executor::new(model, settings.clone())?);
        let tree = whole.executor.tree.clone();
        let has_content = tree.ports.iter().any(|port| port.type_name != "()");
        let (mut changing, mut has_counters) = (BTreeSet::new(), false);
        let seen = if has_content { watch(&mut whole, model) } else { BTreeMap::new() };
        for ((field, _), values) in
            seen.into_iter().filter(|(_, values)| values.are_ever_new(tree.leaves.len()))
        {
            check_couplings(&tree, values.port, &field)?;
            has_counters |= values.are_counts();
            changing.insert(field);
        }
        let mut reader = whole.executor.reader;
        reader.set_filter(move |type_name, text| without(&changing, type_name, text));
        let mut couplings =
            tree.nodes.iter().filter_map(|node| node.layout).flat_map(|own| own.couplings);
        let chooses = |coupling: &Coupling| {
            coupling.source.argument.is_some()
                && coupling.condition.or(coupling.destination.index).is_some()
        };
        let may_have_counters =
            has_counters || !reader.unreadable_types().is_empty() && couplings.any(chooses);
        Ok(Self { reader, has_content, may_have_counters })
    }
}

/// Runs the model, and gives the values of each field on each port.
fn watch(
    whole: &mut WholeModel<'_>,
    model: &dyn DynModel,
) -> BTreeMap<(MessageField, usize), Values> {
    let (origin, tree) = (whole.origin(model), whole.executor.tree.clone());
    (whole.executor.log, whole.executor.is_surveying) = (Some(Vec::new()), true);
    whole.executor.draws.skip_sampling();
    let (mut seen, mut sender) = (BTreeMap::<_, Values>::new(), (0, 0));
    let dynamics: &mut dyn Dynamics = whole;
    // Blocks tell their types of message when they list them, which they do in a first, short run.
    // Errors are dropped in both runs, as the search of all states will report them.
    dynamics.executor().reader.set_keeps_messages(true);
    let _ = dynamics.random_run(&origin, WORK / 8 + tree.leaves.len(), |_| Ok(()));
    dynamics.executor().reader.set_keeps_messages(false);
    let _ = dynamics.random_run(&origin, WORK + WORK_PER_LEAF * tree.leaves.len(), |executor| {
        for entry in executor.log.iter().flatten() {
            match *entry {
                Logged::Output { leaf, phase } => sender = (leaf, phase),
                Logged::Message { port, text: Some(ref text) } => {
                    for (field, place) in numbers(tree.ports[port].type_name, text) {
                        let values = seen.entry((field, first_alike(&tree, port))).or_default();
                        values.add(&text[place], sender, port);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    });
    seen
}

/// The same port of the first element of the array, if the port belongs to an element of one.
fn first_alike(tree: &Hierarchy, port: usize) -> usize {
    let (node, _) = tree.owner(port);
    let siblings = tree.nodes[node.parent].fields.get(node.field);
    let first = siblings.map_or(node, |siblings| &tree.nodes[siblings.start]);
    first.ports[0].start + port - node.ports[0].start
}

/// Refuses a coupling from this port that decides by the field.
fn check_couplings(tree: &Hierarchy, port: usize, field: &MessageField) -> Result<(), Error> {
    let (node, side) = tree.owner(port);
    let (layout, source) = match side {
        Side::Input => (node.layout, None),
        Side::Output if node.path.is_empty() => return Ok(()),
        Side::Output => (tree.nodes[node.parent].layout, Some(node.field)),
    };
    let (name, mut couplings) =
        (tree.ports[port].name, layout.iter().flat_map(|own| own.couplings));
    let Some(coupling) = couplings.find(|coupling| {
        (coupling.source.field, coupling.source.port) == (source, name)
            && decides_by(coupling, field)
    }) else {
        return Ok(());
    };
    let what =
        if field.name.is_empty() { "number".to_owned() } else { format!("`{}`", field.name) };
    let cause = format!(
        "the coupling `{}` decides by the {what} on `{}`, which is new each time, so that no phase \
         can hold it; count in a component whose phase has the count, such as a `Router` with \
         `RoundRobin`, or simulate",
        coupling.text,
        join(&node.path, name),
    );
    Err(Error::at(ErrorKind::IncompletePhase, &node.path, cause))
}

/// Whether the text of a coupling's condition, index or repetition plainly reads the field.
fn decides_by(coupling: &Coupling, field: &MessageField) -> bool {
    let words = |text: &'static str| {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
    };
    let Some(pattern) = coupling.source.argument else { return false };
    let deciding = [coupling.condition, coupling.destination.index, coupling.repetition];
    let mut read = deciding.into_iter().flatten().flat_map(words);
    if !field.name.is_empty() {
        return read.any(|word| word == field.name);
    }
    // Only a message that is a plain number is read whole.
    let is_number = field.type_name.chars().all(|c| c.is_ascii_alphanumeric());
    let is_range = || pattern.contains("..") && pattern.contains(|c: char| c.is_ascii_digit());
    is_number && (is_range() || read.any(|word| words(pattern).any(|bound| bound == word)))
}
