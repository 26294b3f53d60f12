//! Reads the dates of RFC 822 and ISO 8601, and what publishers write in their place.

mod names;
mod scan;

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Weekday};
use names::Zone;
use scan::{Number, Parts};

/// No date needs more bytes than this.
const LONGEST: usize = 160;

/// What a warning has to say about a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    Unreadable,
    Ambiguous,
    UnknownZone,
}

impl Doubt {
    pub fn message(self) -> &'static str {
        match self {
            Doubt::Unreadable => "cannot be read, and was left out",
            Doubt::Ambiguous => "could have the day or the month first, and was left out",
            Doubt::UnknownZone => "has an unknown time zone, and was read as UTC",
        }
    }
}

/// Which comes first in a date of three numbers that ends with the year.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading {
    /// Unix seconds. If there are none, there is a doubt.
    pub seconds: Option<i64>,
    pub doubt: Option<Doubt>,
    /// The order that this date shows, as 25/09/2023 does.
    pub order: Option<Order>,
}

/// Reads a date. `order` settles one such as 01/02/2024.
pub(crate) fn parse(text: &str, order: Option<Order>) -> Reading {
    let failure = |doubt| Reading {
        doubt: Some(doubt),
        ..Reading::default()
    };
    if let seconds @ Some(_) = timestamp(text) {
        return Reading {
            seconds,
            ..Reading::default()
        };
    }
    let any_form = || (text.len() <= LONGEST).then(|| scan::scan(&text.to_lowercase()))?;
    let parts = scan::usual(text).or_else(any_form);
    let Some(parts) = parts else {
        return failure(Doubt::Unreadable);
    };
    let Some(local) = day(&parts, order).and_then(|day| moment(day, &parts)) else {
        return failure(match is_ambiguous(&parts) {
            true => Doubt::Ambiguous,
            false => Doubt::Unreadable,
        });
    };
    let offset = parts.offset.or(parts.zone.map(|zone| match zone {
        Zone::Fixed(minutes) => minutes,
        Zone::American(winter) => winter + 60 * i32::from(is_american_summer(local)),
    }));
    let seconds = local.and_utc().timestamp() - 60 * i64::from(offset.unwrap_or(0));
    Reading {
        seconds: Some(seconds),
        doubt: (offset.is_none() && parts.has_unknown_zone).then_some(Doubt::UnknownZone),
        order: shown_order(&parts),
    }
}

/// With dots the day always comes first, so such a date says nothing of those with slashes.
fn shown_order(parts: &Parts) -> Option<Order> {
    match parts.numbers[..] {
        _ if parts.month.is_some() || parts.is_dotted || parts.has_week => None,
        [first, _, _] if first.digits > 2 => None,
        [first, _, _] if first.value > 12 => Some(Order::DayFirst),
        [_, second, _] if second.value > 12 => Some(Order::MonthFirst),
        _ => None,
    }
}

/// Unix seconds or milliseconds, written as such.
fn timestamp(text: &str) -> Option<i64> {
    let number = i64::try_from(text.parse::<u64>().ok()?).ok()?;
    match text.len() {
        9 | 10 => Some(number),
        13 => Some(number / 1000),
        _ => None,
    }
}

/// Whether it is a date such as 01/02/2024.
fn is_ambiguous(parts: &Parts) -> bool {
    let is_month = |number: Number| (1..=12).contains(&number.value);
    matches!(parts.numbers[..], [a, b, _] if is_month(a) && is_month(b) && a.value != b.value)
        && parts.month.is_none()
        && !parts.is_dotted
}

fn day(parts: &Parts, order: Option<Order>) -> Option<NaiveDate> {
    let is_year = |number: Number| number.digits == 4;
    let is_bare = !parts.has_unknown_word && parts.time.is_none();
    let (year, month, day) = match (parts.month, &parts.numbers[..]) {
        (Some(month), &[year, day]) if is_year(year) => (year, month, day.value),
        (Some(month), &[day, year]) => (year, month, day.value),
        (Some(month), &[year]) if is_year(year) && is_bare => (year, month, 1),
        (Some(_), _) => return None,
        (None, &[year, week, day]) if parts.has_week => {
            let day = Weekday::try_from(u8::try_from(day.value.checked_sub(1)?).ok()?).ok()?;
            return NaiveDate::from_isoywd_opt(full_year(year)?, week.value, day);
        }
        (None, &[year, month, day]) if is_year(year) => (year, month.value, day.value),
        // With three short numbers, the year too could be any of them.
        (None, &[_, _, year]) if !is_year(year) && !parts.is_dotted => return None,
        (None, &[first, second, year]) if is_ambiguous(parts) => match order? {
            Order::DayFirst => (year, second.value, first.value),
            Order::MonthFirst => (year, first.value, second.value),
        },
        (None, &[month, day, year]) if day.value > 12 => (year, month.value, day.value),
        (None, &[day, month, year]) => (year, month.value, day.value),
        (None, &[year, day]) if is_year(year) && day.digits == 3 => {
            return NaiveDate::from_yo_opt(full_year(year)?, day.value);
        }
        (None, &[year, month]) if is_year(year) && is_bare && !parts.has_week => {
            (year, month.value, 1)
        }
        (None, &[year]) if is_year(year) && is_bare => (year, 1, 1),
        _ => return None,
    };
    NaiveDate::from_ymd_opt(full_year(year)?, month, day)
}

/// Short years as in RFC 2822. The year 0001 is how some programs write "no date".
fn full_year(year: Number) -> Option<i32> {
    let value = i32::try_from(year.value).ok()?;
    match (year.digits, value) {
        (2, ..50) => Some(2000 + value),
        (2, _) | (3, 100..200) => Some(1900 + value),
        (4, 1000..) => Some(value),
        _ => None,
    }
}

fn moment(day: NaiveDate, parts: &Parts) -> Option<NaiveDateTime> {
    let [hours, minutes, seconds] = parts.time.unwrap_or_default();
    let hours = match parts.is_afternoon {
        Some(is_afternoon) if (1..=12).contains(&hours) => {
            hours % 12 + 12 * u32::from(is_afternoon)
        }
        _ => hours,
    };
    // The end of a day may be 24:00:00, and a leap second is the 60th.
    let is_valid =
        hours < 24 && minutes < 60 && seconds <= 60 || [hours, minutes, seconds] == [24, 0, 0];
    let elapsed =
        is_valid.then(|| TimeDelta::seconds((hours * 3600 + minutes * 60 + seconds).into()))?;
    day.and_time(NaiveTime::MIN).checked_add_signed(elapsed)
}

/// Whether the United States are on daylight saving time, by the rules of 1987 and of 2007.
fn is_american_summer(local: NaiveDateTime) -> bool {
    let sunday = |month, nth| {
        NaiveDate::from_weekday_of_month_opt(local.year(), month, Weekday::Sun, nth)?
            .and_hms_opt(2, 0, 0)
    };
    let summer = match local.year() {
        2007.. => sunday(3, 2)..sunday(11, 1),
        _ => sunday(4, 1)..sunday(10, 5).or(sunday(10, 4)),
    };
    summer.contains(&Some(local))
}
