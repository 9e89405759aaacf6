//! Each fault of a run names the component, the time and the cause, on both engines.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use devs_runtime::prelude::*;
use devs_runtime::{Composed, Error, ErrorKind};

use crate::engines::{ENGINES, both, fault};
use crate::puppets::{Metronome, Puppet, listeners};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Moment {
    Init,
    Internal,
    External,
    Confluent,
    Never,
}

/// Gives the next time advance.
type Mischief = fn(&mut Context) -> Time;

/// Is due at time 3, and gets up to its mischief in one kind of transition.
#[atomic(inputs(input: i32))]
#[derive(Clone)]
struct Saboteur {
    moment: Moment,
    mischief: Mischief,
    sigma: Time,
}

impl Saboteur {
    fn new(moment: Moment, mischief: Mischief) -> Self {
        Self { moment, mischief, sigma: NEVER }
    }

    fn act(&mut self, moment: Moment, otherwise: Time, cx: &mut Context) {
        self.sigma = if moment == self.moment { (self.mischief)(cx) } else { otherwise };
    }
}

impl Atomic for Saboteur {
    fn init(&mut self, cx: &mut Context) {
        self.act(Moment::Init, 3.0, cx);
    }
    fn time_advance(&self) -> Time {
        self.sigma
    }
    fn internal(&mut self, cx: &mut Context) {
        self.act(Moment::Internal, NEVER, cx);
    }
    fn external(&mut self, elapsed: Time, _: Inputs<Self>, cx: &mut Context) {
        self.act(Moment::External, self.sigma - elapsed, cx);
    }
    fn confluent(&mut self, _: Inputs<Self>, cx: &mut Context) {
        self.act(Moment::Confluent, NEVER, cx);
    }
}

#[coupled(inputs(input: i32), couplings(input -> sender.input))]
#[derive(Clone)]
struct Station {
    sender: Option<Box<Composed<Saboteur>>>,
}

#[coupled(couplings(poker.out -> stations[..].input))]
#[derive(Clone)]
struct Site {
    poker: Puppet,
    stations: Vec<Station>,
}

/// Station 2 holds the saboteur. With `company`, station 0 is due whenever it is.
fn site(moment: Moment, mischief: Mischief, company: bool) -> Site {
    let station = |moment| Some(Box::new(Composed::new(Saboteur::new(moment, mischief))));
    let senders = [station(Moment::Never).filter(|_| company), None, station(moment)];
    Site {
        poker: Puppet::after(if moment == Moment::Confluent { 3.0 } else { 1.5 }, &[1]),
        stations: senders.map(|sender| Station { sender }).into(),
    }
}

/// Asserts the fault in every kind of transition, alone and at a tie, at the root and below it.
fn assert_fault(mischief: Mischief, kind: ErrorKind, cause: &str) {
    use Moment::{Confluent, External, Init, Internal};
    for (moment, time) in [(Init, 0.0), (External, 1.5), (Internal, 3.0), (Confluent, 3.0)] {
        #[coupled(couplings(poker.out -> it.input))]
        struct Plain {
            poker: Puppet,
            it: Saboteur,
        }
        let it = || Saboteur::new(moment, mischief);
        let plain = || Plain { poker: site(moment, mischief, false).poker, it: it() };
        let mut errors = vec![("it", fault(|| Simulation::builder(plain())))];
        for company in [false, true] {
            let error = fault(|| Simulation::builder(site(moment, mischief, company)));
            errors.push(("stations[2].sender", error));
        }
        if matches!(moment, Init | Internal) {
            errors.push(("", fault(|| Simulation::builder(it()))));
        }
        for (path, error) in errors {
            assert_eq!(parts(&error), (kind, Some(path), time, cause), "in {moment:?}");
        }
    }
}

fn parts(error: &Error) -> (ErrorKind, Option<&str>, Time, &str) {
    (error.kind(), error.path(), error.time(), error.cause())
}

#[test]
fn a_time_advance_may_not_be_negative_or_nan() {
    let cases: [(Mischief, &str); 4] = [
        (|_| -0.5, "negative (-0.5)"),
        (|_| -1e-300, "negative (-1e-300)"),
        (|_| -NEVER, "negative (-inf)"),
        (|_| Time::NAN, "NaN"),
    ];
    for (mischief, flaw) in cases {
        let cause = format!("the time advance is {flaw}; it must be 0 or more, or NEVER");
        assert_fault(mischief, ErrorKind::TimeAdvance, &cause);
    }
}

#[test]
fn minus_zero_is_a_time_advance_of_zero() {
    for mut sim in both(|| Puppet::after(-0.0, &[]).then(-0.0, &[])) {
        sim.inject(|x| x.input.send(1)).unwrap();
        assert_eq!(sim.step(), Ok(Some(0.0)));
        assert!(sim.now().is_sign_positive());
    }
}

#[test]
fn a_draw_with_a_bad_parameter_fails_the_run_even_if_its_value_is_unused() {
    macro_rules! refused {
        ($method:ident needs $need:literal: $(($($argument:expr),*) => $got:literal,)*) => {$(
            assert_fault(
                |cx| {
                    cx.$method($($argument),*);
                    1.0
                },
                ErrorKind::Distribution,
                concat!("`", stringify!($method), "` needs ", $need, ", but got ", $got),
            );
        )*};
    }
    const NAN: f64 = f64::NAN;
    const INF: f64 = f64::INFINITY;
    refused!(exponential needs "a rate of 0 or more": (-2.0) => "-2.0", (NAN) => "NaN",);
    refused!(uniform needs "finite bounds with low <= high":
        (2.0, 1.0) => "2.0, 1.0", (0.0, INF) => "0.0, inf", (INF, INF) => "inf, inf",
        (NAN, 1.0) => "NaN, 1.0",
    );
    refused!(normal needs "a finite mean and a finite deviation of 0 or more":
        (0.0, -1.0) => "0.0, -1.0", (NAN, 1.0) => "NaN, 1.0", (0.0, INF) => "0.0, inf",
    );
    refused!(bernoulli needs "a probability from 0 to 1":
        (1.5) => "1.5", (-0.1) => "-0.1", (NAN) => "NaN",
    );
    refused!(choose needs "finite weights of 0 or more, with one above 0":
        (&[]) => "none", (&[0.0, 0.0]) => "0.0, 0.0", (&[3.0, -1.0]) => "3.0, -1.0",
        (&[1.0, NAN]) => "1.0, NaN", (&[INF]) => "inf",
    );
}

#[test]
fn a_model_can_fail_the_run_and_its_first_cause_counts() {
    let mischief: Mischief = |cx| {
        cx.fail(format_args!("buffer {} overflows", 7));
        cx.fail("so does another");
        cx.exponential(-1.0);
        -1.0
    };
    assert_fault(mischief, ErrorKind::Model, "buffer 7 overflows");
}

fn overheat(cx: &mut Context) -> Time {
    cx.fail("too hot");
    NEVER
}

#[test]
fn the_text_of_an_error_gives_path_time_and_cause() {
    let error = fault(|| Simulation::builder(site(Moment::External, overheat, true)));
    assert_eq!(error.to_string(), "`stations[2].sender` at time 1.5: too hot");
    let root = || Simulation::builder(Saboteur::new(Moment::Init, overheat)).start_at(-1e300);
    let error: Box<dyn std::error::Error + Send + Sync> = fault(root).into();
    assert_eq!(error.to_string(), "the root model at time -1e300: too hot");
}

#[test]
fn a_failed_simulation_stays_readable_and_repeats_its_error() {
    for mut sim in both(|| site(Moment::Internal, overheat, true)) {
        let error = sim.run_until(10.0).unwrap_err();
        let later = [
            sim.run(),
            sim.run_until(20.0),
            sim.run_before(-1.0),
            sim.run_while(|_| false),
            sim.step().map(drop),
            sim.inject(|_| {}),
            sim.reset_statistics(),
            sim.clone().run(),
        ];
        assert_eq!(later.to_vec(), vec![Err(error); 8]);
        assert_eq!(sim.now(), 3.0);
        assert_eq!(sim.into_model().poker.log.len(), 1);
    }
}

#[test]
fn injected_input_can_fail_the_run() {
    for (moment, time) in [(Moment::External, 2.0), (Moment::Confluent, 3.0)] {
        for mut sim in both(|| Saboteur::new(moment, overheat)) {
            sim.run_before(time).unwrap();
            let error = sim.inject(|x| x.input.send(1)).unwrap_err();
            assert_eq!(parts(&error), (ErrorKind::Model, Some(""), time, "too hot"));
            assert_eq!(sim.run(), Err(error));
        }
    }
}

#[test]
fn a_panic_propagates_and_the_run_cannot_go_on() {
    for mut sim in both(|| site(Moment::Internal, |_| panic!("a bug"), true)) {
        let panic = catch_unwind(AssertUnwindSafe(|| sim.run())).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"a bug"));
        let error = sim.run().unwrap_err();
        assert_eq!((error.kind(), error.time()), (ErrorKind::Panicked, 3.0));
        assert_eq!(sim.model().poker.log.len(), 1);
    }
}

/// Asserts the routing fault of one coupling. At time 1 `a` sends 3, and at time 2 node 1 sends
/// 1. Each fault is met alone, at a tie with `b`, and in Classic DEVS.
macro_rules! misrouted {
    ([$($coupling:tt)*], $path:literal, $time:literal, $flaw:literal) => {
        misrouted!(@ [$($coupling)*], [], $path, $time, $flaw);
        misrouted!(@ [$($coupling)*], [select(b)], $path, $time, $flaw);
    };
    (@ [$($coupling:tt)*], [$($select:tt)*], $path:literal, $time:literal, $flaw:literal) => {{
        #[coupled(couplings($($coupling)*), $($select)*)]
        struct Net {
            a: Puppet,
            b: Puppet,
            nodes: [Puppet; 3],
            none: Vec<Puppet>,
        }
        for due in [$time, 9.0] {
            let error = fault(|| {
                let nodes = [Puppet::default(), Puppet::after(2.0, &[1]), Puppet::default()];
                let (a, b) = (Puppet::after(1.0, &[3]), Puppet::after(due, &[]));
                Simulation::builder(Net { a, b, nodes, none: listeners(0) })
            });
            let (kind, path, time, cause) = parts(&error);
            assert_eq!((kind, path, time), (ErrorKind::Routing, Some($path), $time));
            assert!(cause.starts_with(concat!($flaw, ", in the coupling `")), "{cause}");
        }
    }};
}

#[test]
fn an_index_outside_its_array_is_the_senders_fault() {
    misrouted!(
        [a.out(&i) -> nodes[i as usize].input],
        "a", 1.0, "index 3 is outside an array of length 3"
    );
    misrouted!([a.out -> none[0].input], "a", 1.0, "index 0 is outside an array of length 0");
    misrouted!(
        [nodes[i].out -> nodes[j].input for j in i + 1..5],
        "nodes[1]", 2.0, "index 3 is outside an array of length 3"
    );
}

#[test]
fn a_fixed_source_index_is_checked_when_any_element_sends_on_that_port() {
    misrouted!([nodes[7].out -> b.input], "nodes[1]", 2.0, "index 7 is outside an array of length 3");
}

#[test]
fn an_element_may_not_send_to_itself() {
    misrouted!(
        [nodes[..].out(&to) -> nodes[to as usize].input],
        "nodes[1]", 2.0, "element 1 sends to itself"
    );
}

#[test]
fn misrouted_input_is_the_coupled_models_fault_and_no_message_outlives_it() {
    #[atomic(inputs(parcel: (usize, Rc<()>)))]
    struct Shelf;
    impl Atomic for Shelf {}

    #[coupled(inputs(parcel: (usize, Rc<()>)), couplings(parcel(p) -> shelves[p.0].parcel))]
    struct Rack {
        shelves: [Shelf; 2],
    }
    #[coupled(inputs(parcel: (usize, Rc<()>)), couplings(parcel -> rack.parcel))]
    struct Store {
        rack: Rack,
    }
    for mut sim in both(|| Store { rack: Rack { shelves: [Shelf, Shelf] } }) {
        let witness = Rc::new(());
        let parcels = [0, 1, 1, 2, 0].map(|to| (to, Rc::clone(&witness)));
        let error = sim.inject(|x| x.parcel.extend(parcels)).unwrap_err();
        assert_eq!(
            error.to_string(),
            "`rack` at time 0: index 2 is outside an array of length 2, \
             in the coupling `parcel(p) -> shelves[p.0].parcel`"
        );
        drop(sim);
        assert_eq!(Rc::strong_count(&witness), 1);
    }
}

#[test]
fn a_select_function_must_return_a_position_in_its_list() {
    #[coupled(select = |_, imminent| imminent.len())]
    struct Team {
        members: Vec<Metronome>,
    }
    #[coupled]
    struct Club {
        team: Team,
    }
    let team = || Team { members: [2.0, 3.0].map(Metronome::new).into() };
    let error = fault(|| Simulation::builder(Club { team: team() }));
    let cause = "the select function returned position 2, but 2 components are imminent";
    assert_eq!(parts(&error), (ErrorKind::Select, Some("team"), 6.0, cause));
}

#[test]
fn reset_statistics_may_not_change_the_time_advance() {
    #[atomic]
    struct Forgetful(Time);

    impl Atomic for Forgetful {
        fn time_advance(&self) -> Time {
            self.0
        }
        fn reset_statistics(&mut self, _: Time) {
            self.0 = NEVER;
        }
    }
    #[coupled]
    struct Pair {
        both: [Forgetful; 2],
    }
    for mut sim in both(|| Pair { both: [Forgetful(NEVER), Forgetful(5.0)] }) {
        sim.run_until(1.0).unwrap();
        assert_eq!(
            sim.reset_statistics().unwrap_err().to_string(),
            "`both[1]` at time 1: `reset_statistics` changed the time advance from 5.0 to inf"
        );
    }
}

#[test]
fn a_horizon_that_is_nan_or_in_the_past_is_a_wrong_call_that_changes_nothing() {
    for mut sim in both(|| Metronome::new(1.0)) {
        sim.run_before(3.0).unwrap();
        for (end, text) in [
            (Time::NAN, "cannot run from time 3 to a horizon that is NaN"),
            (2.5, "cannot run to time 2.5, which is in the past: it is now 3"),
            (-NEVER, "cannot run to time -inf, which is in the past: it is now 3"),
        ] {
            for error in [sim.run_until(end).unwrap_err(), sim.run_before(end).unwrap_err()] {
                assert_eq!(parts(&error), (ErrorKind::WrongCall, None, 3.0, text));
                assert_eq!(error.to_string(), text);
            }
            assert_eq!((sim.now(), sim.next_event(), sim.model().beats), (3.0, 3.0, 2));
        }
        sim.run_until(5.0).unwrap();
        assert_eq!(sim.model().beats, 5);
    }
}

#[test]
fn the_start_time_must_be_finite() {
    for engine in ENGINES {
        for start in [Time::NAN, NEVER, -NEVER] {
            let builder = Simulation::builder(Puppet::default()).start_at(start);
            let error = engine.build(builder).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::WrongCall);
            assert_eq!(error.cause(), format!("the start time must be finite, but is {start}"));
        }
    }
}
