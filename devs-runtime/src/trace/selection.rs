//! Finds the components and ports that a trace's patterns match, and the formats of their values.

use std::any::{Any, TypeId};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::pattern::Pattern;
use super::{Component, Port, Trace};
use crate::StateView;
use crate::message::mail::AnyMail;
use crate::model::formats::Formats;
use crate::reflect::{self, NodeRef, Shape};

/// Decides of each model whether it is traced.
pub(super) struct Selection {
    /// Each pattern's text, and whether it has matched anything.
    patterns: Vec<(String, bool)>,
    catalogue: Catalogue,
    /// The atomic types that have been asked for their formats.
    asked: HashSet<&'static str>,
    /// The number of components selected so far.
    count: usize,
}

/// A selection at work on one part of the hierarchy, with its patterns parsed.
pub(super) struct Selecting<'a> {
    patterns: Vec<(Pattern<'a>, &'a mut bool)>,
    catalogue: &'a mut Catalogue,
    asked: &'a mut HashSet<&'static str>,
    count: &'a mut usize,
}

impl Selection {
    pub fn new(trace: &Trace) -> Result<Self, String> {
        trace.paths.iter().try_for_each(|text| Pattern::parse(text).map(drop))?;
        let mut catalogue = Catalogue { ports: HashMap::new(), formats: trace.formats.clone() };
        catalogue.formats.add_primitives();
        let patterns = trace.paths.iter().map(|text| (text.clone(), false)).collect();
        Ok(Self { patterns, catalogue, asked: HashSet::new(), count: 0 })
    }

    pub fn formats(&self) -> &Formats {
        &self.catalogue.formats
    }

    /// Numbers the next component 0 again.
    pub fn restart(&mut self) {
        self.count = 0;
    }

    pub fn selecting(&mut self) -> Selecting<'_> {
        let Self { patterns, catalogue, asked, count } = self;
        let patterns =
            patterns.iter_mut().filter_map(|(text, used)| Some((Pattern::parse(text).ok()?, used)));
        Selecting { patterns: patterns.collect(), catalogue, asked, count }
    }

    /// Fails with what could have been meant, if a pattern has matched nothing.
    pub fn check_all_used(&self, root: NodeRef<'_>) -> Result<(), String> {
        match self.patterns.iter().find(|(_, used)| !used) {
            Some((text, _)) => Err(no_match(text, &Pattern::parse(text)?, root)),
            None => Ok(()),
        }
    }
}

impl Selecting<'_> {
    /// The model as a traced component, if a pattern matches it.
    pub fn select(&mut self, path: &str, node: NodeRef<'_>, may_leave: bool) -> Option<Component> {
        if let NodeRef::Atomic(model) = node
            && self.asked.insert(model.type_name())
        {
            StateView::learn(&mut self.catalogue.formats, |view| model.describe(view));
        }
        let mut inputs = self.catalogue.ports_of(&*node.ports().new_inputs());
        let mut outputs = self.catalogue.ports_of(&*node.ports().new_outputs());
        let (takes_all, mut matching) = (self.patterns.is_empty(), Vec::new());
        for (pattern, used) in &mut self.patterns {
            let has_port = inputs.iter().chain(&*outputs).any(|p| pattern.takes_port(p.name()));
            if (pattern.port.is_none() || has_port) && pattern.matches(path) {
                **used = true;
                matching.push(&*pattern);
            }
        }
        let whole = takes_all || matching.iter().any(|p| p.port.is_none());
        if !whole {
            matching.first()?;
            let wanted = |port: &&Port| matching.iter().any(|p| p.takes_port(port.name()));
            inputs = inputs.iter().filter(wanted).cloned().collect();
            outputs = outputs.iter().filter(wanted).cloned().collect();
        }
        *self.count += 1;
        Some(Component {
            index: *self.count - 1,
            path: path.into(),
            type_name: node.ports().type_name(),
            is_atomic: matches!(node, NodeRef::Atomic(_)),
            inputs,
            outputs,
            whole,
            may_leave,
        })
    }

    /// Whether a member that joins the population with this path may be traced.
    pub fn follows_members_of(&mut self, population: &str) -> bool {
        let mut follows = self.patterns.is_empty();
        for (pattern, used) in &mut self.patterns {
            if pattern.may_match_members_of(population) {
                (follows, **used) = (true, true);
            }
        }
        follows
    }
}

/// What is known of each type of mail met so far.
struct Catalogue {
    ports: HashMap<TypeId, Arc<[Port]>>,
    formats: Formats,
}

impl Catalogue {
    fn ports_of(&mut self, mail: &dyn AnyMail) -> Arc<[Port]> {
        let ports = self.ports.entry((mail as &dyn Any).type_id()).or_insert_with(|| {
            let ports = mail.port_list();
            self.formats.learn_from(&ports);
            ports
                .into_iter()
                .enumerate()
                .map(|(position, declared)| Port { position, declared })
                .collect()
        });
        Arc::clone(ports)
    }
}

/// Says what could have been meant: the ports of a component that matches, or else the components.
fn no_match(text: &str, pattern: &Pattern, root: NodeRef<'_>) -> String {
    const LISTED: usize = 24;
    let (mut ports, mut paths) = (Vec::new(), Vec::new());
    let note = |list: &mut Vec<String>, item: &str| {
        if list.len() <= LISTED && !item.is_empty() && !list.iter().any(|known| known == item) {
            list.push(item.to_owned());
        }
    };
    reflect::walk(root, &mut |path, node| {
        if pattern.matches(path) {
            for mail in [node.ports().new_inputs(), node.ports().new_outputs()] {
                mail.port_list().iter().for_each(|port| note(&mut ports, port.name));
            }
        }
        if let NodeRef::Coupled(model) = node
            && path.split('[').skip(1).all(|index| index.starts_with("0]"))
        {
            let dot = if path.is_empty() { "" } else { "." };
            for (field, name) in model.layout().fields.iter().enumerate() {
                let range = match model.field(field).shape() {
                    Shape::Single => String::new(),
                    Shape::Array => format!("[0..{}]", model.field(field).positions()),
                    Shape::Population => "[..]".to_owned(),
                };
                note(&mut paths, &format!("{path}{dot}{name}{range}"));
            }
        }
    });
    let (what, mut list) = if ports.is_empty() { ("component", paths) } else { ("port", ports) };
    if let Some(last) = list.get_mut(LISTED) {
        "and more".clone_into(last);
    }
    if list.is_empty() {
        return format!("nothing matches `{text}`; the model has no components");
    }
    format!("nothing matches `{text}`; the {what}s are {}", list.join(", "))
}
