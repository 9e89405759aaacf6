//! A sketch as a Mermaid flowchart. Its nodes have no ports, so an arrow's label names them.

use std::fmt::{self, Display, Formatter};

use super::sketch::{Arrow, Block, BlockKind, PortRef, Sketch, Visit};
use crate::base::printable::is_unprintable;

pub(super) struct Mermaid<'a>(pub &'a Sketch);

impl Display for Mermaid<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "flowchart LR")?;
        for (level, visit) in self.0.walk() {
            let indent = "  ".repeat(level + 1);
            match visit {
                Visit::Enter(id, block) => subgraph(f, &indent, id, block)?,
                Visit::Leave => writeln!(f, "{indent}end")?,
                Visit::Leaf(id, block) => {
                    let label = label(block.heading(), "<br>");
                    match block.kind {
                        BlockKind::Atomic => writeln!(f, "{indent}b{id}[{label}]")?,
                        BlockKind::Open | BlockKind::Closed => {
                            writeln!(f, "{indent}b{id}[[{label}]]")?
                        }
                        BlockKind::Absent => {
                            writeln!(f, "{indent}b{id}[{label}]")?;
                            writeln!(f, "{indent}style b{id} stroke-dasharray: 4")?;
                        }
                    }
                }
            }
        }
        self.0.arrows.iter().try_for_each(|arrow| self.arrow(f, arrow))
    }
}

impl Mermaid<'_> {
    fn arrow(&self, f: &mut Formatter<'_>, arrow: &Arrow) -> fmt::Result {
        let ((from, output), (to, input)) = (self.end(arrow.from), self.end(arrow.to));
        let ports = [output, input].into_iter().flatten().collect::<Vec<_>>().join(" → ");
        let lines = || [&ports].into_iter().chain(&arrow.notes).filter(|line| !line.is_empty());
        match lines().next() {
            None => writeln!(f, "  {from} --> {to}"),
            Some(_) => {
                writeln!(f, "  {from} -->|{}| {to}", label(lines(), "<br>"))
            }
        }
    }

    /// The node, and the port's name unless the port is that node.
    fn end(&self, end: PortRef) -> (String, Option<&str>) {
        let block = end.block;
        if self.0.blocks[block].kind == BlockKind::Open {
            (format!("b{block}_{}", end.label()), None)
        } else {
            (format!("b{block}"), Some(self.0.port(end).name))
        }
    }
}

fn subgraph(f: &mut Formatter<'_>, indent: &str, id: usize, block: &Block) -> fmt::Result {
    // Mermaid leaves room for a title of one line.
    writeln!(f, "{indent}subgraph b{id}[{}]", label(block.heading(), " · "))?;
    for (side, ports) in [('i', &block.inputs), ('o', &block.outputs)] {
        for (position, port) in ports.iter().enumerate() {
            writeln!(f, "{indent}  b{id}_{side}{position}([{}])", label([port.name], ""))?;
        }
    }
    Ok(())
}

fn label(lines: impl IntoIterator<Item: AsRef<str>>, separator: &str) -> String {
    let lines: Vec<String> = lines.into_iter().map(|line| escaped(line.as_ref())).collect();
    format!("\"{}\"", lines.join(separator))
}

/// A label is read as Markdown and HTML. Whatever either could act on becomes an entity.
fn escaped(text: &str) -> String {
    const DIRECTION: [char; 9] = ['d', 'i', 'r', 'e', 'c', 't', 'i', 'o', 'n'];
    let chars: Vec<char> = text.chars().collect();
    let in_word = |at: usize| chars.get(at).is_some_and(|c| c.is_alphanumeric());
    let escape = |(at, &c): (usize, &char)| {
        let is_plain = match c {
            '_' => in_word(at.wrapping_sub(1)) && in_word(at + 1),
            ']' => chars.get(at + 1) != Some(&'('),
            '-' | '+' | '=' => at > 0,
            '.' | ')' => at == 0 || !chars[..at].iter().all(char::is_ascii_digit),
            '"' | '#' | '&' | '<' | '>' | '`' | '*' | '~' | '\\' | '|' | '$' | '%' | ':' | ';' => {
                false
            }
            // Mermaid takes any line with `direction TB` in it for that statement.
            _ if c.is_whitespace() && chars[..at].ends_with(&DIRECTION) => false,
            _ => !is_unprintable(c),
        };
        if is_plain { c.into() } else { format!("#{};", u32::from(c)) }
    };
    chars.iter().enumerate().map(escape).collect()
}
