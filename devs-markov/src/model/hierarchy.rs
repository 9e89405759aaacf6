//! The model's tree of components, with a number for each node, atomic model and port.

use std::ops::Range;

use devs_runtime::reflect::{AtomicNode, Driver, Layout, NodeMut, NodeRef, Port};

use crate::error::{Error, ErrorKind};

pub(crate) const ROOT: usize = 0;

/// Which ports of a node are meant.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Input,
    Output,
}

/// An atomic or coupled model, under the number that a [`Driver`] gives it.
#[derive(Default)]
pub(crate) struct Node {
    pub path: String,
    pub parent: usize,
    pub field: usize,
    /// The position in its field. A single component has index 0.
    pub index: usize,
    /// Only a coupled model has one.
    pub layout: Option<&'static Layout>,
    /// The nodes of each field.
    pub fields: Vec<Range<usize>>,
    /// The atomic models at or below this node.
    pub leaves: Range<usize>,
    /// The numbers of the input ports and of the output ports.
    pub ports: [Range<usize>; 2],
}

#[derive(Default)]
pub(crate) struct Hierarchy {
    pub nodes: Vec<Node>,
    /// The node of each leaf, which is each atomic model, depth first.
    pub leaves: Vec<usize>,
    pub ports: Vec<Port>,
}

impl Hierarchy {
    pub fn new(root: NodeRef<'_>, driver: &mut Driver) -> Self {
        let mut tree = Self { nodes: vec![Node::default()], ..Self::default() };
        let mut pending = vec![(ROOT, root)];
        while let Some((id, model)) = pending.pop() {
            tree.nodes[id].leaves = tree.leaves.len()..tree.leaves.len();
            match model.opened() {
                NodeRef::Atomic(_) => {
                    tree.nodes[id].leaves.end += 1;
                    tree.leaves.push(id);
                }
                NodeRef::Coupled(model) => {
                    tree.nodes[id].layout = Some(model.layout());
                    for field in 0..model.layout().fields.len() {
                        let first = tree.nodes.len();
                        let child = |index| Node { parent: id, field, index, ..Node::default() };
                        tree.nodes.extend((0..model.array_len(field).unwrap_or(1)).map(child));
                        let nodes = first..tree.nodes.len();
                        tree.nodes[id].fields.push(nodes);
                    }
                    pending.extend(driver.children(id).rev().map(|child| {
                        (child, model.component(tree.nodes[child].field, tree.nodes[child].index))
                    }));
                }
                _ => {}
            }
        }
        for id in (1..tree.nodes.len()).rev() {
            let (parent, end) = (tree.nodes[id].parent, tree.nodes[id].leaves.end);
            tree.nodes[parent].leaves.end = tree.nodes[parent].leaves.end.max(end);
        }
        for (id, node) in tree.nodes.iter_mut().enumerate() {
            node.path = driver.path(id).to_owned();
            node.ports =
                [driver.inbox(id).port_list(), driver.outbox(id).port_list()].map(|list| {
                    let first = tree.ports.len();
                    tree.ports.extend(list);
                    first..tree.ports.len()
                });
        }
        tree
    }

    /// One atomic model, in a copy of the whole model or in the copy that isolates it.
    pub fn atomic<'a>(&self, root: NodeMut<'a>, leaf: usize) -> &'a mut dyn AtomicNode {
        match self.descend(root, self.leaves[leaf]) {
            NodeMut::Atomic(model) => model,
            _ => unreachable!("a leaf is an atomic model"),
        }
    }

    fn descend<'a>(&self, root: NodeMut<'a>, node: usize) -> NodeMut<'a> {
        if node == ROOT {
            return root.opened();
        }
        let Node { parent, field, index, .. } = self.nodes[node];
        match self.descend(root, parent) {
            NodeMut::Coupled(parent) => {
                let position = if parent.array_len(field) == Some(1) { 0 } else { index };
                parent.component_mut(field, position).opened()
            }
            _ => unreachable!("a parent is a coupled model"),
        }
    }

    pub fn leaf(&self, leaf: usize) -> &Node {
        &self.nodes[self.leaves[leaf]]
    }

    /// The node that has a port, and on which side.
    pub fn owner(&self, port: usize) -> (&Node, Side) {
        let node = &self.nodes[self.nodes.partition_point(|node| node.ports[1].end <= port)];
        (node, if node.ports[0].contains(&port) { Side::Input } else { Side::Output })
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
