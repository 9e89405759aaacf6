//! Times that are dates or times of day.
//!
//! Each cell is rewritten in the form of ISO 8601, which jiff then checks and reads. A time with no
//! offset from UTC is read as if clocks never changed.

use devs_runtime::Time;
use jiff::Timestamp;

use super::spellings;
use crate::base::names;
use crate::base::wording::quoted;
use crate::input::sheet::{Row, Sheet};
use crate::input::unit::Unit;

const HOUR: i128 = 3_600_000_000_000;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// The places of the year, the month and the day among a date's three fields.
type Order = [usize; 3];
const ORDERS: [(&str, Order); 3] = [("dmy", [2, 1, 0]), ("mdy", [2, 0, 1]), ("ymd", [0, 1, 2])];

#[derive(Clone, Copy)]
struct Moment {
    /// Since 1970, or since midnight if there is no date.
    nanoseconds: i128,
    has_date: bool,
    has_offset: bool,
}

/// Where a sheet has its times.
pub(super) struct Log<'a> {
    sheet: &'a Sheet,
    column: usize,
    /// The column that gives the date or the day's number, if the times are times of day.
    days: Option<usize>,
    /// Whether `15:30` is minutes and seconds, as its title or any time's fraction shows.
    has_no_hours: bool,
}

impl<'a> Log<'a> {
    pub(super) fn new(
        sheet: &'a Sheet,
        column: usize,
        days: Option<usize>,
    ) -> Result<Self, String> {
        let title = sheet.header.cell(column).to_lowercase();
        let has_no_hours = title.contains("m:s") && !title.contains("h:m")
            || sheet
                .rows(&[])?
                .flatten()
                .any(|row| spellings::minutes_and_seconds(row.cell(column)).is_some());
        Ok(Self { sheet, column, days, has_no_hours })
    }

    /// Gives minutes and seconds the fraction that tells them from hours and minutes.
    fn spelled(&self, time: &str) -> String {
        let is_short = time.split_once(':').is_some_and(|(minutes, seconds)| {
            [minutes, seconds].iter().all(|part| part.parse::<u32>().is_ok())
        });
        if self.has_no_hours && is_short { format!("{time}.0") } else { time.to_owned() }
    }

    /// The times in the file's order, in the model's `unit`.
    pub(super) fn read(
        &self,
        unit: Option<Unit>,
        origin: Option<&str>,
        order: Option<&str>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Time>, String> {
        let row = self.sheet.first_row()?.unwrap_or_default();
        let first = self.text(&row);
        let Some(unit) = unit else {
            return Err(row.fault(format_args!(
                "{} is a date or a time of day, not a number. Name the model's unit of time after \
                 the file's name, such as `:unit=s`, `:unit=min` or `:unit=h`",
                quoted(&first)
            )));
        };
        let orders = match order {
            Some(name) => &ORDERS[names::find("order", name, ORDERS.map(|(name, _)| name))?..][..1],
            None if has_plain_order(&first) => &ORDERS[..1],
            None => &ORDERS,
        };
        let (readings, faults): (Vec<_>, Vec<_>) = (orders.iter())
            .map(|&(name, order)| Ok((name, self.nanoseconds(origin, order)?)))
            .partition(Result::<_, String>::is_ok);
        let readings: Vec<(&str, Vec<i128>)> = readings.into_iter().flatten().collect();
        let Some((name, times)) = readings.first() else {
            return Err(faults.into_iter().find_map(Result::err).unwrap_or_default());
        };
        if let Some((other, _)) = readings.iter().find(|(_, others)| others != times) {
            return Err(row.fault(format_args!(
                "dates such as {} have two readings: add `:dates={name}` or `:dates={other}` to the \
                 file's name, for the order of day, month and year",
                quoted(&first)
            )));
        }
        if origin.is_none() {
            let example = if is_time_of_day(&first) { "00:00" } else { "DATE" };
            notes.push(format!(
                "the times were read as {} since the first of them; `:origin={example}` after the \
                 file's name counts from there instead, and `:origin=first` says that this is meant",
                unit.name
            ));
        }
        let is_short = |date| matches!(fields(date)[..], [day, _, year] if day.len() <= 2 && year.len() == 2 && month_named(day).is_none());
        if order.is_none() && orders.len() == 1 && is_short(split(&first).0) {
            notes.push(format!(
                "dates such as {} were read with the year last: add `:dates=dmy` to the file's \
                 name if that is meant, or `:dates=ymd`",
                quoted(&first)
            ));
        }
        // Stopwatches write minutes and seconds in the same way, and those soon pass 24.
        let has_no_seconds =
            is_time_of_day(&first) && spellings::usual(&first).matches(':').count() == 1;
        if has_no_seconds && self.days.is_none() && times.iter().any(|&time| time >= 24 * HOUR) {
            notes.push(format!(
                "times such as {} were read as hours and minutes: if they are minutes and \
                 seconds, put `0:` before each",
                quoted(&first)
            ));
        }
        Ok(times.iter().map(|&time| time as f64 / unit.nanoseconds).collect())
    }

    /// A row's time, with its date if that has a column of its own.
    fn text(&self, row: &Row) -> String {
        let cell = row.cell(self.column);
        match self.days.map(|days| row.cell(days)).filter(|_| is_time_of_day(cell)) {
            Some(day) if day.parse::<u16>().is_ok() => format!("{day} days {cell}"),
            Some(day) => format!("{day} {cell}"),
            None => self.spelled(cell),
        }
    }

    /// Each row's time since the origin, if dates have their fields in this order.
    fn nanoseconds(&self, origin: Option<&str>, order: Order) -> Result<Vec<i128>, String> {
        let (mut times, mut last) = (Vec::new(), None::<Moment>);
        for row in self.sheet.rows(&[])? {
            let row = row?;
            let text = self.text(&row);
            let wrong = |cause: &str| row.fault(format_args!("{} {cause}", quoted(&text)));
            let own = moment(&text, order).ok_or_else(|| {
                wrong("is no date or time of day, such as 2024-03-01 08:15:30 or 08:15")
            })?;
            let before = last.replace(own).unwrap_or(own);
            if (own.has_date, own.has_offset) != (before.has_date, before.has_offset) {
                return Err(wrong("differs from the time above in having a date or a time zone"));
            }
            if !own.has_date && before.nanoseconds - own.nanoseconds > 12 * HOUR {
                return Err(wrong(
                    "could be on the next day, or out of order: add dates, or sort the rows",
                ));
            }
            times.push(own.nanoseconds);
        }
        let first = times.iter().copied().min().unwrap_or(0);
        let start = match origin.filter(|&origin| origin != "first") {
            None => first,
            Some(text) => {
                let wrong = |cause: &str| format!("the origin {} {cause}", quoted(text));
                let own = moment(&self.spelled(text), order);
                let mut own = own.ok_or_else(|| wrong("is no date or time of day"))?;
                let log = last.unwrap_or(own);
                if log.has_date && !(own.has_date || own.has_offset || log.has_offset) {
                    own.nanoseconds += first - first.rem_euclid(24 * HOUR);
                    own.has_date = true;
                }
                if (own.has_date, own.has_offset) != (log.has_date, log.has_offset) {
                    return Err(wrong(
                        "must be written as the log's times are, with or without a date and a time zone",
                    ));
                }
                if own.nanoseconds > first {
                    return Err(wrong("is after the log's first time"));
                }
                own.nanoseconds
            }
        };
        Ok(times.iter().map(|time| time - start).collect())
    }
}

/// The nanoseconds from 1970 to a date that has only one reading. With no offset, it is in UTC.
pub(super) fn since_1970(text: &str) -> Option<i128> {
    let moment = moment(text, ORDERS[0].1).filter(|_| has_plain_order(text))?;
    moment.has_date.then_some(moment.nanoseconds)
}

/// A time of day in hours, and whether it has a date. With one, the hours count from 1970.
pub(in crate::input) fn hours_of(text: &str) -> Option<(f64, bool)> {
    let moment = moment(text, ORDERS[0].1).filter(|_| has_plain_order(text))?;
    Some((moment.nanoseconds as f64 / HOUR as f64, moment.has_date))
}

pub(super) fn is_time_of_day(text: &str) -> bool {
    moment(text, ORDERS[0].1).is_some_and(|moment| !moment.has_date)
}

/// The date and the time of day. Either may be empty.
fn split(text: &str) -> (&str, &str) {
    let Some((before, _)) = text.split_once(':') else { return (text, "") };
    let (date, clock) = text.split_at(before.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    (date.trim_end_matches([' ', 'T', 't', ',']), clock)
}

fn fields(date: &str) -> Vec<&str> {
    date.split(|c: char| !c.is_alphanumeric()).filter(|field| !field.is_empty()).collect()
}

/// Whether a time's date says itself which field is which. Dates with points have the day first.
fn has_plain_order(text: &str) -> bool {
    let text = spellings::usual(text);
    let (date, _) = split(&text);
    let fields = fields(date);
    fields.first().is_none_or(|first| first.len() == 4)
        || date.contains('.')
        || fields.iter().any(|field| month_named(field).is_some())
}

fn month_named(field: &str) -> Option<u32> {
    let field = field.to_lowercase();
    let position = MONTHS.iter().position(|month| field.len() >= 3 && month.starts_with(&field));
    position.map(|position| position as u32 + 1)
}

fn moment(text: &str, order: Order) -> Option<Moment> {
    let text = spellings::usual(text);
    let (date, clock) = split(&text);
    let has_date = !date.is_empty();
    let date = if has_date { iso_date(date, order)? } else { "1970-01-01".to_owned() };
    let clock = if clock.is_empty() && has_date { "0:00" } else { clock };
    let (hours, rest) = clock.split_once(':')?;
    let (minutes, zone) = rest.split_at(
        rest.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(rest.len()),
    );
    let zone = zone.trim().to_uppercase();
    // Timetables count on past midnight, as in 25:10.
    let hours: u32 = hours.parse().ok().filter(|&hours| hours <= 24 || !has_date)?;
    let (hours, zone) = match (zone.strip_prefix("AM"), zone.strip_prefix("PM")) {
        (None, None) => (hours, zone.as_str()),
        _ if !(1..=12).contains(&hours) => return None,
        (Some(zone), _) => (hours % 12, zone),
        (_, Some(zone)) => (hours % 12 + 12, zone),
    };
    let offset = zone.trim().trim_start_matches("UTC").trim_start_matches("GMT");
    let offset = if offset.is_empty() { "Z" } else { offset };
    let within_the_hour: Timestamp = format!("{date}T00:{minutes}{offset}").parse().ok()?;
    let nanoseconds = within_the_hour.as_nanosecond() + i128::from(hours) * HOUR;
    Some(Moment { nanoseconds, has_date, has_offset: !zone.is_empty() })
}

fn iso_date(date: &str, order: Order) -> Option<String> {
    let mut fields = fields(date);
    // A first word of four is the day of the week.
    if fields.len() == 4 && fields[0].chars().all(char::is_alphabetic) {
        fields.remove(0);
    }
    let fields: [&str; 3] = fields.try_into().ok()?;
    let named = fields.iter().position(|field| month_named(field).is_some());
    let [year, month, day] = match named {
        Some(0) => ORDERS[1].1,
        _ if fields[0].len() == 4 => ORDERS[2].1,
        Some(1) if order == ORDERS[2].1 => order,
        Some(_) => ORDERS[0].1,
        None => order,
    }
    .map(|place| fields[place]);
    let year: u32 = match (year.len(), year.parse().ok()?) {
        (2, year @ 69..) => 1900 + year,
        (2, year) => 2000 + year,
        (4, year) => year,
        _ => return None,
    };
    let (month, day) =
        (month_named(month).or_else(|| month.parse().ok())?, day.parse::<u32>().ok()?);
    Some(format!("{year:04}-{month:02}-{day:02}"))
}
