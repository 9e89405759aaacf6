//! The shard of a task in a Slurm job array.
//!
//! Slurm describes only the array that was sent. A part of an array that is sent again looks like a
//! smaller array, so the folders of the first one decide where there are any.

use std::fs;
use std::path::Path;

use crate::base::wording::quoted;
use crate::design::plan::Plan;
use crate::design::shard::Shard;
use crate::store::manifest::Manifest;

pub(super) fn shard(plan: &Plan, out: Option<&Path>) -> Result<Shard, String> {
    let unset = |suffix| {
        format!("SLURM_ARRAY_TASK_{suffix} is not set: submit a job array, `sbatch --array=0-7`")
    };
    let id = variable("ID")?.ok_or_else(|| unset("ID"))?;
    let (first, step) = (variable("MIN")?.unwrap_or(0), variable("STEP")?.unwrap_or(1).max(1));
    let span = variable("MAX")?.map(|last| last.saturating_sub(first) / step + 1);
    let count = variable("COUNT")?.or(span).ok_or_else(|| unset("COUNT"))?;

    // The shard in a folder of this experiment, if it is of a larger array.
    let earlier = |folder: &Path| {
        let held = Manifest::read(folder).ok()??;
        (held.shard.count > count && held.experiment.obstacle_to(plan).is_none())
            .then_some(held.shard)
    };
    let name_it = "name its share, such as `--shard 3/8`, or submit the whole array";
    match out {
        Some(out) if Manifest::is_in(out) => {
            // A folder of another shape is refused when it is opened.
            if let Some(shard) = earlier(out) {
                return Ok(shard);
            }
        }
        Some(out) => {
            let known = neighbours(out, id, earlier);
            if !known.is_empty() {
                let cause = || format!("task {id} is part of an earlier, larger array: {name_it}");
                return by_neighbours(id, &known).ok_or_else(cause);
            }
        }
        None => {}
    }
    if span.is_some_and(|span| span != count) || id < first || (id - first) % step != 0 {
        return Err(
            "the job array's task numbers have gaps: use a range, such as --array=0-7".into()
        );
    }
    if count == 1 && id > 1 {
        return Err(format!(
            "task {id} was sent alone, and would run the whole experiment: {name_it}"
        ));
    }
    Ok(Shard { index: (id - first) / step, count })
}

fn variable(suffix: &str) -> Result<Option<u64>, String> {
    let name = format!("SLURM_ARRAY_TASK_{suffix}");
    let number = std::env::var(&name).ok().map(|text| {
        let wrong = |_| format!("{name} is {}, not a task number", quoted(&text));
        text.trim().parse::<u32>().map(u64::from).map_err(wrong)
    });
    number.transpose()
}

/// Up to two tasks with their shards, from folders that are named as `out` is but for the number.
fn neighbours(out: &Path, id: u64, earlier: impl Fn(&Path) -> Option<Shard>) -> Vec<(u64, Shard)> {
    let numbered = |path: &Path| {
        let name = path.file_name()?.to_str()?;
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((stem.to_owned(), u64::from(name[stem.len()..].parse::<u32>().ok()?)))
    };
    let Some((own, _)) = numbered(out).filter(|&(_, number)| number == id) else {
        return Vec::new();
    };
    let parent = out.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
    let folders = fs::read_dir(parent).into_iter().flatten().flatten().map(|entry| entry.path());
    let known = folders.filter_map(|folder| {
        let (_, number) = numbered(&folder).filter(|(stem, _)| *stem == own)?;
        Some((number, earlier(&folder)?))
    });
    known.take(2).collect()
}

/// Task numbers rise evenly with the shards, so two neighbours place a task. One does if no other
/// step than 1 could have given it its number.
fn by_neighbours(id: u64, known: &[(u64, Shard)]) -> Option<Shard> {
    let (task, shard) = known[0];
    let step = match known.get(1) {
        Some(&(other_task, other)) if other.count == shard.count => {
            task.abs_diff(other_task).checked_div(shard.index.abs_diff(other.index))?
        }
        None if task < 2 * shard.index || task.abs_diff(id) == 1 => 1,
        _ => return None,
    };
    let offset = id.checked_sub(task.checked_sub(shard.index * step)?)?;
    let index =
        offset.checked_div(step).filter(|&index| offset % step == 0 && index < shard.count)?;
    Some(Shard { index, ..shard })
}
