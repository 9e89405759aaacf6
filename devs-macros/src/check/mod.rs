//! The checks that need only the item at hand. Those that need other models' ports are
//! in the runtime's `codegen` folder.

pub mod state_reads;
pub mod wiring;

use std::collections::HashSet;

use quote::ToTokens;
use syn::{Expr, Generics, Ident, Type};

use self::wiring::{Formalism, Route, Wiring};
use crate::syntax::ast::{Arguments, Coupling, End, Fields, IndexKind, Port, Select};
use crate::syntax::errors::{self, Errors, suggestion};
use crate::syntax::tokens::{mentions, plain, spelling, text};
use crate::syntax::types;

/// Keeps the first port of each name, and refuses messages that a bag cannot hold.
pub fn ports(arguments: &mut Arguments, generics: &Generics, errors: &mut Errors) {
    if let Some(port) = arguments.inputs.iter().chain(&arguments.outputs).next()
        && let Some(set) = &mut arguments.port_set
    {
        let message = format!(
            "a model has a port set or ports of its own, not both; add `{}` to the set and \
             remove it here, or leave out `ports =`",
            port.name
        );
        *set = errors::as_unknown_type(&syn::Error::new_spanned(&set, message));
    }
    for port in arguments.inputs.iter_mut().chain(&mut arguments.outputs) {
        if let Some(mistake) = message_mistake(&port.message, generics) {
            port.message = errors::as_type(&syn::Error::new_spanned(&port.message, mistake));
        }
    }
    for (ports, kind) in [(&mut arguments.inputs, "input"), (&mut arguments.outputs, "output")] {
        let mut seen = Vec::new();
        ports.retain(|port| {
            let name = plain(&port.name);
            let repeated = seen.contains(&name);
            if repeated {
                errors.at(
                    &port.name,
                    format!("the {kind} port `{name}` is declared twice; remove or rename one"),
                );
            }
            seen.push(name);
            !repeated
        });
    }
}

fn message_mistake(message: &Type, generics: &Generics) -> Option<&'static str> {
    let words = spelling(&message.to_token_stream());
    let names_lifetime = generics.lifetimes().any(|parameter| {
        words.windows(2).any(|pair| pair[0] == "'" && parameter.lifetime.ident == pair[1])
    });
    if names_lifetime || matches!(message, Type::Reference(to) if to.lifetime.is_none()) {
        Some("a message cannot borrow; send an owned value, an `Rc` or a `&'static` reference")
    } else if matches!(message, Type::Slice(_) | Type::TraitObject(_)) || words == ["str"] {
        Some("a message needs a size that is known at compile time; put it in a `Box`")
    } else {
        None
    }
}

/// Keeps the couplings that are sound.
pub fn wiring(arguments: &mut Arguments, mut fields: Fields, errors: &mut Errors) -> Wiring {
    let (couplings, select) = (std::mem::take(&mut arguments.couplings), arguments.select.take());
    state_reads::refuse(&couplings, &mut fields, errors);
    let names = |ports: &[Port]| ports.iter().map(|port| plain(&port.name)).collect();
    let mut scope = Scope {
        components: fields.components.iter().map(|component| plain(&component.name)).collect(),
        fields: &fields,
        inputs: names(&arguments.inputs),
        outputs: names(&arguments.outputs),
        has_port_set: arguments.port_set.is_some(),
        ports_unreadable: arguments.ports_unreadable,
        errors,
    };
    let (mut routes, mut written) = (Vec::new(), HashSet::new());
    for coupling in couplings {
        let Some(route) = scope.route(coupling) else { continue };
        if written.insert(spelling(&route.coupling.tokens)) {
            routes.push(route);
        } else {
            let message = "this coupling is written twice, which would deliver each message twice; \
                           remove one";
            scope.errors.at(&route.coupling.tokens, message);
        }
    }
    let formalism = scope.formalism(select);
    Wiring::new(fields.components, routes, formalism)
}

struct Scope<'a> {
    fields: &'a Fields,
    components: Vec<String>,
    inputs: Vec<String>,
    outputs: Vec<String>,
    /// The model's own ports are declared elsewhere, so the compiler checks their names.
    has_port_set: bool,
    ports_unreadable: bool,
    errors: &'a mut Errors,
}

#[derive(Clone, Copy)]
enum Side {
    Source,
    Destination,
}

impl Scope<'_> {
    fn route(&mut self, coupling: Coupling) -> Option<Route> {
        if self.feeds_back(&coupling) {
            let message = "this coupling runs from the model's output to its input; \
                           feed an output back in the parent model, through another component";
            self.errors.at(&coupling.tokens, message);
            return None;
        }
        let from = self.end(&coupling.source, Side::Source);
        if from.is_none()
            && coupling.source.component.is_some()
            && coupling.source.component == coupling.destination.component
        {
            return None;
        }
        let to = self.end(&coupling.destination, Side::Destination);
        let (from, to) = (from?, to?);
        if let Some(index) = hidden_index(&coupling) {
            let message = format!(
                "`{index}` binds the sender's index here, and the coupling then binds `{index}` \
                 again; rename one, or leave out the `for` to pair elements by index"
            );
            self.errors.at(index, message);
            return None;
        }
        if from == to
            && let Some(mistake) = loop_mistake(&coupling)
        {
            let destination = &coupling.destination;
            self.errors.at(destination.component.as_ref().unwrap_or(&destination.port), mistake);
            return None;
        }
        let is_stateless =
            state_reads::of(&coupling).all(|read| !self.components.contains(&plain(&read)));
        is_stateless.then_some(Route { coupling, from, to })
    }

    /// Whether both ends are the model's own ports, each of the wrong direction.
    fn feeds_back(&self, Coupling { source, destination, .. }: &Coupling) -> bool {
        let is_only_in = |port: &Ident, ports: &[String], others: &[String]| {
            ports.contains(&plain(port)) && !others.contains(&plain(port))
        };
        source.component.is_none()
            && destination.component.is_none()
            && is_only_in(&source.port, &self.outputs, &self.inputs)
            && is_only_in(&destination.port, &self.inputs, &self.outputs)
    }

    /// Gives the end's component, which is `None` for the model's own port.
    #[allow(clippy::option_option)]
    fn end<A>(&mut self, end: &End<A>, side: Side) -> Option<Option<usize>> {
        let Some(name) = &end.component else {
            return self.own_port(&end.port, side).then_some(None);
        };
        let position = self.component(name)?;
        let ty = &self.fields.components[position].ty;
        // A population has ports of its own, so the compiler checks its indices.
        if end.index.is_none() && types::element(ty).1 > 0 && !types::is_population(ty) {
            let port = &end.port;
            let mut message = format!(
                "`{name}` is an array, so it needs an index: `{name}[..].{port}` for every \
                 element, or `{name}[0].{port}` for one"
            );
            if port == "join" || port == "leave" {
                message += "; for components that come and go, make it a `Population`";
            }
            self.errors.at(name, message);
            return None;
        }
        Some(Some(position))
    }

    fn component(&mut self, ident: &Ident) -> Option<usize> {
        let (name, fields) = (plain(ident), self.fields);
        let position = self.components.iter().position(|known| *known == name);
        if position.is_some() || fields.unnamed || fields.refused.contains(&name) {
            return position;
        }
        let message = if fields.parameters.contains(&name) {
            format!(
                "`{name}` is marked `#[param]`, so it is not a component; remove the mark if it is a model"
            )
        } else if fields.removed.contains(&name) {
            format!("a `#[cfg]` leaves out the component `{name}`; put the same `#[cfg]` here")
        } else {
            let suggestion = suggestion(&name, &self.components, "components");
            format!("unknown component `{name}`; {suggestion}")
        };
        self.errors.at(ident, message);
        None
    }

    fn own_port(&mut self, ident: &Ident, side: Side) -> bool {
        let name = plain(ident);
        let (right, wrong, kind) = match side {
            Side::Source => (&self.inputs, &self.outputs, "input"),
            Side::Destination => (&self.outputs, &self.inputs, "output"),
        };
        if self.has_port_set || right.contains(&name) {
            return true;
        }
        let message = match side {
            _ if self.ports_unreadable => return false,
            Side::Source if wrong.contains(&name) => format!(
                "a coupling cannot start at `{name}`, which is this model's output port; \
                 start at one of its inputs, or at a component's output"
            ),
            Side::Destination if wrong.contains(&name) => format!(
                "a coupling cannot end at `{name}`, which is this model's input port; \
                 end at one of its outputs, or at a component's input"
            ),
            _ if self.components.contains(&name) => {
                format!("`{name}` is a component; name one of its ports: `{name}.port`")
            }
            _ => format!(
                "unknown {kind} port `{name}`; {}",
                suggestion(&name, right, &format!("{kind} ports"))
            ),
        };
        self.errors.at(ident, message);
        false
    }

    /// Refuses a tuple, which is a list with an `=` too many.
    fn select_function(&mut self, function: Box<Expr>) -> Formalism {
        if matches!(*function, Expr::Tuple(_)) {
            self.errors.at(function, "a list of components takes no `=`: `select(a, b)`");
            return Formalism::Parallel;
        }
        Formalism::Function(function)
    }

    fn formalism(&mut self, select: Option<Select>) -> Formalism {
        let names = match select {
            None => return Formalism::Parallel,
            Some(Select::Function(function)) => return self.select_function(function),
            Some(Select::List(names)) => names,
        };
        let mut order = Vec::new();
        for name in &names {
            match self.component(name) {
                Some(component) if order.contains(&component) => {
                    self.errors
                        .at(name, format!("`{name}` is listed twice in `select`; remove one"));
                }
                component => order.extend(component),
            }
        }
        let unlisted: Vec<usize> =
            (0..self.components.len()).filter(|at| !order.contains(at)).collect();
        order.extend(unlisted);
        Formalism::List(order)
    }
}

/// A sender's index that a pattern binds again before anything can read it.
fn hidden_index(coupling: &Coupling) -> Option<&Ident> {
    let index = coupling.sender_name()?;
    let is_read = coupling
        .repetition
        .as_ref()
        .is_some_and(|(_, iterator)| mentions(&iterator.to_token_stream(), &index.to_string()));
    (coupling.pattern_binds(index) && !is_read).then_some(index)
}

/// What is wrong with a coupling that starts and ends at the same field, or at the model itself.
fn loop_mistake(coupling: &Coupling) -> Option<String> {
    let (source, destination) = (&coupling.source, &coupling.destination);
    let Some(name) = &source.component else {
        return Some(format!(
            "the input `{}` is wired straight to the output `{}`; in DEVS only a component gives \
             output, so pass the message through one",
            source.port, destination.port
        ));
    };
    let same_element = match (source.index_kind(), destination.index_expression()) {
        (None, _) => destination.index.is_none(),
        (Some(IndexKind::Binding(sender)), Some(receiver)) => {
            // A condition may bind the name anew too.
            let may_bind = |condition| mentions(&ToTokens::to_token_stream(condition), "let");
            text(sender) == text(receiver)
                && !coupling.pattern_binds(sender)
                && !coupling.condition.as_ref().is_some_and(may_bind)
        }
        (Some(IndexKind::Expression(sender)), Some(receiver)) => text(sender) == text(receiver),
        _ => false,
    };
    same_element.then(|| {
        format!(
            "`{name}` is wired to itself; in DEVS no component sends to itself, so make the change \
             in its `internal`, or pass the message through another component"
        )
    })
}
