//! A cue phrase: its syntax, and how it matches a run of words.
//!
//! ```text
//! phrase  = element (" " element)*
//! element = "~" digits | choice ("|" choice)* "?"?
//! choice  = word ("-" word)*
//! word    = "*"? letters "*"? | "<" class ">"
//! ```

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::word::{Pattern, Sieve, Word};

/// The widest gap, which bounds the work of one match.
const MAX_GAP: usize = 30;
const MAX_GAPS: usize = 3;
const MAX_ELEMENTS: usize = 16;

/// Words in a row, written with hyphens between.
type Choice = SmallVec<[Pattern; 1]>;

/// Alternatives, with a [`Sieve`] that rules most words out at once.
#[derive(Debug)]
pub(super) struct Choices {
    all: Vec<Choice>,
    sieve: Sieve,
}

#[derive(Debug, Clone)]
enum Element {
    OneOf { choices: Arc<Choices>, optional: bool },
    Gap(usize),
}

impl Element {
    fn is_optional(&self) -> bool {
        matches!(self, Self::OneOf { optional: true, .. })
    }

    fn choices(&self) -> Option<&Choices> {
        match self {
            Self::OneOf { choices, .. } => Some(choices),
            Self::Gap(_) => None,
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Phrase(Vec<Element>);

/// The choices that a file has named, as in `$will = will|shall`.
pub(super) type Sets = FxHashMap<String, Arc<Choices>>;

/// Parses `a|b-c|$set`.
pub(super) fn choices(text: &str, sets: &Sets) -> Result<Arc<Choices>, String> {
    let named = |name| {
        sets.get(name)
            .cloned()
            .ok_or_else(|| format!("{name} is not defined; put `{name} = a|b` above this line"))
    };
    if text.starts_with('$') && !text.contains('|') {
        return named(text);
    }
    let mut all: Vec<Choice> = Vec::with_capacity(1 + text.bytes().filter(|&byte| byte == b'|').count());
    // Splitting at a set of marks starts no search for each piece, and these are short.
    for choice in text.split(['|']) {
        if choice.starts_with('$') {
            all.extend(named(choice)?.all.iter().cloned());
        } else if choice.bytes().all(|byte| byte != b'-') {
            all.push(SmallVec::from_buf([Pattern::parse(choice)?]));
        } else {
            all.push(choice.split(['-']).map(Pattern::parse).collect::<Result<_, _>>()?);
        }
    }
    let sieve = all.iter().fold(Sieve::default(), |sieve, choice| sieve | choice[0].sieve());
    Ok(Arc::new(Choices { all, sieve }))
}

impl Phrase {
    pub(super) fn parse(text: &str, sets: &Sets) -> Result<Self, String> {
        let element = |piece: &str| match piece.strip_prefix('~') {
            Some(width) => match width.parse() {
                Ok(width @ 1..=MAX_GAP) => Ok(Element::Gap(width)),
                _ => Err(format!("{piece} is no gap; write ~1 to ~{MAX_GAP}, the most words to skip")),
            },
            None => {
                let required = piece.strip_suffix('?').unwrap_or(piece);
                Ok(Element::OneOf { choices: choices(required, sets)?, optional: required != piece })
            }
        };
        let elements: Vec<Element> = text.split_whitespace().map(element).collect::<Result<_, _>>()?;
        let gaps = elements.iter().filter(|element| matches!(element, Element::Gap(_))).count();
        let first_required = elements.iter().find(|element| !element.is_optional());
        if !matches!(first_required, Some(Element::OneOf { .. })) {
            Err("a phrase needs a word that is not optional before any gap".to_owned())
        } else if matches!(elements.last(), Some(Element::Gap(_))) {
            Err("a phrase cannot end with a gap; add the word that follows it".to_owned())
        } else if gaps > MAX_GAPS || elements.len() > MAX_ELEMENTS {
            Err(format!(
                "a phrase may have {MAX_ELEMENTS} parts, {MAX_GAPS} of them gaps; keep only the telling words"
            ))
        } else {
            Ok(Self(elements))
        }
    }

    /// What its first word can be, each with what can follow it.
    pub(super) fn openings(&self) -> impl Iterator<Item = (&Pattern, Sieve)> {
        let optional = self.0.iter().take_while(|element| element.is_optional()).count();
        self.0[..=optional].iter().enumerate().flat_map(|(i, element)| {
            let after = first_words(&self.0[i + 1..]);
            let choices = element.choices().map_or(&[][..], |choices| &choices.all);
            choices.iter().map(move |choice| (&choice[0], choice.get(1).map_or(after, Pattern::sieve)))
        })
    }

    /// How many of the leading `words` it covers: with the longest choices and the narrowest gaps.
    pub(super) fn length_in(&self, words: &[impl Word]) -> Option<usize> {
        length(&self.0, words)
    }
}

/// The words with which these elements can start.
fn first_words(elements: &[Element]) -> Sieve {
    match elements {
        [Element::OneOf { choices, optional: true }, rest @ ..] => choices.sieve | first_words(rest),
        [Element::OneOf { choices, .. }, ..] => choices.sieve,
        _ => Sieve::ANY,
    }
}

fn length(elements: &[Element], words: &[impl Word]) -> Option<usize> {
    let Some((first, rest)) = elements.split_first() else { return Some(0) };
    let after = |taken: usize| Some(taken + length(rest, &words[taken..])?);
    match first {
        Element::Gap(width) => {
            let next = first_words(rest);
            let could_go_on = |&skipped: &usize| words.get(skipped).is_none_or(|word| next.passes(word));
            let widest = words.iter().take(*width).take_while(|word| word.may_be_skipped()).count();
            (0..=widest).filter(could_go_on).find_map(after)
        }
        Element::OneOf { choices, optional } => {
            let mut longest = None;
            if let Some((word, later)) = words.split_first().filter(|(word, _)| choices.sieve.passes(*word)) {
                for choice in choices.all.iter().filter(|choice| choice[0].matches(word)) {
                    if choice.len() <= words.len()
                        && choice[1..].iter().zip(later).all(|(pattern, word)| pattern.matches(word))
                    {
                        longest = longest.max(after(choice.len()));
                    }
                }
            }
            longest.or_else(|| optional.then(|| after(0)).flatten())
        }
    }
}
