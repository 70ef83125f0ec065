//! Dates and times of day, as seconds since 1970.

use crate::error::{Result, fail, quoted};
use crate::settings::DateOrder;
use jiff::Timestamp;
use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::{Disambiguation, Offset};

pub(crate) struct Dated {
    pub has_offset: bool,
    pub seconds: f64,
    /// The same exactly, within about 290 years of 1970.
    pub nanoseconds: Option<i64>,
    /// The order of its day and month, if it has only one reading and other dates may have two.
    pub shows: Option<DateOrder>,
    /// If it has two readings, `seconds` has the day first, and this the month.
    pub month_first: Option<f64>,
}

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

impl Dated {
    fn new(time: Timestamp, has_offset: bool) -> Self {
        let nanoseconds = time.as_nanosecond().try_into().ok();
        Self { has_offset, seconds: seconds(time), nanoseconds, shows: None, month_first: None }
    }
}

fn seconds(time: Timestamp) -> f64 {
    time.as_second() as f64 + f64::from(time.subsec_nanosecond()) / 1e9
}

/// An ISO date: whether it has an offset or a zone, and its instant.
fn iso(text: &str) -> Result<Option<(bool, Timestamp)>> {
    if let Ok(time) = text.parse() {
        return Ok(Some((true, time)));
    }
    let Ok(local) = text.parse::<DateTime>() else { return Ok(None) };
    // Brackets hold the name of a zone, or after `u-` that of a calendar.
    if text.contains('[') && !text.contains("[u-") {
        return match DateTimeParser::new().disambiguation(Disambiguation::Reject).parse_zoned(text)
        {
            Ok(zoned) => Ok(Some((true, zoned.timestamp()))),
            Err(_) => fail!(
                Parse,
                "{} names an unknown zone, or a time that its clocks skip or repeat: give the offset",
                quoted(text)
            ),
        };
    }
    Ok(Offset::UTC.to_timestamp(local).ok().map(|time| (false, time)))
}

/// An offset in lower case, such as `utc`, `+0100` or `gmt-05:00`.
fn offset(zone: &str) -> Option<Offset> {
    if matches!(zone, "z" | "utc" | "gmt") {
        return Some(Offset::UTC);
    }
    // The parser for instants knows every way to write one. Midnight there is minus the offset.
    let digits = zone.trim_start_matches("utc").trim_start_matches("gmt");
    let midnight: Timestamp = format!("1970-01-01T00:00{digits}").parse().ok()?;
    Offset::from_seconds(-midnight.as_second() as i32).ok()
}

/// A time of day such as `14:05`, `2:05:09.5 PM` or `14:05 +0100`, and its offset.
fn time_of_day(text: &str) -> Option<(Time, Option<Offset>)> {
    if text.is_empty() {
        return Some((Time::midnight(), None));
    }
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c));
    let (digits, rest) = text.split_at(end.unwrap_or(text.len()));
    let (hour, minutes) = digits.split_once(':')?;
    let rest = rest.trim().to_ascii_lowercase();
    let (hour, zone) = match (hour.parse::<u8>().ok()?, rest.split_at_checked(2)) {
        (hour @ 1..=12, Some(("am", zone))) => (hour % 12, zone),
        (hour @ 1..=12, Some(("pm", zone))) => (hour % 12 + 12, zone),
        (hour, _) => (hour, rest.as_str()),
    };
    let offset = match zone.trim() {
        "" => None,
        zone => Some(offset(zone)?),
    };
    Some((format!("{hour:02}:{minutes}").parse().ok()?, offset))
}

/// A month's number, from its digits or from three or more letters of its English name.
fn month_number(text: &str) -> Option<i8> {
    let is_named = |name: &&str| text.len() >= 3 && name.starts_with(&text.to_lowercase());
    text.parse().ok().or_else(|| Some(MONTHS.iter().position(is_named)? as i8 + 1))
}

/// The day that three parts make in this order. A year of two digits is from 1969 to 2068.
fn date([first, second, third]: [&str; 3], order: DateOrder) -> Option<Date> {
    let [year, month, day] = match order {
        DateOrder::Dmy => [third, second, first],
        DateOrder::Mdy => [third, first, second],
        DateOrder::Ymd => [first, second, third],
    };
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (4, year) => year,
        (2, year) => year + if year < 69 { 2000 } else { 1900 },
        _ => return None,
    };
    Date::new(year, month_number(month)?, day.parse().ok()?).ok()
}

/// The first three runs of digits or of letters, and what follows them.
fn three_parts(mut text: &str) -> ([&str; 3], &str) {
    let parts = std::array::from_fn(|_| {
        let is_number = text.starts_with(|c: char| c.is_ascii_digit());
        let ends = |c: char| !c.is_alphanumeric() || c.is_ascii_digit() != is_number;
        let (part, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
        text = rest.trim_start_matches(['/', '-', '.', ' ', ',']);
        part
    });
    (parts, text)
}

/// A date as people write it, such as `31/01/2024` or `Jan 31, 2024 2:05 PM`.
fn informal(text: &str, given: Option<DateOrder>) -> Option<Dated> {
    let (parts, rest) = three_parts(text);
    let (time, offset) = time_of_day(rest.trim_start_matches(['T', ':']))?;
    let read = |order| {
        let local = date(parts, order)?.to_datetime(time);
        offset.unwrap_or(Offset::UTC).to_timestamp(local).ok()
    };
    let is_word = |k: usize| parts[k].starts_with(char::is_alphabetic);
    let known = match [is_word(0), is_word(1)] {
        [true, _] => Some(DateOrder::Mdy),
        _ if parts[0].len() == 4 => Some(DateOrder::Ymd),
        [_, true] if parts[2].len() == 4 => Some(DateOrder::Dmy),
        _ => given,
    };
    let (time, shows, month_first) = match (known, read(DateOrder::Dmy), read(DateOrder::Mdy)) {
        (Some(order), ..) => (read(order)?, None, None),
        // Any of its parts may be the year.
        _ if parts[2].len() != 4 => return None,
        (_, Some(one), Some(other)) => (one, None, (one != other).then_some(other)),
        (_, Some(time), None) => (time, Some(DateOrder::Dmy), None),
        (_, None, time) => (time?, Some(DateOrder::Mdy), None),
    };
    Some(Dated {
        shows,
        month_first: month_first.map(seconds),
        ..Dated::new(time, offset.is_some())
    })
}

/// `None` if the text is no date. One without an offset or a zone is in UTC.
pub(crate) fn parse(text: &str, given: Option<DateOrder>) -> Result<Option<Dated>> {
    Ok(match iso(text)? {
        Some((has_offset, time)) => Some(Dated::new(time, has_offset)),
        None => informal(text, given),
    })
}
