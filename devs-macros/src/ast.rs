//! An attribute's arguments as written. Nodes keep their tokens, so errors land on them.

use proc_macro2::{Span, TokenStream};
use syn::{Attribute, Expr, Ident, Pat, Path, Type};

#[derive(Default)]
pub struct Arguments {
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub couplings: Vec<Coupling>,
    pub select: Option<Select>,
    pub runtime: Option<Path>,
    /// A port list was misspelt or could not be read, so unknown ports are no news.
    pub ports_in_doubt: bool,
}

pub struct Port {
    pub attributes: Vec<Attribute>,
    pub name: Ident,
    pub message: Type,
}

pub enum Select {
    List(Vec<Ident>),
    Function(Box<Expr>),
}

pub struct Coupling {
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

/// A field of a coupled struct that is not a `#[param]`.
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
