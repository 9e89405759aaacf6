//! One signal of a dump, whose values come as `Debug` text.

use std::io::{self, Write};

use devs_runtime::trace::Port;

#[derive(Clone, Copy)]
pub(super) enum Type {
    Bit,
    Integer,
    Real,
    Text,
}

impl Type {
    pub fn of_port(port: &Port) -> Option<Self> {
        macro_rules! carries {
            ($($ty:ty),*) => { $(port.carries::<$ty>())||* };
        }
        if carries!(()) {
            None
        } else if carries!(bool) {
            Some(Self::Bit)
        } else if carries!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize) {
            Some(Self::Integer)
        } else if carries!(f32, f64) {
            Some(Self::Real)
        } else {
            Some(Self::Text)
        }
    }

    /// The narrowest type that takes this value.
    pub fn of_text(text: &str) -> Self {
        let takes_it = |ty: &Self| ty.encode(text).is_some();
        [Self::Bit, Self::Integer, Self::Real].into_iter().find(takes_it).unwrap_or(Self::Text)
    }

    /// What stands before the variable's code, if the value is of this type.
    fn encode(self, text: &str) -> Option<String> {
        Some(match self {
            Self::Bit => u8::from(text.parse::<bool>().ok()?).to_string(),
            Self::Integer => {
                let bits = text.parse().or_else(|_| text.parse().map(i64::cast_unsigned));
                format!("b{:b} ", bits.ok()?)
            }
            // An enum's variant may be named `Infinity` or `Nan`, which `parse` would take.
            Self::Real
                if text.starts_with(char::is_alphabetic) && !matches!(text, "inf" | "NaN") =>
            {
                return None;
            }
            Self::Real => format!("r{:?} ", text.parse::<f64>().ok()?),
            Self::Text => format!("s{} ", text.bytes().map(escaped).collect::<String>()),
        })
    }

    fn unknown(self) -> &'static str {
        match self {
            Self::Bit => "x",
            Self::Integer => "bx ",
            Self::Real => "rNaN ",
            Self::Text => "s- ",
        }
    }
}

/// White space would end the value, so all but printable ASCII is written in octal.
fn escaped(byte: u8) -> String {
    match byte {
        b'!'..=b'~' if byte != b'\\' => char::from(byte).into(),
        _ => format!("\\{byte:03o}"),
    }
}

pub(super) struct Variable {
    pub name: String,
    ty: Type,
    /// The short name by which changes refer to the variable. Until it has one, it writes nothing.
    code: String,
    value: String,
}

impl Variable {
    pub fn new(name: String, ty: Type) -> Self {
        Self { name, ty, code: String::new(), value: ty.unknown().to_owned() }
    }

    pub fn starting_at(self, text: &str) -> Self {
        Self { value: self.encode(text), ..self }
    }

    /// Takes the next code and writes the first value, unless it has done so.
    pub fn introduce(&mut self, codes: &mut usize, out: &mut dyn Write) -> io::Result<()> {
        if !self.code.is_empty() {
            return Ok(());
        }
        // Letters only, so that no code looks like a keyword, a time or a digit of the value.
        const LETTERS: &[u8] = b"ACDEFGHIJKLMNOPQTUVWYacdefghijklmnopqtuvwy";
        let higher = |number: &usize| (number / LETTERS.len()).checked_sub(1);
        let digits = std::iter::successors(Some(*codes), higher);
        self.code = digits.map(|number| char::from(LETTERS[number % LETTERS.len()])).collect();
        *codes += 1;
        self.write(out)
    }

    pub fn declare(&self, name: &str, out: &mut dyn Write) -> io::Result<()> {
        let ty = match self.ty {
            Type::Bit => "wire 1",
            Type::Integer => "integer 64",
            Type::Real => "real 64",
            Type::Text => "string 1",
        };
        writeln!(out, "$var {ty} {} {name} $end", self.code)
    }

    /// Writes the value if it is new.
    pub fn set(&mut self, text: &str, out: &mut dyn Write) -> io::Result<()> {
        let value = self.encode(text);
        if value == self.value {
            return Ok(());
        }
        self.value = value;
        self.write(out)
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.code.is_empty() { Ok(()) } else { writeln!(out, "{}{}", self.value, self.code) }
    }

    fn encode(&self, text: &str) -> String {
        self.ty.encode(text).unwrap_or_else(|| self.ty.unknown().to_owned())
    }
}
