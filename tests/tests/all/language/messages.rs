//! A message is any `'static` type.

use std::fmt::Display;
use std::rc::Rc;

use devs_runtime::prelude::*;

use super::{Node, finished, row, sending, silent};

/// Has no `Clone`, `Debug`, `Default`, `Send` or `Sync`.
struct Parcel {
    to: usize,
    content: Rc<str>,
}

fn parcel(to: usize) -> Parcel {
    Parcel { to, content: Rc::from("gift") }
}

fn addresses(nodes: &[Node<Parcel>]) -> Vec<Vec<usize>> {
    nodes.iter().map(|node| node.got.iter().map(|parcel| parcel.to).collect()).collect()
}

#[test]
fn one_untranslated_coupling_needs_no_clone() {
    #[coupled(couplings(
        router.out(p) -> links[p.to].input if p.to < self.links.len(),
        router.out(p) -> sizes[..].input(p.content.len()),
        router.out(Parcel { to, .. }) -> sizes[k].input(*to) for k in 0..1,
    ))]
    struct Net {
        router: Node<Parcel>,
        links: Vec<Node<Parcel>>,
        sizes: [Node<usize>; 1],
    }
    let model = || Net { router: sending([1, 7, 0].map(parcel)), links: row(2), sizes: [silent()] };
    for net in finished(model) {
        assert_eq!(addresses(&net.links), [[0], [1]]);
        assert_eq!(net.sizes[0].got, [4, 4, 4, 1, 7, 0]);
    }
}

#[test]
fn fan_in_and_different_elements_need_no_clone() {
    #[coupled(couplings(
        pair[0].out -> sinks[1].input,
        pair[1].out -> sinks[0].input,
        more[..].out -> sinks[0].input,
    ))]
    struct Net {
        pair: [Node<Parcel>; 2],
        more: [Node<Parcel>; 2],
        sinks: Vec<Node<Parcel>>,
    }
    let from = |to| sending([parcel(to)]);
    for net in finished(|| Net { pair: [0, 1].map(from), more: [2, 3].map(from), sinks: row(2) }) {
        assert_eq!(addresses(&net.sinks), [&[1, 2, 3][..], &[0]]);
    }
}

#[test]
fn a_translation_is_coerced_to_the_ports_type() {
    fn double(value: u32) -> u32 {
        2 * value
    }
    #[coupled(couplings(
        source.out(&v) -> shown.input(Box::new(v)),
        source.out(&v) -> shown.input(if v > 9 { Box::new("large") } else { Box::new('s') }),
        source.out(&v) -> shared.input(Some(Rc::new(move |w| v + w))),
        source.out(_) -> functions.input(double),
        source.out(_) -> functions.input(|w| w + 1),
        source.out(_) -> slices.input(&[1, 2]),
    ))]
    #[derive(Default)]
    struct Net {
        source: Node,
        shown: Node<Box<dyn Display>>,
        shared: Node<Option<Adder>>,
        functions: Node<fn(u32) -> u32>,
        slices: Node<&'static [u8]>,
    }
    type Adder = Rc<dyn Fn(u32) -> u32>;
    for net in finished(|| Net { source: sending([3]), ..Net::default() }) {
        assert_eq!(Vec::from_iter(net.shown.got.iter().map(ToString::to_string)), ["3", "s"]);
        assert_eq!(net.shared.got[0].as_ref().unwrap()(4), 7);
        assert_eq!(Vec::from_iter(net.functions.got.iter().map(|function| function(5))), [10, 6]);
        assert_eq!(net.slices.got, [[1, 2]]);
    }
}

#[test]
fn a_port_takes_any_type_syntax() {
    #[atomic(inputs(
        map: std::collections::HashMap<u8, Vec<u8>>,
        call: Box<dyn for<'a> Fn(&'a str, u8) -> &'a str + Send>,
        pointer: fn(&str) -> &str,
        text: &'static str,
        block: [u8; 2 + 2],
        never: std::convert::Infallible,
        item: <Vec<u8> as IntoIterator>::Item,
        peer: Box<Self>,
    ))]
    struct Odd(usize);
    impl Atomic for Odd {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.0 += x.peer.iter().map(|peer| peer.0).sum::<usize>();
            self.0 += x.pointer.iter().zip(x.text).map(|(f, text)| f(text).len()).sum::<usize>();
        }
    }
    let mut simulation = Simulation::builder(Odd(0)).build().unwrap();
    let fill = |x: &mut Inputs<Odd>| {
        x.peer.send(Box::new(Odd(10)));
        x.pointer.send(str::trim);
        x.text.send(" ab ");
    };
    simulation.inject(fill).unwrap();
    assert_eq!(simulation.model().0, 12);
}

mod library {
    use super::*;

    struct Secret(u32);

    #[atomic(inputs(secret: Secret, open: u32))]
    pub struct Reader(pub u32);

    impl Atomic for Reader {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.0 += x.secret.iter().map(|secret| secret.0).chain(x.open).sum::<u32>();
        }
    }

    #[coupled(
        inputs(open: u32, secret: Secret),
        couplings(open -> reader.open, secret -> reader.secret, hidden.out -> reader.secret),
    )]
    pub struct Vault {
        hidden: Node<Secret>,
        pub reader: Reader,
    }

    pub fn vault() -> Vault {
        Vault { hidden: sending([Secret(40)]), reader: Reader(0) }
    }
}

#[test]
fn a_public_model_may_have_private_messages_and_components() {
    #[coupled(couplings(source.out -> vault.open))]
    struct Bank {
        source: Node,
        vault: library::Vault,
    }
    for bank in finished(|| Bank { source: sending([2]), vault: library::vault() }) {
        assert_eq!(bank.vault.reader.0, 42);
    }
}
