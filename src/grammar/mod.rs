//! The venues' wording, as data: loads grammar files, and finds their phrases in a run of words.

mod cue;
mod file;
mod index;
mod lexicon;
mod phrase;
mod word;

use std::borrow::Cow;
use std::path::Path;
use std::sync::{Arc, LazyLock, OnceLock};
use std::{fmt, fs};

use regex::Regex;
use unicode_normalization::UnicodeNormalization;

pub(crate) use cue::{Cue, Family};
use index::Index;
pub(crate) use lexicon::{Lexicon, Meanings, Role, Term, squash};
use phrase::{Phrase, Sets};
pub(crate) use word::{Class, Outline, Word, lower_case};

use crate::model::{Language, Venue};

/// Lists the files under `grammars/` with their text.
macro_rules! built_in {
    ($($name:literal),+) => { [$(($name, include_str!(concat!("../../grammars/", $name)))),+] };
}

const BUILT_IN: [(&str, &str); 8] = built_in!(
    "common.cues",
    "legal_forms.cues",
    "en.cues",
    "sv.cues",
    "euronext.en.cues",
    "nasdaq.en.cues",
    "nasdaq.sv.cues",
    "lists.cues"
);

pub(crate) const LANGUAGES: [Language; 2] = [Language::English, Language::Swedish];

/// The phrases and words by which notices are understood.
///
/// ```no_run
/// let grammar = exdate::Grammar::builtin().with_dir("our-wording")?;
/// # Ok::<(), exdate::grammar::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Grammar {
    rules: Vec<Rule>,
    /// Each is made when a text first needs it, since that is most of the time that one notice takes.
    indexes: [OnceLock<Index>; LANGUAGES.len()],
    /// The headings of series lists, which are everyday words in a sentence and so are kept apart.
    list_index: OnceLock<Index>,
    lexicons: [Lexicon; LANGUAGES.len()],
    patterns: Vec<(Shape, Regex)>,
}

/// One line of a grammar: a phrase and its meaning.
#[derive(Debug, Clone)]
pub(crate) struct Rule {
    pub cue: Cue,
    /// Its place among all rules, in the order of loading.
    pub order: usize,
    /// The phrase as written, and the sets that were defined above it.
    text: Cow<'static, str>,
    sets: Arc<Sets>,
    file: Arc<str>,
    line: usize,
    /// `None` for a rule that holds in all languages.
    language: Option<Language>,
    pub venue: Option<Venue>,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({}:{})", self.cue.name(), self.file, self.line)
    }
}

pub(crate) use shape::Shape;
mod shape {
    crate::model::named_enum! {
        /// The codes that grammars describe by regular expressions.
        Shape {
            NoticeNumber = "notice_number",
            Maturity = "maturity",
            Index = "index",
        }
    }
}

/// A mistake in a grammar, with its file and line.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{place}: {message}")]
pub struct Error {
    place: String,
    message: String,
}

impl Error {
    fn new(file: impl fmt::Display, line: Option<usize>, message: impl Into<String>) -> Self {
        let place = line.map_or_else(|| file.to_string(), |line| format!("{file}:{line}"));
        Self { place, message: message.into() }
    }
}

impl Grammar {
    /// The grammars that are built into the library.
    pub fn builtin() -> &'static Self {
        static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| {
            let mut grammar = Grammar {
                rules: Vec::new(),
                indexes: Default::default(),
                list_index: Default::default(),
                lexicons: Default::default(),
                patterns: Vec::new(),
            };
            for (name, text) in BUILT_IN {
                let lines = text.lines().map(Cow::Borrowed);
                file::read(&mut grammar, name, lines).expect("the tests load the built-in grammars");
            }
            grammar
        });
        &GRAMMAR
    }

    /// This grammar with every `*.cues` file in `dir` added, in the order of their names.
    pub fn with_dir(&self, dir: impl AsRef<Path>) -> Result<Self, Error> {
        let dir = dir.as_ref();
        let in_dir = |message: String| Error::new(dir.display(), None, message);
        let mut paths = fs::read_dir(dir)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>())
            .map_err(|error| {
                in_dir(format!("cannot read the grammar folder ({error}); name a folder of .cues files"))
            })?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cues")));
        paths.sort();
        if paths.is_empty() {
            return Err(in_dir("the folder has no grammar; a grammar's file name ends in .cues".to_owned()));
        }
        let mut grammar = Self { indexes: Default::default(), list_index: OnceLock::new(), ..self.clone() };
        for path in paths {
            let text = fs::read_to_string(&path).map_err(|error| {
                Error::new(
                    path.display(),
                    None,
                    format!("cannot read the grammar ({error}); save it as UTF-8 text"),
                )
            })?;
            let lines = text.trim_start_matches('\u{feff}').lines().map(|line| line.nfc().collect());
            file::read(&mut grammar, &path.display().to_string(), lines)?;
        }
        Ok(grammar)
    }

    fn index_of(&self, is_wanted: impl Fn(&Rule) -> bool) -> Index {
        let mut index = Index::default();
        for rule in self.rules.iter().filter(|rule| is_wanted(rule)) {
            let phrase = Phrase::parse(&rule.text, &rule.sets);
            index.add(
                rule.order,
                phrase.expect("a user's phrases are checked on loading, and the others by tests"),
            );
        }
        index
    }

    pub(crate) fn lexicon(&self, language: Language) -> &Lexicon {
        &self.lexicons[place_of(language)]
    }

    /// Each rule whose phrase starts at the first of `words`, with the number of words that it covers.
    pub(crate) fn matches<'g>(
        &'g self,
        words: &[impl Word],
        language: Language,
        mut found: impl FnMut(&'g Rule, usize),
    ) {
        let is_for_prose = |rule: &Rule| {
            rule.cue.family() != Family::List && rule.language.is_none_or(|own| own == language)
        };
        let index = self.indexes[place_of(language)].get_or_init(|| self.index_of(is_for_prose));
        index.matches(words, |rule, length| found(&self.rules[rule], length));
    }

    /// The rules for a table's or a list's headings, in any language, whose phrase is the whole of `words`.
    pub(crate) fn headings(&self, words: &[impl Word]) -> Vec<&Rule> {
        let mut rules = Vec::new();
        let is_heading = |rule: &Rule| matches!(rule.cue.family(), Family::List | Family::Column);
        self.list_index.get_or_init(|| self.index_of(is_heading)).matches(words, |rule, length| {
            rules.extend((length == words.len()).then_some(&self.rules[rule]));
        });
        rules
    }

    /// The code at the start of `text`, with its length in bytes.
    pub(crate) fn shape_at(&self, text: &str) -> Option<(Shape, usize)> {
        let lengths =
            self.patterns.iter().filter_map(|(shape, pattern)| Some((*shape, pattern.find(text)?.end())));
        lengths.filter(|&(_, length)| length > 0).max_by_key(|&(_, length)| length)
    }
}

fn place_of(language: Language) -> usize {
    LANGUAGES.iter().position(|known| *known == language).unwrap_or_default()
}

#[cfg(test)]
mod tests;
