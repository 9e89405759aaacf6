//! The part of a hierarchy that leads to traced components, as a tree that an engine can follow.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::Component;
use super::selection::Selecting;
use crate::kernel::stack;
use crate::reflect::watcher::{Focus, Lead};
use crate::reflect::{AtomicNode, CoupledNode, FieldNode, NodeRef, Shape};

#[derive(Default)]
pub(super) struct Followed {
    nodes: Vec<Node>,
    /// The nodes of members that have left, for new ones to use.
    free: Vec<usize>,
    /// By node. No lead is to or from a member, whose node may go to another.
    pub leads: Vec<Option<Lead>>,
    /// Whether traced members may join.
    pub expects_members: bool,
}

#[derive(Default)]
struct Node {
    component: Option<Component>,
    fields: Vec<Field>,
}

enum Field {
    /// By index. It ends after the last one that is followed.
    Fixed(Vec<Focus>),
    /// The population's path, and its members by number.
    Members(String, BTreeMap<usize, Focus>),
}

/// What is found while a part of the hierarchy is added.
#[derive(Default)]
pub(super) struct Found<'m> {
    /// The nodes of the traced components, in any order.
    pub traced: Vec<usize>,
    /// The traced atomic models, each with its node and its place among all atomic models.
    pub atomics: Vec<(usize, &'m dyn AtomicNode, usize)>,
    atomics_met: usize,
}

impl Followed {
    #[inline]
    pub fn component(&self, node: usize) -> Option<&Component> {
        self.nodes[node].component.as_ref()
    }

    #[inline]
    pub fn enter(&self, node: usize, field: usize, index: usize) -> Focus {
        let focus = match &self.nodes[node].fields[field] {
            Field::Fixed(elements) => elements.get(index),
            Field::Members(_, members) => members.get(&index),
        };
        focus.copied().unwrap_or(Focus::NONE)
    }

    /// Adds a model and all inside it, as far as they are traced.
    pub fn add<'m>(
        &mut self,
        model: NodeRef<'m>,
        path: &mut String,
        may_leave: bool,
        selecting: &mut Selecting<'_>,
        found: &mut Found<'m>,
    ) -> Focus {
        let model = model.opened();
        if let NodeRef::Absent(_) = model {
            return Focus::NONE;
        }
        let (component, mut fields) = (selecting.select(path, model, may_leave), Vec::new());
        if let NodeRef::Coupled(model) = model {
            let parent = path.len();
            for (field, name) in model.layout().fields.iter().enumerate() {
                path.extend([if parent > 0 { "." } else { "" }, name]);
                let add = || self.add_field(model.field(field), path, may_leave, selecting, found);
                fields.push(stack::grow_as_needed(add));
                path.truncate(parent);
            }
        }
        let node = self.free.last().copied().unwrap_or(self.nodes.len());
        if let NodeRef::Atomic(model) = model {
            found.atomics.extend(component.as_ref().map(|_| (node, model, found.atomics_met)));
            found.atomics_met += 1;
        }
        found.traced.extend(component.as_ref().map(|_| node));
        let mut focus = Focus::new(node, component.as_ref().map_or(0, wanted_of));
        for (number, field) in fields.iter().enumerate() {
            match field {
                Field::Fixed(elements) => {
                    let followed =
                        elements.iter().enumerate().filter(|(_, element)| element.wants(!0));
                    followed.for_each(|(index, &element)| focus.follow(number, index, element));
                }
                // Anything may be traced of a member that joins later.
                Field::Members(..) => {
                    (0..32).for_each(|index| focus.follow(number, index, Focus::NONE.with(!0)))
                }
            }
        }
        if focus.wants(!0) {
            if !may_leave && let NodeRef::Coupled(model) = model {
                self.leads.resize(node + 1, None);
                self.leads[node] = first_lead(model, &fields);
            }
            match self.free.pop() {
                Some(node) => self.nodes[node] = Node { component, fields },
                None => self.nodes.push(Node { component, fields }),
            }
        }
        focus
    }

    fn add_field<'m>(
        &mut self,
        field: &'m dyn FieldNode,
        path: &mut String,
        may_leave: bool,
        selecting: &mut Selecting<'_>,
        found: &mut Found<'m>,
    ) -> Field {
        let (own_path, is_population) = (path.len(), field.shape() == Shape::Population);
        let mut followed = Vec::new();
        for position in 0..field.positions() {
            let index = field.index(position);
            if let Some(index) = index {
                let _ = write!(path, "[{index}]");
            }
            let focus = self.add(
                field.component(position),
                path,
                may_leave || is_population,
                selecting,
                found,
            );
            followed.extend(focus.wants(!0).then_some((index.unwrap_or(0), focus)));
            path.truncate(own_path);
        }
        if is_population && selecting.follows_members_of(path) {
            self.expects_members = true;
            return Field::Members(path.clone(), followed.into_iter().collect());
        }
        let mut elements = vec![Focus::NONE; followed.last().map_or(0, |(index, _)| index + 1)];
        followed.into_iter().for_each(|(index, focus)| elements[index] = focus);
        Field::Fixed(elements)
    }

    /// Adds a new member to the population in a field of `node`.
    pub fn add_member<'m>(
        &mut self,
        node: usize,
        (field, number): (usize, usize),
        member: NodeRef<'m>,
        selecting: &mut Selecting<'_>,
        found: &mut Found<'m>,
    ) {
        let Field::Members(path, _) = &self.nodes[node].fields[field] else { return };
        let focus = self.add(member, &mut format!("{path}[{number}]"), true, selecting, found);
        if let Field::Members(_, members) = &mut self.nodes[node].fields[field]
            && focus.wants(!0)
        {
            members.insert(number, focus);
        }
    }

    /// Removes a member, and gives the traced components that go with it, the innermost first.
    pub fn remove_member(&mut self, node: usize, field: usize, number: usize) -> Vec<Component> {
        let Field::Members(_, members) = &mut self.nodes[node].fields[field] else {
            return Vec::new();
        };
        let (mut pending, mut gone) = (Vec::from_iter(members.remove(&number)), Vec::new());
        while let Some(focus) = pending.pop() {
            if !focus.wants(!0) {
                continue;
            }
            let Node { component, fields } = std::mem::take(&mut self.nodes[focus.node()]);
            self.free.push(focus.node());
            gone.extend(component);
            for field in fields {
                match field {
                    Field::Fixed(elements) => pending.extend(elements),
                    Field::Members(_, members) => pending.extend(members.into_values()),
                }
            }
        }
        gone.reverse();
        gone
    }
}

fn first_lead(model: &dyn CoupledNode, fields: &[Field]) -> Option<Lead> {
    fields.iter().enumerate().find_map(|(field, followed)| match followed {
        Field::Fixed(elements) if model.field(field).shape() != Shape::Population => {
            let index = elements.iter().position(|element| element.wants(!0))?;
            Some(Lead { field, index, focus: elements[index] })
        }
        _ => None,
    })
}

/// What an engine must report of a traced component.
fn wanted_of(component: &Component) -> u64 {
    let only_if = |wanted: bool, bit| if wanted { bit } else { 0 };
    only_if(!component.inputs.is_empty(), Focus::INPUTS)
        | only_if(!component.outputs.is_empty(), Focus::OUTPUTS)
        | only_if(component.whole, Focus::STATE)
}
