//! Actions that a notice names without giving their terms.
//!
//! Such an action is listed, since no ratio is right without it, unless it is only another word
//! for an action that has terms, or background.

use super::draft::{Drafts, Type};
use super::mentions::{Mention, Mentions, type_of};
use crate::grammar::Cue;

/// The more telling come first, since a later one may be only another word for them.
const ORDER: [Cue; 13] = [
    Cue::ReverseSplit,
    Cue::RightsIssue,
    Cue::BonusIssue,
    Cue::Merger,
    Cue::Offer,
    Cue::Distribution,
    Cue::Redemption,
    Cue::Split,
    Cue::SpecialDividend,
    Cue::Payout,
    Cue::OrdinaryDividend,
    Cue::Dividend,
    Cue::ContractChange,
];

impl Mentions<'_> {
    pub(super) fn add_those_without_terms(&self, drafts: &mut Drafts) {
        let has_terms = !drafts.0.is_empty();
        for cue in ORDER {
            let Some(hit) = self.named(cue) else { continue };
            let kind = type_of(cue).unwrap_or(if cue == Cue::Payout {
                Type::SpecialDividend
            } else {
                Type::OrdinaryDividend
            });
            if !drafts.has(kind) && self.is_an_action(cue, drafts, has_terms) {
                let security = matches!(kind, Type::Distribution | Type::Merger)
                    .then(|| self.counterparty.clone())
                    .flatten();
                drafts.entry(hit.found(kind)).security = security;
            }
        }
    }

    /// `has_terms` says whether any action of the event has terms.
    fn is_an_action(&self, cue: Cue, drafts: &Drafts, has_terms: bool) -> bool {
        let any = |kinds: &[Type]| kinds.iter().any(|kind| drafts.has(*kind));
        let mentions = || self.all.iter().filter(|mention| mention.hit.cue == cue);
        let is_central = mentions().any(|mention| mention.is_announced || mention.is_cause);
        let is_takeover = any(&[Type::Merger, Type::CashOffer]);
        let is_all_there_is = drafts.0.is_empty() && self.named(Cue::ContractChange).is_none();
        match cue {
            _ if has_terms && !is_central && mentions().all(|mention| mention.goes_ex_later) => false,
            Cue::RightsIssue | Cue::BonusIssue
                if !is_central && mentions().all(|mention| describes_terms(mention, drafts)) =>
            {
                false
            }
            // A company that redeems shares may restore its capital by a bonus issue with no new shares.
            Cue::BonusIssue => is_central || self.named(Cue::Redemption).is_none(),
            Cue::Merger | Cue::Offer if has_terms || any(&[Type::Merger, Type::RightsIssue]) => false,
            Cue::Merger if !is_central && self.named(Cue::Offer).is_some() => false,
            Cue::Merger | Cue::Offer => {
                // A merger may be announced as a change of underlying. A bid is not.
                let fits = |announced: Cue| match announced {
                    Cue::ContractChange => cue == Cue::Merger,
                    announced => matches!(announced, Cue::Merger | Cue::Offer),
                };
                is_central || self.announced().all(|hit| fits(hit.cue))
            }
            Cue::Distribution => !is_takeover && !drafts.has(Type::BonusIssue) && (is_central || !has_terms),
            Cue::Redemption => !is_takeover && !drafts.has(Type::Distribution),
            // Redemption shares come from a split that leaves the number of shares as it was.
            Cue::Split if drafts.has(Type::Redemption) && (has_terms || !is_central) => false,
            Cue::Split => !any(&[Type::ReverseSplit, Type::Distribution]),
            Cue::SpecialDividend | Cue::OrdinaryDividend if is_takeover || drafts.has(Type::Distribution) => {
                false
            }
            Cue::SpecialDividend if drafts.has(Type::Redemption) => false,
            Cue::SpecialDividend => {
                !has_terms
                    || drafts.has(Type::OrdinaryDividend)
                    || mentions().any(|mention| !mention.is_announced)
            }
            Cue::OrdinaryDividend => {
                is_central || is_all_there_is || any(&[Type::SpecialDividend, Type::Redemption])
            }
            Cue::Dividend => is_central && is_all_there_is,
            Cue::Payout | Cue::ContractChange => drafts.0.is_empty(),
            _ => true,
        }
    }
}

/// Whether it stands in the sentence of another action's share terms, and so describes that action.
fn describes_terms(mention: &Mention<'_>, drafts: &Drafts) -> bool {
    let is_cash =
        |kind: Type| matches!(kind, Type::SpecialDividend | Type::OrdinaryDividend | Type::Redemption);
    let others = drafts.0.iter().filter(|draft| !is_cash(draft.kind.value));
    others.flat_map(|draft| &draft.shares).any(|shares| mention.sentence.contains(&shares.at().start))
}
