//! What the compiler says about each mistake. To accept new texts, run with `TRYBUILD=overwrite`
//! and read the difference.

use std::fs;

#[rustversion::attr(not(stable(1.95)), ignore = "the texts are those of Rust 1.95")]
#[test]
fn each_mistake_gives_one_error_with_its_expected_text() {
    trybuild::TestCases::new().compile_fail("tests/cases/*.rs");

    // Overwriting the texts must not let a second error in. Each wrong line is marked.
    for entry in fs::read_dir("tests/cases").unwrap() {
        let case = entry.unwrap().path();
        if case.extension().is_some_and(|extension| extension == "rs") {
            let source = fs::read_to_string(&case).unwrap();
            let marked = (1..).zip(source.lines()).filter(|(_, line)| line.ends_with("// wrong"));
            let marked: Vec<usize> = marked.map(|(number, _)| number).collect();
            let text = fs::read_to_string(case.with_extension("stderr")).unwrap();
            assert_eq!(blamed_lines(&text), marked, "{}", case.display());
            assert_eq!(internals_in(&text), [""; 0], "{}", case.display());
        }
    }
}

/// Whatever a message shows of the runtime's source, of generated names, or of the compiler's view
/// of a port as a field.
fn internals_in(text: &str) -> Vec<&str> {
    let is_internal = |line: &&str| {
        let is_place = line.trim_start().starts_with("-->") || line.trim_start().starts_with(":::");
        let words = ["__private", "__devs", "__Devs", "PortsOf", "codegen::", "no field"];
        (is_place && !line.contains("tests/cases/") && !line.contains(" src/lib.rs"))
            || words.iter().any(|word| line.contains(word))
    };
    // The compiler always quotes the supertrait that an `impl Atomic` lacks. That mistake is not
    // one of wiring.
    let end = text.find("note: required by a bound in `devs_runtime::Atomic`");
    text[..end.unwrap_or(text.len())].lines().filter(is_internal).collect()
}

/// The line of each error or warning, in ascending order.
fn blamed_lines(text: &str) -> Vec<usize> {
    let mut blamed = Vec::new();
    let mut lines = text.lines();
    while lines.any(|line| line.starts_with("error") || line.starts_with("warning")) {
        let place = lines.find(|line| line.trim_start().starts_with("-->")).unwrap();
        blamed.push(place.split(':').nth(1).unwrap().parse().unwrap());
    }
    blamed.sort_unstable();
    blamed
}
