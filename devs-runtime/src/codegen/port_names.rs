//! The checks of a coupling's ends. They run while the user's crate compiles, in a constant,
//! so that their messages can name the wrong port and the nearest right one.
//!
//! A panic here is a compile error. With `#[track_caller]` the compiler shows the user's token, and
//! none of these lines. The type of the bags is a parameter of its own, so that the compiler skips the
//! check of a model whose ports already have an error.

use super::const_text::{Text, contains, nearest};
use super::shapes::Shaped;
use crate::Ports;
use crate::composition::Field;
use crate::message::mail::Mail;
use crate::reflect::Shape;

/// Checks that a coupling can start at `field.port`, or at `field[..].port` if it is `indexed`.
#[track_caller]
pub const fn check_source<F: Field<Shape: Shaped, Outputs = Y>, Y: Mail>(
    field: &str,
    port: &str,
    indexed: bool,
) {
    if matches!(F::Shape::SHAPE, Shape::Population)
        && !indexed
        && contains(F::OwnInputs::NAMES, port)
        && !contains(F::Outputs::NAMES, port)
    {
        let mut text = Text::new();
        text.push(&["a coupling cannot start at `", port, "`, which is an input port of the "]);
        text.push(&[
            "population `",
            field,
            "`; start at a member's output, such as `",
            field,
            "[i].port`",
        ]);
        panic!("{}", text.as_str())
    }
    if indexed == matches!(F::Shape::SHAPE, Shape::Single) {
        refuse_index(F::Shape::SHAPE, field, port);
    }
    if !contains(F::Outputs::NAMES, port) {
        refuse(true, field, port, F::Outputs::NAMES, F::Inputs::NAMES);
    }
}

/// Checks that a coupling can end at `field.port`, or at `field[..].port` if it is `indexed`.
#[track_caller]
pub const fn check_destination<F: Field<Shape: Shaped, Inputs = X>, X: Mail>(
    field: &str,
    port: &str,
    indexed: bool,
) {
    let (own, inputs) = (F::OwnInputs::NAMES, F::Inputs::NAMES);
    match (F::Shape::SHAPE, indexed) {
        (Shape::Single, true) | (Shape::Array, false) => refuse_index(F::Shape::SHAPE, field, port),
        (Shape::Population, false) if contains(own, port) => {}
        (Shape::Population, false) if contains(inputs, port) => {
            refuse_index(Shape::Population, field, port);
        }
        (Shape::Population, false) => refuse(false, field, port, own, &[]),
        _ if contains(inputs, port) => {}
        (Shape::Population, true) if contains(own, port) => {
            let mut text = Text::new();
            text.push(&["`", port, "` is a port of the population itself, so it takes no index: "]);
            text.push(&["`", field, ".", port, "(..)`"]);
            panic!("{}", text.as_str())
        }
        _ => refuse(false, field, port, inputs, F::Outputs::NAMES),
    }
}

/// Checks that a coupling can start at `port` of a model whose port set is `S`.
#[track_caller]
pub const fn check_own_source<S: Ports<Inputs = X>, X: Mail>(port: &str) {
    if !contains(S::Inputs::NAMES, port) {
        refuse(true, "", port, S::Inputs::NAMES, S::Outputs::NAMES);
    }
}

/// Checks that a coupling can end at `port` of a model whose port set is `S`.
#[track_caller]
pub const fn check_own_destination<S: Ports<Outputs = Y>, Y: Mail>(port: &str) {
    if !contains(S::Outputs::NAMES, port) {
        refuse(false, "", port, S::Outputs::NAMES, S::Inputs::NAMES);
    }
}

/// Refuses an index on a single component, and the lack of one on any other shape.
#[track_caller]
const fn refuse_index(shape: Shape, field: &str, port: &str) -> ! {
    let mut text = Text::new();
    text.push(&["`", field, "` is "]);
    match shape {
        Shape::Single => {
            text.push(&["not an array, so it takes no index: `", field, ".", port, "`"])
        }
        Shape::Array => {
            text.push(&["an array, so it needs an index: `", field, "[..].", port]);
            text.push(&["` for every element, or `", field, "[0].", port, "` for one"]);
        }
        Shape::Population => {
            text.push(&[
                "a population, so a member's port needs an index: `",
                field,
                "[..].",
                port,
            ]);
            text.push(&["` for every member, or `", field, "[i].", port, "` for one"]);
        }
    }
    panic!("{}", text.as_str())
}

/// Refuses a port that is not among the `right` ones. `field` is empty for the model's own port.
#[track_caller]
const fn refuse(is_source: bool, field: &str, port: &str, right: &[&str], opposite: &[&str]) -> ! {
    // A coupling starts at a component's output, but at the model's own input.
    let (kind, other_kind) =
        if is_source == field.is_empty() { ("input", "output") } else { ("output", "input") };
    let mut text = Text::new();
    if contains(opposite, port) {
        let verb = if is_source { "start" } else { "end" };
        text.push(&["a coupling cannot ", verb, " at `", port, "`, which is an ", other_kind]);
        text.push(&[" port of "]);
        push_owner(&mut text, field);
        text.push(&["; "]);
        push_ports(&mut text, kind, right);
        if is_source {
            text.push(&["; if the coupling is written backwards, swap its ends"]);
        }
    } else {
        push_owner(&mut text, field);
        text.push(&[" has no ", kind, " port `", port, "`; "]);
        match nearest(right, port) {
            Some(name) => text.push(&["did you mean `", name, "`?"]),
            None => push_ports(&mut text, kind, right),
        }
    }
    panic!("{}", text.as_str())
}

const fn push_owner(text: &mut Text, field: &str) {
    if field.is_empty() {
        text.push(&["this model"]);
    } else {
        text.push(&["the component `", field, "`"]);
    }
}

const fn push_ports(text: &mut Text, kind: &str, mut ports: &[&str]) {
    match ports {
        [] => text.push(&["it has no ", kind, " ports"]),
        [_] => text.push(&["its ", kind, " port is "]),
        _ => text.push(&["its ", kind, " ports are "]),
    }
    while let [port, others @ ..] = ports {
        text.push(&["`", port, if others.is_empty() { "`" } else { "`, " }]);
        ports = others;
    }
}

/// Checks that the component in `field` has each of its `#[required]` ports among those that its
/// parent couples. The names come by value, as each borrowed list would be a constant to compile.
#[track_caller]
pub const fn check_required<F: Field<Shape: Shaped>, const I: usize, const O: usize>(
    field: &str,
    inputs: [&str; I],
    outputs: [&str; O],
) {
    if F::Inputs::REQUIRED.is_empty() && F::Outputs::REQUIRED.is_empty() {
        return;
    }
    let (inputs, outputs): (&[&str], &[&str]) = (&inputs, &outputs);
    // A wrong name has its own error, and may have been meant for the required port.
    let known = [F::Inputs::NAMES, F::OwnInputs::NAMES];
    if first_missing(inputs, &known).is_some()
        || first_missing(outputs, &[F::Outputs::NAMES]).is_some()
    {
        return;
    }
    let (kind, port, before, after) = match (
        first_missing(F::Inputs::REQUIRED, &[inputs]),
        first_missing(F::Outputs::REQUIRED, &[outputs]),
    ) {
        (Some(port), _) => ("input", port, "source -> ", ""),
        (None, Some(port)) => ("output", port, "", " -> destination"),
        (None, None) => return,
    };
    let mut text = Text::new();
    text.push(&["the ", kind, " port `", port, "` of the component `", field, "` is required, "]);
    let dot = if matches!(F::Shape::SHAPE, Shape::Single) { "." } else { "[..]." };
    text.push(&["but nothing is coupled to it; add `", before, field, dot, port, after, "`"]);
    panic!("{}", text.as_str())
}

/// The first of `names` that is in none of the `lists`.
const fn first_missing<'a>(mut names: &[&'a str], lists: &[&[&str]]) -> Option<&'a str> {
    while let [name, others @ ..] = names {
        let mut at = 0;
        while at < lists.len() && !contains(lists[at], name) {
            at += 1;
        }
        if at == lists.len() {
            return Some(name);
        }
        names = others;
    }
    None
}
