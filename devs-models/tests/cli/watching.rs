//! `trace`, `draw` and `view`. What the page of `view` shows is tested in `devs-lab/web`.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use crate::command::{command, devs, devs_in};

fn models() -> Vec<String> {
    let list = devs("list").output();
    let names = list.lines().filter(|line| line.starts_with(char::is_alphabetic));
    let small = |name: &str| match name {
        "devstone" => "devstone --set width=3 --set depth=3".to_owned(),
        "ring" => "ring --set nodes=4".to_owned(),
        "csma-cd" => "csma-cd --set load=0.001".to_owned(),
        _ => name.to_owned(),
    };
    names.map(small).collect()
}

#[test]
fn a_trace_shows_the_jobs_that_the_model_solves() {
    // Jobs come at 1, 2, 3 and so on, and take 3 each.
    let trace = devs("trace gpt --from 5 --until 10 --path processor:done --format csv").output();
    assert_eq!(
        trace,
        "time,path,kind,port,value,state,next\n\
         7,processor,output,done,Job { created: 4.0 },,\n\
         10,processor,output,done,Job { created: 7.0 },,\n"
    );
    assert_eq!(
        devs("trace gpt --until 100.5 --path processor --kind output").output().lines().count(),
        33
    );
    assert_eq!(devs("trace gpt --path :start").output(), "0  (root)  input      start = ()\n");
}

#[test]
fn a_trace_is_of_the_replication_that_run_makes() {
    let options = "ring --set nodes=3 --until 40 --seed 9";
    let trace = devs(&format!("trace {options} --replication 2 --kind output")).output();
    let report = devs(&format!("run {options} --only-replication 2 --format csv")).output();
    assert!(report.contains(&format!(",fired,{},", trace.lines().count())), "{report}");
}

#[test]
fn every_model_shows_its_states_and_messages_and_can_be_drawn() {
    let models = models();
    assert!(models.len() >= 8);
    for model in models {
        let trace = devs(&format!("trace {model} --until 9")).output();
        assert!(trace.contains(" output ") && !trace.contains('<'), "{model}: {trace}");
        assert!(devs(&format!("draw {model}")).output().starts_with("digraph {"));
        let mermaid = devs(&format!("draw {model} --format mermaid")).output();
        assert!(mermaid.starts_with("flowchart") && mermaid.contains("-->"), "{model}");
    }
}

#[test]
fn a_diagram_does_not_grow_with_an_array() {
    let ring = |nodes: u32| devs(&format!("draw ring --set nodes={nodes}")).output();
    assert_eq!(ring(5000), ring(7).replace("0..7", "0..5000"));
    assert!(devs("draw csma-cd --depth 1").output().len() < devs("draw csma-cd").output().len());
}

#[test]
fn a_closed_pipe_ends_an_endless_trace_quietly() {
    for format in ["text", "csv", "jsonl", "vcd"] {
        let arguments = format!("trace single-server-queue --until never --format {format}");
        let mut trace = command(Path::new("."), &arguments);
        let mut child = trace.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(500).count(), 500);
        let end = child.wait_with_output().unwrap();
        assert_eq!((end.status.code(), end.stderr), (Some(0), Vec::new()));
    }
}

#[test]
fn a_wrong_call_writes_nothing_and_names_the_cause() {
    for (arguments, cause) in [
        ("trace gpt --format csv --path procesor", "the components are generator, processor"),
        ("trace gpt --format vcd --from 3 --until 2", "cannot trace from time 3 until 2"),
        ("trace gpt --format csv --until -1", "in the past"),
        ("trace gpt --kind inputs", "possible values"),
        ("trace gpt --tick 1", "needs --format vcd"),
        ("trace gpt --format vcd --tick 2", "a power of ten"),
        ("trace gpt --set perod=2", "period"),
        ("draw gtp", "gpt"),
    ] {
        let call = devs(arguments);
        assert_eq!((call.status, call.stdout.as_str()), (Some(2), ""), "{arguments}");
        assert!(call.stderr.contains(cause), "{arguments}: {}", call.stderr);
    }
}

#[test]
fn a_page_is_cut_after_a_whole_step_and_only_if_more_follows() {
    let folder = tempfile::tempdir().unwrap();
    let events = devs("trace gpt --until 5 --kind input,output,internal,external,confluent");
    let events = events.output().lines().count();
    let view = |most: usize| {
        let call =
            devs_in(folder.path(), &format!("view gpt --until 5 --max-events {most} --out a"));
        let page = std::fs::read_to_string(folder.path().join("a")).unwrap();
        std::fs::remove_file(folder.path().join("a")).unwrap();
        assert_eq!((call.status, call.stdout.as_str()), (Some(0), ""), "{}", call.stderr);
        assert_eq!(page.contains("is cut to"), call.stderr.contains("is cut to"));
        (page, call.stderr)
    };
    for most in [events, events - 1] {
        let (page, note) = view(most);
        assert!(
            page.contains(&format!("time 0 to 5 · {events} events")) && note.is_empty(),
            "{note}"
        );
    }
    // The first step is the start, at time 0, so `--from` would not move this window.
    let (_, note) = view(1);
    assert!(note.contains("from time 0 to 0.") && !note.contains("devs view"), "{note}");
    let (_, note) = view(events / 2);
    assert!(note.contains("devs view gpt --until 5 --max-events"), "{note}");
}

#[test]
fn a_wrong_call_of_view_leaves_every_file_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["data.csv", "old.html"] {
        std::fs::write(folder.path().join(name), "kept").unwrap();
    }
    for (arguments, cause) in [
        ("", "--out"),
        ("--out data.csv", "does not end in .html"),
        ("--out missing/a.html", "cannot write missing/a.html"),
        ("--out .", "cannot write ."),
        ("--out a.html --max-events 0", "from 1 to"),
        ("--out a.html --path procesor", "the components are generator"),
        ("--out old.html --from 3 --until 2", "cannot trace from time 3 until 2"),
        ("--out old.html --until -1", "in the past"),
    ] {
        let call = devs_in(folder.path(), &format!("view gpt {arguments}"));
        assert!(call.status == Some(2) && call.stderr.contains(cause), "{arguments}: {call:?}");
    }
    let files = std::fs::read_dir(folder.path()).unwrap();
    let texts = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap());
    assert_eq!(texts.collect::<Vec<_>>(), ["kept", "kept"]);
}
