//! What would not come back as it is fails when it is saved, and a changed model drops nothing.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use devs_runtime::prelude::*;
use devs_runtime::snapshot::{ErrorKind, Snapshot};
use devs_runtime::{Agenda, Model};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[atomic]
#[derive(Serialize, Deserialize)]
struct Holder<T> {
    state: T,
}

impl<T> Atomic for Holder<T> {}

fn started<M: Model>(model: M) -> Simulation<M> {
    Simulation::builder(model).build().unwrap()
}

/// Why the model cannot be saved, without the advice.
fn refusal<M: Model + Serialize + DeserializeOwned>(model: M) -> String {
    let error = started(model).snapshot().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsavable);
    let text = error.to_string().replace("the model cannot be saved: ", "");
    text.split(';').next().unwrap().to_owned()
}

fn unsavable<T: Serialize + DeserializeOwned>(state: T) -> String {
    refusal(Holder { state })
}

macro_rules! savable {
    ($($item:item)*) => {$(
        #[derive(Debug, PartialEq, Serialize, Deserialize)]
        $item
    )*};
}

savable! {
    #[serde(untagged)]
    enum Activity { Waiting { since: f64 }, Serving { since: f64, job: u32 } }
    #[serde(untagged)]
    enum Number { Small(u8), Large(u64), Single(f32), Double(f64) }
    struct Cat { age: u8 }
    struct Dog { age: u8 }
    #[serde(untagged)]
    enum Pet { Cat(Cat), Dog(Dog) }
    #[serde(untagged)]
    enum Length { Metres(f64), Feet(f64) }
    #[serde(tag = "kind")]
    enum Meter { Running { total: u128 } }
    struct Wide { total: i128 }
    struct Flat<T> { id: u8, #[serde(flatten)] rest: T }
}

#[test]
fn a_variant_that_would_be_taken_for_another_is_not_saved() {
    let serving = Activity::Serving { since: 1.0, job: 7 };
    let line = vec![Activity::Waiting { since: 0.0 }, serving];
    assert_eq!(unsavable(line), "`state[1].job` would be lost");
    assert_eq!(unsavable(Number::Large(3)), "`state` is 3 (u64), but would come back as 3 (u8)");
    assert_eq!(
        unsavable(HashMap::from([(4, Number::Double(0.1)), (5, Number::Large(300))])),
        "`state[4]` is 0.1, but would come back as 0.1 (f32)"
    );
    assert!(unsavable(Pet::Dog(Dog { age: 1 })).ends_with("as a struct or map (Cat)"));
}

#[test]
fn variants_that_write_the_same_are_told_apart_by_debug() {
    #[atomic]
    #[derive(Debug, Serialize, Deserialize)]
    struct Ruler {
        marks: HashMap<u8, Length>,
        length: Length,
        #[serde(skip)]
        _cache: Option<u8>,
    }
    impl Atomic for Ruler {}

    let ruler = Ruler { marks: HashMap::new(), length: Length::Feet(3.0), _cache: None };
    assert_eq!(refusal(ruler), "`length` is `Feet`, but would come back as `Metres`");
    let marks = (0..50).map(|mark| (mark, Length::Metres(mark.into()))).collect();
    started(Ruler { marks, length: Length::Metres(3.0), _cache: Some(1) }).snapshot().unwrap();
}

#[test]
fn the_debug_of_a_field_tells_its_variants_apart_in_any_model() {
    #[atomic]
    #[derive(Serialize, Deserialize)]
    struct Plan<T> {
        opaque: T,
        rooms: Vec<Flat<Room>>,
    }
    impl<T> Atomic for Plan<T> {}
    savable! { struct Room { door: Cat, width: Length } }

    let plan = |width| {
        let rest = Room { door: Cat { age: 1 }, width };
        Plan { opaque: 0_u8, rooms: vec![Flat { id: 1, rest }] }
    };
    let cause = "`rooms.rest.width` is `Feet`, but would come back as `Metres`";
    assert_eq!(refusal(plan(Length::Feet(3.0))), cause);
    started(plan(Length::Metres(3.0))).snapshot().unwrap();
}

#[test]
fn what_could_not_be_read_is_not_saved() {
    let unread = "it would not be read back: in `state";
    assert!(unsavable(Meter::Running { total: 5 }).starts_with(&format!("{unread}.total`")));
    let wide = Flat { id: 1, rest: Wide { total: -5 } };
    assert!(unsavable(wide).starts_with(&format!("{unread}.total`")));
    let clash = Flat { id: 1, rest: BTreeMap::from([("id".to_owned(), 2)]) };
    assert_eq!(unsavable(clash), format!("{unread}`: duplicate field `id`"));

    savable! {
        struct Sparse { #[serde(skip_serializing_if = "Vec::is_empty")] jobs: Vec<u8> }
        struct Unread { #[serde(skip_deserializing)] count: u8 }
    }
    assert_eq!(unsavable(Sparse { jobs: Vec::new() }), format!("{unread}`: missing field `jobs`"));
    assert_eq!(
        unsavable(Unread { count: 4 }),
        "`state.count` is 4 (u8), but would come back as 0 (u8)"
    );
}

#[test]
fn a_skipped_agenda_is_not_saved() {
    #[atomic]
    #[derive(Default, Serialize, Deserialize)]
    struct Alarm(#[serde(skip)] Agenda<()>, u8);

    impl Atomic for Alarm {
        fn init(&mut self, cx: &mut Context) {
            self.0.add_at(7.0, (), cx);
        }
        fn event_time(&self) -> Option<Time> {
            Some(self.0.next_time())
        }
    }
    assert!(
        refusal(Alarm::default()).ends_with("event time of the root model was 7 and is now inf")
    );
}

#[test]
fn hash_tables_are_saved_though_their_order_changes() {
    type Tables = HashMap<String, HashSet<(u32, Option<Option<u8>>)>>;
    let set = |key: u32| (0..key).map(|n| (n, [None, Some(None)][n as usize % 2])).collect();
    let state: Tables = (0..30).map(|key| (key.to_string(), set(key))).collect();
    let snapshot = started(Holder { state: state.clone() }).snapshot().unwrap();
    assert_eq!(snapshot.restore::<Holder<Tables>>().unwrap().model().state, state);
}

#[test]
fn a_model_without_deserialize_is_saved_and_checked_when_it_is_restored() {
    fn write_only<M: Model + Serialize>(sim: &Simulation<M>) -> Snapshot {
        sim.snapshot().unwrap()
    }
    let state = Activity::Serving { since: 1.0, job: 7 };
    let error = write_only(&started(Holder { state })).restore::<Holder<Activity>>().unwrap_err();
    assert!(error.to_string().ends_with("the model has no field `state.job`"), "{error}");

    let name = String::from("borrowed");
    assert_eq!(started(Holder { state: &name }).snapshot().unwrap().time(), 0.0);
}

/// Saves the first value, and restores it as the state of a later version of the same model.
macro_rules! restored {
    ($old:ty: $value:expr => $new:ty) => {{
        let snapshot = {
            #[atomic]
            #[derive(Serialize, Deserialize)]
            struct Versioned {
                state: $old,
            }
            impl Atomic for Versioned {}
            started(Versioned { state: $value }).snapshot().unwrap()
        };
        #[atomic]
        #[derive(Serialize, Deserialize)]
        struct Versioned {
            state: $new,
        }
        impl Atomic for Versioned {}
        snapshot.restore::<Versioned>().map(|sim| sim.into_model().state).map_err(|error| {
            assert_eq!(error.kind(), ErrorKind::OtherModel);
            error.to_string().replace("the snapshot does not fit this model: ", "")
        })
    }};
}

savable! {
    struct Two { a: u8, b: u8 }
    struct One { a: u8 }
    struct Renamed { a: u8, #[serde(alias = "b")] c: u8, #[serde(default)] d: u8 }
    #[serde(tag = "kind")]
    enum Tagged<T> { Busy(T) }
    enum Mode { Idle, Broken }
    enum FewerModes { Idle, #[serde(other)] Unknown }
    enum RenamedModes { Idle, #[serde(alias = "Broken")] Down }
    #[serde(tag = "b")]
    struct WritesB {}
    struct Aliased { #[serde(alias = "rest")] inner: One }
    struct Nested { rest: Two }
}

const TWO: Two = Two { a: 1, b: 2 };

#[test]
fn a_changed_model_that_would_drop_state_is_refused() {
    let no_field = |path| format!("the model has no field `{path}`");
    let flat = restored!(Flat<Two>: Flat { id: 0, rest: TWO } => Flat<One>);
    assert_eq!(flat.unwrap_err(), no_field("state.b"));
    let tagged = restored!(Vec<Tagged<Two>>: vec![Tagged::Busy(TWO)] => Vec<Tagged<One>>);
    assert_eq!(tagged.unwrap_err(), no_field("state[0].b"));
    let masked = restored!((WritesB, Two): (WritesB {}, TWO) => (WritesB, One));
    assert_eq!(masked.unwrap_err(), no_field("state[1].b"));
    assert_eq!(restored!(Nested: Nested { rest: TWO } => Aliased).unwrap_err(), no_field("b"));

    assert_eq!(
        restored!(Mode: Mode::Broken => FewerModes).unwrap_err(),
        r#"`state` was "Broken", but would become "Unknown""#
    );
    assert_eq!(
        restored!(f64: 0.1 => f32).unwrap_err(),
        "`state` was 0.1, but would become 0.1 (f32)"
    );
    assert!(restored!(u64: (1 << 53) + 1 => f64).is_err());
    let set = restored!(Vec<u8>: vec![1, 2, 1] => BTreeSet<u8>);
    assert_eq!(set.unwrap_err(), "`state` would lose elements");
}

#[test]
fn a_changed_model_may_add_rename_and_widen() {
    let renamed = Renamed { a: 1, c: 2, d: 0 };
    assert_eq!(restored!(Two: TWO => Renamed).unwrap(), renamed);
    let tagged = restored!(Tagged<Two>: Tagged::Busy(TWO) => Tagged<Renamed>);
    assert_eq!(tagged.unwrap(), Tagged::Busy(renamed));
    assert_eq!(restored!(Mode: Mode::Broken => RenamedModes).unwrap(), RenamedModes::Down);
    let numbers = restored!((u8, f32, f64, u128): (3, 0.1, 0.5, 9) => (f64, f64, f32, Option<u8>));
    assert_eq!(numbers.unwrap(), (3.0, 0.1_f32.into(), 0.5, Some(9)));
}

#[test]
fn a_type_that_nests_without_reading_is_stopped() {
    savable! { struct Chain(Option<Box<Chain>>); }
    assert!(restored!(u8: 1 => Chain).unwrap_err().ends_with("nested more than 100000 deep"));
}
