//! `devs list`.

use crate::command::devs;

#[test]
fn the_list_gives_models_parameters_defaults_and_metrics() {
    let list = devs("list").output();
    for word in ["ring", "nodes", "1024", "fired", "received"] {
        assert!(list.contains(word), "{word} is not in\n{list}");
    }
}
