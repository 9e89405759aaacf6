//! What a diagram shows, in any language: a tree of blocks, and wires between their ports.

use devs_runtime::reflect::{AnyMail, CoupledNode, End, NodeRef, Select, ShortName};

use super::Diagram;
use super::couplings::{feedback, notes};

pub(super) struct Sketch {
    /// The root is first.
    pub blocks: Vec<Block>,
    pub wires: Vec<Wire>,
}

#[derive(Default)]
pub(super) struct Block {
    /// Such as `stations[0..3]`.
    pub name: String,
    pub type_name: String,
    pub look: Look,
    pub is_array: bool,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    /// How an open block settles ties, or why another is not open.
    pub remark: String,
    children: Vec<usize>,
    parent: Option<usize>,
    full_type_name: &'static str,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Look {
    Atomic,
    /// A coupled model with its inside.
    Open,
    Closed,
    /// `None`, or an empty array.
    #[default]
    Absent,
}

pub(super) struct Port {
    pub name: &'static str,
    pub type_name: String,
}

pub(super) struct Wire {
    pub from: Pin,
    pub to: Pin,
    /// The indices, translation, `for` and `if`, each on a line.
    pub notes: Vec<String>,
    /// Whether it closes a loop, and so runs against the flow of the drawing.
    pub is_feedback: bool,
}

/// A port of a block.
#[derive(Clone, Copy)]
pub(super) struct Pin {
    pub block: usize,
    pub is_input: bool,
    pub position: usize,
}

impl Pin {
    /// Unique within its block, such as `i0` or `o2`.
    pub fn label(self) -> String {
        format!("{}{}", if self.is_input { 'i' } else { 'o' }, self.position)
    }
}

/// A step of a walk through the blocks.
pub(super) enum Visit<'a> {
    Enter(usize, &'a Block),
    /// Ends the open block that was entered last.
    Leave,
    Leaf(usize, &'a Block),
}

impl Sketch {
    /// Nothing here recurses, as models may be thousands of levels deep.
    pub fn of(diagram: &Diagram<'_>) -> Self {
        let root = diagram.root.opened();
        let blocks = vec![Block { name: diagram.title.clone(), ..Block::of(root) }];
        let mut sketch = Self { blocks, wires: Vec::new() };
        let mut pending = vec![(0, root, 0)];
        while let Some((id, node, level)) = pending.pop() {
            let NodeRef::Coupled(model) = node else { continue };
            match diagram.depth {
                Some(depth) if level >= depth => {}
                None if sketch.is_recursive(id) => sketch.blocks[id].remark = "recursive".into(),
                _ => pending.extend(sketch.open(id, model).map(|(id, node)| (id, node, level + 1))),
            }
        }
        sketch
    }

    /// Shows each block, with the number of blocks around it.
    pub fn walk(&self) -> impl Iterator<Item = (usize, Visit<'_>)> {
        let mut pending = vec![(0, Some(0))];
        std::iter::from_fn(move || {
            let (level, id) = pending.pop()?;
            let Some(id) = id else { return Some((level, Visit::Leave)) };
            let block = &self.blocks[id];
            if block.look != Look::Open {
                return Some((level, Visit::Leaf(id, block)));
            }
            pending.push((level, None));
            pending.extend(block.children.iter().rev().map(|&child| (level + 1, Some(child))));
            Some((level, Visit::Enter(id, block)))
        })
    }

    pub fn port(&self, pin: Pin) -> &Port {
        let block = &self.blocks[pin.block];
        &(if pin.is_input { &block.inputs } else { &block.outputs })[pin.position]
    }

    fn is_recursive(&self, id: usize) -> bool {
        let block = &self.blocks[id];
        std::iter::successors(block.parent, |&outer| self.blocks[outer].parent)
            .any(|outer| self.blocks[outer].full_type_name == block.full_type_name)
    }

    /// Adds a model's components and couplings, and gives the components.
    fn open<'a>(
        &mut self,
        id: usize,
        model: &'a dyn CoupledNode,
    ) -> impl Iterator<Item = (usize, NodeRef<'a>)> + use<'a> {
        let (layout, first) = (model.layout(), self.blocks.len());
        let mut components = Vec::new();
        for (field, name) in layout.fields.iter().enumerate() {
            let len = model.array_len(field);
            let element = |index| model.component(field, index).opened();
            let elements = || (0..len.unwrap_or(1)).map(element);
            let present = elements().find(|node| !matches!(node, NodeRef::Absent(_)));
            components.extend(present.map(|node| (first + field, node)));
            self.blocks.push(Block {
                name: len.map_or((*name).to_owned(), |len| format!("{name}[0..{len}]")),
                is_array: len.is_some(),
                parent: Some(id),
                ..present.or_else(|| elements().next()).map(Block::of).unwrap_or_default()
            });
        }
        let block = &mut self.blocks[id];
        (block.look, block.children) = (Look::Open, (first..first + layout.fields.len()).collect());
        block.remark = match layout.select {
            Select::Parallel => "parallel".to_owned(),
            Select::Function => "select by a function".to_owned(),
            Select::List(order) => {
                let names: Vec<_> = order.iter().map(|&field| layout.fields[field]).collect();
                format!("select {}", names.join(", "))
            }
        };
        for (coupling, is_feedback) in layout.couplings.iter().zip(feedback(layout)) {
            let mut pin = |end: &End, is_source: bool| match end.field {
                Some(field) => self.pin(first + field, !is_source, end.port),
                None => self.pin(id, is_source, end.port),
            };
            let (from, to) = (pin(&coupling.source, true), pin(&coupling.destination, false));
            self.wires.push(Wire { from, to, notes: notes(coupling), is_feedback });
        }
        components.into_iter()
    }

    /// An empty array has no element to ask for its ports, so its couplings add them.
    fn pin(&mut self, block: usize, is_input: bool, name: &'static str) -> Pin {
        let Block { inputs, outputs, .. } = &mut self.blocks[block];
        let ports = if is_input { inputs } else { outputs };
        let position = ports.iter().position(|port| port.name == name).unwrap_or_else(|| {
            ports.push(Port { name, type_name: String::new() });
            ports.len() - 1
        });
        Pin { block, is_input, position }
    }
}

impl Block {
    /// The name, the type and the remark, as far as there are any.
    pub fn heading(&self) -> impl Iterator<Item = &str> {
        [&self.name, &self.type_name, &self.remark]
            .into_iter()
            .map(|line| line.trim())
            .filter(|line| !line.is_empty())
    }

    pub fn is_empty(&self) -> bool {
        self.children.is_empty() && self.inputs.is_empty() && self.outputs.is_empty()
    }

    fn of(node: NodeRef<'_>) -> Self {
        let ports = |mail: Box<dyn AnyMail>| {
            let ports = mail.port_list().into_iter();
            ports
                .map(|p| Port { name: p.name, type_name: ShortName(p.type_name).to_string() })
                .collect()
        };
        let model = node.ports();
        Self {
            type_name: ShortName(model.type_name()).to_string(),
            full_type_name: model.type_name(),
            look: match node {
                NodeRef::Atomic(_) => Look::Atomic,

                NodeRef::Absent(_) => Look::Absent,
                _ => Look::Closed,
            },
            inputs: ports(model.new_inputs()),
            outputs: ports(model.new_outputs()),
            ..Self::default()
        }
    }
}
