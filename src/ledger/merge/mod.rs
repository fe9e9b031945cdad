//! Makes an event's state from its notices, the later over the earlier.

mod fields;
mod forms;
mod overlay;

pub(super) use forms::{EventNotice, notices_of};
use overlay::{left_out, overlay};

use super::{NoticeRef, TrackedEvent};
use crate::model::{
    Action, Changes, Dates, Event, Notice, Published, Relation, ReviewCode, ReviewItem, Stage,
};

/// The state by the notices alone, without links and decisions. `notices` are earliest first.
pub(super) fn merge(id: &str, notices: &[EventNotice]) -> TrackedEvent {
    let mut state = TrackedEvent::new(id);
    for notice in notices {
        let EventNotice { record, sources, .. } = notice;
        let Some(event) = record.events.first() else { continue };
        LaterNotice { record, event, postpones: notice.postpones() }.apply_to(&mut state);
        state.notices.push(NoticeRef {
            number: record.number.clone(),
            issued: record.issued,
            stage: record.stage,
            sources: sources.clone(),
        });
    }
    state
}

fn has_all_terms(event: &Event) -> bool {
    !event.actions.is_empty() && event.actions.iter().all(Action::has_all_terms)
}

/// The notice that is laid over what is known so far.
struct LaterNotice<'n> {
    record: &'n Notice,
    event: &'n Event,
    postpones: bool,
}

impl LaterNotice<'_> {
    fn withdraws(&self) -> bool {
        self.record.stage.is_idle()
    }

    /// Whether it gives the whole event again, and does not only name it.
    fn restates(&self) -> bool {
        has_all_terms(self.event)
    }

    fn apply_to(&self, state: &mut TrackedEvent) {
        state.review.retain(|item| !self.settles(item));
        let silence = self.silence().filter(|_| !state.notices.is_empty());
        for item in self.own_items(&state.event).chain(self.omissions(&state.event)).chain(silence) {
            if !state.review.contains(&item) {
                state.review.push(item);
            }
        }
        let earlier_dates = state.event.dates.clone();
        state.event = overlay(&state.event, self.event, self.restates() && !self.withdraws());
        if self.postpones {
            forget_dates(&mut state.event, &earlier_dates);
        }
        if !self.withdraws() {
            state.event.reason = None;
        }
        state.venue = self.record.venue.or(state.venue);
        state.market = self.record.market.clone().or(state.market.take());
        state.stage = self.record.stage;
    }

    /// An update or a correction that gives no term and no date has its news where exdate has not read it.
    fn silence(&self) -> Option<ReviewItem> {
        let (event, record) = (self.event, self.record);
        let corrects = matches!(record.relation, Some(Relation::Corrects | Relation::Replaces));
        let brings_news = record.stage == Stage::Anticipated || corrects && !self.withdraws();
        let has_terms =
            event.actions.iter().any(|action| action.amount().is_some() || action.shares().is_some());
        let has_figures = has_terms || event.adjustment.published != Published::default();
        let has_other_facts = event.dates != Dates::default() || event.changes != Changes::default();
        let message = "A later notice on this event gives no term and no date. Read it and its attachment, and check whether the event still stands.";
        let item = ReviewItem {
            subject: record.number.clone(),
            ..ReviewItem::new(ReviewCode::NotUnderstood, "/notices", message)
        };
        (brings_news && !has_figures && !has_other_facts && !self.postpones).then_some(item)
    }

    /// Whether it answers an earlier notice's review item.
    fn settles(&self, item: &ReviewItem) -> bool {
        let has_ex_date = self.event.dates.ex.is_some();
        match item.code {
            _ if self.withdraws() => true,
            ReviewCode::Ocr
            | ReviewCode::UnreadableText
            | ReviewCode::DatesDisagree
            | ReviewCode::NewWording => self.restates() && has_ex_date,
            ReviewCode::Postponed => has_ex_date || self.record.stage == Stage::Final,
            ReviewCode::UnusualTerms => self.event.adjustment.published.ratio.is_some(),
            ReviewCode::BadIsin => self.event.isin.is_some(),
            ReviewCode::DoubtfulLink => false,
            _ => self.restates(),
        }
    }

    /// Its review items, without those that only miss what an earlier notice gave.
    fn own_items<'s>(&'s self, earlier: &Event) -> impl Iterator<Item = ReviewItem> + use<'s> {
        let has_terms = has_all_terms(earlier);
        let is_given = move |item: &ReviewItem| {
            item.code == ReviewCode::Missing && has_terms && !item.field.contains("/dates")
        };
        let in_event = |item: &ReviewItem| ReviewItem {
            field: item.field_in_event(0).unwrap_or_default().to_owned(),
            ..item.clone()
        };
        self.record.review.iter().filter(move |item| !is_given(item)).map(in_event)
    }

    /// What an earlier notice has, and this one leaves out although it gives the whole event.
    fn omissions(&self, earlier: &Event) -> Vec<ReviewItem> {
        let later = self.event;
        let is_unexplained = !self.withdraws() && self.record.relation.is_none();
        let is_named = |known: &Action| later.actions.iter().any(|action| action.sort() == known.sort());
        let lacks_a_part = later.actions.len() < earlier.actions.len();
        let is_left_out = |known: &&Action| {
            let has_its_type = later.actions.iter().any(|action| action.type_name() == known.type_name());
            !has_its_type && (lacks_a_part || !is_named(known))
        };
        let action = earlier.actions.iter().find(is_left_out).filter(|_| self.restates() && is_unexplained);

        let announces = self.restates() && self.record.stage == Stage::Anticipated && !self.postpones;
        let ex = earlier.dates.ex.filter(|_| announces && later.dates.ex.or(later.dates.record).is_none());

        let contract = left_out(earlier, later).find_map(|contract| contract.code.as_ref());
        let contract = contract.filter(|_| self.restates() || self.withdraws());

        let printed = later.adjustment.published.ratio.filter(|_| is_unexplained);
        let ratio =
            earlier.adjustment.published.ratio.filter(|&ratio| printed.is_some_and(|new| new != ratio));
        let ratio = ratio.filter(|_| self.record.refers_to.is_empty() && !earlier.approximate);

        let omitted = [
            (ReviewCode::Conflict, "/actions", action.map(ToString::to_string)),
            (ReviewCode::DatesDisagree, "/dates/ex", ex.map(|ex| format!("ex-date {ex}"))),
            (ReviewCode::DoubtfulLink, "/contracts", contract.map(|code| format!("contract {code}"))),
            (
                ReviewCode::Conflict,
                "/adjustment/published/ratio",
                ratio.map(|ratio| format!("ratio {ratio}")),
            ),
        ];
        let item = |(code, field, what): (ReviewCode, &str, Option<String>)| {
            let message = format!(
                "An earlier notice has the {}, and a later one does not; check whether it still holds.",
                what?
            );
            Some(ReviewItem::new(code, field, message))
        };
        omitted.into_iter().filter_map(item).collect()
    }
}

/// Leaves a postponed event only the days that the postponement newly gives, so that no approval
/// can bring the old ex-date back.
fn forget_dates(event: &mut Event, earlier: &Dates) {
    fn if_new<T: PartialEq>(day: Option<T>, earlier: Option<T>) -> Option<T> {
        if day == earlier { None } else { day }
    }
    event.forget_days_around_ex_date();
    event.adjustment.published = Default::default();
    event.dates = Dates {
        meeting: if_new(event.dates.meeting, earlier.meeting),
        completion: if_new(event.dates.completion, earlier.completion),
        expected: if_new(event.dates.expected, earlier.expected),
        ..Dates::default()
    };
}
