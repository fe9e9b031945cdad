//! Sentences that give no value, and so could only confirm or overturn the others.
//!
//! Known words do not make such a remark harmless: "that was the plan" has no other. It needs a topic
//! that cannot change the record.

use super::harmless::is_on_mechanics;
use super::known::Known;
use crate::grammar::{Cue, Family};
use crate::model::Stage;
use crate::parse::layout::Zone;
use crate::parse::sentence::{Sentence, says};
use crate::parse::statement::Fact;

/// Whether a sentence holds a figure, a date or a code that the resolver accounts for.
pub(super) fn gives_a_value(sentence: Sentence<'_>) -> bool {
    use Fact::{Adjusts, Alters, Company, Contracts, Counterparty, Currency, Market, Unread};
    sentence.states(|fact| match fact {
        Contracts(listing) => listing.company.is_some() || !listing.codes.is_empty(),
        Fact::Cue(_) | Company(_) | Counterparty(_) | Adjusts(_) | Alters(_) => false,
        Market(_) | Currency(_) | Unread => false,
        _ => true,
    })
}

/// Whether a sentence is a remark on what the notice has said, with no topic that is known to be harmless.
pub(super) fn is_loose_remark(sentence: Sentence<'_>, known: &Known<'_>) -> bool {
    let is_free_text = sentence.zone == Zone::Body
        && sentence.tells_story()
        && !sentence.is_labelled(&[Cue::EventLabel, Cue::ConditionsLabel]);
    let has_verb = sentence.phrases().iter().any(|hit| hit.cue.family() == Family::Tense);
    let is_sentence = has_verb || sentence.has_full_stop();
    let is_remark = is_free_text && is_sentence && !known.leads_up(sentence);
    is_remark && !gives_a_value(sentence) && !has_harmless_topic(sentence, known)
}

fn has_harmless_topic(sentence: Sentence<'_>, known: &Known<'_>) -> bool {
    use Cue::{Condition, ContractChange, Deferred, Identifier, NewName, NewTicker, Rules, Supposing};
    let is_idle = known.allows(&[Cue::UnadjustedWord]);
    let names_action = sentence.of(Family::Action).next().is_some();
    let names_actor = says!(sentence, Fact::Company(_) | Fact::Adjusts(_))
        || sentence.mentions(&[Cue::Board, Cue::Meeting]);
    // Words that a user has called harmless are a topic that the user knows.
    let is_users = sentence.phrases().iter().any(|hit| hit.cue == Cue::Plain && !hit.rule.is_built_in());
    sentence.mentions(&[Cue::HarmlessTopic, Cue::SideTopic, Cue::Purpose])
        || sentence.mentions(&[Cue::Aside, Cue::NoStage, Cue::Eve, Deferred, Rules])
        || sentence.has_any(&[ContractChange, Identifier, NewName, NewTicker, Cue::TradedIn])
        || sentence.mentions(&[Condition, Supposing]) && sentence.mentions(&[Cue::Approval, Cue::Meeting])
        || sentence.of(Family::Relation).next().is_some()
        || sentence.start == known.first_step
        || says!(sentence, Fact::Adjusts(step) if matches!(step.value, Stage::NoAdjustment | Stage::Cancelled))
        || is_on_mechanics(sentence)
        || names_action && names_actor
        || is_idle && sentence.mentions(&[Cue::IdleTopic, Cue::Unchanged, Cue::Withdrawn, Cue::Reason])
        || is_users
}
