//! How far the adjustment has come. The body decides; the title only breaks a tie.

use super::recorder::Recorder;
use crate::grammar::{Cue, Family, Role};
use crate::model::{Notice, ReviewCode, Stage};
use crate::parse::found::{Found, Hit};
use crate::parse::layout::Zone;
use crate::parse::sentence::{Sentence, Sentences, facts, says};
use crate::parse::statement::Fact;

fn names_contracts(sentence: Sentence<'_>) -> bool {
    says!(sentence, Fact::Contracts(_))
}

/// Whether "if", "once" or the like stands before a token, with no comma between.
fn is_subordinate(sentence: Sentence<'_>, at: usize) -> bool {
    let before = sentence.scan.tokens[sentence.start..at].iter().rev();
    before.take_while(|token| !token.is(',')).any(|token| token.has(Role::Subordinator))
}

/// What a sentence says of the adjustment of the contracts.
fn firm_steps<'a>(sentence: Sentence<'a>) -> impl Iterator<Item = &'a Found<Stage>> {
    let is_about_a_part = !names_contracts(sentence)
        && sentence.has_any(&[Cue::Index, Cue::Orders, Cue::OrdersCancelled, Cue::FullDividend]);
    let settles = names_contracts(sentence) && sentence.has_any(&[Cue::FairValue, Cue::NewExpiry]);
    let steps = sentence.statements.iter().filter_map(move |statement| match &statement.fact {
        Fact::Adjusts(step) => Some(step),
        Fact::Alters(step) if settles => Some(step),
        _ => None,
    });
    // "If the meeting agrees Nasdaq will adjust" needs no comma, so only the past can be hypothetical.
    let cites_rules = !names_contracts(sentence) && sentence.has(Cue::Rules);
    steps.filter(move |step| match step.value {
        _ if is_about_a_part => false,
        Stage::Anticipated => !cites_rules,
        Stage::Final => !is_subordinate(sentence, step.at.start),
        _ => true,
    })
}

/// The first phrase of a cue in a zone, whether or not a production took it.
fn phrase_in<'a>(sentences: &[Sentence<'a>], zone: Zone, cue: Cue) -> Option<&'a Hit<'a>> {
    sentences.zone(zone).find_map(|sentence| sentence.phrase(cue))
}

pub(super) fn read(
    recorder: &mut Recorder<'_>,
    sentences: &[Sentence<'_>],
    is_follow_up: bool,
) -> Option<Found<Stage>> {
    if let Some(other) = adjusts_nothing(sentences) {
        return Some(other.found(Stage::Other));
    }
    let steps: Vec<&Found<Stage>> = sentences.body().flat_map(firm_steps).collect();
    let stated = |stage: Stage| steps.iter().find(|step| step.value == stage).map(|step| (*step).clone());
    let titled = |cue: Cue| phrase_in(sentences, Zone::Title, cue);
    let withdrawn = sentences.iter().find_map(|sentence| sentence.phrase(Cue::Withdrawn));
    let (will, done) = (stated(Stage::Anticipated), stated(Stage::Final));
    let cancelled =
        stated(Stage::Cancelled)
            .or(phrase_in(sentences, Zone::Heading, Cue::CancelledHeading)
                .map(|hit| hit.found(Stage::Cancelled)));
    let denial = cancelled.or_else(|| {
        let none = stated(Stage::NoAdjustment)?;
        let is_dropped =
            withdrawn.filter(|_| titled(Cue::TitledNone).is_none()).or(titled(Cue::TitledCancelled));
        Some(is_dropped.map_or(none, |hit| hit.found(Stage::Cancelled)))
    });
    for sentence in sentences.body().filter(|sentence| sentence.has_any(&[Cue::Condition, Cue::Supposing])) {
        let denials =
            firm_steps(sentence).filter(|step| matches!(step.value, Stage::NoAdjustment | Stage::Cancelled));
        denials.for_each(|step| recorder.doubt(step.at.clone()));
    }

    let is_final = phrase_in(sentences, Zone::Heading, Cue::FinalHeading).map(|hit| hit.found(Stage::Final));
    // A past tense with no contracts beside it may be an adjective: "the adjusted series".
    let is_tied = |step: &&Found<Stage>| {
        sentences.body().any(|own| own.range().contains(&step.at.start) && ties_company(own))
    };
    if let (Some(done), Some(_), None) =
        (done.as_ref().filter(|step| !is_tied(step)), will.as_ref().filter(is_tied), &is_final)
    {
        recorder.doubt(done.at.clone());
    }
    // Some contracts may have been adjusted, and others not yet.
    let names_kinds = |step: &&Found<Stage>| {
        sentences.body().any(|own| {
            own.range().contains(&step.at.start)
                && says!(own, Fact::Contracts(listing) if !listing.kinds.value.is_empty())
        })
    };
    if let (Some(_), Some(will), None) = (&done, will.as_ref().filter(names_kinds), &is_final) {
        recorder.doubt(will.at.clone());
    }
    let announced = match (done, will) {
        (Some(_), Some(will)) if is_final.is_none() && titled(Cue::TitledAnticipated).is_some() => Some(will),
        (done, will) => done.or(is_final).or(will),
    };
    let (stage, against) = match (announced, denial) {
        (None, Some(denial)) => return Some(denial),
        (Some(announced), Some(denial))
            if denial.value == Stage::Cancelled || titled(Cue::TitledNone).is_some() =>
        {
            (denial, Some(announced.at))
        }
        (Some(announced), Some(denial)) => (announced, Some(denial.at)),
        (announced, None) => {
            let stage = announced
                .or_else(|| lesser_step(sentences))
                .or_else(|| unstated(recorder, sentences, is_follow_up))?;
            let test = sentences.iter().find_map(|sentence| sentence.phrase(Cue::Test));
            let against = titled(Cue::TitledNone).or(titled(Cue::TitledCancelled)).or(withdrawn).or(test);
            let adjusts = matches!(stage.value, Stage::Anticipated | Stage::Final);
            (stage, against.filter(|_| adjusts).map(Hit::range))
        }
    };
    if let Some(against) = against {
        let [one, other] = [&stage.at, &against].map(|at| recorder.quote(at));
        let message = format!(
            "The notice says both {one} and {other}; check whether, and which, contracts are adjusted."
        );
        recorder.flag(ReviewCode::Conflict, "stage", message);
    }
    Some(stage)
}

/// A change of ticker or the like. A sentence that names the contracts outranks one on the company.
fn lesser_step(sentences: &[Sentence<'_>]) -> Option<Found<Stage>> {
    let telling = sentences.body().filter(|sentence| sentence.tells_a_step());
    let steps = telling.filter_map(|sentence| {
        Some((names_contracts(sentence), facts!(sentence, Fact::Alters(step) => step).next()?.1))
    });
    steps.max_by_key(|(names_contracts, _)| *names_contracts).map(|(_, step)| step.clone())
}

/// The stage of a notice in which no sentence says what the exchange does.
fn unstated(
    recorder: &mut Recorder<'_>,
    sentences: &[Sentence<'_>],
    is_follow_up: bool,
) -> Option<Found<Stage>> {
    let titled = |cue: Cue, stage: Stage| phrase_in(sentences, Zone::Title, cue).map(|hit| hit.found(stage));
    let withdrawn = sentences
        .iter()
        .find_map(|sentence| sentence.phrase(Cue::Withdrawn))
        .filter(|_| is_follow_up)
        .map(|hit| hit.found(Stage::Cancelled));
    let method =
        sentences.field(Cue::AdjustmentsLabel).find_map(|(_, sentence)| sentence.of(Family::Method).next());
    let stage = titled(Cue::TitledCancelled, Stage::Cancelled)
        .or(withdrawn)
        .or(titled(Cue::TitledAnticipated, Stage::Anticipated))
        .or(titled(Cue::TitledNone, Stage::NoAdjustment)
            .filter(|_| sentences.iter().any(|sentence| names_contracts(*sentence))))
        .or(method.map(|hit| hit.found(Stage::Anticipated)))
        // New ISINs are given only to series that have been adjusted.
        .or(titled(Cue::TitledNewCodes, Stage::Final).filter(|_| is_follow_up))
        .or_else(|| proposed(recorder, sentences))?;
    let denies = |sentence: &Sentence<'_>| {
        sentence.tokens().any(|(_, token)| token.has(Role::Negation)) && !sentence.has(Cue::Deferred)
    };
    if let Some(sentence) =
        sentences.body().find(denies).filter(|_| stage.value == Stage::Anticipated && method.is_none())
    {
        let message = format!(
            "Only the title announces an adjustment, and the text says {}; check that one is made.",
            recorder.quote(&sentence.range())
        );
        recorder.flag(ReviewCode::Conflict, "stage", message);
    }
    Some(stage)
}

/// The tense of a sentence in which something is done to an action's contracts. It is in doubt
/// unless that is a known change to their prices or sizes.
fn proposed(recorder: &mut Recorder<'_>, sentences: &[Sentence<'_>]) -> Option<Found<Stage>> {
    sentences.iter().find_map(|sentence| sentence.of(Family::Action).next())?;
    let is_plain = |sentence: &Sentence<'_>| !sentence.range().any(|at| sentence.scan.turns(at));
    let mut candidates = sentences.body().filter(|sentence| ties_company(*sentence)).filter(is_plain);
    candidates.find_map(|sentence| {
        let tense = sentence.phrases().iter().find(|hit| hit.cue.family() == Family::Tense)?;
        if !says!(sentence, Fact::Effect(effect) if effect.change != Cue::Unchanged) {
            recorder.doubt(tense.range());
        }
        Some(tense.found(if tense.cue == Cue::PastTense { Stage::Final } else { Stage::Anticipated }))
    })
}

fn ties_company(sentence: Sentence<'_>) -> bool {
    says!(sentence, Fact::Contracts(listing) if listing.company.is_some() || !listing.codes.is_empty())
}

/// The positive evidence that a notice adjusts no listed contract.
fn adjusts_nothing<'a>(sentences: &[Sentence<'a>]) -> Option<&'a Hit<'a>> {
    let any = |is: &dyn Fn(Sentence<'a>) -> bool| sentences.iter().any(|sentence| is(*sentence));
    let by_fields = sentences.field(Cue::ContractsLabel).next().is_some()
        && sentences.field(Cue::CompanyLabel).next().is_some();
    let names_underlying = by_fields || sentences.body().any(ties_company);
    let adjusts_underlying =
        sentences.body().any(|sentence| sentence.tells_a_step() && (by_fields || ties_company(sentence)))
            || by_fields && sentences.field(Cue::AdjustmentsLabel).next().is_some();
    let names_kinds =
        any(&|sentence| says!(sentence, Fact::Contracts(listing) if !listing.kinds.value.is_empty()));
    let names_action = any(&|sentence| sentence.of(Family::Action).next().is_some());
    let gives_terms = any(&|sentence| {
        sentence.states(|fact| matches!(fact, Fact::Shares(_) | Fact::ShareRatio(_)) || matches!(fact, Fact::Amount(amount) if amount.role.is_some_and(|role| role.cue.family() == Family::Action)))
    });
    let has_title = sentences.zone(Zone::Title).next().is_some();
    let titled_as_adjustment = sentences
        .zone(Zone::Title)
        .any(|title| title.phrases().iter().any(|hit| hit.cue.family() == Family::Titled));
    let adjusting = sentences.body().find(|sentence| says!(sentence, Fact::Adjusts(_)));

    let evidence = |cue: Cue| {
        let mut hits =
            sentences.iter().flat_map(|sentence| sentence.phrases()).filter(move |hit| hit.cue == cue);
        // One phrase is not enough against a text that tells of an action and of contracts.
        let first = hits.next()?;
        (!(names_action && names_kinds) || hits.any(|later| later.start >= first.end)).then_some(first)
    };
    let is_titled = |cue: Cue| phrase_in(sentences, Zone::Title, cue).is_some();
    // A real notice may add that its new series can be tried in a test system.
    let test = evidence(Cue::Test).filter(|hit| adjusting.is_none_or(|sentence| hit.start < sentence.end));
    // The word "index" alone does not make a text a notice.
    let is_notice =
        names_action || adjusting.is_some() || has_title || sentences.zone(Zone::Heading).next().is_some();
    let is_quiet = !names_action && adjusting.is_none();
    let elsewhere = evidence(Cue::Warrants).or(evidence(Cue::Index)).filter(|_| !names_underlying);
    let elsewhere = elsewhere.filter(|hit| is_notice && (!names_kinds || is_quiet) || is_titled(hit.cue));
    let tells_of_event = titled_as_adjustment || adjusting.is_some() && names_action;
    let news = evidence(Cue::News).filter(|_| is_titled(Cue::News) || !tells_of_event);
    let is_an_event = adjusts_underlying || gives_terms && (names_kinds || !is_titled(Cue::News));
    // With no title to say so, a text may still concern contracts that it names in other words.
    let touches_series = any(&|sentence| {
        let adjusts = says!(sentence, Fact::Adjusts(step) if step.value != Stage::NoAdjustment);
        sentence.mentions(&[Cue::ClosesOut]) || adjusts && sentence.mentions(&[Cue::Series])
    });
    let gives_ex_date = any(&|sentence| {
        sentence.has(Cue::ExDate) && says!(sentence, Fact::Company(party) if !party.codes.is_empty())
    });
    let elsewhere = elsewhere.filter(|hit| is_titled(hit.cue) || !touches_series);
    let news = news.filter(|_| is_titled(Cue::News) || !touches_series && !gives_ex_date);
    test.or(elsewhere).or(news.filter(|_| !is_an_event))
}

/// Flags a notice that puts an event off, unless it gives the new ex-date.
pub(super) fn check_postponement(recorder: &mut Recorder<'_>, sentences: &[Sentence<'_>], notice: &Notice) {
    let Some((sentence, hit)) =
        sentences.iter().find_map(|sentence| Some((sentence, sentence.phrase(Cue::Postponed)?)))
    else {
        return;
    };
    let has_date = !notice.events.is_empty() && notice.events.iter().all(|event| event.dates.ex.is_some());
    if !has_date && !matches!(notice.stage, Stage::Cancelled | Stage::NoAdjustment) {
        let message = format!(
            "The notice says {}, and gives no new ex-date; wait for one.",
            recorder.quote(&sentence.range())
        );
        recorder.flag(ReviewCode::Postponed, "", message);
    } else if has_date && sentence.has(Cue::Postponed) {
        // The ex-date that it gives may be the one that no longer holds.
        recorder.doubt(hit.range());
    }
}
