//! A corporate action in one underlying company.

use chrono::NaiveDate;
use rust_decimal::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Action, Currency, Isin, Market, Treatment, named_enum};

/// What happens to one underlying company's share, and to the contracts on it.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Event {
    /// The underlying's name as printed.
    pub company: Option<String>,
    /// The underlying share's ISIN before the event.
    pub isin: Option<Isin>,
    /// The venue's own word for the event.
    pub label: Option<String>,
    /// The share's own market, whose calendar counts.
    pub share_market: Option<Market>,
    /// The contracts' currency, where the notice says it or names the share's market.
    pub currency: Option<Currency>,
    /// The contracts that the notice covers.
    pub contracts: Vec<Contract>,
    /// What happens to the share.
    pub actions: Vec<Action>,
    /// Whether the notice calls the terms approximate.
    pub approximate: bool,
    /// The event's days.
    pub dates: Dates,
    /// How the contracts are adjusted.
    pub adjustment: Treatment,
    /// What the underlying is called afterwards.
    pub changes: Changes,
    /// What the event depends on, in the notice's words.
    pub conditions: Option<String>,
    /// The date of the press release that the notice rests on.
    pub press_release: Option<NaiveDate>,
    /// The sections of the venue's rules that the notice cites.
    pub rule_references: Vec<String>,
    /// Why nothing is adjusted, in the notice's words.
    pub reason: Option<String>,
}

impl Event {
    /// The company's name in lower case, without the legal forms and initials that notices put in and leave out.
    pub(crate) fn name_words(&self) -> Vec<String> {
        // Ledgers link notices by these words, so a user's grammar must not change them.
        const FILE: &str = include_str!("../../grammars/legal_forms.cues");
        let forms = FILE.rsplit('=').next().unwrap_or_default().trim().split('|');
        let name = self.company.as_deref().unwrap_or_default().split('(').next().unwrap_or_default();
        let words = name.split(|c: char| !c.is_alphanumeric()).map(str::to_lowercase);
        words.filter(|word| word.chars().count() > 1 && forms.clone().all(|form| form != word)).collect()
    }

    /// The event without what two forms of one notice may word differently.
    #[cfg(feature = "ledger")]
    pub(crate) fn facts(&self) -> Self {
        let first_word = self.name_words().into_iter().next();
        let mut facts =
            Self { company: first_word, label: None, conditions: None, reason: None, ..self.clone() };
        facts.adjustment.fixing.iter_mut().for_each(|fixing| fixing.source = None);
        facts.actions.sort_by_key(Action::type_name);
        facts
    }

    /// Whether two events are on one share: by ISIN, else by a contract code, else by name.
    pub(crate) fn is_on_same_underlying(&self, other: &Self) -> bool {
        let codes = |event: &Self| {
            event.contracts.iter().filter_map(|contract| contract.code.clone()).collect::<Vec<_>>()
        };
        let (own, others) = (codes(self), codes(other));
        let (a, b) = (self.name_words(), other.name_words());
        let same_name = !a.is_empty() && !b.is_empty() && (a.starts_with(&b) || b.starts_with(&a));
        self.isin.is_some() && self.isin == other.isin
            || own.iter().any(|code| others.contains(code))
            || same_name && (own.is_empty() || others.is_empty())
    }

    /// The actions as the ratio's formula takes them: where ordinary dividends are adjusted in
    /// full, they count as special ones.
    pub(crate) fn adjusted_actions(&self) -> Vec<Action> {
        let adjusted = |action: &Action| match *action {
            Action::OrdinaryDividend { amount } if self.adjustment.full_dividend => {
                Action::SpecialDividend { amount }
            }
            _ => action.clone(),
        };
        self.actions.iter().map(adjusted).collect()
    }
}

/// A class of listed contracts.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Contract {
    /// Its trading code, where one is printed.
    pub code: Option<String>,
    /// The kinds of contract under that code.
    pub kinds: Vec<ContractKind>,
    /// Whether it is a flex contract.
    pub flex: bool,
    /// Shares in a standard lot, where printed.
    pub standard_size: Option<Decimal>,
}

named_enum! {
    /// The kinds of listed contract.
    ContractKind {
        Option = "option",
        Future = "future",
        Forward = "forward",
        /// A gross return future or forward.
        GrossReturn = "gross_return",
        DividendFuture = "dividend_future",
    }
}

/// An event's days.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Dates {
    /// The ex-date: Euronext's Effective Date.
    pub ex: Option<NaiveDate>,
    /// The trading day before it, after whose close the adjustment is made.
    pub cum: Option<NaiveDate>,
    /// The record date.
    pub record: Option<NaiveDate>,
    /// The general or board meeting that decides.
    pub meeting: Option<NaiveDate>,
    /// The day to which expiry is brought forward.
    pub new_expiry: Option<NaiveDate>,
    /// The day on which a merger, an offer or another transaction is to be completed.
    pub completion: Option<NaiveDate>,
    /// The days within which the event is expected, where the notice names a month or the like and no day.
    pub expected: Option<Period>,
}

/// A stretch of days.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Period {
    /// Its first day.
    pub from: NaiveDate,
    /// Its last day.
    pub to: NaiveDate,
}

/// What the underlying is called after the event.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Changes {
    /// The new ticker.
    pub ticker: Option<String>,
    /// The underlying's new ISIN.
    pub isin: Option<Isin>,
    /// The company's new name.
    pub name: Option<String>,
}
