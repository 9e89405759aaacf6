//! The variables of one component.

use std::collections::HashSet;
use std::io::{self, Write};
use std::ops::RangeFrom;

use devs_runtime::trace::{Component, Event, EventKind, Port};

use super::variable::{Type, Variable, identifier};

pub(super) struct Scope {
    pub path: String,
    /// A coupled model has no state.
    state: Option<Channel>,
    fields: Vec<Variable>,
    inputs: Vec<Channel>,
    outputs: Vec<Channel>,
}

/// A port or a state. Its count shows an event that repeats a value, or shares a tick.
struct Channel {
    name: String,
    /// A port for `()` has none.
    value: Option<Variable>,
    count: u64,
    counter: Variable,
}

impl Channel {
    fn new(name: &str, value: Option<Variable>, counter: String) -> Self {
        let counter = Variable::new(counter, Type::Integer).starting_at("0");
        Self { name: name.to_owned(), value, count: 0, counter }
    }

    fn of_port(prefix: &str, port: &Port) -> Self {
        let name = format!("{prefix}_{}", port.name());
        let counter = format!("{name}_count");
        Self::new(port.name(), Type::of_port(port).map(|ty| Variable::new(name, ty)), counter)
    }

    fn update(&mut self, text: &str, counts: bool, out: &mut dyn Write) -> io::Result<()> {
        self.count += u64::from(counts);
        self.value.iter_mut().try_for_each(|value| value.set(text, out))?;
        self.counter.set(&self.count.to_string(), out)
    }
}

impl Scope {
    pub fn new(component: &Component) -> Self {
        let state = Some(Variable::new("state".to_owned(), Type::Text));
        let ports =
            |prefix, ports: &[Port]| ports.iter().map(|p| Channel::of_port(prefix, p)).collect();
        Self {
            path: component.path().to_owned(),
            state: (component.has_state())
                .then(|| Channel::new("", state, "transitions".to_owned())),
            fields: Vec::new(),
            inputs: ports("in", component.inputs()),
            outputs: ports("out", component.outputs()),
        }
    }

    /// Gives each field of an initial state a variable.
    pub fn add_fields(&mut self, event: &Event) {
        let Some(state) = event.state() else { return };
        state.for_each_field(|name, value| {
            if self.fields.iter().all(|field| field.name != name) {
                self.fields
                    .push(Variable::new(name.to_owned(), Type::of_text(&format!("{value:?}"))));
            }
        });
    }

    pub fn update(&mut self, event: &Event, out: &mut dyn Write) -> io::Result<()> {
        if let (Some(name), Some(value)) = (event.port(), event.value()) {
            let is_input = event.kind() == EventKind::Input;
            let ports = if is_input { &mut self.inputs } else { &mut self.outputs };
            if let Some(port) = ports.iter_mut().find(|port| port.name == name) {
                port.update(&format!("{value:?}"), true, out)?;
            }
        }
        let (Some(state), Some(channel)) = (event.state(), &mut self.state) else { return Ok(()) };
        let mut outcome =
            channel.update(&state.to_string(), event.kind() != EventKind::Initial, out);
        state.for_each_field(|name, value| {
            let field = self.fields.iter_mut().find(|field| field.name == name);
            if let (Ok(()), Some(field)) = (&outcome, field) {
                outcome = field.set(&format!("{value:?}"), out);
            }
        });
        outcome
    }

    pub fn declare(&mut self, codes: &mut RangeFrom<usize>, out: &mut dyn Write) -> io::Result<()> {
        let mut taken = HashSet::new();
        self.variables().zip(codes).try_for_each(|(variable, code)| {
            let mut name = identifier(&variable.name);
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            variable.declare(&name, code, out)
        })
    }

    pub fn dump(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.variables().try_for_each(|variable| variable.write(out))
    }

    /// The fields come first, so that theirs are the names that stay as they are.
    fn variables(&mut self) -> impl Iterator<Item = &mut Variable> {
        let channels = self.state.iter_mut().chain(&mut self.inputs).chain(&mut self.outputs);
        let others = channels.flat_map(|c| c.value.iter_mut().chain([&mut c.counter]));
        self.fields.iter_mut().chain(others)
    }
}
