//! The macros on random arguments: sound ones, and the same with tokens lost, added or replaced.

// A crate of macros can export nothing else, so its modules are compiled here once more.
#[path = "../../src/check/mod.rs"]
mod check;
#[allow(dead_code)]
#[path = "../../src/expand/mod.rs"]
mod expand;
mod manual;
#[path = "../../src/parse/mod.rs"]
mod parse;
#[path = "../../../fuzz/checks/coupling_language.rs"]
mod property;
#[path = "../../src/syntax/mod.rs"]
mod syntax;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};
use proptest::test_runner::{Config, RngSeed};

use self::property::expands_to_rust;

/// Spaces part the tokens that a mutation may touch.
const COUPLINGS: &[&str] = &[
    "job -> a . input",
    "a . out ( m ) -> b . job ( m . len ( ) )",
    "a . out ( & v ) -> row [ v % self . row . len ( ) ] . input if v > self . limit",
    "b . done -> row [ .. ] . input",
    "row [ i ] . out -> row [ j ] . input for j in self . around ( i )",
    "row [ 0 ] . out ( Some ( m ) | Ok ( m ) ) -> done ( Box :: new ( m ) )",
    "row [ LAST ] . out -> a . input for _ in 0 .. 2 if let Some ( k ) = f ( )",
    "#[allow(unused)] row [ .. ] . out -> b . r#in",
];

const TOKENS: &[&str] = &[
    "",
    "",
    "",
    ",",
    ";",
    ".",
    "..",
    "->",
    "=>",
    "=",
    ":",
    "&",
    "|",
    "<",
    ">",
    "_",
    "'a",
    "0",
    "1.5",
    "\"é\"",
    "()",
    "[]",
    "{}",
    "[0]",
    "(m)",
    "a",
    "row",
    "limit",
    "job",
    "é",
    "r#fn",
    "self",
    "Self",
    "crate",
    "for",
    "in",
    "if",
    "let",
    "pub",
    "dyn",
    "inputs",
    "select",
    "ports",
    "ports = Stage,",
    "#[required]",
    "#[cfg(test)]",
    "#[cfg()]",
    "#[cfg_attr(test, required)]",
    "#[doc = \"\"]",
    "#",
];

fn sound_arguments() -> impl Strategy<Value = String> {
    let formalism = select(&["", "select ( b , a )", "select = | _ , _ | 0"][..]);
    (subsequence(COUPLINGS, 0..4), formalism).prop_map(|(couplings, formalism)| {
        let ports = "inputs ( #[required] job : T ) , outputs ( done : Box < T > , )";
        format!("{ports} , couplings ( {} ) , {formalism}", couplings.join(" , "))
    })
}

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2003), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(config(20))]

    #[test]
    fn sound_arguments_give_no_error(arguments in sound_arguments()) {
        prop_assert!(!expands_to_rust(&arguments).unwrap().contains("compile_error"));
    }
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn spoilt_arguments_still_give_rust(
        arguments in sound_arguments(),
        edits in vec((any::<Index>(), select(TOKENS), any::<bool>()), 1..4),
    ) {
        let mut tokens: Vec<&str> = arguments.split(' ').collect();
        for (place, token, replaces) in edits {
            let at = place.index(tokens.len());
            // The compiler refuses unbalanced brackets before any macro sees them.
            if replaces && !["(", ")", "[", "]"].contains(&tokens[at]) {
                tokens.remove(at);
            }
            tokens.insert(at, token);
        }
        prop_assert!(expands_to_rust(&tokens.join(" ")).is_some());
    }
}
