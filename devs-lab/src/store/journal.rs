//! `journal.bin`: each replication's values, saved as it ends.
//!
//! A replication has a [slot](Shard::slot) of its own, so the file's bytes do not depend on the
//! order in which replications end, and it is read back without an index. A slot is little-endian
//! 64-bit words: the bits of each value, and then a checksum of the seed, the point, the
//! replication and those words, XORed with the manifest's key. A failed replication has zeros and
//! the checksum's complement. A slot with any other checksum was never written or was cut short,
//! and counts as missing. A journal in which no written slot fits belongs to another manifest.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::base::checksum;
use crate::base::error::Error;
use crate::design::plan::Plan;
use crate::design::shard::Shard;
use crate::design::task::Task;
use crate::estimate::batch::Outcome;
use crate::store::files::{JOURNAL, unreadable};
use crate::store::manifest::Manifest;

const WORD: usize = size_of::<u64>();

/// Where a journal has its slots, and how they are checked.
#[derive(Clone, Copy)]
struct Slots<'a> {
    plan: &'a Plan,
    shard: Shard,
    key: u64,
    /// The length of one, in bytes.
    size: usize,
}

impl<'a> Slots<'a> {
    fn new(plan: &'a Plan, shard: Shard, key: u64) -> Self {
        Self { plan, shard, key, size: (plan.values_per_run() + 1) * WORD }
    }

    fn checksum(&self, task: Task, words: impl Iterator<Item = u64>) -> u64 {
        let place = [self.plan.seed, task.point as u64, task.replication];
        checksum::of_words(place.into_iter().chain(words)) ^ self.key
    }
}

pub(super) struct JournalWriter<'a> {
    slots: Slots<'a>,
    file: Mutex<File>,
}

impl<'a> JournalWriter<'a> {
    pub(super) fn open(path: &Path, manifest: &'a Manifest) -> io::Result<Self> {
        let file = File::options().write(true).create(true).truncate(false).open(path)?;
        let slots = Slots::new(&manifest.experiment, manifest.shard, manifest.key());
        Ok(Self { slots, file: Mutex::new(file) })
    }

    pub(super) fn write(&self, task: Task, outcome: &Outcome, values: &[f64]) -> io::Result<()> {
        let Slots { plan, shard, size, .. } = self.slots;
        let is_done = *outcome == Outcome::Done;
        // Processors differ in the bits of the NaN that they make.
        let words = values.iter().map(|value| match value {
            _ if !is_done => 0,
            _ if value.is_nan() => 0x7ff8 << 48,
            _ => value.to_bits(),
        });
        let checksum = self.slots.checksum(task, words.clone());
        let words = words.chain([if is_done { checksum } else { !checksum }]);
        let slot: Vec<u8> = words.flat_map(u64::to_le_bytes).collect();

        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(shard.slot(plan, task) * size as u64))?;
        file.write_all(&slot)
    }

    pub(super) fn sync(&self) -> io::Result<()> {
        self.file.lock().unwrap_or_else(PoisonError::into_inner).sync_all()
    }
}

/// Keeps a block rather than an open file: a merge may have more shards than a process has files.
pub(crate) struct JournalReader<'a> {
    slots: Slots<'a>,
    path: PathBuf,
    /// How many whole slots the file has.
    count: u64,
    /// The first slot of the block.
    block_start: u64,
    block: Vec<u8>,
}

impl<'a> JournalReader<'a> {
    const BLOCK_BYTES: usize = 8 << 10;

    pub(crate) fn open(folder: &Path, manifest: &'a Manifest) -> Result<Self, Error> {
        Self::of_shard(folder, &manifest.experiment, manifest.shard, manifest.key())
    }

    /// As [`open`](Self::open), for shards that share one plan.
    pub(crate) fn of_shard(
        folder: &Path,
        plan: &'a Plan,
        shard: Shard,
        key: u64,
    ) -> Result<Self, Error> {
        let (path, slots) = (folder.join(JOURNAL), Slots::new(plan, shard, key));
        let length = match fs::metadata(&path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => 0,
            metadata => metadata.map_err(|cause| unreadable(&path, cause))?.len(),
        };
        let count = length / slots.size as u64;
        let mut reader = Self { slots, path, count, block_start: 0, block: Vec::new() };
        if reader.is_foreign()? {
            return Err(Error::wrong_call(format!(
                "{} belongs to another experiment than its manifest, or is all damaged. Put the \
                 folder's own journal back, or remove it to run the replications again.",
                reader.path.display()
            )));
        }
        Ok(reader)
    }

    fn is_foreign(&mut self) -> Result<bool, Error> {
        let (mut is_written, mut values) = (false, vec![0.0; self.slots.size / WORD - 1]);
        for slot in 0..self.count {
            if let Some(task) = self.slots.shard.task_in(self.slots.plan, slot)
                && self.read(task, &mut values)? != Outcome::Missing
            {
                return Ok(false);
            }
            is_written |= self.bytes(slot)?.iter().any(|&byte| byte != 0);
        }
        Ok(is_written)
    }

    /// The cause of a failure is left empty.
    pub(crate) fn read(&mut self, task: Task, values: &mut [f64]) -> Result<Outcome, Error> {
        let slots = self.slots;
        let slot = slots.shard.slot(slots.plan, task);
        if slot >= self.count {
            return Ok(Outcome::Missing);
        }
        let (words, _) = self.bytes(slot)?.as_chunks::<WORD>();
        let mut words = words.iter().map(|&bytes| u64::from_le_bytes(bytes));
        let stored = words.next_back();
        values
            .iter_mut()
            .zip(words.clone())
            .for_each(|(value, word)| *value = f64::from_bits(word));
        Ok(match slots.checksum(task, words) {
            checksum if stored == Some(checksum) => Outcome::Done,
            checksum if stored == Some(!checksum) => Outcome::Failed(String::new()),
            _ => Outcome::Missing,
        })
    }

    /// Visits each replication that ended well, in the file's order.
    pub(crate) fn each_done(
        &mut self,
        mut visit: impl FnMut(Task, &[f64]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Slots { plan, shard, size, .. } = self.slots;
        let mut values = vec![0.0; size / WORD - 1];
        for task in (0..self.count).filter_map(|slot| shard.task_in(plan, slot)) {
            if self.read(task, &mut values)? == Outcome::Done {
                visit(task, &values)?;
            }
        }
        Ok(())
    }

    fn bytes(&mut self, slot: u64) -> Result<&[u8], Error> {
        let size = self.slots.size;
        let loaded = self.block_start..self.block_start + (self.block.len() / size) as u64;
        if !loaded.contains(&slot) {
            self.load(slot).map_err(|cause| unreadable(&self.path, cause))?;
        }
        Ok(&self.block[(slot - self.block_start) as usize * size..][..size])
    }

    fn load(&mut self, slot: u64) -> io::Result<()> {
        let size = self.slots.size;
        let slots = (Self::BLOCK_BYTES.div_ceil(size) as u64).min(self.count - slot);
        self.block.resize(slots as usize * size, 0);
        self.block_start = slot;
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(slot * size as u64))?;
        file.read_exact(&mut self.block)
    }
}
