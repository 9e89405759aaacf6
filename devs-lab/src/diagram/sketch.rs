//! What a diagram shows, in any language: a tree of blocks, and arrows between their ports.
//!
//! The pages read it as JSON, whose types are in `web/src/shared/sketch.ts`.

use devs_runtime::reflect::{AnyMail, CoupledNode, End, NodeRef, Select, Shape, ShortName};
use serde::Serialize;

use super::couplings::{is_conditional, notes, which_close_loops, without_token_spaces};
use crate::base::wording::some_of;

#[derive(Serialize)]
pub(crate) struct Sketch {
    /// The root is first.
    pub(super) blocks: Vec<Block>,
    pub(super) arrows: Vec<Arrow>,
}

/// The root, or a field of a coupled model.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Block {
    name: String,
    type_name: String,
    pub kind: BlockKind,
    pub collection: Option<Collection>,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    /// How an open block settles ties, or why another is not open.
    remark: String,
    /// The types in a collection besides that of the member that is drawn.
    other_types: Vec<String>,
    children: Vec<usize>,
    #[serde(skip)]
    parent: Option<usize>,
    #[serde(skip)]
    full_type_name: &'static str,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum BlockKind {
    Atomic,
    /// A coupled model whose components are drawn.
    Open,
    /// A coupled model whose components are not drawn.
    Closed,
    /// `None`, or an empty collection.
    #[default]
    Absent,
}

/// A field that holds any number of models.
#[derive(Clone, Copy, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(super) enum Collection {
    Array { len: usize },
    Population,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Port {
    pub name: &'static str,
    pub type_name: String,
}

/// A coupling.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Arrow {
    /// The block of the coupled model that declares it.
    owner: usize,
    pub from: PortRef,
    pub to: PortRef,
    /// The coupling as the user wrote it.
    text: String,
    /// The indices, translation, `for` and `if`, each on a line.
    #[serde(skip)]
    pub notes: Vec<String>,
    /// Whether it closes a loop, and so runs against the flow of the drawing.
    pub is_feedback: bool,
    is_translated: bool,
    is_conditional: bool,
}

/// A port of a block.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PortRef {
    pub block: usize,
    pub is_input: bool,
    pub position: usize,
}

impl PortRef {
    /// A name that is unique within its block, such as `i0` or `o2`.
    pub fn label(self) -> String {
        format!("{}{}", if self.is_input { 'i' } else { 'o' }, self.position)
    }
}

/// A step of a walk through the blocks.
pub(super) enum Visit<'a> {
    /// Begins an open block.
    Enter(usize, &'a Block),
    /// Ends the open block that was entered last.
    Leave,
    /// Any other block.
    Leaf(usize, &'a Block),
}

impl Sketch {
    /// Opens `depth` levels, or else all but those that repeat the type of one above them.
    ///
    /// Nothing here recurses, as models may be thousands of levels deep.
    pub(crate) fn new(root: NodeRef<'_>, title: &str, depth: Option<usize>) -> Self {
        let root = root.opened();
        let blocks = vec![Block { name: title.to_owned(), ..Block::of(root) }];
        let mut sketch = Self { blocks, arrows: Vec::new() };
        let mut pending = vec![(0, root, 0)];
        while let Some((id, node, level)) = pending.pop() {
            let NodeRef::Coupled(model) = node else { continue };
            match depth {
                Some(depth) if level >= depth => {}
                None if sketch.is_recursive(id) => sketch.blocks[id].remark = "recursive".into(),
                _ => {
                    let components = sketch.open(id, model).into_iter();
                    pending.extend(components.map(|(id, node)| (id, node, level + 1)));
                }
            }
        }
        sketch
    }

    /// One block with no name, type or ports.
    pub(crate) fn blank() -> Self {
        Self { blocks: vec![Block::default()], arrows: Vec::new() }
    }

    /// Shows each block, with the number of blocks around it.
    pub(super) fn walk(&self) -> impl Iterator<Item = (usize, Visit<'_>)> {
        let mut pending = vec![(0, Some(0))];
        std::iter::from_fn(move || {
            let (level, id) = pending.pop()?;
            let Some(id) = id else { return Some((level, Visit::Leave)) };
            let block = &self.blocks[id];
            if block.kind != BlockKind::Open {
                return Some((level, Visit::Leaf(id, block)));
            }
            pending.push((level, None));
            pending.extend(block.children.iter().rev().map(|&child| (level + 1, Some(child))));
            Some((level, Visit::Enter(id, block)))
        })
    }

    pub(super) fn port(&self, port: PortRef) -> &Port {
        let block = &self.blocks[port.block];
        &(if port.is_input { &block.inputs } else { &block.outputs })[port.position]
    }

    fn is_recursive(&self, id: usize) -> bool {
        let block = &self.blocks[id];
        std::iter::successors(block.parent, |&outer| self.blocks[outer].parent)
            .any(|outer| self.blocks[outer].full_type_name == block.full_type_name)
    }

    /// Adds a model's fields and couplings. Gives each new block with the model that it shows.
    fn open<'a>(&mut self, id: usize, model: &'a dyn CoupledNode) -> Vec<(usize, NodeRef<'a>)> {
        let (layout, first) = (model.layout(), self.blocks.len());
        let mut components = Vec::new();
        for field in 0..layout.fields.len() {
            let (block, shown) = Block::of_field(model, field);
            self.blocks.push(Block { parent: Some(id), ..block });
            components.extend(shown.map(|node| (first + field, node)));
        }
        let block = &mut self.blocks[id];
        block.kind = BlockKind::Open;
        block.children = (first..first + layout.fields.len()).collect();
        block.remark = match layout.select {
            Select::Parallel => "parallel".to_owned(),
            Select::Function => "select by a function".to_owned(),
            Select::List(order) => {
                let names: Vec<_> = order.iter().map(|&field| layout.fields[field]).collect();
                format!("select {}", names.join(", "))
            }
        };
        for (coupling, is_feedback) in layout.couplings.iter().zip(which_close_loops(layout)) {
            let mut port_at = |end: &End, is_source: bool| match end.field {
                Some(field) => self.find_or_add_port(first + field, !is_source, end.port),
                None => self.find_or_add_port(id, is_source, end.port),
            };
            let arrow = Arrow {
                owner: id,
                from: port_at(&coupling.source, true),
                to: port_at(&coupling.destination, false),
                text: without_token_spaces(coupling.text),
                notes: notes(coupling),
                is_feedback,
                is_translated: coupling.destination.argument.is_some(),
                is_conditional: is_conditional(coupling),
            };
            self.arrows.push(arrow);
        }
        components
    }

    /// An empty collection has no member to ask for its ports, so its couplings add them.
    fn find_or_add_port(&mut self, block: usize, is_input: bool, name: &'static str) -> PortRef {
        let Block { inputs, outputs, .. } = &mut self.blocks[block];
        let ports = if is_input { inputs } else { outputs };
        let position = ports.iter().position(|port| port.name == name).unwrap_or_else(|| {
            ports.push(Port { name, type_name: String::new() });
            ports.len() - 1
        });
        PortRef { block, is_input, position }
    }
}

impl Block {
    /// The name, such as `stations[0..3]`, the type and the remarks, as far as there are any.
    pub fn heading(&self) -> Vec<String> {
        let name = match self.collection {
            None => self.name.clone(),
            Some(Collection::Array { len }) => format!("{}[0..{len}]", self.name),
            Some(Collection::Population) => format!("{}[..]", self.name),
        };
        let others = match self.other_types.as_slice() {
            [] => String::new(),
            types => format!("also {}", some_of(types.iter())),
        };
        let lines = [&name, &self.type_name, &self.remark, &others].map(|line| line.trim());
        lines.into_iter().filter(|line| !line.is_empty()).map(str::to_owned).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.children.is_empty() && self.inputs.is_empty() && self.outputs.is_empty()
    }

    /// A collection is drawn as its first member that is present, which is given too.
    fn of_field(model: &dyn CoupledNode, field: usize) -> (Self, Option<NodeRef<'_>>) {
        let (name, field) = (model.layout().fields[field], model.field(field));
        let members = || (0..field.positions()).map(|position| field.component(position).opened());
        let mut present = members().filter(|node| !matches!(node, NodeRef::Absent(_)));
        let shown = present.next();
        let mut block = shown.or_else(|| members().next()).map(Self::of).unwrap_or_default();
        if shown.is_none() && field.shape() == Shape::Population {
            block.type_name = ShortName(field.declared_type_name()).to_string();
        }
        let mut types = vec![block.full_type_name];
        for name in present.map(|node| node.ports().type_name()) {
            if !types.contains(&name) {
                types.push(name);
            }
        }
        let block = Self {
            name: name.to_owned(),
            collection: match field.shape() {
                Shape::Single => None,
                Shape::Population => Some(Collection::Population),
                _ => Some(Collection::Array { len: field.positions() }),
            },
            other_types: types[1..].iter().map(|name| ShortName(name).to_string()).collect(),
            ..block
        };
        (block, shown)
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
            kind: match node {
                NodeRef::Atomic(_) => BlockKind::Atomic,
                NodeRef::Absent(_) => BlockKind::Absent,
                _ => BlockKind::Closed,
            },
            inputs: ports(model.new_inputs()),
            outputs: ports(model.new_outputs()),
            ..Self::default()
        }
    }
}
