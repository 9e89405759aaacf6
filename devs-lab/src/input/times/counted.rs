//! Times that are numbers: of the model's own unit, or counted from 1970.

use devs_runtime::Time;

use super::calendar;
use crate::base::numbers::Full;
use crate::base::wording::quoted;
use crate::input::sheet::Sheet;
use crate::input::unit::Unit;

/// The decimals that are kept while the origin is subtracted. An `f64` cannot tell neighbouring
/// nanoseconds since 1970 apart, so the subtraction is made in whole numbers.
const DECIMALS: i32 = 18;

/// The times in the file's order, in the model's `unit`. The user may have named their `own_unit`.
pub(super) fn read(
    sheet: &Sheet,
    column: usize,
    [own_unit, unit]: [Option<Unit>; 2],
    origin: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Vec<Time>, String> {
    let least = if origin.is_some() { f64::MIN } else { 0.0 };
    let mut times = sheet.numbers(column, "a time", least)?;
    let first = times.iter().copied().fold(f64::INFINITY, f64::min);
    let last = times.iter().copied().fold(first, f64::max);

    if own_unit.is_some() && unit.is_none() {
        return Err("`:numbers=` needs the model's unit too, such as `:unit=min`".to_owned());
    }
    let titled = own_unit.or(sheet.unit(column));
    let since_1970 = epoch_unit(first, last)
        .filter(|&own| titled.is_none_or(|titled| titled == own) && origin != Some("0"));
    let starts_late = last > first && first > 100.0 * (last - first);
    // Spreadsheets count days from 1900, and these are the years from 1982 to 2091.
    if starts_late && (30e3..70e3).contains(&first) && titled.is_none() && origin.is_none() {
        let cause = format!(
            "{} could be a date as spreadsheets count days, or a time in the model's unit: add \
             `:numbers=day:unit=min:origin=first` to the file's name for the one, with the \
             model's unit, or `:origin=0` for the other",
            Full(first)
        );
        if unit.is_some() {
            return Err(cause);
        }
        notes.push(cause);
    }
    if titled.is_none() && origin.is_none() && may_be_clock_times(sheet, column)? {
        let cause =
            "the times were read as plain numbers: if `0815` is a time of day, write `08:15`";
        notes.push(cause.to_owned());
    }
    let first_above_0 = times.iter().copied().filter(|&time| time > 0.0).fold(last, f64::min);
    if first == 0.0 && origin.is_none() && epoch_unit(first_above_0, last).is_some() {
        let cause = "the times look as if they count from 1970, but one is 0, so they were kept as \
                     they are: remove that row if its time is missing";
        notes.push(cause.to_owned());
    } else if unit.is_some() && titled.or(since_1970).is_none() {
        let cause = "the numbers were taken to be in the model's unit, as their title names none \
                     that is known: `:numbers=ms` after the file's name gives theirs";
        notes.push(cause.to_owned());
    }
    let hint = if unit.is_none() {
        "`:unit=min` there sets the model's unit"
    } else {
        "`:origin=first` says that this is meant"
    };
    let unit = unit.or(since_1970.map(|_| Unit::SECOND));
    match (origin, since_1970.zip(unit)) {
        (Some(origin), _) => times = shifted(sheet, column, origin, since_1970)?,
        (None, Some((own, unit))) => {
            times = shifted(sheet, column, "first", since_1970)?;
            notes.push(format!(
                "the times look like {} since 1970, and were read as {} since the first of them. \
                 `:origin=0` after the file's name keeps the numbers as they are, and {hint}",
                own.name, unit.name
            ));
        }
        (None, None) if starts_late => notes.push(format!(
            "nothing happens before time {}, which is nearly all of the log. Add `:origin=first` \
             to the file's name to count from its first time",
            Full(first)
        )),
        (None, None) => {}
    }
    if let Some((own, unit)) = titled.or(since_1970).zip(unit) {
        times.iter_mut().for_each(|time| *time = own.convert(*time, unit));
    }
    if times.iter().all(|time| time.is_finite()) {
        Ok(times)
    } else {
        Err("a time is too large for the model's unit".to_owned())
    }
}

/// Whether all cells could be dates with no separators, such as `20240301` or `20240301081530`.
pub(super) fn may_be_dates(sheet: &Sheet, column: usize) -> Result<bool, String> {
    let is_date = |cell: &str| {
        let is_recent = ["19", "20"].iter().any(|century| cell.starts_with(century));
        is_recent && cell.parse::<u64>().is_ok() && calendar::since_1970(cell).is_some()
    };
    Ok(sheet.rows(&[])?.flatten().all(|row| is_date(row.cell(column))))
}

/// Whether all cells could be times of day with no colon, and one has a leading 0, as `0815` has.
fn may_be_clock_times(sheet: &Sheet, column: usize) -> Result<bool, String> {
    let mut is_padded = false;
    let are_all = sheet.rows(&[])?.flatten().all(|row| {
        let cell = row.cell(column);
        is_padded |= cell.starts_with('0');
        cell.len() == 4 && cell.parse::<u16>().is_ok_and(|time| time < 2400 && time % 100 < 60)
    });
    Ok(are_all && is_padded)
}

/// The unit in which these times would lie between the years 1985 and 2103.
fn epoch_unit(first: f64, last: f64) -> Option<Unit> {
    Unit::all().take(4).find(|unit| {
        let [first, last] = [first, last].map(|time| unit.convert(time, Unit::SECOND));
        first >= 5e8 && last < 4.2e9 && last < 1.5 * first
    })
}

/// The times less their origin, in the file's own unit.
fn shifted(
    sheet: &Sheet,
    column: usize,
    origin: &str,
    since_1970: Option<Unit>,
) -> Result<Vec<Time>, String> {
    let columns = [column];
    let times = sheet.rows(&columns)?.map(|row| {
        let row = row?;
        fixed_point(row.cell(column)).ok_or_else(|| row.fault("the time is too large to shift"))
    });
    let times: Vec<i128> = times.collect::<Result<_, _>>()?;
    let as_date = || {
        let per_nanosecond = 10_i128.pow(DECIMALS as u32) / since_1970?.nanoseconds as i128;
        calendar::since_1970(origin)?.checked_mul(per_nanosecond)
    };
    let start = match origin {
        "first" => times.iter().copied().min(),
        _ => fixed_point(origin).or_else(as_date),
    };
    let start = start.ok_or_else(|| {
        format!("the origin must be `first` or a time, but is {}", quoted(origin))
    })?;
    let shift = |&time: &i128| match time.saturating_sub(start) {
        ..0 => Err(format!("the log has a time before its origin, {}", quoted(origin))),
        time => Ok(format!("{time}e-{DECIMALS}").parse().expect("it is a number")),
    };
    times.iter().map(shift).collect()
}

/// A decimal number times 10 to the power of [`DECIMALS`].
fn fixed_point(number: &str) -> Option<i128> {
    let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let fraction = fraction.get(..DECIMALS as usize).unwrap_or(fraction);
    let digits: i128 = format!("{whole}{fraction}").parse().ok()?;
    let power = exponent.parse::<i32>().ok()?.checked_add(DECIMALS - fraction.len() as i32)?;
    match 10_i128.checked_pow(power.unsigned_abs()) {
        scale if power >= 0 => digits.checked_mul(scale?),
        scale => Some(scale.map_or(0, |scale| digits / scale)),
    }
}
