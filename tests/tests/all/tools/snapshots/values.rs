//! Whatever serde can express comes back as it was.

use std::collections::BTreeMap;
use std::ffi::CString;
use std::fmt::Debug;
use std::net::Ipv4Addr;

use devs_runtime::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[atomic]
#[derive(Serialize, Deserialize)]
struct Holder<T>(T);

impl<T> Atomic for Holder<T> {}

fn round_trip<T: Serialize + DeserializeOwned>(value: T) -> T {
    let snapshot = Simulation::builder(Holder(value)).build().unwrap().snapshot().unwrap();
    snapshot.restore::<Holder<T>>().unwrap().into_model().0
}

fn survives<T: Serialize + DeserializeOwned + Clone + PartialEq + Debug>(value: T) {
    assert_eq!(round_trip(value.clone()), value);
}

#[test]
fn floats_keep_their_bits() {
    let odd_nan = f64::from_bits(0xFFF8_0000_DEAD_BEEF);
    let doubles = [NEVER, -NEVER, -0.0, 0.1, 5e-324, f64::MAX, f64::NAN, odd_nan];
    let singles = [0.1, f32::from_bits(0x7FC0_1234)];
    let (doubles_back, singles_back) = round_trip((doubles, singles));
    assert_eq!(doubles_back.map(f64::to_bits), doubles.map(f64::to_bits));
    assert_eq!(singles_back.map(f32::to_bits), singles.map(f32::to_bits));
}

#[test]
fn integers_of_every_width_survive() {
    let edges = (0..127).flat_map(|bits| [(1_i128 << bits) - 1, 1 << bits]);
    let signed: Vec<i128> = edges.chain([23, 24]).flat_map(|n| [n, -n, -n - 1]).collect();
    survives((signed, i128::MIN, u128::MAX, u64::MAX, i64::MIN, i8::MIN));
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Shape {
    Unit,
    Newtype(Option<()>),
    Tuple(u8, char),
    Struct { name: String, bytes: CString },
}

#[test]
fn options_enums_and_keys_of_any_type_survive() {
    let shapes = [
        Shape::Unit,
        Shape::Newtype(None),
        Shape::Newtype(Some(())),
        Shape::Tuple(1, 'é'),
        Shape::Struct { name: "ü\0".repeat(200), bytes: c"\xff".into() },
    ];
    let options = [None, Some(None), Some(Some(None)), Some(Some(Some(true))), Some(None)];
    survives(shapes.into_iter().zip(options).collect::<BTreeMap<_, _>>());
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Address(Ipv4Addr),
    Pair(Option<Option<u8>>, Option<()>),
    Tagged(Tagged),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Tagged {
    Idle,
    Busy {
        until: Time,
        #[serde(flatten)]
        more: BTreeMap<String, Shape>,
    },
}

/// Writes its tag, and never reads it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
struct Labelled {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    values: Vec<Untagged>,
}

#[test]
fn serdes_attributes_work() {
    let more = BTreeMap::from([("a".to_owned(), Shape::Unit), ("b".into(), Shape::Tuple(2, 'x'))]);
    let values = vec![
        Untagged::Address(Ipv4Addr::BROADCAST),
        Untagged::Pair(Some(None), Some(())),
        Untagged::Pair(Some(Some(1)), None),
        Untagged::Tagged(Tagged::Idle),
        Untagged::Tagged(Tagged::Busy { until: NEVER, more }),
    ];
    survives([Labelled { values }, Labelled { values: Vec::new() }]);
}
