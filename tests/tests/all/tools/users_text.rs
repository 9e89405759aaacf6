//! Whatever a model prints or is called, it stays text in every trace and diagram, and names stay
//! apart.

use std::fmt;

use devs_lab::{Diagram, TraceWriter};
use devs_runtime::prelude::*;
use serde_json::{Value, json};

/// Prints its text as it is. An empty text fails to print.
#[derive(Clone, Copy)]
struct Raw(&'static str);

impl fmt::Debug for Raw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_empty() { Err(fmt::Error) } else { f.write_str(self.0) }
    }
}

/// Says its text once, at time 1. The text is also its whole state.
#[atomic(outputs(word: Raw))]
struct Speaker {
    text: Raw,
    has_spoken: bool,
}

impl fmt::Debug for Speaker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

impl Atomic for Speaker {
    fn time_advance(&self) -> Time {
        if self.has_spoken { NEVER } else { 1.0 }
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.word.send(self.text);
    }
    fn internal(&mut self, _: &mut Context) {
        self.has_spoken = true;
    }
}

type Open = fn(&mut Vec<u8>) -> TraceWriter<&mut Vec<u8>>;
const TEXT: Open = |file| TraceWriter::text(file);
const CSV: Open = |file| TraceWriter::csv(file);
const JSON: Open = |file| TraceWriter::json_lines(file);
const VCD: Open = |file| TraceWriter::vcd(file);

fn trace_of(model: impl devs_runtime::Model, open: Open) -> String {
    let (mut sim, mut file) = (Simulation::builder(model).build().unwrap(), Vec::new());
    let mut writer = open(&mut file);
    sim.observe(&mut writer).run().unwrap();
    writer.finish().unwrap();
    String::from_utf8(file).unwrap()
}

fn speaker(text: &'static str) -> Speaker {
    Speaker { text: Raw(text), has_spoken: false }
}

#[test]
fn csv_has_no_formula_and_keeps_its_numbers() {
    for (text, cell) in [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-1+A1", "'-1+A1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        (" =1", "' =1"),
        ("\t=1", "'\t=1"),
        ("\r=1", r"\r=1"),
        ("=IF(1,\"a\")", r#""'=IF(1,""a"")""#),
        ("-2", "-2"),
        ("-1.5e-7", "-1.5e-7"),
        ("-inf", "-inf"),
    ] {
        let expected = format!(
            "time,path,kind,port,value,state,next\n0,,initial,,,{cell},1\n\
             1,,output,word,{cell},,\n1,,internal,,,{cell},inf\n"
        );
        assert_eq!(trace_of(speaker(text), CSV), expected);
    }
}

/// Clears the screen in two ways, ends a line in four, and reverses the direction of writing.
const OBEYED: &str = "\u{1b}[2J\u{9b}2J\r\u{85}\u{2028}\u{2029}\u{202e}\u{7f}\0";

fn has_any_obeyed(text: &str) -> bool {
    text.contains(|c: char| !c.is_ascii_graphic() && OBEYED.contains(c))
}

#[test]
fn no_format_passes_on_what_a_terminal_would_obey() {
    for open in [TEXT, CSV, JSON, VCD] {
        let trace = trace_of(speaker(OBEYED), open);
        assert!(trace.contains("[2J") && !has_any_obeyed(&trace), "{trace:?}");
    }
    let lines = trace_of(speaker(OBEYED), JSON);
    assert_eq!(lines.lines().nth(1).unwrap().parse::<Value>().unwrap()["value"], OBEYED);

    let model = speaker("");
    let diagram = Diagram::new(&model).title(format!("a{OBEYED}b"));
    assert!(!has_any_obeyed(&diagram.dot()) && !has_any_obeyed(&diagram.mermaid()));
}

#[test]
fn a_title_is_no_statement_in_mermaid() {
    let mermaid = Diagram::new(&speaker("")).title("direction TB").mermaid();
    assert!(mermaid.contains("direction#32;TB"), "{mermaid}");
}

#[test]
fn a_debug_that_fails_does_not_end_the_trace() {
    let counts = [TEXT, CSV, JSON].map(|open| trace_of(speaker(""), open).lines().count());
    assert_eq!(counts, [3, 4, 3]);
    assert!(trace_of(speaker(""), VCD).contains("#1000000000\n"));
}

/// Describes fields whose names are the same, or would be as names in VCD.
#[atomic]
struct Twins;

impl Atomic for Twins {
    fn describe(&self, state: &mut StateView) {
        state.field("a", 1).field("a", 2).field("a ", 3).field("$end", 4);
    }
}

#[test]
fn fields_of_one_name_are_all_kept() {
    let line: Value = trace_of(Twins, JSON).parse().unwrap();
    assert_eq!(line["state"], json!({"a": 1, "a_": 2, "a ": 3, "$end": 4}));
    let dump = trace_of(Twins, VCD);
    let names: Vec<_> = declared(&dump).into_iter().take(4).collect();
    assert_eq!(names, ["top.a", "top.a_", "top.a__", "top._end"]);
    assert!(dump.contains("$dumpvars\nb1 A\nb10 C\nb11 D\nb100 E\n"), "{dump}");
}

#[atomic]
struct Plain;

impl Atomic for Plain {}

#[coupled(inputs(job: bool))]
struct Crowd {
    node: [Plain; 1],
    node_0: Plain,
    node_0_: Plain,
    in_job: Plain,
    é: Plain,
    u00e9: Plain,
}

/// The full name of every scope and variable below the top.
fn declared(dump: &str) -> Vec<String> {
    let (mut open, mut names) = (Vec::new(), Vec::new());
    for line in dump.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["$scope", _, name, "$end"] => {
                names.extend((!open.is_empty()).then(|| format!("{}.{name}", open.join("."))));
                open.push(name);
            }
            ["$upscope", "$end"] => _ = open.pop(),
            ["$var", _, _, _, name, "$end"] => names.push(format!("{}.{name}", open.join("."))),
            _ => {}
        }
    }
    assert!(open.is_empty());
    names
}

#[test]
fn each_component_has_a_scope_of_its_own_in_vcd() {
    let crowd = Crowd {
        node: [Plain],
        node_0: Plain,
        node_0_: Plain,
        in_job: Plain,
        é: Plain,
        u00e9: Plain,
    };
    let mut expected = vec!["top.in_job".to_owned(), "top.in_job_count".to_owned()];
    for scope in ["node_0", "node_0_", "node_0__", "in_job_", "u00e9", "u00e9_"] {
        expected.extend(["", ".state", ".transitions"].map(|rest| format!("top.{scope}{rest}")));
    }
    assert_eq!(declared(&trace_of(crowd, VCD)), expected);
}
