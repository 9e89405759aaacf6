//! Rewrites the rarer spellings of a time as `DATE HOURS:MINUTES[:SECONDS] [AM|PM] [OFFSET]`.

/// Some of these name other zones too. That does no harm, as only differences of times are used.
const ZONES: [(&str, &[&str]); 16] = [
    ("-08:00", &["PST"]),
    ("-07:00", &["PDT", "MST"]),
    ("-06:00", &["MDT", "CST"]),
    ("-05:00", &["CDT", "EST"]),
    ("-04:00", &["EDT"]),
    ("+00:00", &["WET"]),
    ("+01:00", &["WEST", "BST", "CET"]),
    ("+02:00", &["CEST", "EET"]),
    ("+03:00", &["EEST", "MSK"]),
    ("+08:00", &["HKT", "SGT", "AWST"]),
    ("+09:00", &["JST", "KST"]),
    ("+10:00", &["AEST"]),
    ("+11:00", &["AEDT"]),
    ("+12:00", &["NZST"]),
    ("+13:00", &["NZDT"]),
    ("-03:00", &["BRT"]),
];

/// Text in no spelling that is known here comes back as it is.
pub(super) fn usual(text: &str) -> String {
    let rewrites = [without_separators, web_log, year_last, days_and_clock, minutes_and_seconds];
    let rewritten = rewrites.iter().find_map(|rewrite| rewrite(text));
    let text = rewritten.as_deref().unwrap_or(text);
    let Some((rest, last)) = text.rsplit_once(' ') else { return text.to_owned() };
    let zone = ZONES.iter().find(|(_, names)| names.contains(&last));
    let last = match zone {
        Some((offset, _)) => offset,
        None if last.eq_ignore_ascii_case("a.m.") => "AM",
        None if last.eq_ignore_ascii_case("p.m.") => "PM",
        None => last,
    };
    format!("{rest} {last}")
}

/// The leading digits, and the rest.
fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()))
}

fn is_digits(text: &str, length: usize) -> bool {
    text.len() == length && digits(text).1.is_empty()
}

/// ISO 8601's basic form, as in `20240301T081530Z`, also with no `T` or no time.
fn without_separators(text: &str) -> Option<String> {
    let (date, clock) = text.split_at_checked(8).filter(|(date, _)| is_digits(date, 8))?;
    let date = format!("{}-{}-{}", &date[..4], &date[4..6], &date[6..]);
    let (clock, rest) = digits(clock.trim_start_matches(['T', ' ']));
    Some(match clock.len() {
        0 if rest.is_empty() => date,
        1 | 2 if rest.starts_with(':') => format!("{date} {clock}{rest}"),
        4 => format!("{date} {}:{}{rest}", &clock[..2], &clock[2..]),
        6 => format!("{date} {}:{}:{}{rest}", &clock[..2], &clock[2..4], &clock[4..]),
        _ => return None,
    })
}

/// A web server's `[01/Mar/2024:08:15:30 +0000]`.
fn web_log(text: &str) -> Option<String> {
    let (date, clock) = text.trim_matches(['[', ']']).split_once(':')?;
    (date.matches('/').count() == 2 && !date.contains([' ', 'T']))
        .then(|| format!("{date} {clock}"))
}

/// C's and `date`'s `Fri Mar  1 08:15:30 UTC 2024`.
fn year_last(text: &str) -> Option<String> {
    let mut words: Vec<&str> = text.split_whitespace().collect();
    let year = words.pop().filter(|year| is_digits(year, 4))?;
    words.insert(words.iter().position(|word| word.contains(':')).filter(|&at| at > 0)?, year);
    Some(words.join(" "))
}

/// Python's `1 day, 8:15:30` and pandas' `1 days 08:15:30`, which are both `32:15:30`.
fn days_and_clock(text: &str) -> Option<String> {
    let (days, rest) = text.split_once(" day")?;
    let (hours, rest) = rest.trim_start_matches(['s', ',', ' ']).split_once(':')?;
    let (days, hours) = (days.parse::<u16>().ok()?, hours.parse::<u8>().ok()?);
    let (hours, rest) = match rest.rsplit_once(' ') {
        Some((rest, half)) if half.eq_ignore_ascii_case("AM") => (hours % 12, rest),
        Some((rest, half)) if half.eq_ignore_ascii_case("PM") => (hours % 12 + 12, rest),
        _ if rest.ends_with(char::is_alphabetic) || rest.ends_with('.') => return None,
        _ => (hours, rest),
    };
    Some(format!("{}:{rest}", u32::from(days) * 24 + u32::from(hours)))
}

/// A stopwatch's `15:30.5`, in which only the fraction shows that there are no hours.
pub(super) fn minutes_and_seconds(text: &str) -> Option<String> {
    let (minutes, seconds) = text.split_once(':')?;
    let minutes = minutes.parse::<u32>().ok()?;
    let has_fraction = digits(seconds).1.starts_with(['.', ',']);
    has_fraction.then(|| format!("{}:{:02}:{seconds}", minutes / 60, minutes % 60))
}
