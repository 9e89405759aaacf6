//! Snapshots of variants and of boxes.

use devs_runtime::prelude::*;
use devs_runtime::snapshot::{ErrorKind, Snapshot};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Bench, Hall, Lathe, Stage, boxes, hall, variants};
use crate::engines::both;

fn goes_on_alike<M: Fits<Stage> + Serialize + DeserializeOwned>(systems: fn() -> Vec<M>) {
    for mut sim in both(|| hall(systems())) {
        sim.run_until(10.0).unwrap();
        let saved = Snapshot::from_bytes(sim.snapshot().unwrap().into_bytes()).unwrap();
        sim.run_until(30.0).unwrap();
        assert!(sim.model().customer.back.last() > Some(&20.0));
        for restored in [saved.restore::<Hall<M>>(), saved.restore_interpreted()] {
            let mut restored = restored.unwrap();
            restored.run_until(30.0).unwrap();
            assert_eq!(restored.model().customer.back, sim.model().customer.back);
        }
    }

    let mut root = Simulation::builder(systems().remove(1)).build().unwrap();
    root.inject(|x| x.job.send(())).unwrap();
    let restored = root.snapshot().unwrap().restore::<M>().unwrap();
    assert_eq!(restored.next_event(), root.next_event());
}

#[test]
fn variants_are_saved_as_any_enum_is() {
    goes_on_alike(variants);
}

#[test]
fn boxes_are_saved_under_the_names_of_registered_types() {
    AnyModel::<Stage>::register::<Lathe>();
    AnyModel::<Stage>::register::<Bench>();
    AnyModel::<Stage>::register::<Lathe>();
    goes_on_alike(boxes);
    let json = serde_json::to_value(&boxes()[1]).unwrap();
    assert_eq!(json["Bench"]["fine"]["served"], 0);
}

#[test]
fn a_type_that_is_not_registered_is_refused_by_name() {
    #[atomic(ports = Stage)]
    #[derive(Serialize, Deserialize)]
    struct Drill;
    impl Atomic for Drill {}

    let fix = "AnyModel::<Stage>::register::<Drill>()";
    let sim = Simulation::builder(hall(vec![AnyModel::new(Drill)])).build().unwrap();
    let error = sim.snapshot().unwrap_err();
    assert!(error.kind() == ErrorKind::Unsavable && error.to_string().contains(fix), "{error}");
    let error = serde_json::from_str::<AnyModel<Stage>>(r#"{"Drill":null}"#).unwrap_err();
    assert!(error.to_string().contains(fix), "{error}");
}

#[test]
fn two_types_of_one_name_are_never_taken_for_each_other() {
    macro_rules! saw {
        ($module:ident) => {
            mod $module {
                use super::*;
                #[atomic(ports = Stage)]
                #[derive(Serialize, Deserialize)]
                pub(super) struct Saw;
                impl Atomic for Saw {}
            }
        };
    }
    saw!(wood);
    saw!(metal);
    let refusal = |any: AnyModel<Stage>| serde_json::to_string(&any).unwrap_err().to_string();
    AnyModel::<Stage>::register::<wood::Saw>();
    assert!(refusal(AnyModel::new(metal::Saw)).contains("not registered"));
    AnyModel::<Stage>::register::<metal::Saw>();
    assert!(refusal(AnyModel::new(wood::Saw)).contains("rename one"));
}
