#![no_main]

// A crate of macros can export nothing else, so its modules are compiled here once more.
#[path = "../../devs-macros/src/check/mod.rs"]
mod check;
#[path = "../checks/coupling_language.rs"]
mod coupling_language;
#[allow(dead_code)]
#[path = "../../devs-macros/src/expand/mod.rs"]
mod expand;
#[path = "../../devs-macros/src/parse/mod.rs"]
mod parse;
#[path = "../../devs-macros/src/syntax/mod.rs"]
mod syntax;

// Like the compiler's own parser, syn's recurses once for each level of an expression. The limit
// keeps that within the stack.
libfuzzer_sys::fuzz_target!(|text: &str| {
    if text.len() <= 600 {
        coupling_language::expands_to_rust(text);
    }
});
