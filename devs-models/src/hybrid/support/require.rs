//! Checks of parameters. Blocks make them in `init`, so that the error names the component.

use devs_runtime::Context;

pub fn finite(cx: &mut Context, name: &str, value: f64) {
    if !value.is_finite() {
        refuse(cx, name, "finite", value);
    }
}

pub fn positive(cx: &mut Context, name: &str, value: f64) {
    if !(value > 0.0 && value.is_finite()) {
        refuse(cx, name, "finite and above 0", value);
    }
}

pub fn not_negative(cx: &mut Context, name: &str, value: f64) {
    if !(value >= 0.0 && value.is_finite()) {
        refuse(cx, name, "finite and 0 or more", value);
    }
}

pub fn refuse(cx: &mut Context, name: &str, need: &str, value: f64) {
    cx.fail(format_args!("the {name} must be {need}, but is {value:?}"));
}
