//! Diagrams show the hierarchy, ports and couplings, folded.

use std::io::Write;
use std::process::{Command, Stdio};

use devs_lab::Diagram;
use devs_runtime::MAX_DEPTH;
use devs_runtime::prelude::*;

use super::shop::{self, Machine};

#[test]
fn mermaid_has_every_component_port_and_coupling() {
    let expected = r#"flowchart LR
  subgraph b0["Shop · parallel"]
    b0_i0(["rush"])
    b0_o0(["done"])
    b1["source<br>Source"]
    subgraph b2["cell · Cell · select machines"]
      b2_i0(["job"])
      b2_o0(["done"])
      b4["machines[0..2]<br>Machine"]
    end
    b3["spare<br>Option#60;Machine#62;"]
    style b3 stroke-dasharray: 4
  end
  b1 -->|"job"| b2_i0
  b2_o0 --> b0_o0
  b0_i0 --> b2_i0
  b0_i0 -->|"job"| b3
  b4 -->|"done<br>from [..]"| b2_o0
  b2_i0 -->|"job<br>to [j as usize #37; self.machines.len()]<br>from (#38;j)"| b4
"#;
    let sorted = |text: &str| {
        let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
        lines[13..].sort();
        lines
    };
    assert_eq!(sorted(&Diagram::new(&shop::regular()).mermaid()), sorted(expected));
}

#[test]
fn dot_joins_ports_and_closes_what_lies_too_deep() {
    let shop = shop::regular();
    let (open, closed) = (Diagram::new(&shop).dot(), Diagram::new(&shop).depth(1).dot());
    assert!(open.contains("b1:o0:e -> b2_i0:w\n") && closed.contains("b1:o0:e -> b2:i0:w\n"));
    assert_eq!([&open, &closed].map(|dot| dot.matches("subgraph").count()), [2, 1]);
    assert_eq!([&open, &closed].map(|dot| dot.matches(" -> ").count()), [6, 4]);
}

#[coupled(
    inputs(job: u32),
    couplings(
        job -> first.job,
        first.done(&j) -> second.job(j) if format!("{j}") != "<b>\"]|\\N&amp;",
        second.done -> first.job,
        second.done -> below[..].job,
    ),
)]
struct Tree {
    second: Machine,
    first: Machine,
    below: Vec<Tree>,
}

fn tree(levels: usize) -> Tree {
    let level = |below| Tree { first: Machine::default(), second: Machine::default(), below };
    (1..levels).fold(level(Vec::new()), |inner, _| level(vec![inner]))
}

#[test]
fn recursion_is_folded_unless_a_depth_is_given() {
    let tree = tree(MAX_DEPTH);
    let folded = Diagram::new(&tree).mermaid();
    assert!(folded.contains(r#"b3[["below[0..1]<br>Tree<br>recursive"]]"#), "{folded}");
    let unfolded = Diagram::new(&tree).depth(usize::MAX).mermaid();
    assert_eq!([&folded, &unfolded].map(|text| text.matches("subgraph").count()), [1, MAX_DEPTH]);
    assert_eq!(unfolded.matches(r#"["below[0..0]"]"#).count(), 1);
}

#[test]
fn only_the_coupling_that_closes_a_loop_runs_backwards() {
    let dot = Diagram::new(&tree(1)).dot();
    let backwards: Vec<_> = dot.lines().filter(|line| line.contains("dir=back")).collect();
    assert!(matches!(backwards[..], [line] if line.starts_with("  b2:i0:w -> b1:o0:e")), "{dot}");
}

const TITLE: &str = r#"a "b" [c](d) <e> `f` \N"#;

#[test]
fn quotes_and_brackets_stay_text() {
    let tree = tree(1);
    let diagram = Diagram::new(&tree).title(TITLE);
    let (dot, mermaid) = (diagram.dot(), diagram.mermaid());
    assert!(
        mermaid.contains(r#"["a #34;b#34; [c#93;(d) #60;e#62; #96;f#96; #92;N · "#),
        "{mermaid}"
    );
    assert!(mermaid.lines().all(|line| matches!(line.matches('"').count(), 0 | 2)), "{mermaid}");
    assert!(dot.contains(r"<b>a &#34;b&#34; [c&#93;(d) &#60;e&#62; `f` \\N</b>"), "{dot}");

    // Where Graphviz is installed, it has the last word.
    let graphviz =
        Command::new("dot").arg("-Tsvg").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let Ok(mut graphviz) = graphviz else { return };
    graphviz.stdin.take().unwrap().write_all(dot.as_bytes()).unwrap();
    let svg = String::from_utf8(graphviz.wait_with_output().unwrap().stdout).unwrap();
    assert!(svg.contains(r">a &quot;b&quot; [c](d) &lt;e&gt; `f` \N</text>"), "{svg}");
    assert!(svg.contains(r"&quot;&lt;b&gt;\&quot;]|\\N&amp;amp;&quot;</text>"), "{svg}");
}
