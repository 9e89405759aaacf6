//! Traces and diagrams follow members that come and go, whatever their types.

use std::collections::HashMap;

use devs_lab::{Diagram, TraceWriter};
use devs_runtime::prelude::*;
use devs_runtime::trace::{EventKind, Trace};

use super::hotel::{Visit, hotel};
use crate::engines::ENGINES;

type Open = fn(&mut Vec<u8>) -> TraceWriter<&mut Vec<u8>>;

/// The trace until each of `ends` in turn, on which both engines agree.
fn traced(open: Open, trace: &Trace, ends: &[Time]) -> String {
    let [composed, interpreted] = ENGINES.map(|engine| {
        let (mut sim, mut file) = (engine.build(Simulation::builder(hotel())).unwrap(), Vec::new());
        let mut writer = open(&mut file);
        for &end in ends {
            sim.observe_with(trace, &mut writer).unwrap().run_until(end).unwrap();
        }
        writer.finish().unwrap();
        String::from_utf8(file).unwrap()
    });
    assert_eq!(composed, interpreted);
    composed
}

#[test]
fn a_member_starts_with_its_initial_state_and_ends_with_leaving() {
    let trace = Trace::new().path("guests").kinds([EventKind::Initial]);
    let expected = "time,path,kind,port,value,state,next
2,guests[0],initial,,,{ nights: 3.0 },5
4,guests[1].first,initial,,,{ nights: 3.0 },7
5,guests[0],left,,,,
6,guests[2],initial,,,{ nights: 3.0 },9
7,guests[1].first,left,,,,
7,guests[1],left,,,,
";
    assert_eq!(traced(|file| TraceWriter::csv(file), &trace, &[7.0]), expected);
    let text = traced(|file| TraceWriter::text(file), &trace, &[5.0]);
    assert!(text.ends_with("\n5  guests[0]        left\n"), "{text}");
    let json = traced(|file| TraceWriter::json_lines(file), &trace, &[5.0]);
    assert!(json.ends_with("{\"time\":5,\"path\":\"guests[0]\",\"kind\":\"left\"}\n"), "{json}");

    let outputs = Trace::new().path("guests").kinds([EventKind::Output]);
    let text = traced(|file| TraceWriter::text(file), &outputs, &[5.0]);
    assert_eq!(text, "5  guests[0]        output     bye = ()\n");
}

/// The changes of each variable, such as `2:1 5:0`, by its full name. Each must be declared.
fn changes(dump: &str) -> HashMap<String, String> {
    let (header, body) = dump.split_once("$enddefinitions $end\n").unwrap();
    let (mut open, mut names) = (Vec::new(), HashMap::new());
    for line in header.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["$scope", _, name, _] => open.push(name),
            ["$upscope", _] => _ = open.pop(),
            ["$var", _, _, code, name, _] => {
                assert_eq!(names.insert(code, format!("{}.{name}", open.join("."))), None);
            }
            _ => {}
        }
    }
    let (mut time, mut changes) = ("", HashMap::<String, String>::new());
    for line in body.lines().filter(|line| !line.starts_with('$')) {
        if let Some(now) = line.strip_prefix('#') {
            time = now;
            continue;
        }
        let (value, code) = line.split_once(' ').unwrap_or_else(|| line.split_at(1));
        changes.entry(names[code].clone()).or_default().push_str(&format!("{time}:{value} "));
    }
    changes
}

#[test]
fn vcd_declares_members_that_join_later() {
    for ends in [&[7.0][..], &[3.0, 7.0]] {
        let open: Open = |file| TraceWriter::vcd_with_tick(file, 1.0).unwrap();
        let changes = changes(&traced(open, &Trace::new(), ends));
        for (name, expected) in [
            ("top.door.out_party_count", "0:b0 2:b1 4:b10 6:b11 "),
            ("top.guests_0.present", "2:1 5:0 "),
            ("top.guests_0.nights", "2:r3.0 "),
            ("top.guests_1.present", "4:1 7:0 "),
            ("top.guests_1.first.out_bye_count", "4:b0 7:b1 "),
            ("top.guests_2.present", "6:1 "),
        ] {
            assert_eq!(changes[name], expected, "{name}");
        }
    }
}

#[test]
fn a_diagram_shows_a_population_as_it_is_now() {
    let mut sim = Simulation::builder(hotel()).build().unwrap();
    let empty = Diagram::new(sim.model()).mermaid();
    assert!(
        empty.contains("b1[\"guests[..]<br>Population#60;Party#62;\"]")
            && empty.contains("style b1 stroke-dash"),
        "{empty}"
    );
    assert!(empty.contains("b2 -->|\"party → join<br>"), "{empty}");
    assert!(empty.contains("b1 -->|\"bye → leave<br>"), "{empty}");
    sim.run_until(4.0).unwrap();
    let mixed = Diagram::new(sim.model()).mermaid();
    assert!(mixed.contains("b1[\"guests[..]<br>Guest<br>also Couple\"]"), "{mixed}");
    sim.run_until(5.0).unwrap();
    let couple = Diagram::new(sim.model()).mermaid();
    assert!(couple.contains("subgraph b1[\"guests[..] · Couple · parallel\"]"), "{couple}");
}

#[test]
fn any_model_is_traced_and_drawn_as_the_model_that_it_holds() {
    #[atomic(ports = Visit)]
    #[derive(Debug)]
    struct Ghost;
    impl Atomic for Ghost {}

    #[coupled]
    struct Attic {
        lodger: AnyModel<Visit>,
    }

    let mut sim = Simulation::builder(Attic { lodger: AnyModel::new(Ghost) }).build().unwrap();
    assert!(Diagram::new(sim.model()).mermaid().contains("b1[\"lodger<br>Ghost\"]"));
    let mut file = Vec::new();
    sim.observe(&mut TraceWriter::text(&mut file)).run_until(1.0).unwrap();
    assert_eq!(file, b"0  lodger  initial    Ghost  passive\n");
}
