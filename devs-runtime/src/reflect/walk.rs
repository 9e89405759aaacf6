//! A visit to every component of a model, with its path.

use std::fmt::Write;

use crate::kernel::stack;
use crate::reflect::NodeRef;

/// Shows each model before its components, depth first. It looks through
/// [`Composed`](crate::Composed) and passes over absent components.
pub fn walk<'a>(root: NodeRef<'a>, visit: &mut dyn FnMut(&str, NodeRef<'a>)) {
    descend(root, &mut String::new(), visit);
}

fn descend<'a>(node: NodeRef<'a>, path: &mut String, visit: &mut dyn FnMut(&str, NodeRef<'a>)) {
    let node = node.opened();
    if !matches!(node, NodeRef::Absent(_)) {
        visit(path, node);
    }
    let NodeRef::Coupled(model) = node else { return };
    let parent = path.len();
    for (field, name) in model.layout().fields.iter().enumerate() {
        let field = model.field(field);
        for position in 0..field.positions() {
            if parent > 0 {
                path.push('.');
            }
            path.push_str(name);
            if let Some(index) = field.index(position) {
                let _ = write!(path, "[{index}]");
            }
            stack::grow_as_needed(|| descend(field.component(position), path, visit));
            path.truncate(parent);
        }
    }
}
