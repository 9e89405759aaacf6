//! A sketch as a Mermaid flowchart. Its nodes have no ports, so a wire's label names them.

use std::fmt::{self, Display, Formatter};

use super::sketch::{Block, Look, Pin, Sketch, Visit, Wire};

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
                    match block.look {
                        Look::Atomic => writeln!(f, "{indent}b{id}[{label}]")?,
                        Look::Open | Look::Closed => writeln!(f, "{indent}b{id}[[{label}]]")?,
                        Look::Absent => {
                            writeln!(f, "{indent}b{id}[{label}]")?;
                            writeln!(f, "{indent}style b{id} stroke-dasharray: 4")?;
                        }
                    }
                }
            }
        }
        self.0.wires.iter().try_for_each(|wire| self.wire(f, wire))
    }
}

impl Mermaid<'_> {
    fn wire(&self, f: &mut Formatter<'_>, wire: &Wire) -> fmt::Result {
        let ((from, output), (to, input)) = (self.pin(wire.from), self.pin(wire.to));
        let ports = [output, input].into_iter().flatten().collect::<Vec<_>>().join(" → ");
        let lines = || [&ports].into_iter().chain(&wire.notes).filter(|line| !line.is_empty());
        match lines().next() {
            None => writeln!(f, "  {from} --> {to}"),
            Some(_) => {
                writeln!(f, "  {from} -->|{}| {to}", label(lines().map(String::as_str), "<br>"))
            }
        }
    }

    /// The node, and the port's name unless the port is that node.
    fn pin(&self, pin: Pin) -> (String, Option<&str>) {
        let block = pin.block;
        if self.0.blocks[block].look == Look::Open {
            (format!("b{block}_{}", pin.label()), None)
        } else {
            (format!("b{block}"), Some(self.0.port(pin).name))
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

fn label<'a>(lines: impl IntoIterator<Item = &'a str>, separator: &str) -> String {
    format!("\"{}\"", lines.into_iter().map(escaped).collect::<Vec<_>>().join(separator))
}

/// A label is read as Markdown and HTML. Whatever either could act on becomes an entity.
fn escaped(text: &str) -> String {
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
            _ => !c.is_control(),
        };
        if is_plain { c.into() } else { format!("#{};", u32::from(c)) }
    };
    chars.iter().enumerate().map(escape).collect()
}
