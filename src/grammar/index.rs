//! Finds the phrases that start at a word, by trying only the few that could.

use rustc_hash::FxHashMap;

use super::phrase::Phrase;
use super::word::{IndexKey, Sieve, Start, Word};

/// One language's phrases, by their first words.
#[derive(Debug, Clone, Default)]
pub(super) struct Index {
    /// Each with its rule's place in the grammar.
    phrases: Vec<(usize, Phrase)>,
    by_key: FxHashMap<IndexKey, Vec<Opening>>,
    /// Phrases whose first word has no fixed start.
    without_key: Vec<Opening>,
}

/// One first word of one phrase.
#[derive(Debug, Clone)]
struct Opening {
    start: Start,
    /// What the second word can be.
    next: Sieve,
    phrase: usize,
}

impl Index {
    pub fn add(&mut self, rule: usize, phrase: Phrase) {
        let place = self.phrases.len();
        for (word, next) in phrase.openings() {
            let openings = match word.index_key() {
                Some(index_key) => self.by_key.entry(index_key).or_default(),
                None => &mut self.without_key,
            };
            let mut own = openings.iter_mut().rev().take_while(|known| known.phrase == place);
            match own.find(|known| known.start == word.start) {
                Some(known) => known.next = known.next | next,
                None => openings.push(Opening { start: word.start, next, phrase: place }),
            }
        }
        self.phrases.push((rule, phrase));
    }

    /// Calls `found` with each rule whose phrase starts at the first of `words`, and the phrase's length.
    #[inline]
    pub fn matches(&self, words: &[impl Word], mut found: impl FnMut(usize, usize)) {
        let Some(first) = words.first() else { return };
        let by_class = first.class().and_then(|class| self.by_key.get(&IndexKey::Class(class)));
        for openings in [self.by_key.get(&first.outline().index_key()), by_class, Some(&self.without_key)] {
            for opening in openings.map_or(&[][..], Vec::as_slice) {
                if opening.start.fits(first) && words.get(1).is_none_or(|next| opening.next.passes(next)) {
                    let (rule, phrase) = &self.phrases[opening.phrase];
                    phrase.length_in(words).into_iter().for_each(|length| found(*rule, length));
                }
            }
        }
    }
}
