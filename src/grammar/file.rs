//! Reads one grammar file into a [`Grammar`]. docs/grammars.md describes the format.

use std::borrow::Cow;
use std::sync::Arc;

use regex::{Regex, RegexBuilder};

use super::cue::SYNONYMS;
use super::lexicon::TABLES;
use super::phrase::{self, Phrase, Sets};
use super::{Cue, Error, Grammar, LANGUAGES, Rule, Shape};
use crate::model::{Language, Venue};

const FORMAT: &str = "1";

#[derive(Clone, Copy)]
enum Section {
    Settings,
    Cue(Cue),
    Table(&'static str),
    Patterns,
}

struct Reader<'a> {
    grammar: &'a mut Grammar,
    file: Arc<str>,
    section: Section,
    language: Option<Language>,
    venue: Option<Venue>,
    sets: Arc<Sets>,
}

/// A borrowed line is a built-in one. Its phrase is not parsed until a text needs it.
pub(super) fn read(
    grammar: &mut Grammar,
    file: &str,
    lines: impl Iterator<Item = Cow<'static, str>>,
) -> Result<(), Error> {
    let mut reader = Reader {
        grammar,
        file: file.into(),
        section: Section::Settings,
        language: None,
        venue: None,
        sets: Arc::default(),
    };
    for (line, number) in lines.zip(1..) {
        let line = match line {
            Cow::Borrowed(line) => Cow::Borrowed(without_comment(line)),
            Cow::Owned(line) => Cow::Owned(without_comment(&line).to_owned()),
        };
        if !line.is_empty() && !line.starts_with('#') {
            reader.line(line, number).map_err(|message| Error::new(file, Some(number), message))?;
        }
    }
    Ok(())
}

fn without_comment(line: &str) -> &str {
    let comment = line.match_indices('#').find(|&(at, _)| line[..at].ends_with(' '));
    line[..comment.map_or(line.len(), |(at, _)| at)].trim()
}

impl Reader<'_> {
    fn line(&mut self, line: Cow<'static, str>, number: usize) -> Result<(), String> {
        if let Some(name) = line.strip_prefix('[') {
            let name = name.strip_suffix(']').ok_or("a section's name must end with ]")?;
            self.section = section(name.trim())?;
            return Ok(());
        }
        let assignment = line.split_once('=').map(|(key, value)| (key.trim(), value.trim()));
        match (self.section, assignment) {
            (_, Some((name, words))) if name.starts_with('$') && !name.contains(' ') => {
                let choices = phrase::choices(words, &self.sets)?;
                Arc::make_mut(&mut self.sets).insert(name.to_owned(), choices);
            }
            (Section::Cue(cue), _) => self.rule(cue, line, number)?,
            (Section::Settings, Some((key, value))) => self.setting(key, value)?,
            (Section::Settings, None) => {
                return Err("a phrase needs a section above it, such as [action.special_dividend]".to_owned());
            }
            (Section::Table(table), Some((meaning, spellings))) => {
                for (language, lexicon) in LANGUAGES.iter().zip(&mut self.grammar.lexicons) {
                    if self.language.is_none_or(|own| own == *language) {
                        lexicon.add(table, meaning, spellings)?;
                    }
                }
            }
            (Section::Patterns, Some((shape, pattern))) => {
                let shape: Shape = shape.parse().map_err(|error| format!("{error}"))?;
                self.grammar.patterns.push((shape, anchored(pattern)?));
            }
            (_, None) => return Err("a line here is written `meaning = spelling`; add the =".to_owned()),
        }
        Ok(())
    }

    fn rule(&mut self, cue: Cue, text: Cow<'static, str>, line: usize) -> Result<(), String> {
        let is_users = matches!(text, Cow::Owned(_));
        if is_users {
            Phrase::parse(&text, &self.sets)?;
        }
        // A user's plain words are harmless everywhere: before an amount, and as a remark's only topic, too.
        let implied: &[Cue] =
            if is_users && cue == Cue::Plain { &[Cue::Proposing, Cue::HarmlessTopic] } else { &[] };
        for &cue in implied.iter().chain([&cue]) {
            self.grammar.rules.push(Rule {
                cue,
                order: self.grammar.rules.len(),
                text: text.clone(),
                sets: self.sets.clone(),
                file: self.file.clone(),
                line,
                language: self.language,
                venue: self.venue,
            });
        }
        Ok(())
    }

    fn setting(&mut self, key: &str, value: &str) -> Result<(), String> {
        match key {
            "format" if value == FORMAT => {}
            "format" => {
                return Err(format!(
                    "format {value} is not format {FORMAT}, which this release reads; upgrade exdate"
                ));
            }
            "language" => self.language = Some(value.parse().map_err(|error| format!("{error}"))?),
            "venue" => self.venue = Some(value.parse().map_err(|error| format!("{error}"))?),
            _ => return Err(format!("{key:?} is no setting; use format, language or venue")),
        }
        Ok(())
    }
}

fn section(name: &str) -> Result<Section, String> {
    if let Some(&cue) = Cue::ALL.iter().find(|cue| cue.name() == name) {
        return Ok(Section::Cue(cue));
    }
    if let Some(&(_, cue)) = SYNONYMS.iter().find(|(synonym, _)| *synonym == name) {
        return Ok(Section::Cue(cue));
    }
    if let Some(table) = TABLES.iter().find(|table| **table == name) {
        return Ok(Section::Table(table));
    }
    if name == "patterns" {
        return Ok(Section::Patterns);
    }
    let names = Cue::ALL.iter().map(|cue| cue.name()).chain(TABLES).chain(["patterns"]);
    let nearest = names.min_by_key(|known| strsim::levenshtein(known, name)).unwrap_or_default();
    Err(format!("there is no section [{name}]; the nearest is [{nearest}]"))
}

/// A pattern matches from the start of a word, and its classes are ASCII, which compiles quickly.
fn anchored(pattern: &str) -> Result<Regex, String> {
    RegexBuilder::new(&format!(r"^(?:{pattern})\b")).unicode(false).build().map_err(|error| {
        let error = error.to_string();
        format!(
            "the regular expression is wrong: {}",
            error.lines().last().unwrap_or_default().trim_start_matches("error: ")
        )
    })
}
