//! Trading days, from the holiday rules in `rulebooks/holidays.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use chrono::{Datelike, NaiveDate, Weekday};
use serde::Deserialize;

use crate::model::Market;

static HOLIDAYS: LazyLock<Vec<(Market, Holiday)>> = LazyLock::new(|| {
    let file: File =
        toml::from_str(include_str!("../../rulebooks/holidays.toml")).expect("holidays are tested");
    let mut closed = Vec::new();
    for calendar in &file.calendars {
        for &market in &calendar.markets {
            closed.extend(calendar.closed.iter().map(|name| (market, file.holidays[name])));
        }
    }
    closed
});

#[derive(Deserialize)]
struct File {
    holidays: BTreeMap<String, Holiday>,
    calendars: Vec<Calendar>,
}

#[derive(Deserialize)]
struct Calendar {
    markets: Vec<Market>,
    closed: Vec<String>,
}

#[derive(Clone, Copy, Deserialize)]
struct Holiday {
    #[serde(flatten)]
    day: Day,
    from: Option<i32>,
    until: Option<i32>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Day {
    Date(u32, u32),
    Easter(i64),
    FridayFrom(u32, u32),
}

impl Holiday {
    fn falls_on(self, date: NaiveDate) -> bool {
        let year = date.year();
        let kept = self.from.is_none_or(|from| from <= year) && self.until.is_none_or(|until| year <= until);
        kept && match self.day {
            Day::Date(month, day) => (date.month(), date.day()) == (month, day),
            Day::Easter(after) => easter(year).is_some_and(|sunday| (date - sunday).num_days() == after),
            Day::FridayFrom(month, day) => {
                date.weekday() == Weekday::Fri
                    && date.month() == month
                    && (day..day + 7).contains(&date.day())
            }
        }
    }
}

pub(crate) fn is_weekend(date: NaiveDate) -> bool {
    matches!(date.weekday(), Weekday::Sat | Weekday::Sun)
}

/// Easter Sunday, by the anonymous Gregorian algorithm (Meeus, Jones and Butcher).
fn easter(year: i32) -> Option<NaiveDate> {
    let (golden, century, in_century) = (year % 19, year / 100, year % 100);
    let lunar = (century - (century + 8) / 25 + 1) / 3;
    let moon = (19 * golden + century - century / 4 - lunar + 15) % 30;
    let sunday = (32 + 2 * (century % 4) + 2 * (in_century / 4) - moon - in_century % 4) % 7;
    let late = (golden + 11 * moon + 22 * sunday) / 451;
    let days = u32::try_from(moon + sunday - 7 * late + 114).ok()?;
    NaiveDate::from_ymd_opt(year, days / 31, days % 31 + 1)
}

impl Market {
    /// Whether the market opens on that day.
    pub fn is_trading_day(self, date: NaiveDate) -> bool {
        !is_weekend(date)
            && !HOLIDAYS.iter().any(|(market, holiday)| *market == self && holiday.falls_on(date))
    }

    /// The last trading day before `date`: the cum date of an ex-date.
    ///
    /// ```
    /// use exdate::model::Market;
    /// let after_easter = "2026-04-07".parse()?;
    /// assert_eq!(Market::Stockholm.previous_trading_day(after_easter), Some("2026-04-02".parse()?));
    /// assert_eq!(Market::Oslo.previous_trading_day(after_easter), Some("2026-04-01".parse()?));
    /// # Ok::<(), chrono::ParseError>(())
    /// ```
    pub fn previous_trading_day(self, date: NaiveDate) -> Option<NaiveDate> {
        std::iter::successors(date.pred_opt(), NaiveDate::pred_opt).find(|&day| self.is_trading_day(day))
    }

    /// The first trading day after `date`.
    pub fn next_trading_day(self, date: NaiveDate) -> Option<NaiveDate> {
        std::iter::successors(date.succ_opt(), NaiveDate::succ_opt).find(|&day| self.is_trading_day(day))
    }
}
