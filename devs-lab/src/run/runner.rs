//! Runs replications on a pool of threads, and saves each as it ends.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use devs_runtime::NEVER;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::base::error::Error;
use crate::base::panics;
use crate::design::plan::Plan;
use crate::estimate::batch::{Batch, Entry, Outcome};
use crate::estimate::remarks::Remarks;
use crate::estimate::rounds::Source;
use crate::run::progress::Progress;
use crate::store::folder::Folder;
use crate::store::journal::JournalReader;
use crate::study::any_study::AnyStudy;
use crate::study::remark::Remark;
use crate::study::replication::{Engine, SLICES};

/// Hears of each successful replication: its point, its number and its values.
pub(crate) type Observer<'a> = &'a mut dyn FnMut(usize, u64, &[f64]);

pub(crate) struct Runner<'a> {
    pub worker: Worker<'a>,
    pub pool: ThreadPool,
    pub saved: Option<JournalReader<'a>>,
    pub observer: Observer<'a>,
    /// How many replications the folder had already.
    pub resumed: u64,
}

/// What the threads share.
pub(crate) struct Worker<'a> {
    pub study: &'a dyn AnyStudy,
    pub plan: &'a Plan,
    pub engine: Engine,
    pub folder: Option<&'a Folder<'a>>,
    pub progress: Option<Progress>,
    pub remarks: Mutex<Remarks>,
    /// Is set whenever a run that has no time to end at has ended.
    pub has_ended: &'a AtomicBool,
}

pub(crate) fn pool(threads: usize) -> Result<ThreadPool, Error> {
    // More than a main thread has, so a model that runs there runs here too.
    const STACK_BYTES: usize = 32 << 20;
    let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    let pool = builder.thread_name(|index| format!("replications-{index}")).build();
    pool.map_err(|cause| Error::failed(format!("cannot start {threads} threads: {cause}")))
}

impl Source for Runner<'_> {
    fn announce(&mut self, tasks: u64) {
        if let Some(progress) = &mut self.worker.progress {
            progress.start_round(tasks);
        }
    }

    fn fill(&mut self, batch: &mut Batch) -> Result<(), Error> {
        let worker = &self.worker;
        if let Some(saved) = &mut self.saved {
            let mut found = 0;
            for (task, outcome, values) in batch.entries() {
                *outcome = saved.read(task, values)?;
                found += u64::from(*outcome == Outcome::Done);
            }
            self.resumed += found;
            worker.progress.iter().for_each(|progress| progress.skip(found));
        }
        // A failed replication gets another try: its cause may have been mended.
        let is_open = |(_, outcome, _): &Entry<'_>| **outcome != Outcome::Done;
        self.pool.install(|| {
            batch.parallel_entries().filter(is_open).try_for_each(|entry| worker.replicate(entry))
        })?;
        for (task, _, values) in batch.entries().filter(|entry| !is_open(entry)) {
            (self.observer)(task.point, task.replication, &values[..worker.plan.metrics.len()]);
        }
        Ok(())
    }
}

impl Worker<'_> {
    fn replicate(&self, (task, outcome, values): Entry<'_>) -> Result<(), Error> {
        let Self { study, plan, engine, folder, progress, .. } = self;
        let replication = plan.replication(task, *engine);
        let slices_left = Cell::new(SLICES);
        let advance = progress.as_ref().filter(|bar| bar.follows_slices()).map(|bar| {
            || {
                slices_left.set(slices_left.get() - 1);
                bar.advance(1);
            }
        });
        let advance = advance.as_ref().map(|advance| advance as &dyn Fn());
        let point = plan.points.values(task.point);
        *outcome = match panics::caught(|| study.replicate(&point, replication, advance, values)) {
            Ok(remarks) => self.keep(task.point, &remarks).map(|()| Outcome::Done)?,
            Err(cause) => Outcome::Failed(cause),
        };
        progress.iter().for_each(|bar| bar.advance(slices_left.get()));
        if replication.until == NEVER {
            self.has_ended.store(true, Ordering::Relaxed);
        }
        folder.map_or(Ok(()), |folder| folder.save(task, outcome, values))
    }

    fn keep(&self, point: usize, remarks: &[Remark]) -> Result<(), Error> {
        for remark in remarks {
            let mut known = self.remarks.lock().unwrap_or_else(PoisonError::into_inner);
            if let (true, Some(folder)) = (known.insert(point, remark), self.folder) {
                folder.save_remark(point, remark)?;
            }
        }
        Ok(())
    }

    pub(crate) fn into_remarks(self) -> Remarks {
        self.remarks.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
