//! The models of `models.rs` once more, as tables for the oracle.

use devs_runtime::NEVER;

use super::actor::{Actor, Mail, PARCEL, TOKEN, WORD, mix};
use super::case::{Case, Kind, Net, Place, Tree, newcomer};
use super::models::{peer, slot};
use super::oracle::{
    Atom, Child, Coupling, Door, EVERY_MEMBER, GUESTS, JOIN, LEAVE, Network, Node, OWN, Port,
    Select,
};
use crate::documented_stream::DocumentedStream;

pub fn root(case: &Case) -> Node {
    let site = Site {
        seed: case.seed,
        replication: case.replication,
        in_tenths: case.in_tenths,
        path: String::new(),
    };
    match &case.root {
        Tree::Leaf(actor) => site.atom(actor, false),
        Tree::Net(net) => site.net(net),
        tree => site.part(tree),
    }
}

/// A place in the hierarchy.
#[derive(Clone)]
struct Site {
    seed: u64,
    replication: u64,
    in_tenths: bool,
    path: String,
}

impl Site {
    fn child(
        &self,
        field: &'static str,
        index: Option<usize>,
        node: impl FnOnce(&Self) -> Node,
    ) -> Child {
        let brackets = index.map_or(String::new(), |index| format!("[{index}]"));
        let dot = if self.path.is_empty() { "" } else { "." };
        let site = Site { path: format!("{}{dot}{field}{brackets}", self.path), ..*self };
        Child { field, index, node: node(&site), inbox: Mail::default(), fires: false }
    }

    fn atom(&self, actor: &Actor, deaf: bool) -> Node {
        let stream = DocumentedStream::new(self.seed, self.replication, &self.path);
        let (actor, path) = (actor.clone(), self.path.clone());
        Node::Atomic(Atom {
            actor,
            deaf,
            path,
            stream,
            last: NEVER,
            next: NEVER,
            in_tenths: self.in_tenths,
        })
    }

    fn part(&self, tree: &Tree) -> Node {
        let child = match tree {
            Tree::Leaf(actor) => self.child("leaf", None, |site| site.atom(actor, false)),
            Tree::Deaf(actor) => self.child("deaf", None, |site| site.atom(actor, true)),
            Tree::Island(tree) => self.child("island", None, |site| site.part(tree)),
            Tree::Swapped { open, tree } => {
                self.child(if *open { "any" } else { "one_of" }, None, |site| site.swapped(tree))
            }
            Tree::Pair { classic, left, right } => {
                let field = if *classic { "classic_pair" } else { "parallel_pair" };
                self.child(field, None, |site| site.pair(*classic, left, right))
            }
            Tree::Net(net) => {
                let field = match net.kind {
                    Kind::Parallel => "parallel",
                    Kind::Reordered => "reordered",
                    Kind::Listed => "listed",
                    Kind::Chosen => "chosen",
                };
                self.child(field, None, |site| site.net(net))
            }
        };
        let couplings = [WORD, PARCEL, TOKEN]
            .into_iter()
            .flat_map(|port| [plain(OWN, child.field, port), plain(child.field, OWN, port)])
            .collect();
        Node::Coupled(Network {
            children: vec![child],
            couplings,
            select: Select::Parallel,
            door: None,
        })
    }

    /// Neither a variant nor an `AnyModel` is a level of the hierarchy, or a part of a path.
    fn swapped(&self, tree: &Tree) -> Node {
        match tree {
            Tree::Leaf(actor) => self.atom(actor, false),
            Tree::Deaf(actor) => self.atom(actor, true),
            Tree::Pair { classic, left, right } => self.pair(*classic, left, right),
            Tree::Net(net) if matches!(net.kind, Kind::Parallel | Kind::Listed) => self.net(net),
            tree => self.part(tree),
        }
    }

    fn pair(&self, classic: bool, left: &Actor, right: &Actor) -> Node {
        Node::Coupled(Network {
            children: vec![
                self.child("left", None, |site| site.atom(left, false)),
                self.child("right", None, |site| site.atom(right, false)),
            ],
            couplings: vec![
                plain(OWN, "left", WORD),
                plain(OWN, "right", WORD),
                plain(OWN, "right", PARCEL),
                plain(OWN, "left", TOKEN),
                plain("left", "right", WORD),
                plain("left", OWN, PARCEL),
                plain("left", "right", TOKEN),
                plain("right", "left", WORD),
                plain("right", OWN, WORD),
                plain("right", "left", PARCEL),
                plain("right", OWN, TOKEN),
            ],
            select: if classic { Select::List(&["right"]) } else { Select::Parallel },
            door: None,
        })
    }

    fn net(&self, net: &Net) -> Node {
        let cell = |(at, actor)| self.child("cells", Some(at), |site| site.atom(actor, false));
        let inner = |tree| self.child("inner", None, |site| site.part(tree));
        let part = |(at, tree)| self.child("parts", Some(at), |site| site.part(tree));
        let mut fields: [Vec<Child>; 4] = [
            vec![self.child("first", None, |site| site.atom(&net.first, false))],
            net.cells.iter().enumerate().map(cell).collect(),
            net.inner.iter().map(inner).collect(),
            net.parts.iter().enumerate().map(part).collect(),
        ];
        if net.kind == Kind::Reordered {
            fields.reverse();
        }
        let select = match net.kind {
            Kind::Parallel | Kind::Reordered => Select::Parallel,
            Kind::Listed => Select::List(&["inner", "cells"]),
            Kind::Chosen => Select::Function(net.wires.clone()),
        };
        let guest = |(at, tree)| self.child(GUESTS, Some(at), |site| site.part(tree));
        let guests = net.guests.iter().enumerate().map(guest);
        let children = fields.into_iter().flatten().chain(guests).collect();
        let site = self.clone();
        let admit = move |number, value| {
            site.child(GUESTS, Some(number), |site| site.part(&newcomer(value)))
        };
        let door =
            Door { admit: Box::new(admit), joined: net.guests.len(), inbox: Mail::default() };
        Node::Coupled(Network { children, couplings: net_couplings(net), select, door: Some(door) })
    }
}

fn net_couplings(net: &Net) -> Vec<Coupling> {
    let name = |place| match place {
        Place::Own => OWN,
        Place::First => "first",
        Place::Cells => "cells",
        Place::Inner => "inner",
        Place::Parts => "parts",
    };
    // One coupling for each pair of places: it is the loop within it that runs over the links.
    let mut pairs = Vec::new();
    for &((from, _), (to, _)) in &net.wires.links {
        if !pairs.contains(&(from, to)) {
            pairs.push((from, to));
        }
    }
    let links = pairs.into_iter().map(|(from, to)| {
        let wires = net.wires.clone();
        routed(name(from), name(to), WORD, move |i, _| wires.reach(from, i, to).collect())
    });

    let (cells, parts, salt) = (net.cells.len(), net.parts.len(), net.wires.salt);
    let all = |len| move |_, _| (0..len).collect();
    let by_value = |len| move |_, value| Vec::from_iter((len > 0).then(|| slot(value, len)));
    let another_cell = move |i, value| Vec::from_iter((cells > 1).then(|| peer(value, i, cells)));
    let others = [
        plain(OWN, "first", PARCEL),
        routed(OWN, "parts", PARCEL, all(parts)),
        routed("first", "cells", PARCEL, all(cells)),
        plain("first", "inner", PARCEL),
        routed("cells", "cells", PARCEL, another_cell),
        translated(("cells", PARCEL), ("first", WORD), |i, value| {
            Vec::from_iter((value % 2 == 0).then(|| (0, mix(value, i as u64))))
        }),
        routed("cells", OWN, PARCEL, |i, _| Vec::from_iter((i == 0).then_some(0))),
        routed("inner", "cells", PARCEL, by_value(cells)),
        routed("inner", "cells", PARCEL, move |_, _| {
            (0..cells).filter(|&j| (salt ^ j as u64) % 7 < 2).collect()
        }),
        routed("parts", "cells", PARCEL, move |i, _| {
            (0..cells).filter(|j| (salt ^ (i + j) as u64) % 11 < 2).map(|j| j / 2).collect()
        }),
        plain("inner", OWN, PARCEL),
        routed("parts", "parts", PARCEL, move |i, _| (0..parts).filter(|&j| j != i).collect()),
        plain("parts", OWN, PARCEL),
        routed(OWN, "parts", TOKEN, by_value(parts)),
        translated((OWN, TOKEN), ("cells", PARCEL), move |_, value| {
            Vec::from_iter((cells > 0).then(|| (slot(value, cells), value)))
        }),
        plain("first", OWN, TOKEN),
        routed("cells", "cells", TOKEN, another_cell),
        plain("inner", "first", TOKEN),
        plain("parts", "inner", TOKEN),
        translated(("parts", TOKEN), ("cells", WORD), move |i, value| {
            (0..cells).filter(|_| value % 4 == 0).map(|j| (j, mix(value, i as u64))).collect()
        }),
    ];
    let hosts = !net.guests.is_empty();
    let only_if = |passes: bool, value| Vec::from_iter(passes.then_some((0, value)));
    let of_guests = [
        translated((OWN, WORD), JOIN, move |_, value| only_if(hosts && value % 2 == 0, value)),
        translated(("first", WORD), JOIN, move |_, value| only_if(hosts, value)),
        translated(("cells", WORD), JOIN, move |i, value| only_if(hosts && i == 0, value)),
        routed("first", GUESTS, PARCEL, |_, _| vec![EVERY_MEMBER]),
        routed(GUESTS, GUESTS, WORD, |i, _| Vec::from_iter(i.checked_sub(1))),
        translated((GUESTS, WORD), LEAVE, move |i, value| {
            only_if(value % 3 == 0, slot(value, i + 1) as u64)
        }),
        routed(GUESTS, GUESTS, PARCEL, |_, _| vec![EVERY_MEMBER]),
        plain(GUESTS, OWN, PARCEL),
        translated((GUESTS, TOKEN), LEAVE, move |i, _| only_if(true, i as u64)),
        plain(GUESTS, "first", TOKEN),
    ];
    links.chain(others).chain(of_guests).collect()
}

fn plain(from: &'static str, to: &'static str, port: usize) -> Coupling {
    routed(from, to, port, |_, _| vec![0])
}

fn routed(
    from: &'static str,
    to: &'static str,
    port: usize,
    receivers: impl Fn(usize, u64) -> Vec<usize> + 'static,
) -> Coupling {
    let carry = move |i, value| receivers(i, value).into_iter().map(|j| (j, value)).collect();
    Coupling { from: (from, port), to: (to, port), translated: false, carry: Box::new(carry) }
}

fn translated(
    from: Port,
    to: Port,
    carry: impl Fn(usize, u64) -> Vec<(usize, u64)> + 'static,
) -> Coupling {
    Coupling { from, to, translated: true, carry: Box::new(carry) }
}
