//! An amount where it stands, and what the words around it leave in doubt.

use std::ops::Range;

use rust_decimal::Decimal;

use crate::grammar::{Cue, Family, Role};
use crate::model::Currency;
use crate::parse::sentence::{Sentence, facts};
use crate::parse::statement::{Amount, Fact, Per};

pub(super) struct Printed<'a> {
    pub amount: &'a Amount<'a>,
    pub at: Range<usize>,
    pub sentence: Sentence<'a>,
}

impl Printed<'_> {
    /// The words before an amount with no role that are harmless elsewhere, but may be what it is the
    /// amount of: "the profit is SEK 20".
    pub fn loose_words(&self) -> impl Iterator<Item = usize> {
        use Cue::{Board, Cash, Gives, Holders, Link, PaymentWord, Proposing, RedemptionWord, TakeoverWord};
        const PAYING: [Cue; 9] =
            [Link, Proposing, PaymentWord, Holders, Board, Gives, Cash, RedemptionWord, TakeoverWord];
        let sentence = self.sentence;
        let (scan, at) = (sentence.scan, self.at.start);
        let comma = (sentence.start..at).rfind(|&at| scan.tokens[at].is(','));
        // The words before an action or its share terms are about those.
        let is_action = |fact: &Fact<'_>| match fact {
            Fact::Cue(hit) => hit.cue.family() == Family::Action,
            fact => matches!(fact, Fact::Shares(_)),
        };
        let actions = sentence.statements.iter().filter(|own| own.at.start < at && is_action(&own.fact));
        let start = actions.map(|own| own.at.end).chain(comma).max().unwrap_or(sentence.start);
        (start..at).filter(move |&at| {
            let is_name = scan.tokens[at].capital && at > sentence.start;
            let is_read = scan.is_covered(at, &[Family::Action, Family::Date, Family::Share, Family::Remark]);
            !is_name
                && !is_read
                && sentence.is_in_phrase(at, &[Cue::Plain])
                && !sentence.is_in_phrase(at, &PAYING)
        })
    }

    /// Whether an amount comes with the shares offered for one share, and is not their value or an alternative.
    pub fn is_cash_part(&self) -> bool {
        let (sentence, at) = (self.sentence, self.at.start);
        let terms = facts!(sentence, Fact::Shares(terms) => terms).next();
        let is_for_one = terms.as_ref().is_none_or(|(_, terms)| terms.held.number.value == Decimal::ONE);
        if terms.as_ref().is_some_and(|(terms, _)| terms.contains(&at)) {
            return is_for_one;
        }
        let is_added = self.amount.role.is_some_and(|hit| hit.cue == Cue::Cash)
            || sentence.has(Cue::Besides)
            || sentence.token(at.wrapping_sub(1)).is_some_and(|token| token.has(Role::And));
        let between = terms.map_or(sentence.start..at, |(terms, _)| terms.end.min(at)..terms.start.max(at));
        let is_turned = between.into_iter().any(|at| sentence.scan.turns(at));
        is_added && !is_turned && (is_for_one || self.amount.per != Per::Unsaid)
    }

    /// Whether an amount in plain "kronor" stands in a notice on a Danish or Norwegian company.
    pub fn has_other_kronor(&self) -> bool {
        let scan = self.sentence.scan;
        let is_spelt_out = scan.word(self.at.start).to_uppercase().contains(Currency::SEK.as_str());
        self.amount.money.currency == Currency::SEK && !is_spelt_out && scan.may_have_other_kronor
    }
}
