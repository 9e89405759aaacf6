//! Simultaneous events in Classic DEVS, in Parallel DEVS, and with one inside the other.

use devs_runtime::prelude::*;

use crate::engines::{both, finished};
use crate::puppets::Event::{Confluent, External, Internal};
use crate::puppets::{Countdown, Puppet};

/// `a` and `b` are due at time 2, and each sends to the other.
macro_rules! duel {
    ($name:ident $($select:tt)*) => {
        #[coupled(
            inputs(input: i32),
            outputs(out: i32),
            couplings(input -> b.input, a.out -> b.input, b.out -> a.input, a.out -> out, b.out -> out),
            $($select)*
        )]
        struct $name {
            a: Puppet,
            b: Puppet,
        }

        impl $name {
            fn new() -> Self {
                Self { a: Puppet::after(2.0, &[1, 2]), b: Puppet::after(2.0, &[3]) }
            }
        }
    };
}

duel!(Parallel);
duel!(AFirst select(a, b));
duel!(BFirst select(b, a));

/// `a` is due at time 2 as well, and sends 9 to the duel.
macro_rules! arena {
    ($name:ident($duel:ident) $($select:tt)*) => {
        #[coupled(couplings(a.out -> duel.input, duel.out -> a.input), $($select)*)]
        struct $name {
            duel: $duel,
            a: Puppet,
        }

        impl $name {
            fn new() -> Self {
                Self { duel: $duel::new(), a: Puppet::after(2.0, &[9]) }
            }
        }
    };
}

/// Every sender is due at time 1, and sends its own number.
macro_rules! crowd {
    ($name:ident $($select:tt)*) => {
        #[coupled(
            couplings(a.out -> ear.input, b.out -> ear.input, row[..].out -> ear.input, c.out -> ear.input),
            $($select)*
        )]
        struct $name {
            a: Puppet,
            b: Puppet,
            row: [Puppet; 3],
            c: Puppet,
            ear: Puppet,
        }

        impl $name {
            fn new() -> Self {
                let [a, b, c, row @ ..] = [1, 2, 3, 10, 11, 12].map(|n| Puppet::after(1.0, &[n]));
                Self { a, b, row, c, ear: Puppet::default() }
            }
        }
    };
}

#[test]
fn classic_fires_the_first_listed_and_interrupts_the_other_at_its_full_time_advance() {
    for AFirst { a, b } in finished(AFirst::new) {
        assert_eq!(a.log, [Internal(2.0), External(2.0, 0.0, vec![3])]);
        assert_eq!(b.log, [External(2.0, 2.0, vec![1, 2]), Internal(2.0)]);
    }
    for BFirst { a, b } in finished(BFirst::new) {
        assert_eq!(a.log, [External(2.0, 2.0, vec![3]), Internal(2.0)]);
        assert_eq!(b.log, [Internal(2.0), External(2.0, 0.0, vec![1, 2])]);
    }
}

#[test]
fn unlisted_components_follow_in_field_order_and_arrays_by_index() {
    crowd!(Crowd select(c, row));
    for crowd in finished(Crowd::new) {
        assert_eq!(crowd.ear.bags(), [[3], [10], [11], [12], [1], [2]]);
    }
}

#[test]
fn priority_is_applied_anew_at_each_step_of_a_cascade() {
    #[coupled(
        couplings(row[..].out -> echo.input, row[..].out -> ear.input, echo.out -> ear.input),
        select(echo)
    )]
    struct Hall {
        row: [Puppet; 2],
        echo: Countdown,
        ear: Puppet,
    }
    let row = || [10, 20].map(|n| Puppet::after(1.0, &[n]));
    for hall in finished(|| Hall { row: row(), echo: Countdown::default(), ear: Puppet::default() })
    {
        assert_eq!(hall.ear.bags(), [[10], [9], [20], [19]]);
    }
}

#[test]
fn a_select_function_gets_two_or_more_in_field_order_and_returns_a_position() {
    thread_local! {
        static ASKED: std::cell::RefCell<Vec<String>> = const { std::cell::RefCell::new(Vec::new()) };
    }
    crowd!(Crowd select = middle);
    fn middle(_: &Crowd, imminent: &[Imminent]) -> usize {
        let label = |one: &Imminent| match one.index() {
            Some(index) => format!("{}{index}", one.name()),
            None => one.name().to_owned(),
        };
        let labels: Vec<String> = imminent.iter().map(label).collect();
        ASKED.with_borrow_mut(|asked| asked.push(labels.join(" ")));
        imminent.len() / 2
    }
    for crowd in finished(Crowd::new) {
        let asked = ["a b row0 row1 row2 c", "a b row0 row2 c", "a b row2 c", "a b c", "a c"];
        assert_eq!(ASKED.take(), asked);
        assert_eq!(crowd.ear.bags(), [[11], [10], [12], [2], [3], [1]]);
    }
}

#[test]
fn parallel_takes_all_outputs_and_then_makes_one_transition_each() {
    for Parallel { a, b } in finished(Parallel::new) {
        assert_eq!(a.log, [Confluent(2.0, vec![3])]);
        assert_eq!(b.log, [Confluent(2.0, vec![1, 2])]);
    }
    crowd!(Crowd);
    for crowd in finished(Crowd::new) {
        assert_eq!(crowd.a.log, [Internal(1.0)]);
        assert_eq!(crowd.ear.log, [External(1.0, 1.0, vec![1, 2, 10, 11, 12, 3])]);
    }
}

#[test]
fn the_default_confluent_is_internal_and_then_external_with_no_elapsed_time() {
    #[atomic(inputs(input: i32))]
    struct Plain(Vec<Option<Time>>);

    impl Atomic for Plain {
        fn time_advance(&self) -> Time {
            2.0
        }
        fn internal(&mut self, _: &mut Context) {
            self.0.push(None);
        }
        fn external(&mut self, elapsed: Time, _: Inputs<Self>, _: &mut Context) {
            self.0.push(Some(elapsed));
        }
    }
    for mut sim in both(|| Plain(Vec::new())) {
        sim.run_before(2.0).unwrap();
        sim.inject(|x| x.input.send(0)).unwrap();
        assert_eq!(sim.model().0, [None, Some(0.0)]);
    }
}

#[test]
fn a_classic_confluent_is_one_internal_step_and_then_a_separate_external() {
    arena!(Arena(AFirst));
    for Arena { duel, a } in finished(Arena::new) {
        assert_eq!(duel.a.log, [Internal(2.0), External(2.0, 0.0, vec![3])]);
        assert_eq!(
            duel.b.log,
            [External(2.0, 2.0, vec![1, 2]), External(2.0, 0.0, vec![9]), Internal(2.0)]
        );
        assert_eq!(a.log, [Confluent(2.0, vec![1, 2]), External(2.0, 0.0, vec![3])]);
    }
}

#[test]
fn a_parallel_model_passes_external_on_even_to_imminent_components() {
    arena!(Arena(Parallel) select(a));
    for Arena { duel, a } in finished(Arena::new) {
        assert_eq!(duel.b.log, [External(2.0, 2.0, vec![9]), Confluent(2.0, vec![1, 2])]);
        assert_eq!(a.log, [Internal(2.0), External(2.0, 0.0, vec![1, 2, 3])]);
    }
}

#[test]
fn a_selected_parallel_model_fires_all_its_imminent_components_in_one_step() {
    arena!(Arena(Parallel) select(duel));
    for Arena { duel, a } in finished(Arena::new) {
        assert_eq!(duel.b.log, [Confluent(2.0, vec![1, 2]), External(2.0, 0.0, vec![9])]);
        assert_eq!(a.log, [External(2.0, 2.0, vec![1, 2, 3]), Internal(2.0)]);
    }
}

#[test]
fn a_parallel_confluent_puts_the_parents_input_behind_the_siblings_mail() {
    arena!(Arena(Parallel));
    for Arena { duel, a } in finished(Arena::new) {
        assert_eq!(duel.b.log, [Confluent(2.0, vec![1, 2, 9])]);
        assert_eq!(a.log, [Confluent(2.0, vec![1, 2, 3])]);
    }
}

#[test]
fn no_transition_sees_all_bags_empty() {
    #[coupled(couplings(
        talker.out(&n) -> due.input if n > 5,
        talker.out(&n) -> row[..].input if n > 5,
        silent.out -> row[..].input,
    ))]
    struct Muffled {
        talker: Puppet,
        silent: Puppet,
        due: Puppet,
        row: [Puppet; 2],
    }
    let quiet = |delay| Puppet::after(delay, &[]);
    let muffled = || Muffled {
        talker: Puppet::after(1.0, &[1]).then(1.0, &[2]),
        silent: quiet(1.0).then(2.0, &[]),
        due: quiet(1.0),
        row: [quiet(1.0), Puppet::default()],
    };
    for Muffled { due, row, .. } in finished(muffled) {
        assert_eq!([&due.log, &row[0].log], [&[Internal(1.0)]; 2]);
        assert_eq!(row[1].log, []);
    }
}
