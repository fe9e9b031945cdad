//! Clauses that have no bearing on the adjustment, and so may have more words than others.

use std::ops::Range;

use crate::grammar::{Cue, Family, Role};
use crate::parse::found::Hit;
use crate::parse::sentence::Sentence;
use crate::parse::statement::{Fact, Statement};
use crate::parse::token::Kind;

/// The words, known or not, of each clause on a side topic and of each purpose. None of them may turn a
/// meaning, or name a part of the event.
pub(super) fn free_words(sentence: Sentence<'_>) -> Vec<usize> {
    let is_free = |&at: &usize| {
        const TELLING: [Family; 5] =
            [Family::Action, Family::Verb, Family::Doubt, Family::Hint, Family::Method];
        let scan = sentence.scan;
        scan.tokens[at].kind == Kind::Word && !scan.turns(at) && !scan.is_covered(at, &TELLING)
    };
    let stretch = |clause: Range<usize>| {
        let clause = sentence.narrowed(clause);
        let purpose = clause.phrase(Cue::Purpose).map(|hit| hit.start..clause.end);
        let is_aside = clause.mentions(&[Cue::SideTopic, Cue::Orders, Cue::Marker]);
        let stretch = if is_aside { Some(clause.range()) } else { purpose };
        stretch.filter(|at| !sentence.narrowed(at.clone()).tells_a_step() && !has_substance(sentence, at))
    };
    clauses(sentence).filter_map(stretch).flatten().filter(is_free).collect()
}

/// The everyday words of each clause that tells nothing of the event. Beside a term or a step, such a word
/// may be what they are about: "Nasdaq will adjust the fees for options".
pub(super) fn everyday_words(sentence: Sentence<'_>) -> impl Iterator<Item = usize> {
    let tells = move |statement: &Statement<'_>| match &statement.fact {
        Fact::Date(dated) => dated.role.is_some_and(|role| matches!(role.cue, Cue::ExDate | Cue::CumDate)),
        Fact::Adjusts(_) | Fact::Effect(_) | Fact::Factor(_) | Fact::Price(..) | Fact::Lot(_) => true,
        Fact::Alters(_) => sentence.tells_a_step(),
        fact => fact.is_term(),
    };
    let is_quiet = move |clause: &Range<usize>| {
        let overlaps =
            |statement: &&Statement<'_>| statement.at.start < clause.end && clause.start < statement.at.end;
        !sentence.statements.iter().filter(overlaps).any(tells)
    };
    let phrases = clauses(sentence).filter(is_quiet).flat_map(move |clause| sentence.scan.hits(clause));
    // A company's name may end in such a word.
    let is_name = move |at: usize| {
        at > sentence.start && sentence.scan.tokens[at].capital && !sentence.scan.tokens[at].all_capitals
    };
    phrases.filter(move |hit| hit.cue == Cue::RemarkWord && !is_name(hit.start)).flat_map(Hit::range)
}

/// Whether some tokens hold a term, or name something that an adjustment changes.
fn has_substance(sentence: Sentence<'_>, at: &Range<usize>) -> bool {
    let is_term = |kind: Kind| matches!(kind, Kind::Amount(..) | Kind::Ratio(..) | Kind::Percent(_));
    let is_substance = |hit: &Hit<'_>| hit.cue == Cue::Substance || hit.cue.family() == Family::Aspect;
    sentence.scan.tokens[at.clone()].iter().any(|token| is_term(token.kind))
        || sentence.scan.hits(at.clone()).iter().any(is_substance)
}

/// A clause ends at a mark, before a word such as "because", and at an "and" after a verb.
fn clauses(sentence: Sentence<'_>) -> impl Iterator<Item = Range<usize>> {
    let scan = sentence.scan;
    let has_verb = |at: Range<usize>| scan.hits(at).iter().any(|hit| hit.cue.family() == Family::Tense);
    let starts_clause = |&at: &usize| {
        let token = &scan.tokens[at];
        let joins_clauses = token.has(Role::And) && has_verb(sentence.start..at);
        matches!(token.kind, Kind::Mark(',' | ';' | ':' | '(' | '-'))
            || joins_clauses
            || scan.hits(at..at + 1).iter().any(|hit| matches!(hit.cue, Cue::Clause | Cue::Supposing))
    };
    let inner = (sentence.start + 1..sentence.end).filter(starts_clause);
    let edges: Vec<usize> = [sentence.start].into_iter().chain(inner).chain([sentence.end]).collect();
    (1..edges.len()).map(move |n| edges[n - 1]..edges[n])
}
