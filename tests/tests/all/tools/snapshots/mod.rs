//! A saved or cloned simulation goes on exactly as the original does.

mod any_bytes;
#[cfg(feature = "libraries")]
mod bundled;
#[cfg(feature = "libraries")]
mod library;
mod refusals;
mod round_trips;
mod values;

use std::fs;

use devs_runtime::prelude::*;
use devs_runtime::snapshot::Snapshot;
use devs_runtime::{ErrorKind, MAX_DEPTH};
use serde::{Deserialize, Serialize};

use super::shop::{self, Machine, Shop, Source};
use crate::engines::ENGINES;

/// Written by the first release, from `under_way`. Every later release must read it.
const VERSION_1: &[u8] = include_bytes!("../../../../fixtures/shop-v1.snapshot");

fn under_way() -> Simulation<Shop> {
    let mut sim = Simulation::builder(shop::random()).seed(11).build().unwrap();
    sim.run_until(25.0).unwrap();
    sim
}

#[test]
fn a_run_goes_on_from_any_step_on_either_engine() {
    for engine in ENGINES {
        for model in [shop::regular, shop::random] {
            let mut sim = engine.build(Simulation::builder(model()).seed(5)).unwrap();
            let mut whole = Simulation::builder(model()).seed(5).build().unwrap();
            let all = shop::done_until(&mut whole, 200.0);
            for _ in 0..30 {
                let now = sim.step().unwrap().unwrap();
                let rest: Vec<_> = all.iter().copied().filter(|&(time, _)| time > now).collect();
                let snapshot = sim.snapshot().unwrap();
                let restored = [snapshot.restore(), snapshot.restore_interpreted()];
                for mut copy in restored.map(Result::unwrap).into_iter().chain([sim.clone()]) {
                    assert_eq!((copy.now(), copy.next_event()), (now, sim.next_event()));
                    assert_eq!(shop::done_until(&mut copy, 200.0), rest);
                    assert_eq!(copy.model(), whole.model());
                }
            }
        }
    }
}

#[test]
fn both_engines_write_the_same_bytes() {
    let mut interpreted = Simulation::builder(shop::random()).seed(11).build_interpreted().unwrap();
    interpreted.run_until(25.0).unwrap();
    assert_eq!(
        interpreted.snapshot().unwrap().as_bytes(),
        under_way().snapshot().unwrap().as_bytes()
    );
}

#[test]
fn a_file_of_version_1_goes_on_as_the_run_that_wrote_it() {
    let snapshot = Snapshot::from_bytes(VERSION_1).unwrap();
    assert_eq!((snapshot.model_name(), snapshot.time()), ("Shop", 25.0));
    let done = shop::done_until(&mut snapshot.restore().unwrap(), 300.0);
    assert!(done.len() > 50);
    assert_eq!(done, shop::done_until(&mut under_way(), 300.0));
}

#[test]
fn clones_branch_without_touching_each_other() {
    let mut sim = Simulation::builder(shop::regular()).build().unwrap();
    sim.run_until(1.0).unwrap();
    let mut what_if = sim.clone();
    what_if.inject(|x| x.rush.send(77)).unwrap();
    assert_eq!(shop::done_until(&mut what_if, 7.0), [(4.0, 77), (7.0, 2)]);
    assert_eq!(shop::done_until(&mut sim, 7.0), [(5.0, 1), (7.0, 2)]);
}

#[test]
fn clocks_follow_paths_when_fields_are_reordered() {
    #[coupled]
    #[derive(Serialize, Deserialize)]
    struct Pair {
        a: Source,
        b: Source,
    }
    mod later {
        #[devs_runtime::coupled]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub struct Pair {
            pub b: super::Source,
            pub a: super::Source,
        }
    }
    let pair = Pair { a: shop::random().source, b: shop::random().source };
    let mut sim = Simulation::builder(pair).build().unwrap();
    sim.run_until(20.0).unwrap();
    let mut restored = sim.snapshot().unwrap().restore::<later::Pair>().unwrap();
    sim.run_until(90.0).and(restored.run_until(90.0)).unwrap();
    assert_eq!((&restored.model().a, &restored.model().b), (&sim.model().a, &sim.model().b));
}

#[test]
fn the_zero_time_limit_is_kept() {
    let source = Source { sent: 0, wait: 0.0, random: false };
    let sim = Simulation::builder(source).zero_time_limit(50).build().unwrap();
    let error = sim.snapshot().unwrap().restore::<Source>().unwrap().run().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Illegitimate);
    assert!(error.to_string().contains("more than 50 steps"), "{error}");
}

#[test]
fn the_deepest_model_fits_on_an_ordinary_stack() {
    #[coupled(inputs(job: u32), couplings(job -> i.job, job -> m.job))]
    #[derive(Serialize, Deserialize)]
    struct Level {
        i: Option<Box<Level>>,
        m: Option<Machine>,
    }
    let innermost = Level { i: None, m: Some(Machine::default()) };
    let top = (1..MAX_DEPTH).fold(innermost, |i, _| Level { i: Some(Box::new(i)), m: None });
    let mut sim = Simulation::builder(top).build().unwrap();
    sim.inject(|x| x.job.send(1)).unwrap();
    let mut restored = sim.snapshot().unwrap().restore::<Level>().unwrap();
    assert_eq!(restored.step().unwrap(), Some(3.0));
}

#[test]
fn saving_replaces_the_file_and_leaves_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let (path, other_name) = (folder.path().join("run"), folder.path().join("earlier"));
    let mut sim = under_way();
    sim.save(&path).unwrap();
    fs::hard_link(&path, &other_name).unwrap();
    sim.run_until(30.0).unwrap();
    sim.save(&path).unwrap();
    assert_eq!(Simulation::<Shop>::load(&path).unwrap().now(), 30.0);
    // The earlier file was never written to, so no crash could have spoilt it.
    assert_eq!(Simulation::<Shop>::load(&other_name).unwrap().now(), 25.0);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn saving_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("run"), folder.path().join("latest"));
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&path, &link).unwrap();
    under_way().save(&link).unwrap();
    assert_eq!(Snapshot::read(&path).unwrap().time(), 25.0);
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o600);
}
