//! Finds the components and ports that a trace's patterns match, and the formats of their values.

use std::any::{Any, TypeId};
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::pattern::Pattern;
use super::{Component, Port, Trace};
use crate::StateView;
use crate::message::mail::AnyMail;
use crate::model::formats::Formats;
use crate::reflect;
use crate::reflect::NodeRef;

pub(super) struct Selection {
    pub components: Vec<Component>,
    pub formats: Formats,
}

impl Selection {
    pub fn new(trace: &Trace, root: NodeRef<'_>) -> Result<Self, String> {
        let patterns: Vec<Pattern> =
            trace.paths.iter().map(|text| Pattern::parse(text)).collect::<Result<_, _>>()?;
        let mut used = vec![false; patterns.len()];
        let mut catalogue = Catalogue { ports: HashMap::new(), formats: trace.formats.clone() };
        catalogue.formats.add_primitives();
        let (mut components, mut asked) = (Vec::new(), HashSet::new());
        reflect::walk(root, &mut |path, node| {
            if let NodeRef::Atomic(model) = node
                && asked.insert(model.type_name())
            {
                StateView::learn(&mut catalogue.formats, |view| model.describe(view));
            }
            let mut inputs = catalogue.ports_of(&*node.ports().new_inputs());
            let mut outputs = catalogue.ports_of(&*node.ports().new_outputs());
            let mut matching = Vec::new();
            for (pattern, used) in patterns.iter().zip(&mut used) {
                let has_port = inputs.iter().chain(&*outputs).any(|p| pattern.takes_port(p.name()));
                if (pattern.port.is_none() || has_port) && pattern.matches(path) {
                    *used = true;
                    matching.push(pattern);
                }
            }
            let whole = patterns.is_empty() || matching.iter().any(|p| p.port.is_none());
            if !whole {
                if matching.is_empty() {
                    return;
                }
                let wanted = |port: &&Port| matching.iter().any(|p| p.takes_port(port.name()));
                inputs = inputs.iter().filter(wanted).cloned().collect();
                outputs = outputs.iter().filter(wanted).cloned().collect();
            }
            components.push(Component {
                index: components.len(),
                path: path.into(),
                type_name: node.ports().type_name(),
                is_atomic: matches!(node, NodeRef::Atomic(_)),
                inputs,
                outputs,
                whole,
            });
        });
        match used.iter().position(|used| !used) {
            Some(at) => Err(no_match(&trace.paths[at], &patterns[at], root)),
            None => Ok(Self { components, formats: catalogue.formats }),
        }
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
                let range = model.array_len(field).map(|len| format!("[0..{len}]"));
                note(&mut paths, &format!("{path}{dot}{name}{}", range.unwrap_or_default()));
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
