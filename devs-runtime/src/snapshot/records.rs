//! What a snapshot holds besides the model, and the checks that a model fits it.

use std::collections::BTreeMap;

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use super::Error;
use super::cbor::{self, Encoder};
use crate::kernel::clock::Clock;
use crate::kernel::error::{Brief, Component};
use crate::kernel::origin::Setup;
use crate::kernel::resolution::Resolution;
use crate::model::formats::ShortName;
use crate::reflect;
use crate::reflect::NodeRef;
use crate::{NEVER, Stream, Time};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Summary {
    pub model: String,
    pub time: Time,
    pub zero_time_limit: u64,
    /// The seed and the replication, for members that join later. Version 1 has none.
    pub streams: Option<(u64, u64)>,
    pub resolution: Option<Time>,
}

impl Summary {
    /// The name of a root of type `M`: without wrappers, but that of the holder if `M` may hold
    /// models of several types.
    pub fn name_of<M>(root: NodeRef<'_>) -> String {
        let [held, holder] = [root.opened().ports().type_name(), std::any::type_name::<M>()]
            .map(|name| ShortName(name).to_string());
        if words(&held).eq(words(&holder)) { held } else { holder }
    }

    pub fn setup(&self) -> Result<Setup, Error> {
        let (seed, replication) = self.streams.unwrap_or_default();
        let resolution =
            self.resolution.map(Resolution::new).transpose().map_err(Error::malformed)?;
        Ok(Setup { seed, replication, resolution })
    }

    pub fn check(&self, type_name: &str) -> Result<(), Error> {
        if !self.time.is_finite() {
            return Err(Error::malformed("its time is not finite"));
        }
        check_type("", &self.model, type_name)
    }
}

/// Every component, by path.
#[derive(Deserialize)]
#[serde(transparent)]
pub(super) struct Components<'a>(#[serde(borrow)] BTreeMap<&'a str, Record<'a>>);

#[derive(Serialize, Deserialize)]
struct Record<'a> {
    r#type: &'a str,
    /// Only an atomic component has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    clock: Option<SavedClock>,
}

#[derive(Serialize, Deserialize)]
struct SavedClock {
    last: Time,
    next: Time,
    /// The model gives it again, unless its state came back incomplete.
    advance: Time,
    /// The same for a model that gives its next event as a point in time.
    #[serde(skip_serializing_if = "Option::is_none")]
    event_time: Option<Time>,
    stream: [u64; 4],
}

pub(super) fn write_components(
    encoder: &mut Encoder,
    root: NodeRef<'_>,
    clocks: &[Clock],
) -> Result<(), cbor::Error> {
    let (mut map, mut clocks, mut outcome) = (encoder.serialize_map(None)?, clocks.iter(), Ok(()));
    reflect::walk(root, &mut |path, node| {
        let clock = match node {
            NodeRef::Atomic(model) => {
                clocks.next().map(|Clock { next, last, stream }| SavedClock {
                    last: *last,
                    next: *next,
                    advance: model.time_advance(),
                    event_time: model.event_time(),
                    stream: stream.words(),
                })
            }
            _ => None,
        };
        let record = Record { r#type: &ShortName(node.ports().type_name()).to_string(), clock };
        if outcome.is_ok() {
            outcome = map.serialize_entry(path, &record);
        }
    });
    outcome.and(map.end())
}

impl Components<'_> {
    /// The clocks in the order in which an engine takes them for this model.
    pub fn into_clocks(mut self, root: NodeRef<'_>, now: Time) -> Result<Vec<Clock>, Error> {
        let (mut clocks, mut outcome) = (Vec::new(), Ok(()));
        reflect::walk(root, &mut |path, node| {
            if outcome.is_ok() {
                outcome = self.take(path, node, now).map(|clock| clocks.extend(clock));
            }
        });
        outcome?;
        match self.0.keys().next() {
            Some(path) => Err(Error::other_model(format!("the model has no component `{path}`"))),
            None => Ok(clocks),
        }
    }

    fn take(&mut self, path: &str, node: NodeRef<'_>, now: Time) -> Result<Option<Clock>, Error> {
        let who = Component(path);
        let record = self.0.remove(path);
        let record = record.ok_or_else(|| Error::other_model(format!("{who} was not saved")))?;
        check_type(path, record.r#type, node.ports().type_name())?;
        let (model, SavedClock { last, next, advance, event_time, stream }) =
            match (node, record.clock) {
                (NodeRef::Atomic(model), Some(clock)) => (model, clock),
                (NodeRef::Coupled(_), None) => return Ok(None),
                (_, Some(_)) => {
                    return Err(Error::other_model(format!("{who} was saved as atomic")));
                }
                (_, None) => return Err(Error::other_model(format!("{who} was saved as coupled"))),
            };
        if !(last <= now && now <= next) {
            return Err(Error::malformed(format!("the times of {who} are out of order")));
        }
        let (what, saved, found) = match (event_time, model.event_time()) {
            (Some(saved), found) => ("event time", saved, found.unwrap_or(NEVER)),
            (None, _) => ("time advance", advance, model.time_advance()),
        };
        if found != saved {
            return Err(Error::other_model(format!(
                "the {what} of {who} was {} and is now {}; its code has changed, or serde skips a \
                 part of its state",
                Brief(saved),
                Brief(found)
            )));
        }
        Ok(Some(Clock { next, last, stream: Stream::from_words(stream) }))
    }
}

fn check_type(path: &str, saved: &str, type_name: &str) -> Result<(), Error> {
    let found = ShortName(type_name).to_string();
    if saved == found || words(saved).eq(words(&found)) {
        return Ok(());
    }
    let who = Component(path);
    Err(Error::other_model(format!("{who} was saved as `{saved}`, but is `{found}`")))
}

/// Leaves out wrappers that change no result, and what compilers print in different ways.
fn words(type_name: &str) -> impl Iterator<Item = &str> {
    type_name
        .split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'')
        .filter(|word| !matches!(*word, "" | "Box" | "Composed" | "Option"))
        .filter(|word| !word.starts_with('\''))
}
