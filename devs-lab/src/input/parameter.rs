//! What a study's parameters are, and how their values are read and checked.

use std::ops::{Bound, RangeBounds};

use crate::base::names;
use crate::base::numbers::Full;
use crate::base::wording::quoted;
use crate::input::rates::Rates;
use crate::input::times::Times;
use crate::input::value::{Field, Kind, Value};

/// A struct whose fields are a study's parameters. Derive it, which also gives `Default`.
///
/// A field is an `f64`, a whole number, a `bool`, a `String`, [`Times`], [`Rates`], an `Option` of
/// one of these, or any `PartialEq` type with `choices`. Its doc comment appears in `list`.
///
/// | In `#[param(..)]` | Meaning |
/// |---|---|
/// | `default = 0.5` | An expression of the field's type. Without it, the type's own default. |
/// | `min = 0`, `max = 1` | Bounds that are allowed themselves. |
/// | `above = 0`, `below = 1` | Bounds that are not. |
/// | `choices(Order::Fifo, "last-first" = Order::Lifo)` | The values allowed. A bare variant goes by its name in lower case. |
///
/// ```
/// use devs_lab::{Parameters, Times};
///
/// #[derive(PartialEq)]
/// enum Order {
///     Fifo,
///     Lifo,
/// }
///
/// #[derive(Parameters)]
/// struct Shop {
///     /// Customers served in an hour.
///     #[param(default = 12.0, above = 0)]
///     service_rate: f64,
///     /// Places to wait; no limit if unset.
///     #[param(min = 1)]
///     seats: Option<usize>,
///     /// Who is served next.
///     #[param(default = Order::Fifo, choices(Order::Fifo, Order::Lifo))]
///     order: Order,
///     /// A log of arrival times to replay.
///     arrivals: Option<Times>,
/// }
///
/// assert_eq!(Shop::default().service_rate, 12.0);
/// ```
#[diagnostic::on_unimplemented(note = "put `#[derive(devs_lab::Parameters)]` on `{Self}`")]
pub trait Parameters: Sized + 'static {
    #[doc(hidden)]
    fn __declare() -> Vec<Parameter>;

    #[doc(hidden)]
    fn __from_values(values: &[Value]) -> Self;
}

/// For a study with no parameters.
impl Parameters for () {
    fn __declare() -> Vec<Parameter> {
        Vec::new()
    }

    fn __from_values(_: &[Value]) -> Self {}
}

/// One field of a struct of [`Parameters`].
#[derive(Clone, Debug)]
pub struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) doc: &'static str,
    pub(crate) default: Value,
    pub(crate) kind: Kind,
    optional: bool,
    range: (Bound<f64>, Bound<f64>),
}

#[allow(missing_docs, reason = "each is a key of `#[param(..)]`")]
impl Parameter {
    pub fn new<T: Field>(name: &'static str, doc: &'static str, default: &T) -> Self {
        let range = (Bound::Unbounded, Bound::Unbounded);
        Self { name, doc, default: default.to_value(), kind: T::KIND, optional: T::OPTIONAL, range }
    }

    pub fn choice<T: PartialEq>(
        name: &'static str,
        doc: &'static str,
        choices: &[(&'static str, T)],
        default: &T,
    ) -> Self {
        let Some((default, _)) = choices.iter().find(|(_, value)| value == default) else {
            panic!("the default of `{name}` is not among its choices");
        };
        let kind = Kind::Choice(choices.iter().map(|&(name, _)| name).collect());
        Self { kind, ..Self::new(name, doc, &(*default).to_owned()) }
    }

    pub fn min(self, bound: f64) -> Self {
        Self { range: (Bound::Included(bound), self.range.1), ..self }
    }

    pub fn above(self, bound: f64) -> Self {
        Self { range: (Bound::Excluded(bound), self.range.1), ..self }
    }

    pub fn max(self, bound: f64) -> Self {
        Self { range: (self.range.0, Bound::Included(bound)), ..self }
    }

    pub fn below(self, bound: f64) -> Self {
        Self { range: (self.range.0, Bound::Excluded(bound)), ..self }
    }
}

impl Parameter {
    pub(crate) fn is_numeric(&self) -> bool {
        matches!(self.kind, Kind::Number | Kind::Whole(..))
    }

    /// The value that a user's text stands for.
    pub(crate) fn parse(&self, text: &str) -> Result<Value, String> {
        let (name, text) = (self.name, text.trim());
        if self.optional && (text.is_empty() || text.eq_ignore_ascii_case("none")) {
            return Ok(Value::None);
        }
        let in_parameter = |cause| format!("`{name}`: {cause}");
        let value = match &self.kind {
            Kind::Number => text.parse().ok().map(|number: f64| Value::Number(number + 0.0)),
            Kind::Whole(..) => parse_whole(text).map(Value::Whole),
            Kind::Flag => parse_flag(text).map(Value::Flag),
            Kind::Text => Some(Value::Text(text.to_owned())),
            Kind::Choice(choices) => {
                let found = names::find("value", text, choices.iter().copied());
                let position = found.map_err(|cause| format!("`{name}`: {cause}"))?;
                Some(Value::Text(choices[position].to_owned()))
            }
            Kind::Times => Some(Times::read(text).map_err(in_parameter)?.to_value()),
            Kind::Rates => Some(Rates::read(text).map_err(in_parameter)?.to_value()),
        };
        value.filter(|value| self.allows(value)).ok_or_else(|| {
            let given = if text.is_empty() { "empty".to_owned() } else { quoted(text) };
            let limit = match (&self.kind, text.parse::<f64>(), self.range.1) {
                (&Kind::Whole(_, most), Ok(number), Bound::Unbounded) if number >= most as f64 => {
                    format!(", past the limit of {most}")
                }
                _ => String::new(),
            };
            format!("`{name}` must be {}, but is {given}{limit}", self.allowed())
        })
    }

    pub(crate) fn allows(&self, value: &Value) -> bool {
        if let (Kind::Whole(least, most), Value::Whole(whole)) = (&self.kind, value)
            && !(least..=most).contains(&whole)
        {
            return false;
        }
        value.as_number().is_none_or(|number| number.is_finite() && self.range.contains(&number))
    }

    /// The values allowed, in words.
    pub(crate) fn allowed(&self) -> String {
        let values = match &self.kind {
            Kind::Number => numbers("a number", self.range),
            Kind::Whole(0, _) if self.range.0 == Bound::Unbounded => {
                numbers("a whole number", (Bound::Included(0.0), self.range.1))
            }
            Kind::Whole(..) => numbers("a whole number", self.range),
            Kind::Flag => "true or false".to_owned(),
            Kind::Text => "text".to_owned(),
            Kind::Choice(choices) => format!("one of {}", choices.join(", ")),
            Kind::Times => "a CSV file of times".to_owned(),
            Kind::Rates => "a CSV file of rates".to_owned(),
        };
        if self.optional { format!("{values}, or none") } else { values }
    }
}

fn numbers(noun: &str, range: (Bound<f64>, Bound<f64>)) -> String {
    use Bound::{Excluded, Included, Unbounded};
    match (range.0.map(Full), range.1.map(Full)) {
        (Unbounded, Unbounded) => noun.to_owned(),
        (Included(low), Unbounded) => format!("{noun} of {low} or more"),
        (Excluded(low), Unbounded) => format!("{noun} above {low}"),
        (Unbounded, Included(high)) => format!("{noun} of at most {high}"),
        (Unbounded, Excluded(high)) => format!("{noun} below {high}"),
        (Included(low), Included(high)) => format!("{noun} from {low} to {high}"),
        (Included(low), Excluded(high)) => format!("{noun} from {low} to below {high}"),
        (Excluded(low), Included(high)) => format!("{noun} above {low} and at most {high}"),
        (Excluded(low), Excluded(high)) => format!("{noun} above {low} and below {high}"),
    }
}

pub(crate) fn parse_flag(text: &str) -> Option<bool> {
    match text.to_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Some(true),
        "false" | "no" | "off" | "0" => Some(false),
        _ => None,
    }
}

/// Reads a whole number, which may also be written as `1e6` or `3.0`.
pub(crate) fn parse_whole(text: &str) -> Option<i64> {
    text.parse().ok().or_else(|| {
        let number: f64 = text.parse().ok()?;
        (number.fract() == 0.0 && number.abs() < i64::MAX as f64).then_some(number as i64)
    })
}

/// The choice that a checked value names.
pub fn chosen<T, const N: usize>(choices: [(&str, T); N], value: &Value) -> T {
    let is_named = |name: &str| matches!(value, Value::Text(text) if text == name);
    choices.into_iter().find(|(name, _)| is_named(name)).expect("the value was checked").1
}
