//! The tutorial's code is the example `car_wash`, which the tests compile and run.

#[test]
fn the_blocks_of_the_tutorial_add_up_to_its_example() {
    let page = include_str!("../../../docs/tutorial.md").replace('\r', "");
    let example = include_str!("../../../devs-lab/examples/car_wash.rs").replace('\r', "");
    let blocks = page.split("```rust\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let (_header, code) = example.split_once("\n\n").unwrap();
    assert_eq!(Vec::from_iter(blocks).join("\n"), code);
}
