//! A test case as plain data: a hierarchy, and the calls to make on its simulation.

use devs_runtime::{NEVER, Time};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::actor::{Actor, Mail, Times, mix};

#[derive(Clone, Debug)]
pub struct Case {
    pub root: Tree,
    pub seed: u64,
    pub replication: u64,
    pub start: Time,
    /// Whether the run has a resolution of 0.1.
    pub in_tenths: bool,
    pub calls: Vec<Call>,
}

#[derive(Clone, Debug)]
pub enum Call {
    Step,
    RunFor(Time),
    RunBeforeEndOf(Time),
    /// Leaves the root imminent.
    RunBeforeNextEvent,
    Inject(Mail),
    /// Goes on with a clone of the simulation.
    Fork,
    Run,
}

#[derive(Clone, Debug)]
pub enum Tree {
    Leaf(Actor),
    /// An atomic model with the default `external` and `confluent`.
    Deaf(Actor),
    /// A model inside `Composed`.
    Island(Box<Tree>),
    /// A model as a variant of a `one_of`, or inside an `AnyModel`.
    Swapped {
        open: bool,
        tree: Box<Tree>,
    },
    /// Two atomic models with fixed couplings, which is small enough to be inlined.
    Pair {
        classic: bool,
        left: Actor,
        right: Actor,
    },
    Net(Box<Net>),
}

#[derive(Clone, Debug)]
pub struct Net {
    pub kind: Kind,
    pub first: Actor,
    pub cells: Vec<Actor>,
    pub inner: Option<Tree>,
    pub parts: Vec<Tree>,
    /// The first members of its population, which others join if there are any.
    pub guests: Vec<Tree>,
    pub wires: Wires,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Parallel,
    /// Parallel, with the fields in reverse, many of them, and each a `one_of`.
    Reordered,
    /// Classic, with a select list.
    Listed,
    /// Classic, with a select function, and an `AnyModel` for each component.
    Chosen,
}

/// The fields of a [`Net`], and its own ports.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Own,
    First,
    Cells,
    Inner,
    Parts,
}

pub type End = (Place, usize);

/// The topology of a net's `word` ports, and the salt of its select function.
#[derive(Clone, Debug)]
pub struct Wires {
    pub links: Vec<(End, End)>,
    pub salt: u64,
}

impl Wires {
    pub fn reach(&self, from: Place, sender: usize, to: Place) -> impl Iterator<Item = usize> {
        let links = self.links.iter();
        links.filter(move |link| link.0 == (from, sender) && link.1.0 == to).map(|link| link.1.1)
    }

    /// A choice that depends on the whole list and on its order.
    pub fn select<'a>(&self, imminent: impl Iterator<Item = (&'a str, Option<usize>)>) -> usize {
        let (mut hash, mut count) = (self.salt, 0);
        for (name, index) in imminent {
            let index = index.map_or(0, |index| index as u64 + 1);
            hash = name.bytes().map(u64::from).fold(mix(hash, index), mix);
            count += 1;
        }
        assert!(count >= 2, "SELECT is asked only at a tie");
        hash as usize % count
    }
}

impl Tree {
    pub fn each_actor(&mut self, visit: &mut impl FnMut(&mut Actor)) {
        match self {
            Self::Leaf(actor) | Self::Deaf(actor) => visit(actor),
            Self::Island(tree) | Self::Swapped { tree, .. } => tree.each_actor(visit),
            Self::Pair { left, right, .. } => [left, right].into_iter().for_each(visit),
            Self::Net(net) => {
                visit(&mut net.first);
                net.cells.iter_mut().for_each(&mut *visit);
                net.inner.iter_mut().chain(&mut net.parts).for_each(|tree| tree.each_actor(visit));
            }
        }
    }

    /// Visits every subtree, from the top down.
    pub fn each(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        match self {
            Self::Island(tree) | Self::Swapped { tree, .. } => tree.each(visit),
            Self::Net(net) => {
                net.inner.iter_mut().chain(&mut net.parts).for_each(|tree| tree.each(visit));
            }
            Self::Leaf(_) | Self::Deaf(_) | Self::Pair { .. } => {}
        }
    }
}

/// The member that joins for a message of this value.
pub fn newcomer(value: u64) -> Tree {
    let actor = |id: u64| Actor {
        id,
        digest: value,
        times: [Times::Whole, Times::Lockstep, Times::Tenths][value as usize % 3],
        fuel: (value % 4) as u8,
        ports: [true, value.is_multiple_of(5), true],
        draws: true,
        heeds_bag_order: true,
        may_fail: value.is_multiple_of(101),
        sigma: NEVER,
        event_time: None,
    };
    match value % 7 {
        0 | 1 => Tree::Pair {
            classic: value.is_multiple_of(7),
            left: actor(value),
            right: actor(!value),
        },
        _ => Tree::Leaf(actor(value)),
    }
}

pub fn cases() -> impl Strategy<Value = Case> {
    let root = prop_oneof![1 => trees(0), 3 => trees(2), 3 => nets(1), 5 => nets(2), 1 => nets(3)];
    let start = select(&[0.0, 0.0, -2.0, 0.1, 1e6, 9e15][..]);
    (root, 0..4_u64, 0..4_u64, start, vec(calls(), 0..12)).prop_map(
        |(mut root, seed, replication, start, mut calls)| {
            let mut count = 0;
            root.each_actor(&mut |actor| {
                count += 1;
                actor.id = count;
            });
            calls.push(Call::Run);
            Case { root, seed, replication, start, in_tenths: false, calls }
        },
    )
}

fn calls() -> impl Strategy<Value = Call> {
    let span = || select(&[0.0, 0.1, 0.3, 1.0, 2.0][..]);
    let bag = || vec(0..1000_u64, 0..3);
    prop_oneof![
        3 => Just(Call::Step),
        1 => span().prop_map(Call::RunFor),
        1 => span().prop_map(Call::RunBeforeEndOf),
        2 => Just(Call::RunBeforeNextEvent),
        4 => [bag(), bag(), bag()].prop_map(Call::Inject),
        1 => Just(Call::Fork),
    ]
}

fn actors() -> impl Strategy<Value = Actor> {
    use Times::{Distinct, Lockstep, Tenths, Whole};
    let times = select(&[Whole, Whole, Whole, Lockstep, Tenths, Tenths, Distinct][..]);
    let ports = [0.8, 0.5, 0.5].map(prop::bool::weighted);
    (0..1000_u64, times, 0..14_u8, ports, any::<bool>(), prop::bool::weighted(0.01)).prop_map(
        |(digest, times, fuel, ports, draws, may_fail)| Actor {
            id: 0,
            digest,
            times,
            fuel,
            ports,
            draws,
            heeds_bag_order: true,
            may_fail,
            sigma: NEVER,
            event_time: None,
        },
    )
}

/// Lengths lie on both sides of 16, 64 and 4,096, where the schedulers change their structure.
fn arrays() -> impl Strategy<Value = Vec<Actor>> {
    let len = prop_oneof![820 => 0..5_usize, 120 => 5..20_usize, 58 => 62..140_usize, 2 => 4090..4230_usize];
    (actors(), len).prop_map(|(actor, len)| {
        let element = |index: usize| {
            // The longer the array, the less each element does.
            let awake = len < 4000 || index.is_multiple_of(127) || index % 4096 < 4;
            let fuel = if len < 20 { actor.fuel } else { actor.fuel.min(3) * u8::from(awake) };
            Actor { fuel, ..actor.clone() }
        };
        (0..len).map(element).collect()
    })
}

fn trees(depth: u32) -> BoxedStrategy<Tree> {
    let pair = (any::<bool>(), actors(), actors());
    let small = prop_oneof![
        3 => actors().prop_map(Tree::Leaf),
        1 => actors().prop_map(Tree::Deaf),
        3 => pair.prop_map(|(classic, left, right)| Tree::Pair { classic, left, right }),
    ];
    let tree = if depth == 0 { small.boxed() } else { prop_oneof![small, nets(depth)].boxed() };
    (tree, prop::bool::weighted(0.15), prop::option::weighted(0.2, any::<bool>()))
        .prop_map(|(tree, island, swapped)| {
            let tree = if island { Tree::Island(Box::new(tree)) } else { tree };
            match swapped {
                Some(open) => Tree::Swapped { open, tree: Box::new(tree) },
                None => tree,
            }
        })
        .boxed()
}

fn nets(depth: u32) -> BoxedStrategy<Tree> {
    use Place::{Cells, First, Inner, Own, Parts};
    let kind = select(&[Kind::Parallel, Kind::Reordered, Kind::Listed, Kind::Chosen][..]);
    let end = || (select(&[Own, First, Cells, Cells, Inner, Parts, Parts][..]), 0..5000_usize);
    let below = trees(depth - 1);
    let (inner, parts) = (prop::option::of(below.clone()), vec(below, 0..4));
    (kind, actors(), arrays(), inner, parts, vec((end(), end()), 0..16), 0..100_u64)
        .prop_map(|(kind, first, cells, inner, parts, links, salt)| {
            let fit = |(place, index): End| {
                let len = match place {
                    Own | First | Inner => 1,
                    Cells => cells.len(),
                    Parts => parts.len(),
                };
                Some((place, index.checked_rem(len)?))
            };
            let links = links.into_iter().filter_map(|(from, to)| fit(from).zip(fit(to)));
            let wires = Wires { links: links.filter(|(from, to)| from != to).collect(), salt };
            Tree::Net(Box::new(Net { kind, first, cells, inner, parts, guests: Vec::new(), wires }))
        })
        .boxed()
}
