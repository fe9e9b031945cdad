//! The few facts of a notice's event by which it is linked to others.

use chrono::{Datelike, NaiveDate};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::model::{Action, Event, Isin, Method, Notice, ReviewCode, Stage, Venue};

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::ledger) struct LinkFacts {
    pub venue: Option<Venue>,
    /// The digest of what the notice says, which its events share.
    pub content: String,
    /// Whether this is the notice's only event.
    pub is_alone: bool,
    /// Without leading zeros.
    pub number: Option<String>,
    pub refers_to: Vec<String>,
    pub stage: Stage,
    pub issued: Option<NaiveDate>,
    /// Whether the notice says that it corrects, replaces or updates another.
    pub revises: bool,
    pub postpones: bool,
    /// The company's name without accents, which an English notice may leave out.
    pub name: Vec<String>,
    /// The same with its accents, from which an id is made.
    pub spelt_name: Vec<String>,
    pub isins: Vec<Isin>,
    pub codes: Vec<String>,
    pub actions: Vec<Action>,
    pub gross_return_only: bool,
    /// Whether it is a list of series that came with no notice.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_lone_list: bool,
    pub ex: Option<NaiveDate>,
    pub record: Option<NaiveDate>,
    /// About when the notice was written.
    pub day: Option<NaiveDate>,
    /// Where a person has put it: equal placements are one event, and different ones never are.
    #[serde(skip)]
    pub placement: Option<i64>,
}

impl LinkFacts {
    /// The facts of the notice's event at `position`.
    pub fn new(notice: &Notice, content: &str, position: usize, event: &Event) -> Self {
        let number = |printed: &String| printed.trim_start_matches('0').to_uppercase();
        let codes = event.contracts.iter().filter_map(|contract| contract.code.as_ref());
        let mut own_items = notice.review.iter().filter(|item| item.field_in_event(position).is_some());
        Self {
            venue: notice.venue,
            content: content.to_owned(),
            is_alone: notice.events.len() <= 1,
            number: notice.number.as_ref().map(number),
            refers_to: notice.refers_to.iter().map(number).collect(),
            stage: notice.stage,
            issued: notice.issued,
            revises: notice.relation.is_some(),
            postpones: own_items.any(|item| item.code == ReviewCode::Postponed),
            name: plain_words(&event.name_words().join(" ")),
            spelt_name: event.name_words(),
            isins: event.isin.into_iter().chain(event.changes.isin).collect(),
            codes: codes.chain(&event.changes.ticker).map(|code| code.to_uppercase()).collect(),
            actions: event.facts().actions,
            gross_return_only: event.adjustment.method == Some(Method::PriceReduction),
            is_lone_list: event.actions.is_empty()
                && event.company.is_none()
                && !event.adjustment.published.series.is_empty(),
            ex: event.dates.ex,
            record: event.dates.record,
            day: notice.issued.or_else(|| guess_day(notice, event)),
            placement: None,
        }
    }

    /// The keys of its underlying. Two mentions of one underlying share at least one.
    pub fn underlying_keys(&self) -> impl Iterator<Item = String> {
        let name = self.name.first().map(|word| format!("name {word}"));
        let isins = self.isins.iter().map(|isin| format!("isin {isin}"));
        name.into_iter().chain(isins).chain(self.codes.iter().map(|code| format!("code {code}")))
    }

    /// The keys of the notice and of those that it cites.
    pub fn notice_keys(&self) -> Vec<String> {
        let numbers = self.number.iter().chain(&self.refers_to).map(|number| format!("notice {number}"));
        let is_unnamed = self.underlying_keys().next().is_none();
        numbers.chain(is_unnamed.then(|| format!("content {}", self.content))).collect()
    }

    /// [`LinkFacts::day`] as a number, or 0.
    pub fn day_number(&self) -> i32 {
        self.day.map_or(0, |day| day.num_days_from_ce())
    }

    /// The year of its number or its issue.
    pub fn year(&self) -> Option<i32> {
        self.number.as_deref().and_then(year_of_number).or(self.issued.map(|day| day.year()))
    }

    /// How a message names the notice.
    pub fn title(&self) -> String {
        self.number
            .as_ref()
            .map_or("a notice without a number".to_owned(), |number| format!("notice {number}"))
    }

    /// Whether it says that nothing is adjusted after all.
    pub fn withdraws(&self) -> bool {
        self.stage.is_idle()
    }

    /// Whether two names are of one company: one is the other with more words.
    pub fn has_name_of(&self, other: &Self) -> bool {
        !self.name.is_empty()
            && !other.name.is_empty()
            && (self.name.starts_with(&other.name) || other.name.starts_with(&self.name))
    }

    /// The year and serial of a Nasdaq number.
    pub fn serial(&self) -> Option<(&str, u32)> {
        let (serial, year) = self.number.as_ref()?.split_once('/')?;
        Some((year, serial.parse().ok()?))
    }

    /// Whether it cites the number of `other`.
    pub fn refers_to(&self, other: &Self) -> bool {
        other.number.as_ref().is_some_and(|number| self.refers_to.contains(number))
    }

    /// Whether it is known to have been issued after `other`.
    pub fn follows(&self, other: &Self) -> bool {
        let by_date =
            self.issued.zip(other.issued).filter(|(own, other)| own != other).map(|(own, other)| own > other);
        self.refers_to(other) || by_date.or_else(|| Some(self.serial()? > other.serial()?)).unwrap_or(false)
    }

    /// `None` where either has no ISIN.
    pub fn shares_isin(&self, other: &Self) -> Option<bool> {
        overlap(&self.isins, &other.isins)
    }

    /// `None` where either has no code.
    pub fn shares_code(&self, other: &Self) -> Option<bool> {
        overlap(&self.codes, &other.codes)
    }

    /// The sorts of its actions. An ordinary dividend beside another action is only background.
    pub fn sorts(&self) -> impl Iterator<Item = char> + Clone {
        let is_ordinary = |action: &Action| matches!(action, Action::OrdinaryDividend { .. });
        let has_no_other = self.actions.iter().all(is_ordinary);
        self.actions.iter().filter(move |action| has_no_other || !is_ordinary(action)).map(Action::sort)
    }

    /// Whether both could be the same sort of event. A notice with no action could be any.
    pub fn has_action_of(&self, other: &Self) -> bool {
        self.actions.is_empty()
            || other.actions.is_empty()
            || self.sorts().any(|sort| other.sorts().any(|known| known == sort))
    }

    pub fn has_terms(&self) -> bool {
        self.actions.iter().any(|action| action.amount().is_some() || action.shares().is_some())
    }

    /// Whether a term that both give differs.
    pub fn contradicts(&self, other: &Self) -> bool {
        let has_own = |action: &Action, facts: &Self| {
            facts.actions.iter().any(|known| known.type_name() == action.type_name())
        };
        let pair = |a: &Action, b: &Action| {
            a.type_name() == b.type_name() || a.sort() == b.sort() && !has_own(a, other) && !has_own(b, self)
        };
        self.actions.iter().any(|a| other.actions.iter().any(|b| pair(a, b) && a.contradicts(b)))
    }
}

/// When a notice with no date of its own was written: by the event's days, or else by the year of
/// its number or of the latest that it cites.
fn guess_day(notice: &Notice, event: &Event) -> Option<NaiveDate> {
    let dates = &event.dates;
    let eve = dates.cum.or(dates.ex).or(dates.new_expiry).or(dates.record).or(dates.completion);
    let by_event = match notice.stage {
        Stage::Anticipated => event.press_release.or(dates.meeting).or(eve),
        _ => eve.or(dates.meeting),
    };
    let cited_year = || notice.refers_to.iter().filter_map(|number| year_of_number(number)).max();
    let year = notice.number.as_deref().and_then(year_of_number).or_else(cited_year);
    by_event.or_else(|| NaiveDate::from_ymd_opt(year?, 7, 1))
}

/// The year in a number such as Nasdaq's `53/16` or Euronext's `CA190214DE1`.
pub(in crate::ledger) fn year_of_number(number: &str) -> Option<i32> {
    let digits = match number.split_once('/') {
        Some((serial, year)) if serial.parse::<u32>().is_ok() => year,
        Some(_) => return None,
        None => number.strip_prefix("CA")?.get(..2)?,
    };
    match digits.parse().ok()? {
        year @ 0..90 => Some(2000 + year),
        year @ 90..100 => Some(1900 + year),
        year => (1990..2100).contains(&year).then_some(year),
    }
}

/// The words of a text, in lower case and without accents.
pub(in crate::ledger) fn plain_words(text: &str) -> Vec<String> {
    let plain: String = text.to_lowercase().nfd().filter(|&letter| !is_combining_mark(letter)).collect();
    plain.split_whitespace().map(|word| word.replace('ø', "o").replace('æ', "ae")).collect()
}

fn overlap<T: PartialEq>(a: &[T], b: &[T]) -> Option<bool> {
    (!a.is_empty() && !b.is_empty()).then(|| a.iter().any(|item| b.contains(item)))
}
