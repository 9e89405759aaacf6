//! Draws a model's hierarchy, ports and couplings.

mod couplings;
mod dot;
mod mermaid;
pub(crate) mod sketch;

use std::fmt;

use devs_runtime::Model;
use devs_runtime::reflect::NodeRef;

use self::sketch::Sketch;

/// A model's block diagram, as Graphviz DOT or Mermaid.
///
/// An array is drawn once, as its first element, and so is a recursive model.
///
/// ```
/// use devs_lab::Diagram;
/// use devs_runtime::prelude::*;
///
/// #[atomic(inputs(token: u32), outputs(token: u32))]
/// #[derive(Clone)]
/// struct Node;
///
/// impl Atomic for Node {}
///
/// #[coupled(couplings(nodes[i].token -> nodes[(i + 1) % self.nodes.len()].token))]
/// struct Ring {
///     nodes: Vec<Node>,
/// }
///
/// let ring = Ring { nodes: vec![Node; 1000] };
/// assert!(Diagram::new(&ring).mermaid().contains("nodes[0..1000]"));
/// println!("{}", Diagram::new(&ring).title("Token ring").dot());
/// ```
#[derive(Clone)]
#[must_use]
pub struct Diagram<'a> {
    root: NodeRef<'a>,
    title: String,
    depth: Option<usize>,
}

impl<'a> Diagram<'a> {
    /// A diagram of `model`, which need not have been started.
    pub fn new(model: &'a impl Model) -> Self {
        Self { root: NodeRef::of(model), title: String::new(), depth: None }
    }

    /// A name for the root, above that of its type.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Opens this many levels of coupled models, recursive ones too, and draws deeper ones as
    /// closed boxes. With 1 it shows the root's own components.
    pub fn depth(self, levels: usize) -> Self {
        Self { depth: Some(levels), ..self }
    }

    /// The diagram for Graphviz's `dot`.
    #[must_use]
    pub fn dot(&self) -> String {
        dot::Dot(&self.sketch()).to_string()
    }

    /// The diagram as a Mermaid flowchart.
    #[must_use]
    pub fn mermaid(&self) -> String {
        mermaid::Mermaid(&self.sketch()).to_string()
    }

    pub(crate) fn sketch(&self) -> Sketch {
        Sketch::new(self.root, &self.title, self.depth)
    }
}

impl fmt::Debug for Diagram<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Diagram")
            .field("title", &self.title)
            .field("depth", &self.depth)
            .finish_non_exhaustive()
    }
}
