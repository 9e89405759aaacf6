//! The same actors and paths of `word` messages, in one array with no hierarchy.

use super::actor::Actor;
use super::case::{End, Kind, Net, Place, Tree, Wires};

/// For a tree of leaves, wrappers and Parallel nets.
pub fn flatten(tree: &Tree) -> Tree {
    let mut flat = Flat::default();
    let boundary = flat.add(tree);
    flat.links.extend(boundary.receivers.iter().map(|&to| ((Place::Own, 0), to)));
    let first = Actor { id: BYSTANDER, fuel: 0, ..flat.cells[0].clone() };
    let wires = Wires { links: flat.links, salt: 0 };
    let (kind, cells) = (Kind::Parallel, flat.cells);
    Tree::Net(Box::new(Net {
        kind,
        first,
        cells,
        inner: None,
        parts: Vec::new(),
        guests: Vec::new(),
        wires,
    }))
}

/// The id of the flat net's `first`, which takes no part.
pub const BYSTANDER: u64 = 0;

#[derive(Default)]
struct Flat {
    cells: Vec<Actor>,
    links: Vec<(End, End)>,
}

/// The cells behind a model's ports, once for each path.
#[derive(Default)]
struct Boundary {
    receivers: Vec<End>,
    senders: Vec<End>,
}

impl Flat {
    fn add(&mut self, tree: &Tree) -> Boundary {
        match tree {
            Tree::Leaf(actor) => self.add_actor(actor),
            Tree::Island(tree) | Tree::Swapped { tree, .. } => self.add(tree),
            Tree::Net(net) => self.add_net(net),
            Tree::Deaf(_) | Tree::Pair { .. } => unreachable!("the property leaves these out"),
        }
    }

    fn add_actor(&mut self, actor: &Actor) -> Boundary {
        let cell = vec![(Place::Cells, self.cells.len())];
        self.cells.push(actor.clone());
        Boundary { receivers: cell.clone(), senders: cell }
    }

    fn add_net(&mut self, net: &Net) -> Boundary {
        let first = self.add_actor(&net.first);
        let cells: Vec<_> = net.cells.iter().map(|actor| self.add_actor(actor)).collect();
        let inner = net.inner.as_ref().map(|tree| self.add(tree)).unwrap_or_default();
        let parts: Vec<_> = net.parts.iter().map(|tree| self.add(tree)).collect();
        let behind = |(place, index): End| match place {
            Place::Own => None,
            Place::First => Some(&first),
            Place::Cells => Some(&cells[index]),
            Place::Inner => Some(&inner),
            Place::Parts => Some(&parts[index]),
        };
        let mut own = Boundary::default();
        for &(from, to) in &net.wires.links {
            match (behind(from), behind(to)) {
                (Some(from), Some(to)) => {
                    for &sender in &from.senders {
                        self.links.extend(to.receivers.iter().map(|&receiver| (sender, receiver)));
                    }
                }
                (Some(from), None) => own.senders.extend(&from.senders),
                (None, Some(to)) => own.receivers.extend(&to.receivers),
                (None, None) => unreachable!("no link joins an input to an output"),
            }
        }
        own
    }
}
