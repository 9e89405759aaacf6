//! One set of recursive model types that can take the shape of any case.

use std::cell::Cell;

use devs_runtime::Composed;
use devs_runtime::prelude::*;
use devs_runtime::rand::Rng;

use super::actor::{Act, Actor, Mail, mix};
use super::case::Place::{Cells, First, Inner, Own, Parts};
use super::case::{Kind, Net, Tree, Wires, newcomer};

thread_local! {
    /// The parcels and tokens made, less those dropped.
    pub static ALIVE: Cell<i64> = const { Cell::new(0) };
}

/// A message with `Drop` and `Clone`.
pub struct Parcel(u64);

/// A message with `Drop` and no `Clone`.
pub struct Token(Parcel);

impl Parcel {
    fn new(value: u64) -> Self {
        ALIVE.set(ALIVE.get() + 1);
        Self(value)
    }
}

impl Clone for Parcel {
    fn clone(&self) -> Self {
        Self::new(self.0)
    }
}

impl Drop for Parcel {
    fn drop(&mut self) {
        ALIVE.set(ALIVE.get() - 1);
    }
}

impl Token {
    fn new(value: u64) -> Self {
        Self(Parcel::new(value))
    }

    fn value(&self) -> u64 {
        self.0.0
    }
}

/// The element that a message of this value is for.
pub fn slot(value: u64, len: usize) -> usize {
    value as usize % len
}

/// As [`slot`], but never the sender.
pub fn peer(value: u64, sender: usize, len: usize) -> usize {
    (sender + 1 + slot(value, len - 1)) % len
}

/// The ports that all models have, both as inputs and as outputs.
#[ports(
    inputs(word: u64, parcel: Parcel, token: Token),
    outputs(word: u64, parcel: Parcel, token: Token),
)]
pub struct Three;

macro_rules! fill {
    ($bags:expr, $mail:expr) => {{
        let [words, parcels, tokens] = $mail;
        $bags.word.extend(words.iter().copied());
        $bags.parcel.extend(parcels.iter().copied().map(Parcel::new));
        $bags.token.extend(tokens.iter().copied().map(Token::new));
    }};
}

pub fn fill_inputs(x: &mut Inputs<Three>, mail: &Mail) {
    fill!(x, mail);
}

/// Declares a model with the three ports.
macro_rules! model {
    (#[$attribute:ident($($arguments:tt)*)] struct $name:ident $($body:tt)*) => {
        #[$attribute(ports = Three, $($arguments)*)]
        #[derive(Clone)]
        pub struct $name $($body)*
    };
}

macro_rules! actor {
    ($name:ident { $($functions:tt)* }) => {
        model! { #[atomic()] struct $name { pub actor: Actor } }

        #[atomic]
        impl Atomic for $name {
            fn init(&mut self, cx: &mut Context) {
                perform(&mut self.actor, Act::Init, Mail::default(), cx);
            }
            fn time_advance(&self) -> Time {
                self.actor.sigma
            }
            fn event_time(&self) -> Option<Time> {
                self.actor.event_time
            }
            fn output(&self, y: &mut Outputs<Self>) {
                fill!(y, self.actor.output());
            }
            fn internal(&mut self, cx: &mut Context) {
                perform(&mut self.actor, Act::Internal, Mail::default(), cx);
            }
            $($functions)*
        }
    };
}

actor!(Deaf {});
actor!(Leaf {
    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        perform(&mut self.actor, Act::External { elapsed }, values(x), cx);
    }
    fn confluent(&mut self, x: Inputs<Self>, cx: &mut Context) {
        perform(&mut self.actor, Act::Confluent, values(x), cx);
    }
});

fn values(x: Inputs<Leaf>) -> Mail {
    [
        x.word.into_iter().collect(),
        x.parcel.iter().map(|parcel| parcel.0).collect(),
        x.token.into_iter().map(|token| token.value()).collect(),
    ]
}

fn perform(actor: &mut Actor, act: Act, mail: Mail, cx: &mut Context) {
    if actor.act(act, cx.now(), mail, || cx.rng().next_u64()).is_err() {
        cx.fail("as planned");
    }
}

fn leaf(actor: &Actor) -> Leaf {
    Leaf { actor: actor.clone() }
}

macro_rules! pair {
    ($name:ident $($select:tt)*) => {
        model! {
            #[coupled(
                couplings(
                    word -> left.word,
                    word -> right.word,
                    parcel -> right.parcel,
                    token -> left.token,
                    left.word -> right.word,
                    left.parcel -> parcel,
                    left.token -> right.token,
                    right.word -> left.word,
                    right.word -> word,
                    right.parcel -> left.parcel,
                    right.token -> token,
                ),
                $($select)*
            )]
            struct $name<M: Fits<Three> = Leaf> { left: M, right: Leaf }
        }
    };
}

pair!(ParallelPair);
pair!(ClassicPair select(right));

#[one_of(ports = Three)]
#[derive(Clone)]
pub enum Choice {
    Leaf(Leaf),
    Deaf(Deaf),
    ParallelPair(ParallelPair),
    ClassicPair(ClassicPair),
    Parallel(Box<Parallel>),
    Listed(Box<Listed>),
    Part(Box<Part>),
    Any(AnyModel<Three>),
}

impl Choice {
    fn new(tree: &Tree) -> Self {
        match tree {
            Tree::Leaf(actor) => Self::Leaf(leaf(actor)),
            Tree::Deaf(actor) => Self::Deaf(Deaf { actor: actor.clone() }),
            Tree::Pair { classic: false, left, right } => {
                Self::ParallelPair(ParallelPair { left: leaf(left), right: leaf(right) })
            }
            Tree::Pair { classic: true, left, right } => {
                Self::ClassicPair(ClassicPair { left: leaf(left), right: leaf(right) })
            }
            Tree::Net(net) if net.kind == Kind::Parallel => {
                Self::Parallel(Parallel::new(net).into())
            }
            Tree::Net(net) if net.kind == Kind::Listed => Self::Listed(Listed::new(net).into()),
            tree => Self::Part(Part::new(tree).into()),
        }
    }
}

/// Neighbours in an array get different variants.
impl From<Leaf> for Choice {
    fn from(leaf: Leaf) -> Self {
        if leaf.actor.id.is_multiple_of(3) { Self::Any(leaf.into()) } else { Self::Leaf(leaf) }
    }
}

impl From<Part> for Choice {
    fn from(part: Part) -> Self {
        if part.leaf.is_some() { Self::Any(part.into()) } else { Self::Part(Box::new(part)) }
    }
}

impl From<Leaf> for AnyModel<Three> {
    fn from(leaf: Leaf) -> Self {
        Self::new(leaf)
    }
}

impl From<Part> for AnyModel<Three> {
    fn from(part: Part) -> Self {
        Self::new(part)
    }
}

#[atomic]
#[derive(Clone, Default)]
pub struct Idle;

impl Atomic for Idle {}

macro_rules! net {
    ($name:ident { $($field:ident: $type:ty),* } idle($($idle:ident)*) $($select:tt)*) => {
        model! {
            #[coupled(
                couplings(
                    word -> first.word for _ in self.wires.reach(Own, 0, First),
                    word -> cells[j].word for j in self.wires.reach(Own, 0, Cells),
                    word -> inner.word for _ in self.wires.reach(Own, 0, Inner),
                    word -> parts[j].word for j in self.wires.reach(Own, 0, Parts),
                    first.word -> word for _ in self.wires.reach(First, 0, Own),
                    first.word -> cells[j].word for j in self.wires.reach(First, 0, Cells),
                    first.word -> inner.word for _ in self.wires.reach(First, 0, Inner),
                    first.word -> parts[j].word for j in self.wires.reach(First, 0, Parts),
                    cells[i].word -> word for _ in self.wires.reach(Cells, i, Own),
                    cells[i].word -> first.word for _ in self.wires.reach(Cells, i, First),
                    cells[i].word -> cells[j].word for j in self.wires.reach(Cells, i, Cells),
                    cells[i].word -> inner.word for _ in self.wires.reach(Cells, i, Inner),
                    cells[i].word -> parts[j].word for j in self.wires.reach(Cells, i, Parts),
                    inner.word -> word for _ in self.wires.reach(Inner, 0, Own),
                    inner.word -> first.word for _ in self.wires.reach(Inner, 0, First),
                    inner.word -> cells[j].word for j in self.wires.reach(Inner, 0, Cells),
                    inner.word -> parts[j].word for j in self.wires.reach(Inner, 0, Parts),
                    parts[i].word -> word for _ in self.wires.reach(Parts, i, Own),
                    parts[i].word -> first.word for _ in self.wires.reach(Parts, i, First),
                    parts[i].word -> cells[j].word for j in self.wires.reach(Parts, i, Cells),
                    parts[i].word -> inner.word for _ in self.wires.reach(Parts, i, Inner),
                    parts[i].word -> parts[j].word for j in self.wires.reach(Parts, i, Parts),

                    parcel -> first.parcel,
                    parcel -> parts[..].parcel,
                    first.parcel -> cells[..].parcel,
                    first.parcel -> inner.parcel,
                    cells[i].parcel(p) -> cells[peer(p.0, i, self.cells.len())].parcel
                        if self.cells.len() > 1,
                    cells[i].parcel(p) -> first.word(mix(p.0, i as u64)) if p.0 % 2 == 0,
                    cells[0].parcel -> parcel,
                    inner.parcel(p) -> cells[slot(p.0, self.cells.len())].parcel
                        if !self.cells.is_empty(),
                    // These two call no function, so they pass whole bags.
                    inner.parcel -> cells[j].parcel for j in 0..self.cells.len()
                        if (self.wires.salt ^ j as u64) % 7 < 2,
                    parts[i].parcel -> cells[j / 2].parcel for j in 0..self.cells.len()
                        if (self.wires.salt ^ (i + j) as u64) % 11 < 2,
                    inner.parcel -> parcel,
                    parts[..].parcel -> parts[..].parcel,
                    parts[..].parcel -> parcel,

                    token(t) -> parts[slot(t.value(), self.parts.len())].token
                        if !self.parts.is_empty(),
                    token(t) -> cells[slot(t.value(), self.cells.len())].parcel(Parcel::new(t.value()))
                        if !self.cells.is_empty(),
                    first.token -> token,
                    cells[i].token(t) -> cells[peer(t.value(), i, self.cells.len())].token
                        if self.cells.len() > 1,
                    inner.token -> first.token,
                    parts[..].token -> inner.token,
                    parts[i].token(t) -> cells[..].word(mix(t.value(), i as u64))
                        if t.value() % 4 == 0,

                    word(&w) -> guests.join(Part::new(&newcomer(w))) if self.hosts && w % 2 == 0,
                    first.word(&w) -> guests.join(Part::new(&newcomer(w))) if self.hosts,
                    cells[0].word(&w) -> guests.join(Part::new(&newcomer(w))) if self.hosts,
                    first.parcel -> guests[..].parcel,
                    guests[i].word -> guests[i - 1].word if i > 0,
                    guests[i].word(&w) -> guests.leave(slot(w, i + 1)) if w % 3 == 0,
                    guests[..].parcel -> guests[..].parcel,
                    guests[..].parcel -> parcel,
                    guests[i].token(_) -> guests.leave(i),
                    guests[..].token -> first.token,
                ),
                $($select)*
            )]
            struct $name { $($field: $type,)* guests: Population<Part>, $($idle: Idle,)* #[param] wires: Wires, #[param] hosts: bool }
        }

        impl $name {
            pub fn new(net: &Net) -> Self {
                Self {
                    first: leaf(&net.first).into(),
                    cells: net.cells.iter().map(|actor| leaf(actor).into()).collect(),
                    inner: net.inner.as_ref().map(|tree| Box::new(Part::new(tree).into())),
                    parts: net.parts.iter().map(|tree| Part::new(tree).into()).collect(),
                    $($idle: Idle,)*
                    guests: net.guests.iter().map(Part::new).collect(),
                    wires: net.wires.clone(),
                    hosts: !net.guests.is_empty(),
                }
            }
        }
    };
}

net!(Parallel { first: Leaf, cells: Vec<Leaf>, inner: Option<Box<Part>>, parts: Vec<Part> } idle());
net!(Reordered { parts: Vec<Choice>, inner: Option<Box<Choice>>, cells: Box<[Choice]>, first: Choice }
    idle(a b c d e));
net!(Listed { first: Leaf, cells: Vec<Leaf>, inner: Option<Box<Part>>, parts: Vec<Part> }
    idle() select(inner, cells));
net!(Chosen { first: Any, cells: Vec<Any>, inner: Option<Box<Any>>, parts: Vec<Any> }
    idle() select = Self::choose);

type Any = AnyModel<Three>;

impl Chosen {
    fn choose(&self, imminent: &[Imminent]) -> usize {
        self.wires.select(imminent.iter().map(|one| (one.name(), one.index())))
    }
}

macro_rules! part {
    ($($field:ident: $type:ty,)*) => {
        model! {
            #[coupled(couplings($(
                word -> $field.word,
                parcel -> $field.parcel,
                token(t) -> $field.token(Token::new(t.value())),
                $field.word -> word,
                $field.parcel -> parcel,
                $field.token -> token,
            )*))]
            struct Part { $($field: Option<$type>,)* }
        }

        impl Part {
            const EMPTY: Self = Self { $($field: None,)* };
        }
    };
}

// Any model, as a coupled model in which one field is present.
part! {
    leaf: Leaf,
    deaf: Deaf,
    island: Box<Composed<Part>>,
    one_of: Choice,
    any: Any,
    parallel_pair: ParallelPair,
    classic_pair: ClassicPair,
    parallel: Box<Parallel>,
    reordered: Box<Reordered>,
    listed: Box<Listed>,
    chosen: Box<Chosen>,
}

impl Part {
    pub fn new(tree: &Tree) -> Self {
        let mut part = Self::EMPTY;
        match tree {
            Tree::Leaf(actor) => part.leaf = Some(leaf(actor)),
            Tree::Deaf(actor) => part.deaf = Some(Deaf { actor: actor.clone() }),
            Tree::Island(tree) => part.island = Some(Box::new(Composed::new(Self::new(tree)))),
            Tree::Swapped { open: false, tree } => part.one_of = Some(Choice::new(tree)),
            Tree::Swapped { open: true, tree } => part.any = Some(Any::new(Choice::new(tree))),
            Tree::Pair { classic: false, left, right } => {
                part.parallel_pair = Some(ParallelPair { left: leaf(left), right: leaf(right) });
            }
            Tree::Pair { classic: true, left, right } => {
                part.classic_pair = Some(ClassicPair { left: leaf(left), right: leaf(right) });
            }
            Tree::Net(net) => match net.kind {
                Kind::Parallel => part.parallel = Some(Box::new(Parallel::new(net))),
                Kind::Reordered => part.reordered = Some(Box::new(Reordered::new(net))),
                Kind::Listed => part.listed = Some(Box::new(Listed::new(net))),
                Kind::Chosen => part.chosen = Some(Box::new(Chosen::new(net))),
            },
        }
        part
    }
}
