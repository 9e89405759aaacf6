//! A snapshot that cannot give the same run is refused, with the reason.

use std::cell::RefCell;
use std::{fs, io};

use devs_runtime::Model;
use devs_runtime::prelude::*;
use devs_runtime::snapshot::{ErrorKind, Snapshot, WriteOnly};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Machine, Shop, Source, VERSION_1, under_way};

#[test]
fn a_file_cut_anywhere_is_truncated() {
    for length in 0..VERSION_1.len() {
        let error = Snapshot::from_bytes(&VERSION_1[..length]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Truncated, "{error}");
    }
    let error = Snapshot::from_bytes(&VERSION_1[..100]).unwrap_err();
    let expected = format!("the snapshot is cut short: it has 100 of {} bytes", VERSION_1.len());
    assert_eq!(error.to_string(), expected);
}

#[test]
fn any_flipped_bit_or_added_byte_is_noticed() {
    for bit in 0..VERSION_1.len() * 8 {
        let mut bytes = VERSION_1.to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        let expected = if bit < 64 { ErrorKind::NotASnapshot } else { ErrorKind::Altered };
        assert_eq!(Snapshot::from_bytes(bytes).unwrap_err().kind(), expected);
    }
    let longer = Snapshot::from_bytes([VERSION_1, b"\n"].concat());
    assert_eq!(longer.unwrap_err().kind(), ErrorKind::Altered);
}

#[test]
fn a_later_format_is_named() {
    // Version 3 with an empty body. The last four bytes are zlib's CRC-32 of the others.
    let header = b"DEVSSNAP\x03\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xf8\x20\x4f\x32";
    let error = Snapshot::from_bytes(header).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Version);
    assert!(error.to_string().contains("has version 3 of the format"), "{error}");
}

fn misfit<M: Model + Serialize + DeserializeOwned>(snapshot: &Snapshot) -> String {
    let error = snapshot.restore::<M>().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OtherModel);
    error.to_string().replace("the snapshot does not fit this model: ", "")
}

/// Has the fields of a `Machine`.
#[atomic]
#[derive(Serialize, Deserialize)]
struct Lookalike {
    job: Option<u32>,
    timer: Timer,
}

impl Atomic for Lookalike {}

/// Versions of one model, each a type named `Line`.
macro_rules! versions {
    ($($version:ident { $($fields:tt)* })*) => {$(
        mod $version {
            use super::*;

            #[coupled]
            #[derive(Serialize, Deserialize)]
            pub struct Line { $($fields)* }
        }
    )*};
}

versions! {
    saved { pub first: Machine, #[param] pub shift: u32 }
    other_type { first: Lookalike, #[param] shift: u32 }
    other_state { first: Source, #[param] shift: u32 }
    lost_field { first: Machine }
    lost_component { #[param] first: Machine, #[param] shift: u32 }
    new_component { first: Machine, #[serde(default)] second: Machine, #[param] shift: u32 }
}

#[test]
fn another_model_is_refused_at_the_place_where_it_differs() {
    let sim = Simulation::builder(saved::Line { first: Machine::default(), shift: 1 }).build();
    let saved = sim.unwrap().snapshot().unwrap();
    assert_eq!(misfit::<Shop>(&saved), "the root model was saved as `Line`, but is `Shop`");
    assert_eq!(
        misfit::<other_type::Line>(&saved),
        "`first` was saved as `Machine`, but is `Lookalike`"
    );
    assert_eq!(misfit::<other_state::Line>(&saved), "in `first`: missing field `sent`");
    assert_eq!(misfit::<lost_field::Line>(&saved), "the model has no field `shift`");
    assert_eq!(misfit::<lost_component::Line>(&saved), "the model has no component `first`");
    assert_eq!(misfit::<new_component::Line>(&saved), "`second` was not saved");
}

#[atomic]
#[derive(Default, Serialize, Deserialize)]
struct Forgetful {
    #[serde(skip)]
    timer: Timer,
    notes: Vec<RefCell<u8>>,
}

impl Atomic for Forgetful {
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
}

#[test]
fn a_skipped_time_advance_is_noticed() {
    let sim = Simulation::builder(Forgetful { timer: Timer::new(4.0), notes: Vec::new() }).build();
    let (sim, cause) = (sim.unwrap(), "the time advance of the root model was 4 and is now inf");
    let error = sim.snapshot().unwrap_err();
    assert!(error.kind() == ErrorKind::Unsavable && error.to_string().contains(cause), "{error}");
    let unchecked = WriteOnly::snapshot(&sim).unwrap();
    assert!(misfit::<Forgetful>(&unchecked).starts_with(cause));
}

#[test]
fn a_save_that_fails_keeps_the_earlier_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    fs::write(&path, VERSION_1).unwrap();

    let mut failed = under_way();
    failed.inject(|x| x.rush.send(999)).unwrap_err();
    let error = failed.save(&path).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsavable);
    assert!(error.to_string().ends_with("jammed"), "{error}");

    let model = Forgetful { notes: vec![RefCell::new(0); 2], ..Forgetful::default() };
    let sim = Simulation::builder(model).build().unwrap();
    let _in_use = sim.model().notes[1].borrow_mut();
    let error = sim.save(&path).unwrap_err().to_string();
    assert!(error.starts_with("the model cannot be saved: in `notes[1]`: "), "{error}");

    assert_eq!(fs::read(&path).unwrap(), VERSION_1);
}

#[test]
fn an_error_of_the_file_names_it() {
    let folder = tempfile::tempdir().unwrap();
    let missing = folder.path().join("nowhere/run");
    for error in [Simulation::<Shop>::load(&missing).err(), under_way().save(&missing).err()] {
        let error = error.unwrap();
        assert_eq!((error.kind(), error.io_kind()), (ErrorKind::Io, Some(io::ErrorKind::NotFound)));
        assert!(error.to_string().starts_with(missing.to_str().unwrap()), "{error}");
    }
    let error = under_way().save(&folder).unwrap_err();
    assert!(error.to_string().ends_with("not a regular file"), "{error}");

    let table = folder.path().join("results.csv");
    fs::write(&table, "metric,value\n").unwrap();
    assert_eq!(Snapshot::read(table).unwrap_err().kind(), ErrorKind::NotASnapshot);
}
