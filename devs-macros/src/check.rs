//! The checks that need only the item at hand. Those that need other models' ports are bounds
//! in the runtime's `wiring` module.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::Ident;

use crate::ast::{Arguments, Component, Coupling, End, IndexKind, Port, Select};
use crate::errors::{Errors, suggestion};
use crate::tokens::{plain, text};
use crate::wiring::{Formalism, Route, Wiring};

/// Keeps the first port of each name.
pub fn ports(arguments: &mut Arguments, errors: &mut Errors) {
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

/// Keeps the couplings that are sound.
pub fn wiring(
    arguments: &mut Arguments,
    components: Vec<Component>,
    parameters: &[Ident],
    errors: &mut Errors,
) -> Wiring {
    let (couplings, select) = (std::mem::take(&mut arguments.couplings), arguments.select.take());
    let names = |ports: &[Port]| ports.iter().map(|port| plain(&port.name)).collect();
    let mut scope = Scope {
        components: components.iter().map(|component| plain(&component.name)).collect(),
        parameters: parameters.iter().map(plain).collect(),
        inputs: names(&arguments.inputs),
        outputs: names(&arguments.outputs),
        ports_in_doubt: arguments.ports_in_doubt,
        errors,
    };
    let mut routes: Vec<Route> = Vec::new();
    for coupling in couplings {
        let Some(route) = scope.route(coupling) else { continue };
        if routes.iter().any(|earlier| earlier.signature() == route.signature()) {
            let message = "this coupling is written twice, which would deliver each message twice; remove one";
            scope.errors.at(&route.coupling.tokens, message);
        } else {
            routes.push(route);
        }
    }
    let formalism = scope.formalism(select);
    Wiring::new(components, routes, formalism)
}

struct Scope<'a> {
    components: Vec<String>,
    parameters: Vec<String>,
    inputs: Vec<String>,
    outputs: Vec<String>,
    ports_in_doubt: bool,
    errors: &'a mut Errors,
}

#[derive(Clone, Copy)]
enum Side {
    Source,
    Destination,
}

impl Scope<'_> {
    fn route(&mut self, coupling: Coupling) -> Option<Route> {
        let from = self.end(&coupling.source, Side::Source);
        let to = self.end(&coupling.destination, Side::Destination);
        let mut stateless = true;
        for expression in coupling.expressions() {
            stateless &= self.reads_no_state(expression.to_token_stream());
        }
        let (from, to) = (from?, to?);
        if from == to
            && let Some(flaw) = loop_flaw(&coupling)
        {
            let destination = &coupling.destination;
            self.errors.at(destination.component.as_ref().unwrap_or(&destination.port), flaw);
            return None;
        }
        stateless.then_some(Route { coupling, from, to })
    }

    /// Gives the end's component, which is `None` for the model's own port.
    #[allow(clippy::option_option)]
    fn end<A>(&mut self, end: &End<A>, side: Side) -> Option<Option<usize>> {
        match &end.component {
            Some(name) => self.component(name).map(Some),
            None => self.own_port(&end.port, side).then_some(None),
        }
    }

    fn component(&mut self, ident: &Ident) -> Option<usize> {
        let name = plain(ident);
        let position = self.components.iter().position(|known| *known == name);
        if position.is_none() {
            let message = if self.parameters.contains(&name) {
                format!(
                    "`{name}` is marked `#[param]`, so it is not a component; remove the mark if it is a model"
                )
            } else {
                format!(
                    "unknown component `{name}`; {}",
                    suggestion(&name, &self.components, "components")
                )
            };
            self.errors.at(ident, message);
        }
        position
    }

    fn own_port(&mut self, ident: &Ident, side: Side) -> bool {
        let name = plain(ident);
        let (right, wrong, kind) = match side {
            Side::Source => (&self.inputs, &self.outputs, "input"),
            Side::Destination => (&self.outputs, &self.inputs, "output"),
        };
        if right.contains(&name) {
            return true;
        }
        let message = match side {
            _ if self.ports_in_doubt => return false,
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

    /// Looks at tokens rather than syntax, so that it also sees into macro calls.
    fn reads_no_state(&mut self, tokens: TokenStream) -> bool {
        const SHAPE: [&str; 4] = ["len", "is_empty", "is_some", "is_none"];
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let word = |at: usize| tokens.get(at).map(ToString::to_string).unwrap_or_default();
        let mut stateless = true;
        for (at, token) in tokens.iter().enumerate() {
            match token {
                TokenTree::Group(group) => stateless &= self.reads_no_state(group.stream()),
                TokenTree::Ident(field)
                    if at >= 2
                        && (word(at - 2), word(at - 1)) == ("self".into(), ".".into())
                        && self.components.contains(&plain(field))
                        // A method may have a component's name.
                        && !word(at + 1).starts_with('(')
                        && !(word(at + 1) == "." && SHAPE.contains(&word(at + 2).as_str()) && word(at + 3) == "()") =>
                {
                    let message = format!(
                        "a coupling cannot read the state of the component `{field}`, only its `len()`, \
                         `is_empty()`, `is_some()` or `is_none()`; send the value in the message, \
                         or keep it in a `#[param]` field"
                    );
                    self.errors.at(field, message);
                    stateless = false;
                }
                _ => {}
            }
        }
        stateless
    }

    fn formalism(&mut self, select: Option<Select>) -> Formalism {
        let names = match select {
            None => return Formalism::Parallel,
            Some(Select::Function(function)) => return Formalism::Function(function),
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

/// What is wrong with a coupling that starts and ends at the same field, or at the model itself.
fn loop_flaw(coupling: &Coupling) -> Option<String> {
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
            let shadowed = |pattern: &syn::Pat| {
                crate::tokens::mentions(&pattern.to_token_stream(), &sender.to_string())
            };
            text(sender) == text(receiver)
                && !source
                    .argument
                    .iter()
                    .chain(coupling.repetition.iter().map(|(pattern, _)| pattern))
                    .any(shadowed)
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
