//! A number of shares.
//!
//! ```text
//! count    = (share.each NUMBER? | NUMBER) quality* NOUN? (held | "in" company)*
//! quality  = share.new | share.held | share.additional | share.other_class | name
//! for each = share.for_each (count | uncounted)
//! ```

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{not, opt};
use nom::sequence::{delimited, preceded};
use rust_decimal::Decimal;

use super::basic::{
    Parsed, Said, Says, Words, cue, family, mark, one_of, or_fail, require, role, stated, token, token_where,
    until,
};
use super::companies::{expected_company, expected_name, name, with_brackets};
use crate::grammar::{Cue, Family, Role};
use crate::parse::found::Found;
use crate::parse::name::Name;
use crate::parse::statement::{Count, Fact, Unit};
use crate::parse::token::Kind;

pub(super) fn number(words: Words<'_>) -> Parsed<'_, Found<Decimal>> {
    not(one_of(&[Cue::Aside, Cue::Superseded])).parse(words)?;
    let value = token(|token| if let Kind::Number(figure) = token.kind { Some(figure.value) } else { None });
    value.map(|(at, value)| Found::by("a number of shares", value, at..at + 1)).parse(words)
}

/// A number in brackets, as in "every (1) share".
fn repeated_number(words: Words<'_>) -> Parsed<'_, Found<Decimal>> {
    delimited(mark("("), number, mark(")")).parse(words)
}

/// The words after the number.
fn counted<'a>(mut words: Words<'a>, start: usize, number: Found<Decimal>) -> Parsed<'a, (Count, Said<'a>)> {
    let (unit, name_of, other_class) = (Unit::Unsaid, None, None);
    let (is_held, is_new, is_additional) = (false, false, false);
    let mut count =
        Count { at: 0..0, number, unit, name: name_of, is_held, is_new, is_additional, other_class };
    let mut said = Vec::new();
    loop {
        let has_noun = count.unit != Unit::Unsaid;
        let after_in = || until(role(Role::KindFiller), |words| expected_company(words));
        let owner = preceded(role(Role::In), after_in()).map(|(_, company)| company);
        let own_name = |words| {
            let (rest, name) = if has_noun { name(words) } else { expected_name(words) }?;
            with_brackets(rest, name)
        };
        if let Ok((rest, hit)) = family(Family::Share).parse(words) {
            match hit.cue {
                Cue::Held => count.is_held = true,
                _ if has_noun => break,
                Cue::New => count.is_new = true,
                Cue::Additional => count.is_additional = true,
                Cue::OtherClass => count.other_class = Some(Name::new(words.scan, hit.range())),
                Cue::Right => count.unit = Unit::Right,
                Cue::Unit => count.unit = Unit::Bundle,
                Cue::RedemptionShare => count.unit = Unit::RedemptionShare,
                _ => count.unit = Unit::Share,
            }
            // One word may be both the class and the noun.
            let class = words.hits().iter().find(|hit| hit.cue == Cue::OtherClass);
            count.other_class = class.map(|hit| Name::new(words.scan, hit.range())).or(count.other_class);
            if words.hits().iter().any(|own| own.cue == Cue::Share && own.end == hit.end)
                && count.unit == Unit::Unsaid
            {
                count.unit = Unit::Share;
            }
            words = rest;
        } else if let (true, Ok((rest, _))) = (has_noun, cue(Cue::ParValue).parse(words)) {
            words = rest;
        } else if let Ok((rest, (_, at))) =
            (opt(cue(Cue::ClassWord)), token_where(|token| token.is_letter())).parse(words)
        {
            // A share class is read only where the resolver allows the words for one.
            said.push(Fact::Unread.at_token(at));
            words = rest;
        } else if let (None, Ok((rest, (party, isins)))) = (&count.name, alt((own_name, owner)).parse(words))
        {
            count.name = Some(party.name.clone());
            (party, isins).add_to(&mut said);
            words = rest;
        } else {
            break;
        }
    }
    count.at = start..words.at;
    Ok((words, (count, said)))
}

pub(super) fn count(words: Words<'_>) -> Parsed<'_, (Count, Said<'_>)> {
    let (rest, (roughly, each, printed)) =
        (opt(stated(cue(Cue::Approximate))), opt(cue(Cue::Each)), opt(alt((number, repeated_number))))
            .parse(words)?;
    let is_numbered = printed.is_some();
    let number = or_fail(printed.or(each.map(|hit| hit.found(Decimal::ONE))))?;
    let (rest, (count, said)) = counted(rest, words.at, number)?;
    // In "en sakutdelning" the number is an article.
    require(count.unit != Unit::Unsaid || is_numbered && family(Family::Action).parse(rest).is_err())?;
    Ok((rest, (count, (roughly, said).into_said())))
}

/// "For every five shares held", "per share".
pub(super) fn for_each(words: Words<'_>) -> Parsed<'_, (Count, Said<'_>)> {
    let (rest, hit) = cue(Cue::ForEach).parse(words)?;
    count(rest).or_else(|_| {
        let (rest, (count, said)) = counted(rest, words.at, hit.found(Decimal::ONE))?;
        require(count.unit != Unit::Unsaid || count.is_held)?;
        Ok((rest, (count, said)))
    })
}
