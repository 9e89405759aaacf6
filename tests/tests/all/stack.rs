//! Deep hierarchies, large arrays and long chains run on a small stack.

use devs_runtime::prelude::*;
use devs_runtime::{Composed, ErrorKind, MAX_DEPTH, Model};

use crate::engines::{ENGINES, both, fault};
use crate::puppets::Event::{Confluent, External, Internal};
use crate::puppets::{Countdown, Metronome, Puppet};

/// The size that Rust gives a new thread, whatever `RUST_MIN_STACK` says.
fn on_two_mib(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

/// A recursive model whose innermost level holds a puppet, wired to the outermost ports.
macro_rules! onion {
    ($name:ident($inner:ty, $wrap:expr) [$($index:tt)*] $($select:tt)*) => {
        #[coupled(
            inputs(input: i32),
            outputs(out: i32),
            couplings(
                input -> core.input,
                input -> inner $($index)*.input,
                core.out -> out,
                inner $($index)*.out -> out,
            ),
            $($select)*
        )]
        #[derive(Clone, Default)]
        struct $name {
            core: Option<Puppet>,
            inner: $inner,
        }

        impl Onion for $name {
            fn new(levels: usize, core: Puppet) -> Self {
                let innermost = Self { core: Some(core), ..Self::default() };
                (1..levels).fold(innermost, |inner, _| Self { core: None, inner: $wrap(inner) })
            }

            fn core(&self) -> &Puppet {
                let mut level = self;
                while let Some(inner) = level.inner.iter().next() {
                    level = inner;
                }
                level.core.as_ref().unwrap()
            }
        }
    };
}

trait Onion: Model + Clone {
    fn new(levels: usize, core: Puppet) -> Self;
    fn core(&self) -> &Puppet;
}

onion!(Boxed(Option<Box<Self>>, |inner| Some(Box::new(inner))) []);
onion!(Listed(Vec<Self>, |inner| vec![inner]) [[..]] select(inner));
onion!(Marked(Option<Box<Composed<Self>>>, |inner| Some(Box::new(Composed::new(inner)))) []);

/// Sends mail down and up through every level, in one pass and in two.
macro_rules! run_at_the_greatest_depth {
    ($onion:ident) => {{
        #[coupled(couplings(peer.out -> onion.input, onion.out -> peer.input))]
        #[derive(Clone)]
        struct Top {
            peer: Puppet,
            onion: $onion,
        }
        let top = || Top {
            peer: Puppet::after(1.0, &[1]).then(2.0, &[3]),
            onion: $onion::new(MAX_DEPTH - 1, Puppet::after(2.0, &[2]).then(1.0, &[4])),
        };
        for mut sim in both(top) {
            sim.run_until(1.0).unwrap();
            sim.reset_statistics().unwrap();
            let mut sim = sim.clone();
            sim.run().unwrap();
            let log = [External(1.0, 1.0, vec![1]), Internal(2.0)];
            assert_eq!(sim.model().onion.core().log[..2], log);
            assert_eq!(
                sim.model().peer.log[1..],
                [External(2.0, 1.0, vec![2]), Confluent(3.0, vec![4])]
            );
        }
    }};
}

#[test]
fn a_model_of_the_greatest_depth_runs() {
    const { assert!(MAX_DEPTH >= 1_000) };
    on_two_mib(|| {
        run_at_the_greatest_depth!(Boxed);
        run_at_the_greatest_depth!(Listed);
        run_at_the_greatest_depth!(Marked);
    });
}

#[test]
fn a_fault_at_the_greatest_depth_has_its_whole_path() {
    on_two_mib(|| {
        let core = || Puppet::after(1.0, &[]).then(-1.0, &[]);
        let error = fault(|| Simulation::builder(Listed::new(MAX_DEPTH, core())));
        assert_eq!(error.path().unwrap(), "inner[0].".repeat(MAX_DEPTH - 1) + "core");

        let core = || (0..100).fold(Puppet::default(), |core, _| core.then(0.0, &[]));
        let error = fault(|| Simulation::builder(Boxed::new(MAX_DEPTH, core())).zero_time_limit(2));
        assert_eq!(error.path().unwrap(), "inner.".repeat(MAX_DEPTH - 1) + "core");
    });
}

#[test]
fn a_deeper_model_is_refused() {
    fn check<M: Onion>() {
        for levels in [MAX_DEPTH + 1, 100_000] {
            let error = fault(|| Simulation::builder(M::new(levels, Puppet::default())));
            assert_eq!(error.kind(), ErrorKind::TooDeep);
            assert_eq!(
                error.cause(),
                format!("the model is nested deeper than {MAX_DEPTH} levels")
            );
            assert!(error.to_string().len() < 200);
        }
    }
    on_two_mib(|| {
        check::<Boxed>();
        check::<Listed>();
        check::<Marked>();
    });
}

#[test]
fn large_messages_pass_through_a_deep_model() {
    type Page = [u8; 8192];

    #[atomic(inputs(page: Page))]
    struct Reader(usize);

    impl Atomic for Reader {
        fn external(&mut self, _: Time, x: Inputs<Self>, _: &mut Context) {
            self.0 += x.page.iter().flatten().map(|&byte| usize::from(byte)).sum::<usize>();
        }
    }
    #[coupled(inputs(page: Page), couplings(page -> reader.page, page -> inner.page))]
    struct Level {
        reader: Reader,
        inner: Option<Box<Self>>,
    }
    on_two_mib(|| {
        for depth in [15, 1_000] {
            let wrap = |inner, _| Some(Box::new(Level { reader: Reader(0), inner }));
            for mut sim in both(|| (0..depth).fold(None, wrap)) {
                sim.inject(|x| x.page.send([1; 8192])).unwrap();
                let levels = std::iter::successors(sim.model().as_ref(), |at| at.inner.as_ref());
                assert_eq!(levels.map(|level| level.reader.0).sum::<usize>(), depth * 8192);
            }
        }
    });
}

#[test]
fn the_engines_keep_nothing_of_a_large_fixed_array_on_the_stack() {
    const LEN: usize = 100_000;

    #[atomic(inputs(input: i32))]
    #[derive(Clone, Copy)]
    struct Lamp(u8);

    impl Atomic for Lamp {
        fn external(&mut self, _: Time, _: Inputs<Self>, _: &mut Context) {
            self.0 += 1;
        }
    }
    #[coupled(couplings(switch.out -> lamps[..].input, switch.out -> more[..].input))]
    struct Sign {
        switch: Metronome,
        lamps: [Lamp; LEN],
        more: Box<[Lamp; LEN]>,
    }
    on_two_mib(|| {
        for engine in ENGINES {
            let more = vec![Lamp(0); LEN].try_into().ok().unwrap();
            let sign = Sign { switch: Metronome::new(1.0), lamps: [Lamp(0); LEN], more };
            let mut sim = engine.build(Simulation::builder(sign)).unwrap();
            sim.run_until(2.0).unwrap();
            assert!(sim.model().lamps.iter().chain(&*sim.model().more).all(|lamp| lamp.0 == 2));
        }
    });
}

#[test]
fn a_long_zero_time_chain_is_a_loop_and_not_a_recursion() {
    const LEN: usize = 100_000;

    #[coupled(inputs(input: i32), couplings(input -> links[0].input, links[i].out -> links[i + 1].input))]
    struct Chain {
        links: Vec<Countdown>,
    }
    on_two_mib(|| {
        for mut sim in both(|| Chain { links: vec![Countdown::default(); LEN] }) {
            sim.inject(|x| x.input.send(LEN as i32 - 1)).unwrap();
            sim.run_until(0.0).unwrap();
            assert!(sim.model().links.iter().all(|link| link.fired == 1));
        }
    });
}
