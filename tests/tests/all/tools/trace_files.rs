//! The four formats of traces, against files worked out by hand.

use std::fmt;
use std::io::{self, Write};

use devs_lab::TraceWriter;
use devs_runtime::prelude::*;
use devs_runtime::trace::Trace;

use super::shop;

/// Prints what could break a line, a cell or a string.
struct Remark;

impl fmt::Debug for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a,\"é\"\n\\")
    }
}

/// Goes out after half a unit of time.
#[atomic(outputs(remark: Remark, change: i8))]
#[derive(Debug)]
struct Lamp {
    on: bool,
    state: f64,
}

impl Atomic for Lamp {
    fn time_advance(&self) -> Time {
        if self.on { 0.5 } else { NEVER }
    }
    fn output(&self, y: &mut Outputs<Self>) {
        y.remark.send(Remark);
        y.change.send(-2);
    }
    fn internal(&mut self, _: &mut Context) {
        *self = Self { on: false, state: self.state * NEVER };
    }
}

#[coupled]
struct Room {
    lamps: [Lamp; 1],
}

type Open = fn(&mut Vec<u8>) -> TraceWriter<&mut Vec<u8>>;

fn written(open: Open, start: Time, trace: &Trace) -> io::Result<String> {
    let room = Room { lamps: [Lamp { on: true, state: 1.5 }] };
    let mut sim = Simulation::builder(room).start_at(start).build().unwrap();
    let mut file = Vec::new();
    let mut writer = open(&mut file);
    sim.observe_with(trace, &mut writer).unwrap().run().unwrap();
    writer.finish()?;
    Ok(String::from_utf8(file).unwrap())
}

fn whole(open: Open) -> String {
    written(open, 0.0, &Trace::new()).unwrap()
}

#[test]
fn text_has_a_line_for_each_event() {
    let expected = r#"0  lamps[0]  initial    { on: true, state: 1.5 }  next 0.5
0.5  lamps[0]  output     remark = a,"é"\n\
0.5  lamps[0]  output     change = -2
0.5  lamps[0]  internal   { on: false, state: inf }  passive
"#;
    assert_eq!(whole(|file| TraceWriter::text(file)), expected);
}

#[test]
fn csv_is_quoted_and_always_has_its_header() {
    let expected = r#"time,path,kind,port,value,state,next
0,lamps[0],initial,,,"{ on: true, state: 1.5 }",0.5
0.5,lamps[0],output,remark,"a,""é""
\",,
0.5,lamps[0],output,change,-2,,
0.5,lamps[0],internal,,,"{ on: false, state: inf }",inf
"#;
    assert_eq!(whole(|file| TraceWriter::csv(file)), expected);
    let empty = written(|file| TraceWriter::csv(file), 0.0, &Trace::new().kinds([])).unwrap();
    assert_eq!(empty, "time,path,kind,port,value,state,next\n");
}

#[test]
fn each_line_of_json_is_an_object() {
    use serde_json::{Value, json};

    let file = whole(|file| TraceWriter::json_lines(file));
    let lines: Vec<Value> = file.lines().map(|line| line.parse().unwrap()).collect();
    let path = "lamps[0]";
    let (before, after) = (json!({"on": true, "state": 1.5}), json!({"on": false, "state": "inf"}));
    assert_eq!(
        lines,
        [
            json!({"time": 0, "path": path, "kind": "initial", "state": before, "next": 0.5}),
            json!({"time": 0.5, "path": path, "kind": "output", "port": "remark", "value": "a,\"é\"\n\\"}),
            json!({"time": 0.5, "path": path, "kind": "output", "port": "change", "value": -2}),
            json!({"time": 0.5, "path": path, "kind": "internal", "state": after, "next": null}),
        ]
    );
}

#[test]
fn vcd_has_a_typed_variable_for_each_field_and_port() {
    let expected = r#"$timescale 1 ns $end
$scope module top $end
$scope module lamps_0 $end
$var wire 1 A on $end
$var real 64 C state $end
$var string 1 D state_ $end
$var integer 64 E transitions $end
$var string 1 F out_remark $end
$var integer 64 G out_remark_count $end
$var integer 64 H out_change $end
$var integer 64 I out_change_count $end
$upscope $end
$upscope $end
$enddefinitions $end
#0
$dumpvars
1A
r1.5 C
s{\040on:\040true,\040state:\0401.5\040} D
b0 E
s- F
b0 G
bx H
b0 I
$end
#500000000
sa,"\303\251"\012\134 F
b1 G
b1111111111111111111111111111111111111111111111111111111111111110 H
b1 I
s{\040on:\040false,\040state:\040inf\040} D
b1 E
0A
rinf C
"#;
    assert_eq!(whole(|file| TraceWriter::vcd(file)), expected);
}

#[test]
fn vcd_times_fit_the_format_or_are_refused() {
    let tenths: Open = |file| TraceWriter::vcd_with_tick(file, 0.1).unwrap();
    let early = written(tenths, -3.0, &Trace::new()).unwrap();
    assert!(early.starts_with("$timescale 100 ms $end\n$timezero -30 $end\n"), "{early}");
    assert_eq!(
        early.lines().filter(|line| line.starts_with('#')).collect::<Vec<_>>(),
        ["#0", "#5"]
    );

    let late = written(|file| TraceWriter::vcd(file), 1e10, &Trace::new()).unwrap_err();
    assert!(late.to_string().contains("too far for VCD in ticks of 1 ns"), "{late}");
    assert!(written(tenths, 1e10, &Trace::new()).unwrap().contains("#100000000005\n"));
    for tick in [0.0, 0.5, 1e-16, 1000.0, Time::NAN] {
        assert!(TraceWriter::vcd_with_tick(io::sink(), tick).is_err());
    }
}

#[test]
fn a_writer_serves_several_calls_with_one_header() {
    let (mut sim, mut file) = (Simulation::builder(shop::regular()).build().unwrap(), Vec::new());
    let mut writer = TraceWriter::vcd_with_tick(&mut file, 1.0).unwrap();
    for end in [5.0, 7.0] {
        let trace = Trace::new().path("cell.machines[..]:done");
        sim.observe_with(&trace, &mut writer).unwrap().run_until(end).unwrap();
    }
    drop(writer);
    let file = String::from_utf8(file).unwrap();
    assert_eq!(file.matches("$scope module cell $end").count(), 1);
    assert!(file.ends_with("$end\nb1 D\nb1 E\n#7\nb10 A\nb1 C\n"), "{file}");
}

/// Takes this many bytes, and then fails.
struct Breaking(usize, io::ErrorKind);

impl Write for Breaking {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(bytes.len()).ok_or(self.1)?;
        Ok(bytes.len())
    }
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn an_endless_trace_streams_until_its_file_fails() {
    use io::ErrorKind::{BrokenPipe, StorageFull};

    for open in [TraceWriter::text, TraceWriter::csv, TraceWriter::json_lines, TraceWriter::vcd] {
        for (failure, outcome) in [(BrokenPipe, Ok(())), (StorageFull, Err(StorageFull))] {
            let mut sim = Simulation::builder(shop::regular()).build().unwrap();
            let mut writer = open(Breaking(20_000, failure));
            sim.observe(&mut writer).run().unwrap();
            assert!((20.0..1000.0).contains(&sim.now()), "{}", sim.now());
            assert_eq!(writer.finish().map_err(|error| error.kind()), outcome);
        }
    }
}
