//! Any bytes are either refused as a snapshot, or give a simulation that can be saved again.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use devs_runtime::prelude::*;
use devs_runtime::snapshot::Snapshot;
use serde::{Deserialize, Serialize};

const HEADER: usize = 28;

/// Has each of the ways in which serde reads an enum.
#[derive(Serialize, Deserialize)]
enum Value {
    Unit,
    Numbers(u8, i64, u128, i128, f32, f64),
    Texts { letter: char, text: String, bytes: std::ffi::CString },
    Optional(Option<Option<Box<Value>>>, Option<()>),
    Table(BTreeMap<i16, Value>, BTreeSet<bool>),
    Tagged(Tagged),
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Tagged {
    Flat {
        #[serde(default, alias = "n")]
        number: u32,
        #[serde(flatten)]
        others: BTreeMap<String, Untagged>,
    },
    #[serde(other)]
    Unknown,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Number(i32),
    Text(String),
    Pair(bool, Option<f64>),
}

#[atomic]
#[derive(Serialize, Deserialize)]
struct Store {
    values: Vec<Value>,
    timer: Timer,
}

impl Atomic for Store {
    fn time_advance(&self) -> Time {
        self.timer.remaining()
    }
}

#[coupled]
#[derive(Serialize, Deserialize)]
struct Stores {
    stores: Vec<Store>,
    inner: Option<Box<Stores>>,
}

/// A sound snapshot.
pub static SOUND: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let others = [Untagged::Number(-3), Untagged::Text("é".into()), Untagged::Pair(true, None)];
    let others = ["a", "b", "c"].map(String::from).into_iter().zip(others).collect();
    let values = vec![
        Value::Numbers(200, -70_000, u128::MAX, -1, 0.5, NEVER),
        Value::Texts { letter: 'x', text: "text".into(), bytes: c"bytes".into() },
        Value::Optional(Some(None), Some(())),
        Value::Table([(-1, Value::Unit)].into(), [false, true].into()),
        Value::Tagged(Tagged::Flat { number: 7, others }),
    ];
    let inner = Stores { stores: vec![Store { values, timer: Timer::new(2.0) }], inner: None };
    let model = Stores { stores: Vec::new(), inner: Some(Box::new(inner)) };
    Simulation::builder(model).build().unwrap().snapshot().unwrap().into_bytes()
});

/// Takes the bytes as a whole file.
pub fn check_frame(bytes: &[u8]) {
    let Ok(snapshot) = Snapshot::from_bytes(bytes) else { return };
    assert_eq!(snapshot.as_bytes(), bytes);
    assert_eq!(bytes[12..HEADER], sealed(&bytes[HEADER..], &bytes[8..12])[12..HEADER]);
    let restored = [snapshot.restore::<Stores>(), snapshot.restore_interpreted()];
    assert_eq!(restored[0].is_ok(), restored[1].is_ok());
    for sim in restored.into_iter().flatten() {
        // A flattened map can hold a key that clashes with a field, and is then rightly refused.
        let Ok(saved) = sim.snapshot() else { continue };
        let again = saved.restore::<Stores>().unwrap().snapshot().unwrap();
        assert_eq!(saved.as_bytes(), again.as_bytes());
    }
}

/// Takes the bytes as changes to the body of a sound snapshot, and puts the checksums right, so
/// that the CBOR is read. Each change is a position, a number of bytes to remove there, a number
/// to insert, and those.
pub fn check_body(mut changes: &[u8]) {
    let mut body = SOUND[HEADER..].to_vec();
    while let [low, high, removed, inserted, rest @ ..] = changes {
        let start = usize::from(u16::from_le_bytes([*low, *high])) % (body.len() + 1);
        let end = body.len().min(start + usize::from(*removed));
        let (new, later) = rest.split_at(rest.len().min(usize::from(*inserted)));
        body.splice(start..end, new.iter().copied());
        changes = later;
    }
    check_frame(&sealed(&body, &SOUND[8..12]));
}

fn sealed(body: &[u8], version: &[u8]) -> Vec<u8> {
    let (length, sum) = (body.len() as u64, crc32fast::hash(body));
    let header = [b"DEVSSNAP", version, &length.to_le_bytes(), &sum.to_le_bytes()].concat();
    [&header, &crc32fast::hash(&header).to_le_bytes()[..], body].concat()
}
