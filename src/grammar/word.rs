//! A word as phrases see it, and the patterns that a phrase asks of one word.

use compact_str::CompactString;

/// Phrases are looked up by this many leading bytes of their first word.
const STEM: usize = 3;
const HEAD: usize = size_of::<u64>();

/// What a phrase can ask of a word without spelling it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Class {
    Date,
    Amount,
    Number,
    Percent,
    Ratio,
    Notice,
    Isin,
    /// A word with a capital letter.
    Name,
}

const CLASSES: [(&str, Class); 8] = [
    ("<date>", Class::Date),
    ("<amount>", Class::Amount),
    ("<number>", Class::Number),
    ("<percent>", Class::Percent),
    ("<ratio>", Class::Ratio),
    ("<notice>", Class::Notice),
    ("<isin>", Class::Isin),
    ("<name>", Class::Name),
];

pub(crate) trait Word {
    /// Its letters in lower case.
    fn key(&self) -> &str;
    fn class(&self) -> Option<Class>;
    fn outline(&self) -> &Outline;
    /// Whether a phrase's gap may cover it. No gap hides a negation, a date or a term.
    fn may_be_skipped(&self) -> bool;
}

/// Enough of a word to rule out most patterns without comparing strings.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Outline {
    /// Its first bytes, padded with zeros.
    head: u64,
    pub(super) sieve: Sieve,
}

/// One bit for a word's stem, and one for its class. Words and patterns with no bit in common cannot match.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sieve(u128);

/// Where the phrases that can start with a word are filed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum IndexKey {
    Stem(u32),
    Class(Class),
}

impl Outline {
    pub(crate) fn of(key: &str, class: Option<Class>) -> Self {
        let head = head(key);
        Self { head, sieve: class.map_or(Sieve::default(), Sieve::of_class) | Sieve::of_head(head) }
    }

    pub(super) fn index_key(&self) -> IndexKey {
        IndexKey::Stem(stem(self.head))
    }
}

fn head(key: &str) -> u64 {
    key.bytes().take(HEAD).rev().fold(0, |head, byte| head << 8 | u64::from(byte))
}

fn stem(head: u64) -> u32 {
    (head & mask(STEM)) as u32
}

fn mask(bytes: usize) -> u64 {
    if bytes < HEAD { (1 << (8 * bytes)) - 1 } else { u64::MAX }
}

impl Sieve {
    pub(super) const ANY: Self = Self(u128::MAX);

    fn of_head(head: u64) -> Self {
        let classes = CLASSES.len() as u32;
        Self(1 << (classes + (stem(head).wrapping_mul(0x9E37_79B1) >> 16) % (u128::BITS - classes)))
    }

    fn of_class(class: Class) -> Self {
        Self(1 << class as u32)
    }

    #[inline]
    pub(super) fn passes(self, word: &impl Word) -> bool {
        self.0 & word.outline().sieve.0 != 0
    }
}

impl std::ops::BitOr for Sieve {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// The bytes with which a word must start to match a pattern.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Start {
    head: u64,
    mask: u64,
}

impl Start {
    #[inline]
    pub(super) fn fits(self, word: &impl Word) -> bool {
        word.outline().head & self.mask == self.head
    }
}

#[derive(Debug, Clone)]
pub(super) struct Pattern {
    pub start: Start,
    test: Test,
}

#[derive(Debug, Clone)]
enum Test {
    /// The start is all there is to it.
    None,
    Exact(CompactString),
    Prefix(CompactString),
    Suffix(CompactString),
    Inside(CompactString),
    Class(Class),
}

impl Pattern {
    pub(super) fn parse(word: &str) -> Result<Self, String> {
        let anywhere = |test| Self { start: Start { head: 0, mask: 0 }, test };
        // Most words are short and plain, and their start is all there is to them.
        if (1..HEAD).contains(&word.len()) && word.bytes().all(|byte| byte.is_ascii_lowercase()) {
            return Ok(Self {
                start: Start { head: head(word), mask: mask(word.len() + 1) },
                test: Test::None,
            });
        }
        if word.starts_with('<') {
            let known = CLASSES.iter().find(|(name, _)| *name == word);
            return known.map(|&(_, class)| anywhere(Test::Class(class))).ok_or_else(|| {
                format!("{word} is no class of word; use one of {}", CLASSES.map(|(name, _)| name).join(" "))
            });
        }
        let letters = word.trim_matches('*');
        let is_one_word = letters.trim_end_matches('%').chars().all(char::is_alphanumeric);
        if letters.is_empty() || !(is_one_word || letters.chars().count() == 1) {
            return Err(format!(
                "{word:?} is not one word or one mark; put spaces around marks, and join words with - or |"
            ));
        }
        let letters = lower_case(letters);
        let (head, length) = (head(&letters), letters.len());
        let anchored = |bytes: usize, test| Self {
            start: Start { head, mask: mask(bytes) },
            test: if bytes <= HEAD { Test::None } else { test },
        };
        Ok(match (word.starts_with('*'), word.ends_with('*')) {
            // The zero after a whole word is part of its start.
            (false, false) => anchored(length + 1, Test::Exact(letters)),
            (false, true) => anchored(length, Test::Prefix(letters)),
            (true, false) => anywhere(Test::Suffix(letters)),
            (true, true) => anywhere(Test::Inside(letters)),
        })
    }

    /// `None` where words of any stem can match.
    pub(super) fn index_key(&self) -> Option<IndexKey> {
        let is_whole = matches!(self.test, Test::None) && self.start.head <= self.start.mask >> 8;
        match self.test {
            Test::Class(class) => Some(IndexKey::Class(class)),
            _ => (is_whole || self.start.mask >= mask(STEM)).then(|| IndexKey::Stem(stem(self.start.head))),
        }
    }

    pub(super) fn sieve(&self) -> Sieve {
        match self.index_key() {
            Some(IndexKey::Stem(_)) => Sieve::of_head(self.start.head),
            Some(IndexKey::Class(class)) => Sieve::of_class(class),
            None => Sieve::ANY,
        }
    }

    #[inline]
    pub(super) fn matches(&self, word: &impl Word) -> bool {
        self.start.fits(word)
            && match &self.test {
                Test::None => true,
                Test::Exact(letters) => word.key() == letters.as_str(),
                Test::Prefix(letters) => word.key().starts_with(letters.as_str()),
                Test::Suffix(letters) => word.key().ends_with(letters.as_str()),
                Test::Inside(letters) => word.key().contains(letters.as_str()),
                Test::Class(class) => word.class() == Some(*class),
            }
    }
}

/// A word's key. Most are short and ASCII, and need no allocation.
pub(crate) fn lower_case(word: &str) -> CompactString {
    if !word.is_ascii() && !word.chars().all(char::is_lowercase) {
        return CompactString::from_str_to_lowercase(word);
    }
    let mut key = CompactString::new(word);
    key.make_ascii_lowercase();
    key
}
