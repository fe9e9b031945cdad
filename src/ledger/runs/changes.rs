//! Tells whether an event still is what a run applied.

use std::collections::BTreeSet;
use std::fmt::Display;

use rusqlite::{Connection, params};
use rust_decimal::Decimal;
use serde::Deserialize;

use super::record::{Run, RunEvent};
use crate::ledger::store::{column, records};
use crate::ledger::{Result, TrackedEvent, feed};
use crate::model::{Action, Event, Method, ReviewCode, ReviewItem, short_digest};

/// The parts of a run's adjustment record that a later notice can contradict.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Applied {
    method: Option<Method>,
    ratio: Option<Decimal>,
    contracts: Vec<AppliedContract>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct AppliedContract {
    code: Option<String>,
    size: Option<Decimal>,
    new_size: Option<Decimal>,
}

/// The item for an event that has changed since the last run that applied it.
pub(in crate::ledger) fn since_last_run(db: &Connection, now: &TrackedEvent) -> Result<Option<ReviewItem>> {
    let sql = "SELECT run FROM run_events WHERE event = ?1 AND applied ORDER BY run DESC LIMIT 1";
    column(db, sql, [&now.id])?.pop().map_or(Ok(None), |number| since_run(db, now, number))
}

pub(super) fn since_run(db: &Connection, now: &TrackedEvent, number: u32) -> Result<Option<ReviewItem>> {
    let Some(run) = records::<Run>(db, "SELECT record FROM runs WHERE number = ?1", [number])?.pop() else {
        return Ok(None);
    };
    let sql = "SELECT position FROM run_events WHERE run = ?1 AND event = ?2 AND applied ORDER BY position";
    let positions = column::<u32>(db, sql, params![number, now.id])?;
    let classes: Vec<&RunEvent> =
        positions.iter().filter_map(|&place| run.events.get(place as usize)).collect();
    let Some(first) = classes.first() else { return Ok(None) };
    let Some(then) = feed::at_revision(db, &first.id, first.revision)? else { return Ok(None) };
    let applied: Vec<Applied> =
        classes.iter().filter_map(|class| Applied::deserialize(class.adjustment.as_ref()?).ok()).collect();

    let is_withdrawn = now.stage.is_idle() && now.stage != then.stage;
    let is_twice = classes.iter().any(|class| class.id != first.id);
    let (then, event) = (&then.event, &now.event);
    let changes = [
        is_withdrawn.then(|| format!("its stage is now {}", now.stage)),
        is_twice.then(|| "it was applied as two events, which are now one".to_owned()),
        changed("the ex-date", then.dates.ex, event.dates.ex),
        changed_terms(then, event),
        changed_method(then, event, &applied),
        changed_codes(then, event, &applied),
        changed_ratio(then, event, &applied),
        changed_prices(then, event, &classes),
        changed_sizes(then, event, &applied),
        changed_formula(then, event),
    ];
    let changes = changes.into_iter().flatten().collect::<Vec<_>>().join("; ");
    if changes.is_empty() {
        return Ok(None);
    }
    let message = format!(
        "The event changed after run {number} applied it: {changes}. Run the day again on the unadjusted book, or approve."
    );
    let subject = Some(format!("run {number} {}", short_digest(&changes)));
    Ok(Some(ReviewItem { subject, ..ReviewItem::new(ReviewCode::ChangedAfterRun, "", message) }))
}

fn changed<T: PartialEq + Display>(what: &str, then: Option<T>, now: Option<T>) -> Option<String> {
    let shown = |value: &Option<T>| value.as_ref().map_or("not known".to_owned(), T::to_string);
    (then != now).then(|| format!("{what} was {} and is now {}", shown(&then), shown(&now)))
}

fn listed(items: impl IntoIterator<Item: Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A term that was not known, where the run was given the ratio, is no change.
fn changed_terms(then: &Event, now: &Event) -> Option<String> {
    let agree = |a: &Action, b: &Action| {
        let currencies = a.amount().zip(b.amount()).map(|(a, b)| (a.currency, b.currency));
        a.sort() == b.sort() && !a.contradicts(b) && currencies.is_none_or(|(a, b)| a == b)
    };
    let is_within =
        |some: &Event, other: &Event| some.actions.iter().all(|a| other.actions.iter().any(|b| agree(a, b)));
    let is_same = then.actions.is_empty() || is_within(then, now) && is_within(now, then);
    (!is_same)
        .then(|| format!("the terms were {} and are now {}", listed(&then.actions), listed(&now.actions)))
}

fn changed_method(then: &Event, now: &Event, applied: &[Applied]) -> Option<String> {
    let used = then.adjustment.method.or(applied.first().and_then(|applied| applied.method));
    changed("the method", Some(used?), Some(now.adjustment.method?))
}

fn changed_codes(then: &Event, now: &Event, applied: &[Applied]) -> Option<String> {
    let codes = |event: &Event| -> BTreeSet<String> {
        event.contracts.iter().filter_map(|contract| contract.code.clone()).collect()
    };
    let (mut used, now) = (codes(then), codes(now));
    if used == now {
        return None;
    }
    used.extend(
        applied.iter().flat_map(|applied| &applied.contracts).filter_map(|contract| contract.code.clone()),
    );
    changed("the list of contracts", Some(listed(used)), Some(listed(now)))
}

fn changed_ratio(then: &Event, now: &Event, applied: &[Applied]) -> Option<String> {
    let (before, printed) = (then.adjustment.published.ratio, now.adjustment.published.ratio);
    let used: Vec<Decimal> = applied.iter().filter_map(|applied| applied.ratio).collect();
    match printed {
        _ if printed == before => None,
        Some(ratio) if used.contains(&ratio) => None,
        Some(ratio) if !used.is_empty() => {
            Some(format!("the run used the ratio {}, and it is now {ratio}", listed(used)))
        }
        _ => changed("the ratio", before, printed),
    }
}

/// Prices matter only where no printed ratio settles the result.
fn changed_prices(then: &Event, now: &Event, classes: &[&RunEvent]) -> Option<String> {
    let (then, now) = (&then.adjustment.published, &now.adjustment.published);
    let prices = [
        ("cum_price", then.cum_price, now.cum_price),
        ("security_price", then.security_price, now.security_price),
        ("ex_price", then.ex_price, now.ex_price),
    ];
    prices.into_iter().filter(|_| now.ratio.is_none()).find_map(|(name, before, printed)| {
        let given = classes.iter().filter_map(|class| class.prices.get(name)?.replace(',', ".").parse().ok());
        let used: Vec<Decimal> = before.into_iter().chain(given).collect();
        let printed = printed.filter(|price| !used.is_empty() && !used.contains(price))?;
        Some(format!("the run used the {name} {}, and it is now {printed}", listed(used)))
    })
}

fn changed_sizes(then: &Event, now: &Event, applied: &[Applied]) -> Option<String> {
    let known = &then.adjustment.published.sizes;
    now.adjustment.published.sizes.iter().filter(|printed| !known.contains(printed)).find_map(|printed| {
        let is_its_lot = |contract: &&AppliedContract| {
            (printed.code.is_none() || printed.code == contract.code)
                && (printed.size.is_none() || printed.size == contract.size)
        };
        let lots = applied.iter().flat_map(|applied| &applied.contracts).filter(is_its_lot);
        let used: Vec<Decimal> = lots.filter_map(|contract| contract.new_size).collect();
        let differs = !used.is_empty() && !used.contains(&printed.new_size);
        differs.then(|| {
            format!("the run gave the lot size {}, and it is now {}", listed(used), printed.new_size)
        })
    })
}

/// Other terms give another formula, which need not be said twice.
fn changed_formula(then: &Event, now: &Event) -> Option<String> {
    let [before, after] = [then, now].map(|event| event.adjustment.formula.as_ref()?.expression.as_ref());
    let (before, after) = (before?, after?);
    let matters = now.adjustment.published.ratio.is_none() && changed_terms(then, now).is_none();
    (matters && !before.computes_the_same(after))
        .then(|| format!("the formula was {before} and is now {after}"))
}
