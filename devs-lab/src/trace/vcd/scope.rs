//! The variables of one component.

use std::io::{self, Write};

use devs_runtime::trace::{Component, Event, EventKind, Port};

use super::variable::{Type, Variable};
use crate::trace::values::{debug_text, fields};

pub(super) struct Scope {
    pub path: String,
    /// A coupled model has no state.
    state: Option<CountedValue>,
    fields: Vec<Variable>,
    /// Whether it is in the model, for a component that may leave.
    present: Option<Variable>,
    inputs: Vec<CountedValue>,
    outputs: Vec<CountedValue>,
}

/// The latest value of a port or a state, with a count of its events. The count shows an event that
/// repeats a value or shares a tick with another, which the value alone would hide.
struct CountedValue {
    name: String,
    /// A port that carries `()` has no value.
    value: Option<Variable>,
    count: u64,
    counter: Variable,
}

impl CountedValue {
    fn new(name: &str, value: Option<Variable>, counter: String) -> Self {
        let counter = Variable::new(counter, Type::Integer).starting_at("0");
        Self { name: name.to_owned(), value, count: 0, counter }
    }

    fn of_port(prefix: &str, port: &Port) -> Self {
        let name = format!("{prefix}_{}", port.name());
        let counter = format!("{name}_count");
        Self::new(port.name(), Type::of_port(port).map(|ty| Variable::new(name, ty)), counter)
    }

    fn update(&mut self, text: &str, is_counted: bool, out: &mut dyn Write) -> io::Result<()> {
        self.count += u64::from(is_counted);
        self.value.iter_mut().try_for_each(|value| value.set(text, out))?;
        self.counter.set(&self.count.to_string(), out)
    }
}

impl Scope {
    pub fn new(component: &Component) -> Self {
        let state = Some(Variable::new("state".to_owned(), Type::Text));
        let ports = |prefix, ports: &[Port]| {
            ports.iter().map(|p| CountedValue::of_port(prefix, p)).collect()
        };
        Self {
            path: component.path().to_owned(),
            state: (component.has_state())
                .then(|| CountedValue::new("", state, "transitions".to_owned())),
            fields: Vec::new(),
            present: (component.may_leave())
                .then(|| Variable::new("present".to_owned(), Type::Bit).starting_at("true")),
            inputs: ports("in", component.inputs()),
            outputs: ports("out", component.outputs()),
        }
    }

    /// Gives each field of an initial state a variable.
    pub fn add_fields(&mut self, event: &Event) {
        let Some(state) = event.state() else { return };
        for (name, text) in fields(state) {
            if self.fields.iter().all(|field| field.name != name) {
                self.fields.push(Variable::new(name, Type::of_text(&text)));
            }
        }
    }

    pub fn update(&mut self, event: &Event, out: &mut dyn Write) -> io::Result<()> {
        if let (Some(name), Some(value)) = (event.port(), event.value()) {
            let is_input = event.kind() == EventKind::Input;
            let ports = if is_input { &mut self.inputs } else { &mut self.outputs };
            if let Some(port) = ports.iter_mut().find(|port| port.name == name) {
                port.update(&debug_text(&value), true, out)?;
            }
        }
        let (Some(state), Some(whole)) = (event.state(), &mut self.state) else { return Ok(()) };
        whole.update(&debug_text(&state), event.kind() != EventKind::Initial, out)?;
        for (name, text) in fields(state) {
            if let Some(field) = self.fields.iter_mut().find(|field| field.name == name) {
                field.set(&text, out)?;
            }
        }
        Ok(())
    }

    pub fn leave(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.present.iter_mut().try_for_each(|present| present.set("false", out))
    }

    /// Gives a code to each variable that is new, and writes its first value.
    pub fn introduce(&mut self, codes: &mut usize, out: &mut dyn Write) -> io::Result<()> {
        self.variables().try_for_each(|variable| variable.introduce(codes, out))
    }

    /// The fields come first, so that theirs are the names that stay as they are.
    pub fn variables(&mut self) -> impl Iterator<Item = &mut Variable> {
        let counted = self.state.iter_mut().chain(&mut self.inputs).chain(&mut self.outputs);
        let others = counted.flat_map(|c| c.value.iter_mut().chain([&mut c.counter]));
        self.fields.iter_mut().chain(&mut self.present).chain(others)
    }
}
