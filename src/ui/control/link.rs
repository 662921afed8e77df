//! What a link needs besides the scenario to replay a run: the look-ahead, the events and the plan.

use leptos::prelude::*;

use super::runs::Setup;
use super::station::Station;
use crate::control::LONGEST_HORIZON;
use crate::formats::experiment::{decode_events, encode_events};
use crate::ui::state::View;

impl Station {
    pub(super) fn bind_to_links(self) {
        let Setup { horizon, events, plan, is_replay, is_outdated, .. } = self.setup;
        let (link, restored) = (self.app.link, Trigger::new());
        let is_shown = move || self.app.view.get() == View::Control;
        let is_current = move || is_shown() && !is_outdated.get();
        let refuse = move |what: &str| {
            self.app.notify(format!("The link's {what} cannot be read, so the run may differ."))
        };
        let restore_horizon = move |value: Option<&str>| {
            let depth = value.and_then(|it| it.parse().ok());
            let depth = depth.filter(|depth| (1..=LONGEST_HORIZON).contains(depth));
            if value.is_some() && depth.is_none() {
                refuse("look-ahead");
            }
            if horizon.get() != depth {
                horizon.set(depth);
                restored.notify();
            }
        };
        let restore_events = move |value: Option<&str>| match value.map(decode_events) {
            Some(Some(linked)) => {
                events.set(linked);
                restored.notify();
            }
            Some(None) => refuse("events"),
            None => {}
        };
        let restore_plan = move |value: Option<&str>| {
            if let Some(value) = value {
                plan.set(Some(value.to_owned()));
                is_replay.set(true);
                restored.notify();
            }
        };
        link.bind(
            "ahead",
            move || horizon.get().filter(|_| is_shown()).map(|it| it.to_string()),
            restore_horizon,
        );
        link.bind(
            "events",
            move || encode_events(&events.read()).filter(|_| is_current()),
            restore_events,
        );
        link.bind("plan", move || plan.get().filter(|_| is_current()), restore_plan);
        Effect::new(move || {
            restored.track();
            untrack(|| self.status.get().target.is_none().then(|| self.prepare()));
        });
    }
}
