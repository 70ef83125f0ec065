//! Numbers and dates as people write them. What a whole table does decides the doubtful cases.

use super::dates;
use crate::error::{Result, fail, quoted};
use crate::formats::options::ReadOptions;
use crate::formats::place::Place;
use crate::host::Buf;
use crate::settings::{DateOrder, Decimal, Times};
use crate::times::{TimeKind, check_integers};

/// A value, and where it is.
type Example = Option<(Place, String)>;

const NO_TIME: &str = "is not a finite number or an ISO date such as 2024-01-31 14:05:00";

/// What kind of time a table has: plain numbers, dates without an offset, or dates with one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Clock {
    Number,
    Local,
    Zoned,
}

pub(crate) struct Numbers {
    /// The decimal mark, if the user has said which it is.
    given: Option<char>,
    /// The mark that the delimiter leads one to expect.
    usual: char,
    /// The decimal mark that was met, whether it was ever clearly one, and its first use.
    mark: Option<char>,
    is_clear: bool,
    first_mark: Example,
    /// The kind and the place of the first time.
    clock: Option<(Clock, Place)>,
    /// Whether a date was given as text, so that its zone may have been assumed.
    pub has_written_dates: bool,
    given_order: Option<DateOrder>,
    /// The first date that shows whether days or months come first, and the first that leaves it open.
    shown_order: Option<(DateOrder, Place)>,
    doubtful_date: Example,
    /// The times that are whole numbers too large for a double to be sure to hold.
    large: Buf<i64>,
    /// The dates, in nanoseconds since 1970.
    exact_dates: Buf<i64>,
    /// The first time, for as long as all are numbers that could be dates such as 20240131.
    may_be_dates: Option<Example>,
}

/// Whether `digits` is a whole number with `mark` between its thousands.
fn is_grouped(digits: &str, mark: char) -> bool {
    let mut groups = digits.trim_start_matches(['+', '-']).split(mark);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads =
        |group: &str| (1..=3).contains(&group.len()) && is_digits(group) && !group.starts_with('0');
    groups.next().is_some_and(leads) && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// A date of eight digits, with dashes between its parts. As a number it may have lost its first zero.
fn parted_date(text: &str, order: DateOrder) -> Option<String> {
    let digits = (matches!(text.len(), 7 | 8) && text.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| format!("{text:0>8}"))?;
    let second = if order == DateOrder::Ymd { 4 } else { 2 };
    Some([&digits[..second], &digits[second..second + 2], &digits[second + 2..]].join("-"))
}

fn other_mark(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

/// A number with this decimal mark. The other mark may only stand between thousands.
fn with_mark(text: &str, mark: char) -> Option<f64> {
    let other = other_mark(mark);
    let (whole, fraction) = text.split_once(mark).unwrap_or((text, ""));
    if fraction.contains(other) || whole.contains(other) && !is_grouped(whole, other) {
        return None;
    }
    text.replace(other, "").replace(',', ".").parse().ok()
}

impl Numbers {
    pub fn new(options: &ReadOptions, delimiter: u8) -> Self {
        let usual = if delimiter == b';' { ',' } else { '.' };
        Self {
            given: options.decimal.map(|mark| if mark == Decimal::Comma { ',' } else { '.' }),
            given_order: options.dates,
            shown_order: None,
            has_written_dates: false,
            doubtful_date: None,
            usual,
            mark: None,
            is_clear: false,
            first_mark: None,
            clock: None,
            large: Buf::new(),
            exact_dates: Buf::new(),
            may_be_dates: (options.times != Times::Numbers && options.unit.is_none())
                .then_some(None),
        }
    }

    /// `None` if the times are no dates.
    pub fn kind_of_dates(&self) -> Option<TimeKind> {
        match self.clock?.0 {
            Clock::Number => None,
            Clock::Local => Some(TimeKind::Dates),
            Clock::Zoned => Some(TimeKind::ZonedDates),
        }
    }

    /// Whether a time such as 20240131 is a date, or could still be one.
    pub fn may_have_dates_as_numbers(&self) -> bool {
        self.given_order.is_some() || self.may_be_dates.is_some()
    }

    /// `None` if the text is no number at all.
    fn parse(&mut self, text: &str, place: Place) -> Result<Option<f64>> {
        let mut plain = std::borrow::Cow::from(text);
        // The typographic minus sign.
        if let Some(rest) = text.strip_prefix('\u{2212}') {
            plain = format!("-{rest}").into();
        }
        if let Some(mark) = self.given {
            return Ok(with_mark(&plain, mark));
        }
        let mut marks = plain.matches(['.', ',']);
        let Some(mark) = marks.next().and_then(|mark| mark.chars().next()) else {
            return Ok(plain.parse().ok());
        };
        let value = if mark == '.' { plain.parse() } else { plain.replace(',', ".").parse() };
        let Ok(value) = value else {
            let whole = plain.split(other_mark(mark)).next().unwrap_or("");
            if marks.next().is_some() && is_grouped(whole, mark) {
                fail!(
                    Parse,
                    "{} has separators between thousands: set `decimal` to point or comma",
                    quoted(text)
                );
            }
            return Ok(None);
        };
        let (first_place, first_text) =
            self.first_mark.get_or_insert_with(|| (place, quoted(text)));
        if *self.mark.get_or_insert(mark) != mark {
            fail!(
                Parse,
                "{} and {first_text} on {first_place} differ in their decimal mark: set `decimal` to point or comma",
                quoted(text)
            );
        }
        self.is_clear = self.is_clear || !is_grouped(&plain, mark);
        Ok(Some(value))
    }

    pub fn coordinate(&mut self, text: &str, place: Place) -> Result<f64> {
        match self.parse(text, place)? {
            Some(value) if value.is_finite() => Ok(value),
            _ => fail!(Parse, "{} is not a finite number", quoted(text)),
        }
    }

    /// A number, or a date as seconds since 1970. If the date has a second reading, with the month
    /// first, that comes too.
    pub fn time(&mut self, text: &str, place: Place) -> Result<(f64, Option<f64>)> {
        let parted = self.given_order.and_then(|order| parted_date(text, order));
        let text = parted.as_deref().unwrap_or(text);
        if let Some(time) = self.parse(text, place)?.filter(|value| value.is_finite()) {
            let is_date =
                |date: String| matches!(dates::parse(&date, Some(DateOrder::Ymd)), Ok(Some(_)));
            self.may_be_dates.take_if(|_| {
                !(19e6..21e6).contains(&time)
                    || !parted_date(text, DateOrder::Ymd).is_some_and(is_date)
            });
            if let Some(first) = &mut self.may_be_dates {
                first.get_or_insert_with(|| (place, quoted(text)));
            }
            if time.abs() >= 9e15 {
                self.large.extend(text.parse::<i64>().ok())?;
            }
            self.require_clock(Clock::Number, place, || quoted(text))?;
            return Ok((time, None));
        }
        let Some(date) = dates::parse(text, self.given_order)? else {
            fail!(
                Parse,
                "{} {NO_TIME}: for other dates, set `dates` to dmy, mdy or ymd",
                quoted(text)
            );
        };
        self.has_written_dates = true;
        self.exact_dates.extend(date.nanoseconds)?;
        if let Some(order) = date.shows {
            let (first, earlier) = *self.shown_order.get_or_insert((order, place));
            if first != order {
                fail!(
                    Parse,
                    "{} has its day and month the other way round than {earlier}",
                    quoted(text)
                );
            }
        }
        if date.month_first.is_some() {
            self.doubtful_date.get_or_insert_with(|| (place, quoted(text)));
        }
        let clock = if date.has_offset { Clock::Zoned } else { Clock::Local };
        self.require_clock(clock, place, || quoted(text))?;
        Ok((date.seconds, date.month_first))
    }

    /// Refuses a time of another kind than the first.
    pub fn require_clock(
        &mut self,
        clock: Clock,
        place: Place,
        shown: impl Fn() -> String,
    ) -> Result<()> {
        match *self.clock.get_or_insert((clock, place)) {
            (first, _) if first == clock => Ok(()),
            (_, earlier) => fail!(
                Parse,
                "{} is not the kind of time that {earlier} has: use numbers, dates with offsets or dates without, but only one",
                shown()
            ),
        }
    }

    /// The order that some date showed, if that decides others, and where.
    pub fn deciding_order(&self) -> Result<Option<(DateOrder, Place)>> {
        match (&self.doubtful_date, self.shown_order) {
            (Some((place, text)), None) => {
                fail!(
                    Parse,
                    "{place}: {text} {NO_TIME}, and may have its day or its month first: set `dates` to dmy or mdy"
                )
            }
            (doubt, shown) => Ok(shown.filter(|_| doubt.is_some())),
        }
    }

    /// Refuses a table whose marks may all stand between thousands, or whose times would be rounded
    /// together, with or without a window.
    pub fn finish(&self, window: f64) -> Result<()> {
        check_integers(&self.large, window).map_err(|error| error.at("the times"))?;
        if self.exact_dates.iter().any(|nanoseconds| nanoseconds % 1000 != 0) {
            check_integers(&self.exact_dates, 1e9 * window)
                .map_err(|error| error.at("the dates, in nanoseconds since 1970"))?;
        }
        if let Some(Some((place, text))) = &self.may_be_dates {
            fail!(
                Parse,
                "{place}: {text} may be a date or a number: set `dates` to ymd, or `times` to numbers"
            );
        }
        match &self.first_mark {
            Some((place, text)) if !self.is_clear && self.mark != Some(self.usual) => {
                fail!(
                    Parse,
                    "{place}: {text} may be a fraction or thousands: set `decimal` to point or comma"
                )
            }
            _ => Ok(()),
        }
    }
}
