//! The words that stand for values: months, numbers, currencies, markets and the names in formulas.

use std::str::FromStr;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::model::{Currency, Market, named_enum};

named_enum! {
    /// The small words that shape sentences and names.
    Role {
        /// Common in this language and rare in the others.
        Common = "common",
        /// Starts a sentence, and so is never part of a name.
        Opener = "opener",
        /// A full stop after it does not end the sentence.
        Abbreviation = "abbreviation",
        /// Joins the items of a list.
        And = "and",
        /// Parts one clause from the next.
        Separator = "separator",
        /// Leads from contracts or shares to the company that they are in.
        In = "in",
        /// Leads to the new value of something that changes.
        To = "to",
        /// Stands before a verb that is still to be done: "to" in "has to adjust".
        Infinitive = "infinitive",
        /// Starts a clause that does not say what happened: "if", "once".
        Subordinator = "subordinator",
        /// Turns a statement into its opposite.
        Negation = "negation",
        /// May stand inside a name, before another capital.
        NameJoiner = "name_joiner",
        /// Ends a company's name, and does not tell companies apart.
        LegalForm = "legal_form",
        /// Follows a name, and makes it a depositary receipt of that company.
        Receipt = "receipt",
        /// Has a capital letter, but is no company and no contract code.
        NotAName = "not_a_name",
        /// May stand beside the notice's own date on its line.
        Dateline = "dateline",
        /// May stand inside a list of contract kinds.
        KindFiller = "kind_filler",
        /// Follows an amount, and makes it hundredths of its currency.
        Cent = "cent",
        /// Matters so much that it is recognised with one letter wrong.
        Keyword = "keyword",
        /// Added to a company's name, makes it the name of its owner or a sister company.
        Relative = "relative",
        /// Ends an ordinal number in figures: "th".
        Ordinal = "ordinal",
        /// Follows a number, and makes it a percentage.
        Percent = "percent",
        /// May stand between the parts of a date: "of".
        InDate = "in_date",
        /// Stands between the hyphens of a share ratio: "for".
        InRatio = "in_ratio",
        /// Starts the name of a period. The `periods` table gives this role.
        OpensPeriod = "opens_period",
    }
}

named_enum! {
    /// What a name in a printed formula stands for.
    Term {
        CumPrice = "cum_price",
        ExPrice = "ex_price",
        SecurityPrice = "security_price",
        SpecialDividend = "special_dividend",
        OrdinaryDividend = "ordinary_dividend",
        Redemption = "redemption",
        /// Whatever cash the event is adjusted for.
        Cash = "cash",
        SubscriptionPrice = "subscription_price",
        SharesBefore = "shares_before",
        SharesAfter = "shares_after",
        NewShares = "new_shares",
        /// New shares for each share held.
        SharesPerShare = "shares_per_share",
        /// A currency rate. Amounts are converted outside the formula.
        Rate = "rate",
        /// The ratio itself.
        Ratio = "ratio",
    }
}

/// A set of [`Role`]s.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Roles(u32);

impl Roles {
    pub(crate) fn has(self, role: Role) -> bool {
        self.0 & 1 << role as u32 != 0
    }
}

/// Everything that one spelling can stand for.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Meanings {
    pub roles: Roles,
    pub month: Option<u32>,
    /// From 1, for Monday.
    pub weekday: Option<u32>,
    /// The first and last month of a quarter or the like.
    pub months: Option<(u32, u32)>,
    pub number: Option<u32>,
    /// The currency, and how many decimals the unit lies below it: 2 for cents.
    pub currency: Option<(Currency, u32)>,
    pub market: Option<Market>,
}

/// One language's words, by their spelling in lower case.
#[derive(Debug, Clone, Default)]
pub(crate) struct Lexicon {
    entries: FxHashMap<CompactString, Meanings>,
    /// Spelt without spaces, since PDFs lose those inside formulas.
    terms: Vec<(String, Term)>,
    /// By their first bytes, in which no slip is looked for.
    keywords: FxHashMap<u8, Vec<String>>,
}

/// The tables that a grammar can have.
pub(super) const TABLES: [&str; 9] =
    ["words", "months", "weekdays", "periods", "numbers", "currencies", "cents", "markets", "terms"];

/// A name this short must be the whole name; a longer one may be part of it.
const SHORT_NAME: usize = 4;

impl Lexicon {
    /// Adds the line `meaning = spelling|spelling` of one of the [`TABLES`].
    pub(super) fn add(&mut self, table: &str, meaning: &str, spellings: &str) -> Result<(), String> {
        fn read<T: FromStr<Err: ToString>>(meaning: &str) -> Result<T, String> {
            meaning.parse().map_err(|error: T::Err| error.to_string())
        }
        let whole = |meaning: &str, range: std::ops::RangeInclusive<u32>| {
            let number = meaning.parse().ok().filter(|number| range.contains(number));
            number.ok_or_else(|| {
                format!("{meaning:?} is not a number from {} to {}", range.start(), range.end())
            })
        };
        for spelling in spellings.split('|').map(|spelling| super::lower_case(spelling.trim())) {
            if spelling.is_empty() {
                return Err("a spelling is empty; remove the extra |".to_owned());
            }
            if table == "terms" {
                self.terms.push((squash(&spelling), read(meaning)?));
                continue;
            }
            if table == "words" && meaning == Role::Keyword.as_str() {
                self.keywords.entry(spelling.as_bytes()[0]).or_default().push(spelling.to_string());
            }
            if table == "periods" {
                self.add(
                    "words",
                    Role::OpensPeriod.as_str(),
                    spelling.split(' ').next().unwrap_or_default(),
                )?;
            }
            let entry = self.entries.entry(spelling).or_default();
            match table {
                "words" => entry.roles.0 |= 1 << read::<Role>(meaning)? as u32,
                "months" => entry.month = Some(whole(meaning, 1..=12)?),
                "weekdays" => entry.weekday = Some(whole(meaning, 1..=7)?),
                "periods" => {
                    let (first, last) = meaning.split_once('-').unwrap_or((meaning, meaning));
                    let first = whole(first, 1..=12)?;
                    entry.months = Some((first, whole(last, first..=12)?));
                }
                "numbers" => entry.number = Some(whole(meaning, 0..=1_000_000)?),
                "currencies" => entry.currency = Some((read(meaning)?, 0)),
                "cents" => entry.currency = Some((read(meaning)?, 2)),
                _ => entry.market = Some(read(meaning)?),
            }
        }
        Ok(())
    }

    /// What the lower-case `spelling` stands for.
    pub(crate) fn get(&self, spelling: &str) -> Meanings {
        self.entries.get(spelling).copied().unwrap_or_default()
    }

    /// The keyword that a lower-case word is one slip of the finger from. An added ending is no slip.
    pub(crate) fn keyword_near(&self, word: &str) -> Option<&str> {
        let keywords = self.keywords.get(word.as_bytes().first()?)?;
        let is_near = |keyword: &&String| {
            keyword.len().abs_diff(word.len()) <= 1
                && (keyword.as_bytes().get(..3) == word.as_bytes().get(..3)
                    || keyword.bytes().last() == word.bytes().last())
        };
        let is_known =
            |keyword: &String| word.starts_with(keyword.as_str()) || keyword.strip_suffix('s') == Some(word);
        let mut near = keywords.iter().filter(is_near).peekable();
        near.peek().filter(|_| !keywords.iter().any(is_known))?;
        near.find(|keyword| strsim::osa_distance(keyword, word) == 1).map(String::as_str)
    }

    /// The term that a formula's name, or its definition, spells: the longest spelling wins.
    pub(crate) fn term(&self, name: &str) -> Option<Term> {
        let name = squash(name);
        self.terms
            .iter()
            .filter(|(spelling, _)| {
                if spelling.len() <= SHORT_NAME {
                    name == *spelling
                } else {
                    spelling.len() <= name.len() && name.contains(spelling)
                }
            })
            .max_by_key(|(spelling, _)| spelling.len())
            .map(|&(_, term)| term)
    }
}

/// Only the letters and ASCII digits, in lower case.
pub(crate) fn squash(text: &str) -> String {
    text.chars().filter(|c| c.is_alphabetic() || c.is_ascii_digit()).flat_map(char::to_lowercase).collect()
}
