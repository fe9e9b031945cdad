//! What happens to the share: gives each term to its action, and adds the actions named without any.

mod amounts;
mod draft;
mod mentions;
mod printed;
mod ratios;
mod shares;
mod unstated;

use draft::{Draft, Drafts};
use mentions::Mentions;
use shares::Parties;

use super::aliases::Aliases;
use super::isins::Isins;
use super::recorder::Recorder;
use crate::model::Action;
use crate::parse::name::Name;
use crate::parse::sentence::Sentence;

/// The event's actions, and the name of the other company where there is one.
pub(super) fn read<'a>(
    recorder: &mut Recorder<'a>,
    sentences: &[Sentence<'a>],
    company: Option<&Name>,
    aliases: &Aliases,
    isins: &Isins,
    is_adjusted: bool,
) -> (Vec<Action>, Option<Name>) {
    let parties = Parties { company, aliases };
    let mentions = Mentions::read(sentences, |name| parties.is_other(name));
    let mut drafts = Drafts::default();
    let redeemed = shares::read(recorder, sentences, &mentions, &parties, &mut drafts);
    ratios::read(recorder, sentences, &mentions, redeemed, &mut drafts);
    amounts::read(recorder, sentences, &mentions, &mut drafts);
    mentions.add_those_without_terms(&mut drafts);
    drafts.0.sort_by_key(|draft| {
        let terms = draft.amounts.first().map(|amount| amount.at.start).into_iter();
        terms.chain(draft.shares.first().map(|shares| shares.at().start)).min().unwrap_or(draft.kind.at.start)
    });

    let other = drafts.0.iter().find_map(|draft| draft.security.clone());
    let record = |(i, mut draft): (usize, Draft)| {
        draft.doubts.retain(|_| is_adjusted);
        let isin = draft.security.as_ref().and_then(|name| isins.of_other(name, company, aliases));
        recorder.within(format_args!("actions/{i}"), |recorder| draft.record(recorder, aliases, isin))
    };
    (drafts.0.into_iter().enumerate().map(record).collect(), other)
}
