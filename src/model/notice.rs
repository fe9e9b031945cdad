//! The notice record.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Correction, Event, ReviewItem, Source, Venue, named_enum};

/// What one notice says. What it does not say is `None`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Notice {
    /// The record's format: `exdate.notice/1`.
    pub schema: String,
    /// The file that it was read from.
    pub source: Source,
    /// Who published it.
    pub venue: Option<Venue>,
    /// The derivatives market named in its heading, such as `Amsterdam`.
    pub market: Option<String>,
    /// The language of its body.
    pub language: Option<Language>,
    /// Its number as printed. Nasdaq's numbers repeat across its product series.
    pub number: Option<String>,
    /// Its own date.
    pub issued: Option<NaiveDate>,
    /// How far the adjustment has come.
    pub stage: Stage,
    /// The numbers of the notices that it cites.
    #[serde(default)]
    pub refers_to: Vec<String>,
    /// How it stands to an earlier notice, where it says so.
    pub relation: Option<Relation>,
    /// One event for each underlying company.
    pub events: Vec<Event>,
    /// What a person must look at.
    pub review: Vec<ReviewItem>,
    /// Where each value came from, by the value's JSON Pointer.
    #[serde(default)]
    pub evidence: BTreeMap<String, Evidence>,
    /// The values that come from a person, and not from the notice's words.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub corrections: Vec<Correction>,
}

impl Notice {
    /// The value of [`Notice::schema`].
    pub const SCHEMA: &'static str = "exdate.notice/1";

    /// The record of just the event at `index`.
    #[cfg(feature = "ledger")]
    pub(crate) fn with_only_event(mut self, index: usize) -> Self {
        let own = format!("/events/{index}/");
        let moved = |pointer: String| match pointer.strip_prefix(&own) {
            Some(field) => Some(format!("/events/0/{field}")),
            None => (!pointer.starts_with("/events/")).then_some(pointer),
        };
        self.events = self.events.into_iter().skip(index).take(1).collect();
        self.evidence = self
            .evidence
            .into_iter()
            .filter_map(|(pointer, evidence)| Some((moved(pointer)?, evidence)))
            .collect();
        self.corrections = self
            .corrections
            .into_iter()
            .filter_map(|correction| Some(Correction { field: moved(correction.field)?, ..correction }))
            .collect();
        self.review.retain_mut(|item| {
            item.field_in_event(index)
                .map(|field| format!("/events/0{field}"))
                .map(|field| item.field = field)
                .is_some()
        });
        self
    }

    /// Lists a correction, and makes it the evidence for its value.
    #[cfg(feature = "ledger")]
    pub(crate) fn note_correction(&mut self, correction: Correction) {
        self.replace_evidence(
            &correction.field,
            &Evidence { rule: correction.to_string(), ..Evidence::default() },
        );
        self.corrections.retain(|known| known.field != correction.field);
        self.corrections.push(correction);
    }

    /// Gives a changed value, and each of its parts, new evidence in the place of the old words.
    #[cfg(feature = "ledger")]
    pub(crate) fn replace_evidence(&mut self, pointer: &str, evidence: &Evidence) {
        // An amount has one piece of evidence for its value and its currency.
        let whole = pointer.find("/amount/").map_or(pointer, |at| &pointer[..at + "/amount".len()]);
        let is_part = |known: &str| known.strip_prefix(whole).is_some_and(|rest| rest.starts_with('/'));
        for (_, part) in self.evidence.iter_mut().filter(|(known, _)| is_part(known)) {
            part.clone_from(evidence);
        }
        self.evidence.insert(whole.to_owned(), evidence.clone());
    }

    /// A record that says nothing yet.
    pub(crate) fn new(source: Source) -> Self {
        Self {
            schema: Self::SCHEMA.to_owned(),
            source,
            venue: None,
            market: None,
            language: None,
            number: None,
            issued: None,
            stage: Stage::Unknown,
            refers_to: Vec::new(),
            relation: None,
            events: Vec::new(),
            review: Vec::new(),
            evidence: BTreeMap::new(),
            corrections: Vec::new(),
        }
    }
}

named_enum! {
    /// A language that notices are written in.
    Language {
        English = "en",
        Swedish = "sv",
    }
}

named_enum! {
    /// How far an adjustment has come. The body decides, not the title.
    Stage {
        /// The contracts will be adjusted.
        Anticipated = "anticipated",
        /// They have been, or the notice gives the final figures.
        Final = "final",
        /// The event leads to no adjustment.
        NoAdjustment = "no_adjustment",
        /// An announced adjustment is withdrawn.
        Cancelled = "cancelled",
        /// The notice is recognised as adjusting no listed contract.
        Other = "other",
        /// The notice was not understood.
        Unknown = "unknown",
    }
}

impl Stage {
    /// Whether the event leaves the contracts as they are.
    pub(crate) fn is_idle(self) -> bool {
        matches!(self, Self::NoAdjustment | Self::Cancelled)
    }
}

named_enum! {
    /// How a notice stands to an earlier one.
    Relation {
        Corrects = "corrects",
        Clarifies = "clarifies",
        Replaces = "replaces",
        Updates = "updates",
    }
}

/// Where a value came from: words of the extracted text, other values, or both.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Evidence {
    /// The page, from 1, within the file or attachment.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub page: Option<usize>,
    /// How many characters (Unicode code points) of the extracted text come before the words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<usize>,
    /// How many come before the end of the words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<usize>,
    /// The words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    /// The JSON Pointers of the values that it was derived from.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub derived_from: Vec<String>,
    /// The rule that gave it: a grammar's cue with its file and line, or a derivation.
    pub rule: String,
}
