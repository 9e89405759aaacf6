//! A coupled model's checked couplings, in the order in which they carry a sender's mail.
//!
//! Translated couplings only read a message, so they come first. Of the untranslated ones on a
//! port, the last takes the message and the others copy it.

use syn::{Expr, Lit};

use crate::syntax::ast::{Component, Coupling};
use crate::syntax::tokens::{plain, ungrouped};

pub struct Wiring {
    pub components: Vec<Component>,
    pub routes: Vec<Route>,
    pub formalism: Formalism,
}

pub enum Formalism {
    Parallel,
    /// Every component, by priority.
    List(Vec<usize>),
    Function(Box<Expr>),
}

/// A coupling whose components are known by their positions.
pub struct Route {
    pub coupling: Coupling,
    /// The source component, or `None` for the model's own input.
    pub from: Option<usize>,
    /// The destination component, or `None` for the model's own output.
    pub to: Option<usize>,
}

/// How a coupling gets the message that it delivers.
#[derive(Clone, Copy, PartialEq)]
pub enum Transfer {
    /// It makes a new one from a reference.
    Translate,
    /// It clones the sender's, which another receiver needs too.
    Copy,
    /// It takes the sender's.
    Move,
}

impl Wiring {
    pub fn new(components: Vec<Component>, mut routes: Vec<Route>, formalism: Formalism) -> Self {
        routes.sort_by_key(|route| (route.from, !route.coupling.is_translated()));
        Self { components, routes, formalism }
    }

    /// The routes from one source, with their numbers.
    pub fn routes_from(&self, from: Option<usize>) -> impl Iterator<Item = (usize, &Route)> {
        self.routes.iter().enumerate().filter(move |(_, route)| route.from == from)
    }

    /// The components that one source's mail can reach, in field order.
    pub fn receivers_of(&self, from: Option<usize>) -> Vec<usize> {
        let mut receivers: Vec<usize> =
            self.routes_from(from).filter_map(|(_, route)| route.to).collect();
        receivers.sort_unstable();
        receivers.dedup();
        receivers
    }

    pub fn transfer(&self, number: usize) -> Transfer {
        let route = &self.routes[number];
        if route.coupling.is_translated() {
            Transfer::Translate
        } else if route.coupling.repeats()
            || self.routes[number + 1..].iter().any(|later| route.shares_port_with(later))
        {
            Transfer::Copy
        } else {
            Transfer::Move
        }
    }

    /// The first route that copies the messages of this one's port, so that a missing `Clone` is
    /// reported in one place.
    pub fn first_copier(&self, number: usize) -> &Route {
        let route = &self.routes[number];
        let copies = |&earlier: &usize| {
            self.transfer(earlier) == Transfer::Copy
                && route.shares_port_with(&self.routes[earlier])
        };
        &self.routes[(0..number).find(copies).unwrap_or(number)]
    }
}

impl Route {
    fn shares_port_with(&self, other: &Self) -> bool {
        let (own, others) = (&self.coupling.source, &other.coupling.source);
        let apart = match (
            own.index_expression().and_then(literal),
            others.index_expression().and_then(literal),
        ) {
            (Some(own), Some(others)) => own != others,
            _ => false,
        };
        self.from == other.from && plain(&own.port) == plain(&others.port) && !apart
    }
}

/// The value of an index that is written as a number.
pub fn literal(expression: &Expr) -> Option<usize> {
    match ungrouped(expression) {
        Expr::Lit(literal) => match &literal.lit {
            Lit::Int(number) => number.base10_parse().ok(),
            _ => None,
        },
        _ => None,
    }
}
