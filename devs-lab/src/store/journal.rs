//! `journal.bin`: each replication's values, saved as it ends.
//!
//! A replication has a [slot](Shard::slot) of its own, so the file's bytes do not depend on the
//! order in which replications end, and it is read back without an index. A slot is little-endian
//! 64-bit words: the bits of each metric's value, and then a checksum of the seed, the point, the
//! replication and those words. A failed replication has zeros and the checksum's complement. A
//! slot with any other checksum was never written or was cut short, and counts as missing.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::base::checksum;
use crate::base::error::Error;
use crate::design::plan::Plan;
use crate::design::shard::{Shard, Task};
use crate::estimate::batch::Outcome;
use crate::store::files::unreadable;

pub(super) const NAME: &str = "journal.bin";
const WORD: usize = size_of::<u64>();

fn slot_bytes(plan: &Plan) -> usize {
    (plan.metrics.len() + 1) * WORD
}

fn offset(plan: &Plan, shard: Shard, task: Task) -> u64 {
    shard.slot(plan, task) * slot_bytes(plan) as u64
}

fn seal(plan: &Plan, task: Task, words: impl Iterator<Item = u64>) -> u64 {
    checksum::of_words([plan.seed, task.point as u64, task.replication].into_iter().chain(words))
}

pub(super) struct JournalWriter<'a> {
    plan: &'a Plan,
    shard: Shard,
    file: Mutex<File>,
}

impl<'a> JournalWriter<'a> {
    pub(super) fn open(folder: &Path, plan: &'a Plan, shard: Shard) -> io::Result<Self> {
        let file =
            File::options().write(true).create(true).truncate(false).open(folder.join(NAME))?;
        Ok(Self { plan, shard, file: Mutex::new(file) })
    }

    pub(super) fn write(&self, task: Task, outcome: &Outcome, values: &[f64]) -> io::Result<()> {
        let is_done = *outcome == Outcome::Done;
        // Processors differ in the bits of the NaN that they make.
        let words = values.iter().map(|value| match value {
            _ if !is_done => 0,
            _ if value.is_nan() => 0x7ff8 << 48,
            _ => value.to_bits(),
        });
        let seal = seal(self.plan, task, words.clone());
        let words = words.chain([if is_done { seal } else { !seal }]);
        let slot: Vec<u8> = words.flat_map(u64::to_le_bytes).collect();

        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset(self.plan, self.shard, task)))?;
        file.write_all(&slot)
    }

    pub(super) fn sync(&self) -> io::Result<()> {
        self.file.lock().unwrap_or_else(PoisonError::into_inner).sync_all()
    }
}

/// Keeps a block rather than an open file: a merge may have more shards than a process has files.
pub(crate) struct JournalReader<'a> {
    plan: &'a Plan,
    shard: Shard,
    path: PathBuf,
    length: u64,
    block_start: u64,
    block: Vec<u8>,
}

impl<'a> JournalReader<'a> {
    const BLOCK_SLOTS: u64 = 256;

    pub(crate) fn open(folder: &Path, plan: &'a Plan, shard: Shard) -> Result<Self, Error> {
        let path = folder.join(NAME);
        let length = match fs::metadata(&path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => 0,
            metadata => metadata.map_err(|cause| unreadable(&path, cause))?.len(),
        };
        Ok(Self { plan, shard, path, length, block_start: 0, block: Vec::new() })
    }

    /// The cause of a failure is left empty.
    pub(crate) fn read(&mut self, task: Task, values: &mut [f64]) -> Result<Outcome, Error> {
        let (start, size) = (offset(self.plan, self.shard, task), slot_bytes(self.plan));
        let end = start + size as u64;
        if end > self.length {
            return Ok(Outcome::Missing);
        }
        if start < self.block_start || end > self.block_start + self.block.len() as u64 {
            self.load(start).map_err(|cause| unreadable(&self.path, cause))?;
        }
        let (words, _) =
            self.block[(start - self.block_start) as usize..][..size].as_chunks::<WORD>();
        let mut words = words.iter().map(|&bytes| u64::from_le_bytes(bytes));
        let stored = words.next_back();
        values
            .iter_mut()
            .zip(words.clone())
            .for_each(|(value, word)| *value = f64::from_bits(word));
        Ok(match seal(self.plan, task, words) {
            seal if stored == Some(seal) => Outcome::Done,
            seal if stored == Some(!seal) => Outcome::Failed(String::new()),
            _ => Outcome::Missing,
        })
    }

    fn load(&mut self, start: u64) -> io::Result<()> {
        let size = (Self::BLOCK_SLOTS * slot_bytes(self.plan) as u64).min(self.length - start);
        self.block.resize(size as usize, 0);
        self.block_start = start;
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(&mut self.block)
    }
}
