//! The days on which an event could take effect, from what is known of it.

use std::fmt;
use std::ops::RangeInclusive;

use chrono::{NaiveDate, TimeDelta};

use super::link::year_of_number;
use super::{NoticeRef, TrackedEvent};
use crate::model::{Market, Period, ReviewCode, ReviewItem, Stage};

/// The days around a record date in which its ex-date can lie: two trading days, over Easter.
const AROUND_RECORD: (i64, i64) = (-7, 0);
/// A share's last trading day comes just before a completion, and the contracts follow soon after.
const AROUND_COMPLETION: (i64, i64) = (-4, 7);
/// A dividend goes ex the day after the meeting, but a split or a redemption some weeks later.
const AROUND_MEETING: (i64, i64) = (0, 45);
/// A meeting that was held before the notice only proposed the event, which may be months away.
const AROUND_EARLIER_MEETING: (i64, i64) = (0, 180);
/// A final is issued on the eve, and a long weekend may lie between.
const AROUND_FINAL: (i64, i64) = (0, 5);
/// How long after an announcement its final may come.
const UNTIL_FINAL: i64 = 400;

/// Why an event could take effect on a day. It displays as a clause, such as
/// `it has no ex-date, and the meeting that decides is on 2027-04-06`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Possibility {
    /// The day is its ex-date. With any other reason the event cannot be calculated for the day.
    ExDate,
    /// Another notice gives this ex-date, and it is in doubt which one holds.
    OtherExDate(NaiveDate),
    /// The contracts expire early on this day.
    NewExpiry(NaiveDate),
    /// This is its cum date.
    CumDate(NaiveDate),
    /// This is its record date.
    RecordDate(NaiveDate),
    /// The transaction is to be completed on this day.
    Completion(NaiveDate),
    /// It is expected within these days.
    Expected(Period),
    /// The meeting that decides is on this day.
    Meeting(NaiveDate),
    /// Its final was issued on this day.
    FinalIssued(NaiveDate),
    /// Its final has no date, but must be from within these days.
    UndatedFinal(Period),
    /// It is postponed, with no new ex-date.
    Postponed,
    /// It is anticipated, and has no date at all.
    Undated,
}

impl Possibility {
    /// What it says of an event with no ex-date.
    fn hint(self) -> String {
        match self {
            Self::CumDate(day) => format!("its cum date is {day}"),
            Self::RecordDate(day) => format!("its record date is {day}"),
            Self::Completion(day) => format!("it is to be completed on {day}"),
            Self::Expected(Period { from, to }) => format!("it is expected between {from} and {to}"),
            Self::Meeting(day) => format!("the meeting that decides is on {day}"),
            Self::FinalIssued(day) => format!("its final was issued on {day}"),
            Self::UndatedFinal(Period { from, to }) => format!("its final is from between {from} and {to}"),
            _ => "no other date".to_owned(),
        }
    }
}

impl fmt::Display for Possibility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ExDate => f.write_str("this is its ex-date"),
            Self::OtherExDate(day) => write!(f, "its ex-date is in doubt, and one notice gives {day}"),
            Self::NewExpiry(day) => write!(f, "its contracts expire early, on {day}"),
            Self::Postponed => f.write_str("it is postponed, and has no new ex-date"),
            _ => write!(f, "it has no ex-date, and {}", self.hint()),
        }
    }
}

/// Days on which an event could take effect, for one reason.
pub(super) struct Window {
    pub days: RangeInclusive<NaiveDate>,
    pub reason: Possibility,
}

impl Window {
    fn around(day: NaiveDate, (before, after): (i64, i64), reason: Possibility) -> Self {
        Self { days: shifted(day, before)..=shifted(day, after), reason }
    }

    fn always(reason: Possibility) -> Self {
        Self { days: NaiveDate::MIN..=NaiveDate::MAX, reason }
    }

    pub fn is_always(&self) -> bool {
        *self.days.start() == NaiveDate::MIN
    }
}

fn shifted(day: NaiveDate, days: i64) -> NaiveDate {
    day.checked_add_signed(TimeDelta::days(days)).unwrap_or(day)
}

/// The day by which every market has opened again.
fn next_trading_day(day: NaiveDate) -> NaiveDate {
    Market::ALL.iter().filter_map(|market| market.next_trading_day(day)).max().unwrap_or(day)
}

impl TrackedEvent {
    /// Why the event could take effect on `day`, if it could.
    ///
    /// An event that is dismissed or merged into another never could. Nor could one that is
    /// cancelled or leads to no adjustment, unless that is in [doubt](Self::doubts).
    pub fn could_take_effect_on(&self, day: NaiveDate) -> Option<Possibility> {
        self.windows().into_iter().find(|window| window.days.contains(&day)).map(|window| window.reason)
    }

    /// The most exact reason comes first.
    pub(super) fn windows(&self) -> Vec<Window> {
        let is_off = self.stage.is_idle();
        if self.dismissed || is_off && self.doubts().next().is_none() {
            return Vec::new();
        }
        let dates = &self.event.dates;
        let ex = dates.ex.map(|ex| Window { days: ex..=ex, reason: Possibility::ExDate });
        let others = self
            .other_ex_dates
            .iter()
            .map(|&ex| Window { days: ex..=ex, reason: Possibility::OtherExDate(ex) });
        let expiry = dates
            .new_expiry
            .map(|day| Window { days: day..=next_trading_day(day), reason: Possibility::NewExpiry(day) });
        let guessed =
            if dates.ex.or(dates.new_expiry).is_none() { self.guessed_windows() } else { Vec::new() };
        ex.into_iter().chain(others).chain(expiry).chain(guessed).collect()
    }

    fn guessed_windows(&self) -> Vec<Window> {
        let dates = &self.event.dates;
        if self.has_item(ReviewCode::Postponed) {
            return vec![Window::always(Possibility::Postponed)];
        }
        if let Some(cum) = dates.cum {
            return vec![Window {
                days: shifted(cum, 1)..=next_trading_day(cum),
                reason: Possibility::CumDate(cum),
            }];
        }
        let record = dates.record.map(|day| Window::around(day, AROUND_RECORD, Possibility::RecordDate(day)));
        let completion =
            dates.completion.map(|day| Window::around(day, AROUND_COMPLETION, Possibility::Completion(day)));
        let expected = dates
            .expected
            .map(|period| Window { days: period.from..=period.to, reason: Possibility::Expected(period) });
        let issue = self
            .closing_notices()
            .find_map(|notice| notice.issued)
            .map(|day| Window::around(day, AROUND_FINAL, Possibility::FinalIssued(day)));
        let known: Vec<Window> = [record, completion, expected, issue].into_iter().flatten().collect();
        if !known.is_empty() {
            return known;
        }
        let last_resort = || match self.closing_notices().next() {
            Some(notice) => self.undated_final_window(notice),
            None => Some(Window::always(Possibility::Undated)),
        };
        self.meeting_window().or_else(last_resort).into_iter().collect()
    }

    /// The notices that settle the event. A doubtful cancellation does not settle what was announced.
    fn closing_notices(&self) -> impl Iterator<Item = &NoticeRef> {
        let is_announced = self.notices.iter().any(|notice| notice.stage == Stage::Anticipated);
        let is_settled = match self.stage {
            Stage::Anticipated => false,
            Stage::Final => true,
            _ => !is_announced,
        };
        self.notices.iter().filter(move |notice| is_settled && notice.stage != Stage::Anticipated)
    }

    fn meeting_window(&self) -> Option<Window> {
        let meeting = self.event.dates.meeting?;
        let was_held = self.notices.iter().any(|notice| notice.issued >= Some(meeting));
        let around = if was_held { AROUND_EARLIER_MEETING } else { AROUND_MEETING };
        Some(Window::around(meeting, around, Possibility::Meeting(meeting)))
    }

    /// The year of the final's number, or else the time after the announcement.
    fn undated_final_window(&self, notice: &NoticeRef) -> Option<Window> {
        let announced = self.notices.iter().filter_map(|notice| notice.issued).max();
        let period = match notice.number.as_deref().and_then(year_of_number) {
            Some(year) => Period {
                from: NaiveDate::from_ymd_opt(year, 1, 1).max(announced)?,
                to: NaiveDate::from_ymd_opt(year, 12, 31)?,
            },
            None => Period { from: announced?, to: shifted(announced?, UNTIL_FINAL) },
        };
        Some(Window { days: period.from..=period.to, reason: Possibility::UndatedFinal(period) })
    }

    /// Keeps the ex-dates that the notices give, and those that review items are about, for as
    /// long as an item doubts the dates or the linking.
    pub(super) fn note_other_ex_dates(&mut self, given: impl Iterator<Item = NaiveDate>) {
        let is_on_dates = |code| matches!(code, ReviewCode::DoubtfulLink | ReviewCode::DatesDisagree);
        let is_on_ex_date =
            |item: &ReviewItem| item.field == "/dates/ex" && item.code != ReviewCode::Postponed;
        let is_doubtful = self.doubts().any(|item| is_on_dates(item.code) || is_on_ex_date(item));
        let named = self.doubts().filter(|item| item.field == "/dates/ex");
        let named = named.filter_map(|item| item.subject.as_ref()?.parse().ok());
        let mut others: Vec<NaiveDate> = given.filter(|_| is_doubtful).chain(named).collect();
        others.retain(|&day| Some(day) != self.event.dates.ex);
        others.sort();
        others.dedup();
        self.other_ex_dates = others;
    }
}
