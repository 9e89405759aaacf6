//! Takes a snapshot of a simulation, and proves that it restores before handing it over.

use std::fmt;
use std::ops::Deref;
use std::path::Path;

use ref_cast::RefCast;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::cbor::{Encoded, Encoder};
use super::records::{self, Summary};
use super::{Error, ErrorKind, Snapshot, frame, round_trip};
use crate::kernel::stack;
use crate::reflect::NodeRef;
use crate::{MAX_DEPTH, Model, Simulation};

impl<M: Model + Serialize + DeserializeOwned> Simulation<M> {
    /// Writes a [snapshot](crate::snapshot) to a file. Whatever goes wrong, the file is either as
    /// it was or complete.
    ///
    /// # Errors
    /// As for [`snapshot`](Self::snapshot) and [`Snapshot::write`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.snapshot()?.write(path)
    }

    /// Saves the time, the model, and each atomic component's pending event and random stream.
    /// It reads the model back, to check that nothing is lost.
    ///
    /// # Errors
    /// If the simulation has failed, or the model would not come back as it is. The error names
    /// the field.
    pub fn snapshot(&self) -> Result<Snapshot, Error> {
        let (snapshot, encoded) = write(self)?;
        // The copy is dropped in here, which recurses through its levels.
        stack::with_room_for(MAX_DEPTH, || {
            let copy = round_trip::read_same(self.model(), &encoded).map_err(Error::unsavable)?;
            let (components, _) = snapshot.parts().map_err(Error::while_saving)?;
            components.into_clocks(NodeRef::of(&*copy), self.now()).map_err(Error::while_saving)
        })?;
        Ok(snapshot)
    }
}

/// Saves a simulation whose model is known to have `Serialize` but not `Deserialize`, and so
/// cannot be read back for a check.
///
/// Such a [`Simulation`] dereferences to this, so `sim.save(path)` works for it too.
#[derive(RefCast)]
#[repr(transparent)]
pub struct WriteOnly<M: Model>(Simulation<M>);

impl<M: Model + Serialize> Deref for Simulation<M> {
    type Target = WriteOnly<M>;

    fn deref(&self) -> &WriteOnly<M> {
        WriteOnly::ref_cast(self)
    }
}

impl<M: Model + Serialize> WriteOnly<M> {
    /// As [`Simulation::save`], without reading the model back.
    ///
    /// # Errors
    /// As for [`snapshot`](Self::snapshot) and [`Snapshot::write`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.snapshot()?.write(path)
    }

    /// As [`Simulation::snapshot`], without reading the model back.
    ///
    /// # Errors
    /// If the simulation has failed, or the model's `Serialize` does.
    pub fn snapshot(&self) -> Result<Snapshot, Error> {
        write(&self.0).map(|(snapshot, _)| snapshot)
    }
}

impl<M: Model> fmt::Debug for WriteOnly<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("WriteOnly").field(&self.0).finish()
    }
}

/// Gives the snapshot, and the part of it that is the model.
fn write<M: Model + Serialize>(sim: &Simulation<M>) -> Result<(Snapshot, Encoded), Error> {
    sim.check_usable().map_err(|error| {
        let cause = format!("a simulation that has failed cannot be saved: {error}");
        Error::new(ErrorKind::Unsavable, cause)
    })?;
    let root = NodeRef::of(sim.model());
    let summary = Summary {
        model: Summary::name_of::<M>(root),
        time: sim.now(),
        zero_time_limit: sim.zero_time_limit(),
        streams: Some((sim.setup().seed, sim.setup().replication)),
        resolution: sim.setup().resolution.map(|resolution| resolution.unit()),
    };
    let mut encoder = Encoder::after(frame::blank_header());
    summary.serialize(&mut encoder).map_err(Error::unsavable)?;
    records::write_components(&mut encoder, root, &sim.clocks()).map_err(Error::unsavable)?;
    let model = Encoded::of(sim.model()).map_err(Error::unsavable)?;
    let mut bytes = encoder.into_bytes();
    bytes.extend_from_slice(&model.bytes);
    Ok((Snapshot { bytes: frame::seal(bytes), summary }, model))
}
