//! A sketch in Graphviz's DOT. An open block is a cluster, and any other a table with its inputs
//! on the left and its outputs on the right.

use std::fmt::{self, Display, Formatter};

use super::sketch::{Block, BlockKind, Port, PortRef, Sketch, Visit};
use crate::base::printable::is_unprintable;

const PREAMBLE: &str = r##"digraph {
  graph [rankdir=LR, labeljust=l, fontname=Helvetica, fontsize=12, nodesep=0.35, ranksep=0.35]
  node [shape=plain, fontname=Helvetica, fontsize=11]
  edge [fontname=Helvetica, fontsize=9, arrowsize=0.7, color="#444444"]
"##;
/// Labels are wrapped at about this many characters.
const LINE_WIDTH: usize = 32;

pub(super) struct Dot<'a>(pub &'a Sketch);

impl Display for Dot<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(PREAMBLE)?;
        for (level, visit) in self.0.walk() {
            let indent = "  ".repeat(level + 1);
            match visit {
                Visit::Enter(id, block) => cluster(f, &indent, id, block, level)?,
                Visit::Leave => writeln!(f, "{indent}}}")?,
                Visit::Leaf(id, block) => writeln!(f, "{indent}b{id} [label=<{}>]", table(block))?,
            }
        }
        for arrow in &self.0.arrows {
            let [from, to] = [(arrow.from, "e"), (arrow.to, "w")]
                .map(|(end, side)| self.end(end, side, arrow.is_feedback));
            if arrow.is_feedback {
                // Graphviz breaks a loop wherever it likes. An edge written backwards leaves no loop.
                write!(
                    f,
                    r##"  {to} -> {from} [dir=back, color="#b3541e", fontcolor="#b3541e"]"##
                )?;
            } else {
                write!(f, "  {from} -> {to}")?;
            }
            if !arrow.notes.is_empty() {
                let lines: Vec<_> = arrow.notes.iter().map(|note| wrapped(note)).collect();
                write!(f, " [label=<{}>]", lines.join("<br/>"))?;
            }
            writeln!(f)?;
        }
        writeln!(f, "}}")
    }
}

impl Dot<'_> {
    fn end(&self, end: PortRef, side: &str, is_feedback: bool) -> String {
        let (block, port) = (end.block, end.label());
        match (self.0.blocks[block].kind, is_feedback) {
            (BlockKind::Open, true) => format!("b{block}_{port}"),
            (BlockKind::Open, false) => format!("b{block}_{port}:{side}"),
            _ => format!("b{block}:{port}:{side}"),
        }
    }
}

fn cluster(f: &mut Formatter, indent: &str, id: usize, block: &Block, level: usize) -> fmt::Result {
    let fill = ["#f7f9fc", "#e9eef6"][level % 2];
    let pen = if block.collection.is_some() { 3 } else { 1 };
    writeln!(f, "{indent}subgraph cluster_{id} {{")?;
    writeln!(f, "{indent}  label=<{}>", heading(block))?;
    writeln!(
        f,
        r##"{indent}  style="rounded,filled" color="#6b7f9e" fillcolor="{fill}" penwidth={pen} margin=14"##
    )?;
    for (side, ports) in [('i', &block.inputs), ('o', &block.outputs)] {
        for (position, port) in ports.iter().enumerate() {
            let style = r##"shape=box, style="rounded,filled", fillcolor="#fff3cf", height=0.25"##;
            writeln!(
                f,
                "{indent}  b{id}_{side}{position} [{style}, label=<{}>]",
                port_label(port)
            )?;
        }
    }
    if block.is_empty() {
        // Graphviz leaves out a cluster with no node.
        writeln!(f, "{indent}  b{id} [style=invis]")?;
    }
    Ok(())
}

fn table(block: &Block) -> String {
    let style = match block.kind {
        BlockKind::Absent => r##"style="dashed" color="#888888""##,
        BlockKind::Atomic => r#"bgcolor="white""#,
        BlockKind::Open | BlockKind::Closed => {
            r##"style="rounded" color="#6b7f9e" bgcolor="#dbe4f2""##
        }
    };
    let border = if block.collection.is_some() { 3 } else { 1 };
    let cell = |ports: &[Port], row: usize, side: char, align: &str| match ports.get(row) {
        Some(port) => {
            format!(r#"<td port="{side}{row}" align="{align}">{}</td>"#, port_label(port))
        }
        None => "<td></td>".to_owned(),
    };
    let row = |row| {
        let (input, output) =
            (cell(&block.inputs, row, 'i', "left"), cell(&block.outputs, row, 'o', "right"));
        format!("<tr>{input}{output}</tr>")
    };
    let rows: String = (0..block.inputs.len().max(block.outputs.len())).map(row).collect();
    format!(
        r#"<table border="{border}" cellborder="0" cellspacing="0" cellpadding="4" {style}><tr><td colspan="2">{}</td></tr>{}{rows}</table>"#,
        heading(block),
        if rows.is_empty() { "" } else { "<hr/>" },
    )
}

fn heading(block: &Block) -> String {
    let lines = block.heading();
    let mut lines = lines.iter();
    let first = lines.next().map(|name| format!("<b>{}</b>", wrapped(name)));
    first
        .into_iter()
        .chain(lines.map(|line| in_small_print(&wrapped(line))))
        .collect::<Vec<_>>()
        .join("<br/>")
}

fn port_label(port: &Port) -> String {
    match port.type_name.as_str() {
        "" | "()" => escaped(port.name),
        type_name => {
            format!(
                "{}{}",
                escaped(port.name),
                in_small_print(&format!(": {}", escaped(type_name)))
            )
        }
    }
}

fn in_small_print(label: &str) -> String {
    format!(r##"<font point-size="9" color="#555555">{label}</font>"##)
}

fn wrapped(text: &str) -> String {
    let (mut label, mut width) = (String::new(), 0);
    for word in text.split_whitespace() {
        let length = word.chars().count();
        if width > 0 && width + length >= LINE_WIDTH {
            label.push_str("<br/>");
            width = 0;
        } else if width > 0 {
            label.push(' ');
        }
        label.push_str(&escaped(word));
        width += length + 1;
    }
    label
}

/// As text within an HTML-like label, where Graphviz still reads `\N` as the node's name.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' | '<' | '>' | '"' | ']' => format!("&#{};", u32::from(c)),
        '\\' => r"\\".to_owned(),
        _ if is_unprintable(c) => char::REPLACEMENT_CHARACTER.into(),
        _ => c.into(),
    };
    text.chars().map(escape).collect()
}
