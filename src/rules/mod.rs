//! The venues' rules and the markets' calendars, built in from `rulebooks/`.

mod calendar;
mod formula;
mod listing;
mod rule;
mod rulebook;

pub(crate) use calendar::is_weekend;
pub(crate) use formula::implied_type;
pub use listing::RuleInForce;
pub(crate) use rule::{
    AppliedRatio, Decimals, Equalisation, GrossReturn, Halves, LargerLot, Rule, RuleEntry, Scope,
    WholeMultiple, WorthlessRights,
};
pub(crate) use rulebook::VenueRules;
pub use rulebook::{Rulebook, RulebookError};
