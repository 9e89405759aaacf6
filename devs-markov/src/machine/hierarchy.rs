//! The model's tree of components, with a number for each node, atomic model and port.

use std::ops::Range;

use devs_runtime::__private::{AnyMail, NodeRef, Port};
use devs_runtime::MAX_DEPTH;

use crate::{Error, ErrorKind};

pub(crate) const ROOT: usize = 0;

/// Which ports of a node are meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Input,
    Output,
}

/// A model of any kind.
pub(crate) struct Node {
    pub path: String,
    pub parent: usize,
    pub field: usize,
    /// The position in its field, if that is an array.
    pub index: Option<usize>,
    /// The nodes of each field. Siblings are consecutive, so an array's mailboxes are a slice.
    pub fields: Vec<Range<usize>>,
    /// The atomic models at or below this node.
    pub leaves: Range<usize>,
    /// The numbers of the input ports and of the output ports.
    pub ports: [Range<usize>; 2],
}

/// Empty bags for each node.
#[derive(Default)]
pub(crate) struct Mailboxes {
    pub inboxes: Vec<Box<dyn AnyMail>>,
    pub outboxes: Vec<Box<dyn AnyMail>>,
}

#[derive(Default)]
pub(crate) struct Hierarchy {
    pub nodes: Vec<Node>,
    /// The node of each atomic model, depth first.
    pub leaves: Vec<usize>,
    pub ports: Vec<Port>,
}

impl Hierarchy {
    pub fn new(root: NodeRef<'_>) -> Result<(Self, Mailboxes), Error> {
        let (mut tree, mut mail) = (Self::default(), Mailboxes::default());
        tree.add(root, String::new(), (ROOT, 0, None), &mut mail);
        tree.descend(ROOT, root, 1, &mut mail)?;
        Ok((tree, mail))
    }

    fn add(
        &mut self,
        model: NodeRef<'_>,
        path: String,
        (parent, field, index): (usize, usize, Option<usize>),
        mail: &mut Mailboxes,
    ) {
        let (inbox, outbox) = (model.ports().new_inputs(), model.ports().new_outputs());
        let ports = [&inbox, &outbox].map(|bags| {
            let first = self.ports.len();
            self.ports.extend(bags.port_list());
            first..self.ports.len()
        });
        self.nodes.push(Node { path, parent, field, index, fields: vec![], leaves: 0..0, ports });
        mail.inboxes.push(inbox);
        mail.outboxes.push(outbox);
    }

    fn descend(
        &mut self,
        id: usize,
        model: NodeRef<'_>,
        depth: usize,
        mail: &mut Mailboxes,
    ) -> Result<(), Error> {
        let first_leaf = self.leaves.len();
        match model.opened() {
            NodeRef::Atomic(_) => self.leaves.push(id),
            NodeRef::Coupled(_) if depth > MAX_DEPTH => {
                let cause = format_args!("the model is nested deeper than {MAX_DEPTH} levels");
                return Err(Error::new(ErrorKind::Model, cause));
            }
            NodeRef::Coupled(model) => {
                let first_child = self.nodes.len();
                for (field, name) in model.layout().fields.iter().enumerate() {
                    let (first, len) = (self.nodes.len(), model.array_len(field));
                    for at in 0..len.unwrap_or(1) {
                        let mut path = join(&self.nodes[id].path, name);
                        path.extend(len.map(|_| format!("[{at}]")));
                        self.add(
                            model.component(field, at),
                            path,
                            (id, field, len.map(|_| at)),
                            mail,
                        );
                    }
                    let nodes = first..self.nodes.len();
                    self.nodes[id].fields.push(nodes);
                }
                for child in first_child..self.nodes.len() {
                    let Node { field, index, .. } = self.nodes[child];
                    self.descend(
                        child,
                        model.component(field, index.unwrap_or(0)),
                        depth + 1,
                        mail,
                    )?;
                }
            }
            _ => {}
        }
        self.nodes[id].leaves = first_leaf..self.leaves.len();
        Ok(())
    }

    pub fn leaf(&self, leaf: usize) -> &Node {
        &self.nodes[self.leaves[leaf]]
    }

    pub fn leaf_named(&self, path: &str) -> Result<usize, Error> {
        let paths = || self.leaves.iter().map(|&node| self.nodes[node].path.clone());
        paths().position(|own| own == path).ok_or_else(|| unknown("atomic model", path, paths()))
    }

    /// The ports that a pattern such as `servers[..].done` names, in ascending order.
    pub fn ports_named(&self, pattern: &str, side: Side) -> Result<Vec<usize>, Error> {
        let named = || {
            self.nodes.iter().flat_map(|node| {
                let ports = node.ports[side as usize].clone();
                ports.map(|port| (port, join(&node.path, self.ports[port].name)))
            })
        };
        let found: Vec<usize> =
            named().filter(|(_, name)| matches(pattern, name)).map(|(port, _)| port).collect();
        if found.is_empty() {
            let what = if side == Side::Input { "input port" } else { "output port" };
            return Err(unknown(what, pattern, named().map(|(_, name)| name)));
        }
        Ok(found)
    }
}

pub(crate) fn join(path: &str, name: &str) -> String {
    if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") }
}

/// Whether a name fits a pattern, in which `[..]` stands for any index.
pub(crate) fn matches(pattern: &str, name: &str) -> bool {
    let Some((before, after)) = pattern.split_once("[..]") else { return pattern == name };
    let index = name.strip_prefix(before).and_then(|rest| rest.strip_prefix('['));
    index.and_then(|rest| rest.split_once(']')).is_some_and(|(_, rest)| matches(after, rest))
}

fn unknown(what: &str, name: &str, known: impl Iterator<Item = String>) -> Error {
    const SHOWN: usize = 24;
    let mut known: Vec<String> = known.take(SHOWN + 1).map(|name| format!("`{name}`")).collect();
    if let Some(last) = known.get_mut(SHOWN) {
        *last = "..".to_owned();
    }
    let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
    Error::new(
        ErrorKind::WrongCall,
        format_args!("no {what} is named `{name}`; the model has {known}"),
    )
}
