//! An attribute's arguments as written. Nodes keep their tokens, so errors land on them.

use proc_macro2::{Span, TokenStream};
use syn::{Attribute, Expr, Ident, Pat, Path, Type};

#[derive(Default)]
pub struct Arguments {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    /// What follows `ports =`.
    pub port_set: Option<Type>,
    pub couplings: Vec<Coupling>,
    pub select: Option<Select>,
    pub runtime: Option<Path>,
    /// A port list was misspelt or could not be read, so a port that seems unknown is not reported.
    pub ports_unreadable: bool,
}

pub struct Port {
    pub attributes: Vec<Attribute>,
    pub name: Ident,
    pub message: Type,
    /// Whether it is marked `#[required]`.
    pub required: bool,
}

pub enum Select {
    List(Vec<Ident>),
    Function(Box<Expr>),
}

pub struct Coupling {
    /// The attributes other than doc comments.
    pub attributes: Vec<Attribute>,
    pub tokens: TokenStream,
    pub source: End<Pat>,
    pub destination: End<Expr>,
    pub repetition: Option<(Pat, Expr)>,
    pub condition: Option<Expr>,
}

/// `component[index].port(argument)`, or `port(argument)` for the model's own.
pub struct End<Argument> {
    pub component: Option<Ident>,
    pub index: Option<Index>,
    pub port: Ident,
    pub argument: Option<Argument>,
}

pub struct Index {
    pub brackets: Span,
    pub kind: IndexKind,
}

pub enum IndexKind {
    /// `[..]`
    Every,
    /// A lower-case name as a source index.
    Binding(Ident),
    Expression(Box<Expr>),
}

/// The fields of a coupled struct.
#[derive(Default)]
pub struct Fields {
    pub components: Vec<Component>,
    pub parameters: Vec<String>,
    /// The fields that a `#[cfg]` leaves out.
    pub removed: Vec<String>,
    /// The fields that have been reported for not being models.
    pub refused: Vec<String>,
    /// The item was reported for having no named fields.
    pub unnamed: bool,
}

/// A field of a coupled struct that is not a `#[param]`, or the model in a variant of a `one_of`.
pub struct Component {
    pub name: Ident,
    pub ty: Type,
}

impl<Argument> End<Argument> {
    pub fn index_kind(&self) -> Option<&IndexKind> {
        self.index.as_ref().map(|index| &index.kind)
    }

    pub fn index_expression(&self) -> Option<&Expr> {
        match self.index_kind()? {
            IndexKind::Expression(expression) => Some(expression),
            IndexKind::Every | IndexKind::Binding(_) => None,
        }
    }
}

impl Coupling {
    pub fn is_translated(&self) -> bool {
        self.destination.argument.is_some()
    }

    /// Whether one message can reach several receivers through this coupling alone.
    pub fn repeats(&self) -> bool {
        self.repetition.is_some() || matches!(self.destination.index_kind(), Some(IndexKind::Every))
    }

    /// The name that binds the sender's index.
    pub fn sender_name(&self) -> Option<&Ident> {
        match self.source.index_kind()? {
            IndexKind::Binding(name) => Some(name),
            IndexKind::Every | IndexKind::Expression(_) => None,
        }
    }

    /// Whether the source's pattern or the `for` binds this name.
    pub fn pattern_binds(&self, name: &Ident) -> bool {
        self.patterns().any(|pattern| binds(pattern, name))
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pat> {
        self.source.argument.iter().chain(self.repetition.iter().map(|(pattern, _)| pattern))
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        [
            self.source.index_expression(),
            self.destination.index_expression(),
            self.destination.argument.as_ref(),
            self.repetition.as_ref().map(|(_, iterator)| iterator),
            self.condition.as_ref(),
        ]
        .into_iter()
        .flatten()
    }
}

fn binds(pattern: &Pat, name: &Ident) -> bool {
    let inner = |pattern| binds(pattern, name);
    match pattern {
        Pat::Ident(binding) => {
            binding.ident == *name || binding.subpat.iter().any(|(_, pattern)| inner(pattern))
        }
        Pat::Or(or) => or.cases.iter().any(inner),
        Pat::Paren(parentheses) => inner(&parentheses.pat),
        Pat::Reference(reference) => inner(&reference.pat),
        Pat::Slice(slice) => slice.elems.iter().any(inner),
        Pat::Struct(fields) => fields.fields.iter().any(|field| inner(&field.pat)),
        Pat::Tuple(tuple) => tuple.elems.iter().any(inner),
        Pat::TupleStruct(tuple) => tuple.elems.iter().any(inner),
        _ => false,
    }
}
