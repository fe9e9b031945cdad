//! The method: as the notice names it, or as the terms settle it.

use crate::grammar::Cue;
use crate::model::{Action, ContractKind, Event, Method, ReviewCode};
use crate::parse::found::Found;
use crate::parse::resolve::recorder::Recorder;
use crate::parse::sentence::{Sentence, Sentences, facts};
use crate::parse::statement::{Fact, Operand};
use crate::rules::implied_type;

/// `printed_ratio` is the place of a printed formula or ratio.
pub(super) fn read(
    recorder: &mut Recorder<'_>,
    sentences: &[Sentence<'_>],
    event: &Event,
    printed_ratio: Option<Found<()>>,
) -> Option<Method> {
    let named = |cue: Cue, method: Method| sentences.cue(cue).map(|hit| hit.found(method));
    let by_effect = |by: Operand, method: Method| {
        let mut effects =
            sentences.body().flat_map(|sentence| facts!(sentence, Fact::Effect(effect) => effect));
        effects.find(|(_, effect)| effect.by == by).map(|(at, effect)| effect.aspect.found_at(method, at))
    };
    let kinds = || event.contracts.iter().flat_map(|contract| &contract.kinds);
    let only_gross_return =
        kinds().next().is_some() && kinds().all(|kind| *kind == ContractKind::GrossReturn);
    let by_ratio = named(Cue::RatioMethod, Method::Ratio)
        .or(printed_ratio.map(|at| at.with(Method::Ratio)))
        .or(named(Cue::ExPriceMethod, Method::Ratio))
        .or(by_effect(Operand::Ratio, Method::Ratio));
    let by_basket = named(Cue::BasketMethod, Method::Basket)
        .filter(|_| sentences.iter().all(|sentence| sentence.phrase(Cue::OnBasket).is_none()));
    let is_for_regular = kinds().next().is_some() && kinds().all(|kind| *kind != ContractKind::GrossReturn);
    let by_reduction = named(Cue::PriceReduction, Method::PriceReduction)
        .or(by_effect(Operand::Dividend, Method::PriceReduction))
        .filter(|_| only_gross_return || kinds().next().is_none() || is_for_regular && by_ratio.is_none());
    if by_reduction.is_some() && is_for_regular {
        let message = "The notice reduces the prices of regular contracts, which is not calculated; adjust them by hand.";
        recorder.flag(ReviewCode::UnusualTerms, "method", message);
    }
    let stated: Vec<Found<Method>> =
        [by_ratio, by_basket, named(Cue::FairValue, Method::FairValue), by_reduction]
            .into_iter()
            .flatten()
            .collect();
    // Where several are named, one that has a line of its own ("Ratio Method") is the one taken.
    let has_own_line = |found: &&Found<Method>| {
        sentences.body().any(|sentence| sentence.start == found.at.start && sentence.end <= found.at.end + 1)
    };
    match stated.as_slice() {
        _ if sentences.cue(Cue::OpenMethod).is_some() => None,
        [] => implied(event, only_gross_return).inspect(|_| {
            recorder.derive(
                "method",
                &["../actions", "../contracts"],
                "the rulebook's method for these terms",
            )
        }),
        [only] => Some(recorder.note("method", only.clone())),
        several => {
            let mut headed = several.iter().filter(has_own_line);
            let taken = headed.next().filter(|_| headed.next().is_none());
            doubt_rivals(recorder, sentences, several, taken);
            recorder.put("method", taken.cloned())
        }
    }
}

/// A second method needs a condition that chooses it, whether it stands beside the first or below the one `taken`.
fn doubt_rivals(
    recorder: &mut Recorder<'_>,
    sentences: &[Sentence<'_>],
    methods: &[Found<Method>],
    taken: Option<&Found<Method>>,
) {
    let is_conditional = |sentence: &Sentence<'_>| sentence.mentions(&[Cue::Condition, Cue::Supposing]);
    let names_method =
        |sentence: &Sentence<'_>| methods.iter().any(|method| sentence.range().contains(&method.at.start));
    let has_choice = sentences.body().filter(names_method).any(|sentence| is_conditional(&sentence));
    for sentence in sentences.body().filter(|sentence| !is_conditional(sentence)) {
        let here = methods.iter().filter(|method| sentence.range().contains(&method.at.start));
        let is_rival = |method: &&Found<Method>| match taken {
            Some(taken) => method.value != taken.value && sentence.tells_a_step(),
            None => !has_choice || here.clone().count() > 1,
        };
        here.clone().filter(is_rival).for_each(|method| recorder.doubt(method.at.clone()));
    }
}

fn implied(event: &Event, only_gross_return: bool) -> Option<Method> {
    let all = |is: fn(&Action) -> bool| event.actions.iter().all(is);
    match event.actions.as_slice() {
        [] => None,
        [Action::CashOffer { .. }] => Some(Method::FairValue),
        [Action::ContractChange {}] => Some(Method::None),
        _ if only_gross_return => {
            all(|action| matches!(action, Action::OrdinaryDividend { .. } | Action::SpecialDividend { .. }))
                .then_some(Method::PriceReduction)
        }
        // Both venues use a basket for some distributions and a ratio for others.
        [Action::Distribution { .. }] | [Action::Merger { amount: Some(_), .. }] => None,
        [Action::OrdinaryDividend { .. }] if !event.adjustment.full_dividend => None,
        _ => implied_type(&event.adjusted_actions()).map(|_| Method::Ratio),
    }
}
