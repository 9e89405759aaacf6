//! Saves a simulation, so that another process can go on with it bit for bit.
//!
//! ```
//! use devs_runtime::prelude::*;
//! use serde::{Deserialize, Serialize};
//!
//! #[atomic]
//! #[derive(Serialize, Deserialize)]
//! struct Geiger {
//!     clicks: u32,
//!     wait: Time,
//! }
//!
//! impl Atomic for Geiger {
//!     fn time_advance(&self) -> Time {
//!         self.wait
//!     }
//!     fn internal(&mut self, cx: &mut Context) {
//!         self.clicks += 1;
//!         self.wait = cx.exponential(2.0);
//!     }
//! }
//!
//! # let path = std::env::temp_dir().join(format!("geiger-{}.snapshot", std::process::id()));
//! let mut sim = Simulation::builder(Geiger { clicks: 0, wait: 0.0 }).seed(7).build()?;
//! sim.run_until(50.0)?;
//! sim.save(&path)?;
//! sim.run_until(100.0)?;
//!
//! let mut restored = Simulation::<Geiger>::load(&path)?;
//! restored.run_until(100.0)?;
//! assert_eq!(restored.next_event(), sim.next_event());
//! # std::fs::remove_file(path)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cbor;
mod error;
mod file;
mod frame;
mod records;
mod round_trip;
mod saving;

use std::fmt;
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;

use self::cbor::Decoder;
pub use self::error::{Error, ErrorKind};
use self::records::{Components, Summary};
pub use self::saving::WriteOnly;
use crate::reflect::NodeRef;
use crate::simulation::Kind;
use crate::{Model, Simulation, Time};

/// A saved simulation, in memory. Its bytes are those of the file.
///
/// ```
/// use devs_runtime::{prelude::*, snapshot::Snapshot};
/// # #[coupled] #[derive(serde::Serialize, serde::Deserialize)] struct Plant {}
///
/// let sim = Simulation::builder(Plant {}).start_at(8.0).build()?;
/// let bytes: Vec<u8> = sim.snapshot()?.into_bytes();
///
/// let snapshot = Snapshot::from_bytes(bytes)?;
/// assert_eq!((snapshot.model_name(), snapshot.time()), ("Plant", 8.0));
/// let sim: Simulation<Plant> = snapshot.restore()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Snapshot {
    bytes: Vec<u8>,
    summary: Summary,
}

impl<M: Model> Simulation<M> {
    /// Goes on from a file that [`save`](Self::save) wrote, on the composed engine.
    ///
    /// # Errors
    /// As for [`Snapshot::read`] and [`Snapshot::restore`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error>
    where
        M: Serialize + DeserializeOwned,
    {
        let path = path.as_ref();
        Snapshot::read(path)?.restore().map_err(|error| error.in_file(path))
    }
}

impl Snapshot {
    /// Reads and checks a file.
    ///
    /// # Errors
    /// If the file cannot be read, and as for [`from_bytes`](Self::from_bytes).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let bytes = file::read(path).map_err(|cause| Error::io("cannot read it", cause));
        bytes.and_then(Self::from_bytes).map_err(|error| error.in_file(path))
    }

    /// Writes a new file beside `path`, syncs it to disk, and renames it to `path`.
    ///
    /// # Errors
    /// If the file cannot be written. An earlier file is then left as it was.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        file::replace(path, &self.bytes)
            .map_err(|cause| Error::io("cannot write the snapshot", cause).in_file(path))
    }

    /// Checks the bytes of a snapshot.
    ///
    /// # Errors
    /// If they are no snapshot, are cut short or altered, or have a later version of the format.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let bytes = bytes.into();
        frame::check(&bytes)?;
        let summary = Decoder::new(frame::body(&bytes)).read().map_err(Error::malformed)?;
        Ok(Self { bytes, summary })
    }

    /// The bytes, as in a file.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The bytes, as in a file.
    #[must_use]
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// The simulated time at which it was taken.
    #[must_use]
    pub fn time(&self) -> Time {
        self.summary.time
    }

    /// The name of the root model's type, without modules.
    #[must_use]
    pub fn model_name(&self) -> &str {
        &self.summary.model
    }

    /// A simulation that goes on from here on the composed engine, whichever engine was saved.
    /// No `init` is called.
    ///
    /// # Errors
    /// If the snapshot is of another model, or the model's `Deserialize` fails or loses state.
    pub fn restore<M>(&self) -> Result<Simulation<M>, Error>
    where
        M: Model + Serialize + DeserializeOwned,
    {
        self.restore_for(Kind::composed())
    }

    /// As [`restore`](Self::restore), on the interpreter.
    ///
    /// # Errors
    /// As for `restore`.
    #[cfg(feature = "interpreter")]
    pub fn restore_interpreted<M>(&self) -> Result<Simulation<M>, Error>
    where
        M: Model + Serialize + DeserializeOwned,
    {
        self.restore_for(Kind::interpreted())
    }

    fn restore_for<M>(&self, kind: Kind<M>) -> Result<Simulation<M>, Error>
    where
        M: Model + Serialize + DeserializeOwned,
    {
        self.summary.check(std::any::type_name::<M>())?;
        let (components, saved_model) = self.parts()?;
        let model = round_trip::read_whole::<M>(saved_model).map_err(Error::other_model)?;
        let Summary { time, zero_time_limit, .. } = self.summary;
        let clocks = components.into_clocks(NodeRef::of(&*model), time)?;
        let setup = (self.summary.setup()?, zero_time_limit);
        match Simulation::resume(kind, model, time, setup, &clocks).map_err(Error::other_model)? {
            (_, true) if self.summary.streams.is_none() => Err(Error::other_model(
                "the model has a `Population`, whose new members need the seed, which version 1 of \
                 the format does not hold",
            )),
            (simulation, _) => Ok(simulation),
        }
    }

    /// What follows the summary: the components' records, and the bytes of the model.
    fn parts(&self) -> Result<(Components<'_>, &[u8]), Error> {
        let mut decoder = Decoder::new(frame::body(&self.bytes));
        decoder.read::<Summary>().map_err(Error::malformed)?;
        Ok((decoder.read().map_err(Error::malformed)?, decoder.rest()))
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Snapshot")
            .field("model_name", &self.model_name())
            .field("time", &self.time())
            .finish_non_exhaustive()
    }
}
