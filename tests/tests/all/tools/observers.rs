//! An observer sees each transition and message, and changes none of them.

use devs_runtime::prelude::*;
use devs_runtime::trace::{Component, Event, EventKind, Observer, Trace};
use devs_runtime::{ErrorKind, Model};

use super::shop::{self, Machine};
use crate::engines::ENGINES;

fn lines<M: Model>(sim: &mut Simulation<M>, trace: &Trace, end: Time) -> Vec<String> {
    let mut lines = Vec::new();
    let mut observer = |event: &Event| lines.push(event.to_string());
    sim.observe_with(trace, &mut observer).unwrap().run_until(end).unwrap();
    lines
}

fn shop_lines(trace: &Trace, end: Time) -> Vec<String> {
    let [composed, interpreted] = ENGINES.map(|engine| {
        lines(&mut engine.build(Simulation::builder(shop::regular())).unwrap(), trace, end)
    });
    assert_eq!(composed, interpreted);
    composed
}

#[test]
fn a_message_is_seen_at_every_port_on_its_way() {
    assert_eq!(
        shop_lines(&Trace::new(), 5.0),
        [
            "0 source initial { sent: 0, wait: 2.0, random: false } next 2",
            "0 cell.machines[0] initial { job: None } passive",
            "0 cell.machines[1] initial { job: None } passive",
            "2 source output job = 1",
            "2 source internal { sent: 1, wait: 2.0, random: false } next 4",
            "2 cell input job = 1",
            "2 cell.machines[1] input job = 1",
            "2 cell.machines[1] external { job: Some(1) } next 5",
            "4 source output job = 2",
            "4 source internal { sent: 2, wait: 2.0, random: false } next 6",
            "4 cell input job = 2",
            "4 cell.machines[0] input job = 2",
            "4 cell.machines[0] external { job: Some(2) } next 7",
            "5 cell.machines[1] output done = 1",
            "5 cell.machines[1] internal { job: None } passive",
            "5 cell output done = 1",
            "5 (root) output done = 1",
        ]
    );
}

#[test]
fn injected_input_and_confluent_transitions_are_seen() {
    let mut sim = Simulation::builder(Machine::default()).build().unwrap();
    let mut lines = Vec::new();
    let mut observer = |event: &Event| lines.push(event.to_string());
    let mut run = sim.observe_with(&Trace::new().from(3.0), &mut observer).unwrap();
    run.inject(|x| x.job.send(1)).unwrap();
    run.run_before(3.0).unwrap();
    run.inject(|x| x.job.send(2)).unwrap();
    drop(run);
    assert_eq!(
        lines,
        [
            "3 (root) initial { job: Some(1) } next 3",
            "3 (root) output done = 1",
            "3 (root) input job = 2",
            "3 (root) confluent { job: Some(2) } next 6",
        ]
    );
}

#[test]
fn patterns_choose_components_and_ports() {
    let paths = |pattern: &str| {
        let lines = shop_lines(&Trace::new().path(pattern), 9.0);
        let mut paths: Vec<_> = lines.iter().map(|line| line.split(' ').nth(1).unwrap()).collect();
        paths.sort_unstable();
        paths.dedup();
        paths.join(" ")
    };
    assert_eq!(paths("cell"), "cell cell.machines[0] cell.machines[1]");
    assert_eq!(paths("cell.machines[1]"), "cell.machines[1]");
    for pattern in ["cell.machines", "cell.machines[..]", "*.machines[*]", "**.machines"] {
        assert_eq!(paths(pattern), "cell.machines[0] cell.machines[1]");
    }
    assert_eq!(paths("**:done"), "(root) cell cell.machines[0] cell.machines[1]");
    assert_eq!(
        shop_lines(&Trace::new().path("cell:job").path(":*"), 5.0),
        ["2 cell input job = 1", "4 cell input job = 2", "5 (root) output done = 1"]
    );
}

#[test]
fn a_window_includes_both_ends_and_starts_with_the_states() {
    let trace = Trace::new().path("cell.machines[1]").from(5.0).until(6.0);
    assert_eq!(
        shop_lines(&trace.kinds([EventKind::Initial, EventKind::Output, EventKind::Input]), 50.0),
        [
            "5 cell.machines[1] initial { job: Some(1) } next 5",
            "5 cell.machines[1] output done = 1",
            "6 cell.machines[1] input job = 3",
        ]
    );
    let quiet = Trace::new().path("cell.machines[1]").from(2.5).until(2.75);
    assert_eq!(shop_lines(&quiet, 3.0), ["2.5 cell.machines[1] initial { job: Some(1) } next 5"]);
    assert_eq!(shop_lines(&quiet, 50.0), shop_lines(&quiet, 3.0));
}

#[test]
fn a_trace_that_cannot_match_is_refused_with_the_choices() {
    let mut sim = Simulation::builder(shop::regular()).build().unwrap();
    for (trace, reason) in [
        (Trace::new().path("sauce"), "the components are source, cell, spare, cell.machines[0..2]"),
        (Trace::new().path("cell.machines[2]"), "nothing matches `cell.machines[2]`"),
        (Trace::new().path("cell:jobs"), "the ports are job, done"),
        (Trace::new().path("cell..machines"), "is not a path"),
        (Trace::new().path("cell.machines[x"), "is not a path"),
        (Trace::new().from(2.0).until(1.0), "cannot trace from time 2 until 1"),
        (Trace::new().from(Time::NAN), "cannot trace from time NaN"),
    ] {
        let error = sim.observe_with(&trace, &mut |_: &Event| {}).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WrongCall);
        assert!(error.to_string().contains(reason), "{error}");
    }
}

#[test]
fn an_observed_run_equals_a_plain_one() {
    for engine in ENGINES {
        let start = || engine.build(Simulation::builder(shop::random()).seed(3)).unwrap();
        let (mut plain, mut observed) = (start(), start());
        plain.run_until(300.0).unwrap();
        assert!(lines(&mut observed, &Trace::new().from(50.0).until(120.0), 200.0).len() > 100);
        assert!(lines(&mut observed, &Trace::new(), 300.0).len() > 100);
        assert_eq!(observed.message_counts().is_some(), plain.message_counts().is_some());
        assert_eq!(shop::done_until(&mut observed, 400.0), shop::done_until(&mut plain, 400.0));
        assert_eq!(observed.model(), plain.model());
    }
}

#[test]
fn steps_are_single_across_the_ends_of_a_window() {
    let mut sim = Simulation::builder(shop::regular()).build().unwrap();
    let mut observer = |_: &Event| {};
    let mut run = sim.observe_with(&Trace::new().from(4.0).until(5.0), &mut observer).unwrap();
    let times: Vec<_> = (0..5).map(|_| run.step().unwrap().unwrap()).collect();
    assert_eq!(times, [2.0, 4.0, 5.0, 6.0, 7.0]);
}

#[derive(Default)]
struct Breakpoint {
    components: Vec<String>,
    hit: bool,
}

impl Observer for Breakpoint {
    fn begin(&mut self, components: &[Component]) {
        self.components = components.iter().map(|c| c.type_name().to_string()).collect();
    }
    fn event(&mut self, event: &Event) {
        self.hit |= event.port() == Some("done") && event.message() == Some(&3_u32);
    }
    fn is_finished(&self) -> bool {
        self.hit
    }
}

#[test]
fn an_observer_can_stop_the_run() {
    let mut sim = Simulation::builder(shop::regular()).build().unwrap();
    let mut breakpoint = Breakpoint::default();
    sim.observe(&mut breakpoint).run().unwrap();
    assert_eq!(breakpoint.components, ["Shop", "Source", "Cell", "Machine", "Machine"]);
    assert_eq!(sim.now(), 9.0);
    assert_eq!(shop::done_until(&mut sim, 11.0), [(11.0, 4)]);
}

#[test]
fn a_trace_leads_up_to_a_fault() {
    let mut sim = Simulation::builder(shop::regular()).build().unwrap();
    let mut last = String::new();
    let mut observer = |event: &Event| last = event.to_string();
    let error = sim.observe(&mut observer).inject(|x| x.rush.send(999)).unwrap_err();
    assert_eq!(last, "0 cell.machines[1] input job = 999");
    assert_eq!(sim.run_until(1.0), Err(error));
}

#[atomic(outputs(out: T))]
struct Once<T: Clone + 'static>(Option<T>);

impl<T: Clone> Atomic for Once<T> {
    fn time_advance(&self) -> Time {
        if self.0.is_some() { 1.0 } else { NEVER }
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.out.extend(self.0.clone());
    }
    fn internal(&mut self, _: &mut Context) {
        self.0 = None;
    }
    fn describe(&self, state: &mut StateView) {
        state.generic_option("held", self.0.as_ref());
    }
}

#[derive(Clone, Debug)]
struct Parcel;

#[coupled(outputs(out: Parcel), couplings(once.out -> out))]
struct Post {
    once: Once<Parcel>,
}

#[test]
fn generic_models_show_types_that_a_port_or_the_user_names() {
    let bare =
        |trace| lines(&mut Simulation::builder(Once(Some(Parcel))).build().unwrap(), &trace, 1.0);
    assert_eq!(
        bare(Trace::new())[..2],
        ["0 (root) initial { held: Some(<Parcel>) } next 1", "1 (root) output out = <Parcel>"]
    );
    assert_eq!(bare(Trace::new().debug::<Parcel>())[1], "1 (root) output out = Parcel");
    let mut post = Simulation::builder(Post { once: Once(Some(Parcel)) }).build().unwrap();
    assert_eq!(
        lines(&mut post, &Trace::new().path("once"), 1.0)[..2],
        ["0 once initial { held: Some(Parcel) } next 1", "1 once output out = Parcel"]
    );
}

struct Labelled<T>(u8, T);

#[atomic(inputs(item: Labelled<T>))]
struct Shelf<T: 'static>(Option<T>);

impl<T> Atomic for Shelf<T> {
    fn describe(&self, state: &mut StateView) {
        state.debug::<Parcel>().message::<Labelled<T>>(|item, view| {
            view.field("label", item.0).generic("content", &item.1);
        });
    }
}

#[test]
fn a_model_can_describe_a_generic_message() {
    let mut sim = Simulation::builder(Shelf(None)).build().unwrap();
    let mut values = Vec::new();
    sim.observe(&mut |event: &Event| values.extend(event.value().map(|v| format!("{v:?}"))))
        .inject(|x| x.item.send(Labelled(4, Parcel)))
        .unwrap();
    assert_eq!(values, ["Labelled { label: 4, content: Parcel }"]);
}

#[atomic]
struct Opaque;

impl Atomic for Opaque {}

#[atomic]
#[derive(Debug)]
#[allow(dead_code, reason = "read through `Debug`")]
struct Awkward {
    text: &'static str,
    letter: char,
    nested: Option<Machine>,
    quote: char,
}

impl Atomic for Awkward {}

#[test]
fn a_state_is_opaque_or_has_the_fields_of_its_debug_text() {
    let mut sim = Simulation::builder(Opaque).build().unwrap();
    assert_eq!(lines(&mut sim, &Trace::new(), 1.0), ["0 (root) initial <Opaque> passive"]);

    let (text, nested) = ("\", fake: [", Some(Machine::default()));
    let expected = [
        format!("text={text:?}"),
        "letter='}'".to_owned(),
        format!("nested={nested:?}"),
        r"quote='\''".to_owned(),
    ];
    let mut sim =
        Simulation::builder(Awkward { text, letter: '}', nested, quote: '\'' }).build().unwrap();
    let mut fields = Vec::new();
    let mut observer = |event: &Event| {
        let state = event.state().unwrap();
        state.for_each_field(|name, value| fields.push(format!("{name}={value:?}")));
    };
    sim.observe(&mut observer).run().unwrap();
    assert_eq!(fields, expected);
}
