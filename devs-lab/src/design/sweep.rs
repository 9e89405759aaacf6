//! The values that one parameter is swept over.

use crate::base::limits;
use crate::base::numbers::{Count, Full};
use crate::base::wording::quoted;
use crate::input::parameter::Parameter;
use crate::input::value::Value;

/// Reads `A,B,C` or `FROM:TO:STEP`.
pub fn parse(parameter: &Parameter, text: &str) -> Result<Vec<Value>, String> {
    if !(parameter.is_numeric() && text.contains(':')) {
        return list(parameter, text.split(','));
    }
    let numbers: Option<Vec<f64>> = text.split(':').map(|part| part.trim().parse().ok()).collect();
    match numbers.as_deref() {
        Some(&[from, to, step]) => range(parameter, from, to, step),
        _ => Err(format!(
            "a range of `{}` is three numbers, FROM:TO:STEP, but this is {}",
            parameter.name,
            quoted(text)
        )),
    }
}

pub(crate) fn list<'a>(
    parameter: &Parameter,
    items: impl IntoIterator<Item = &'a str>,
) -> Result<Vec<Value>, String> {
    let parse = |item: &str| match item.trim() {
        "" => Err(format!("the sweep of `{}` has an empty value", parameter.name)),
        item => parameter.parse(item),
    };
    let values = items.into_iter().map(parse).collect::<Result<Vec<_>, _>>()?;
    if values.is_empty() {
        return Err(format!("the sweep of `{}` has no values", parameter.name));
    }
    Ok(values)
}

/// The numbers that a person would write: `0:1:0.1` has 0.3, not 0.30000000000000004.
pub(crate) fn range(
    parameter: &Parameter,
    from: f64,
    to: f64,
    step: f64,
) -> Result<Vec<Value>, String> {
    let numbers = numbers_in_range(from, to, step)
        .map_err(|cause| format!("the sweep of `{}` {cause}", parameter.name))?;
    numbers.into_iter().map(|number| parameter.parse(&Full(number).to_string())).collect()
}

pub(crate) fn numbers_in_range(from: f64, to: f64, step: f64) -> Result<Vec<f64>, String> {
    let wrong = |cause: &str| Err(cause.to_owned());
    if ![from, to, step].iter().all(|number| number.is_finite()) {
        return wrong("needs finite ends and a finite step");
    }
    if step == 0.0 {
        return wrong("has a step of 0");
    }
    let steps = (to - from) / step;
    if steps < 0.0 {
        let (from, to, step) = (Full(from), Full(to), Full(step));
        return wrong(&format!("never gets from {from} to {to} with a step of {step}"));
    }
    if steps.round() >= limits::POINTS as f64 {
        let count = Count(steps.round() + 1.0);
        return wrong(&format!("has {count} points, past the limit of {}", limits::POINTS));
    }

    let decimals = decimals(from).max(decimals(step));
    let nth = |i: u64| {
        let number = step.mul_add(i as f64, from);
        format!("{number:.decimals$}").parse().unwrap_or(number)
    };
    // A step such as 1/3 has no exact digits, and still has to land on the end.
    let lands = |number: f64| ((number - to) / step).abs() < 1e-9;
    let nearest = steps.round() as u64;
    let overshoots = !lands(nth(nearest)) && (nth(nearest) - to) / step > 0.0;
    let numbers = (0..=nearest - u64::from(overshoots)).map(|i| match nth(i) {
        number if i > 0 && lands(number) => to,
        number => number,
    });
    let numbers: Vec<f64> = numbers.collect();
    if numbers.windows(2).any(|pair| pair[0] == pair[1]) {
        return wrong("has a step too small to change its value");
    }
    Ok(numbers)
}

fn decimals(number: f64) -> usize {
    number.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len())
}
