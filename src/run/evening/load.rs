//! Reads from the ledger all that a day's run must know.

use chrono::{Days, NaiveDate};

use super::error::Error;
use crate::book::footprints::EarlierRuns;
use crate::ledger::{Gap, Ledger, Possibility, Run, RunOutcome, TrackedEvent};
use crate::model::{Evidence, Market, Method, Notice, ReviewCode, Stage};
use crate::rules::is_weekend;

/// How many trading days back an event with no recorded run is looked for.
const DAYS_LOOKED_BACK: usize = 5;
/// So many trading days never span more calendar days than this.
const SPAN: Days = Days::new(14);

/// A ledger's events as they bear on one day.
#[derive(Debug, Clone)]
pub struct Evening {
    pub(super) day: NaiveDate,
    /// The events that could take effect on the day.
    pub(super) open: Vec<OpenEvent>,
    /// The recent events that no run has applied as they now stand.
    pub(super) missed: Vec<(TrackedEvent, NaiveDate)>,
    /// The events of the next trading day.
    pub(super) next: Vec<TrackedEvent>,
    pub(super) unread_files: usize,
}

#[derive(Debug, Clone)]
pub(super) struct OpenEvent {
    pub state: TrackedEvent,
    pub why: Possibility,
    /// The event as the calculator takes it.
    pub notice: Notice,
    /// For an event with no code, those of the company's other events.
    pub usual_codes: Vec<String>,
    pub earlier_runs: Option<EarlierRuns>,
}

impl Evening {
    /// Reads the events that bear on `day`, which is the ex-date: the first day of the new terms.
    pub fn load(ledger: &Ledger, day: NaiveDate) -> Result<Self, Error> {
        if is_weekend(day) {
            return Err(Error::Weekend(day));
        }
        let mut evening = Self {
            day,
            open: Vec::new(),
            missed: Vec::new(),
            next: Vec::new(),
            unread_files: ledger.unread()?.len(),
        };
        let (from, to) =
            (day.checked_sub_days(SPAN).unwrap_or(day), day.checked_add_days(SPAN).unwrap_or(day));
        for state in ledger.could_take_effect(from, to)? {
            if let Some(why) = state.could_take_effect_on(day) {
                evening.open.push(OpenEvent::load(ledger, state, why)?);
            } else if markets(&state)
                .any(|market| state.event.dates.ex.is_some_and(|ex| market.next_trading_day(day) == Some(ex)))
            {
                evening.next.push(state);
            } else if let Some(then) =
                recent_day(&state, day).filter(|_| state.event.adjustment.method != Some(Method::None))
                && !is_dealt_with(&state, &ledger.runs_of(&state.id)?)
            {
                evening.missed.push((state, then));
            }
        }
        Ok(evening)
    }
}

fn markets(state: &TrackedEvent) -> impl Iterator<Item = Market> {
    let own = state.event.share_market;
    Market::ALL.into_iter().filter(move |market| own.is_none_or(|own| own == *market))
}

/// The day that dates the event best, if that is one of the last trading days before `day`.
fn recent_day(state: &TrackedEvent, day: NaiveDate) -> Option<NaiveDate> {
    let dates = &state.event.dates;
    let final_issued =
        state.notices.iter().filter(|notice| notice.stage == Stage::Final).find_map(|notice| notice.issued);
    let then =
        dates.ex.or(dates.new_expiry).or(dates.cum).or(dates.record).or(dates.completion).or(final_issued)?;
    let earliest = |market: Market| {
        std::iter::successors(Some(day), |&day| market.previous_trading_day(day)).nth(DAYS_LOOKED_BACK)
    };
    (then < day && markets(state).filter_map(earliest).any(|earliest| earliest <= then)).then_some(then)
}

/// An event that no run can apply, such as a settlement at fair value, is dealt with once a run has held its rows.
fn is_dealt_with(state: &TrackedEvent, runs: &[Run]) -> bool {
    let can_be_applied =
        state.event.dates.ex.is_some() && state.event.adjustment.method != Some(Method::FairValue);
    let has_changed = state.review.iter().any(|item| item.code == ReviewCode::ChangedAfterRun);
    let counts = |run: &&Run| run.output.is_some() && (run.signed_off.is_some() || !run.needs_sign_off);
    let mut taken = runs.iter().filter(counts).flat_map(|run| &run.events);
    !has_changed
        && taken.any(|event| event.outcome == RunOutcome::Applied || event.rows == Some(0) || !can_be_applied)
}

impl OpenEvent {
    fn load(ledger: &Ledger, state: TrackedEvent, why: Possibility) -> Result<Self, Error> {
        let mut notice = state.to_notice();
        let mut earlier_runs = None;
        if why == Possibility::ExDate {
            mark_assumed_bases(ledger, &state, &mut notice)?;
            earlier_runs = footprints_of(ledger.runs_of(&state.id)?);
        } else {
            // Its own ex-date is another day, by which no row is to be judged expired or newly traded.
            notice.events[0].dates.ex = None;
        }
        let has_code = state.event.contracts.iter().any(|contract| contract.code.is_some());
        let usual_codes = if has_code { Vec::new() } else { usual_codes(ledger, &state)? };
        Ok(Self { state, why, notice, usual_codes, earlier_runs })
    }

    pub fn has_formula_against_terms(&self) -> bool {
        self.state.gaps().contains(&Gap::FormulaAgainstTerms)
    }
}

/// Tells the calculator which prices no notice names a basis for, so that the rulebook in force settles it.
fn mark_assumed_bases(ledger: &Ledger, state: &TrackedEvent, notice: &mut Notice) -> Result<(), Error> {
    let inputs = &state.event.adjustment.inputs;
    let records = if inputs.is_empty() { Vec::new() } else { ledger.records_of(&state.id)?.records };
    for (index, input) in inputs.iter().enumerate() {
        let is_printed = records.iter().any(|record| {
            let own = record.notice.events[record.event]
                .adjustment
                .inputs
                .iter()
                .position(|own| own.name == input.name);
            let pointer = own.map(|own| format!("/events/{}/adjustment/inputs/{own}/basis", record.event));
            pointer.is_some_and(|pointer| {
                record.notice.evidence.get(&pointer).is_none_or(|evidence| evidence.text.is_some())
            })
        });
        if !is_printed {
            notice.evidence.insert(format!("/events/0/adjustment/inputs/{index}/basis"), Evidence::default());
        }
    }
    Ok(())
}

fn footprints_of(mut runs: Vec<Run>) -> Option<EarlierRuns> {
    runs.retain(|run| run.events.iter().any(|event| !event.fingerprints.is_empty()));
    let number = runs.last()?.number.into();
    let footprints =
        runs.into_iter().flat_map(|run| run.events).flat_map(|event| event.fingerprints).collect();
    Some(EarlierRuns { number, footprints, book_is_suspect: false })
}

fn usual_codes(ledger: &Ledger, state: &TrackedEvent) -> Result<Vec<String>, Error> {
    const MOST_EVENTS: u32 = 20;
    let name = state.event.name_words();
    let Some(first_word) = name.first() else { return Ok(Vec::new()) };
    let mut others = ledger.search(first_word, MOST_EVENTS)?;
    others.retain(|other| other.venue == state.venue && other.event.name_words() == name);
    Ok(others
        .into_iter()
        .flat_map(|other| other.event.contracts)
        .filter_map(|contract| contract.code)
        .collect())
}
