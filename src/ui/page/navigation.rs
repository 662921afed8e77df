//! Opens what the address names, and the built-in examples.

use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::Page;
use super::address::Visit;
use super::document::Entry;
use crate::formats::link::{self, Link, Target};
use crate::ui::browser::finish_typing;
use crate::ui::link_state::{Pairs, spelled, value_of};
use crate::ui::site::{load_lesson, named_file};

/// Headings of the menu, with the names and titles of the files in `static/scenarios`.
pub const EXAMPLES: [(&str, &[(&str, &str)]); 4] = [
    (
        "Recipes and storage",
        &[
            ("gu-intro", "Three products, two units"),
            ("gu-case-1", "A line without storage"),
            ("gu-case-2", "A multipurpose plant"),
            ("cross-transfer", "Two batches cannot swap"),
            ("worth-the-wait", "Worth the wait"),
            ("ft06", "Job shop ft06"),
        ],
    ),
    (
        "Valves, materials and rates",
        &[
            ("beer", "Beer filtration"),
            ("two-product-plant", "Two-product plant"),
            ("xy-router", "XY router"),
        ],
    ),
    (
        "Events, to run under Control",
        &[
            ("beer-durations", "Beer: cleanings take other times"),
            ("beer-rush", "Beer: two rush orders"),
            ("beer-failures", "Beer: two filters fail"),
        ],
    ),
    ("Batch and continuous", &[("syrup-tank", "Syrup tank"), ("sugar-mill", "Sugar mill")]),
];

const FIRST_EXAMPLE: &str = "gu-case-1";

impl Page {
    /// Shows what the address names, now and whenever it changes.
    pub fn follow_address(self) {
        spawn_local(self.arrive());
        window_event_listener(ev::popstate, move |_| {
            self.document.finish_typing(Entry::None);
            spawn_local(self.arrive());
        });
        Effect::new(move |_| {
            self.link.requested.get().map(|fragment| untrack(|| self.follow(&fragment)))
        });
        let text = Signal::from(self.document.text);
        Effect::new(move || {
            if self.link.is_settled() {
                self.document.address.set_suffix(self.link.suffix(), text);
            }
        });
        window_event_listener(ev::beforeunload, move |event| {
            self.document.finish_typing(Entry::Current);
            self.document.address.flush();
            if untrack(|| self.document.saved.is_at_risk()) {
                event.prevent_default();
            }
        });
    }

    /// Shows another scenario. The one before stays in the history, and is saved if edited.
    pub fn open(self, visit: Visit) {
        finish_typing();
        self.notices.clear();
        // A large file must not replace what was opened while it was being read.
        self.importer.cancel();
        self.document.open(visit);
        self.show_state(self.link.lasting());
    }

    pub fn open_example(self, name: &'static str) {
        self.follow(&format!("example={name}{}", spelled(&self.link.lasting())));
    }

    /// Follows `text` if it is a link to an example or a lesson, and says whether it was.
    pub fn follow_pasted(self, text: &str) -> bool {
        let lesson = text.trim().split_once("#lesson=").filter(|_| !text.trim().contains('\n'));
        let fragment = match (lesson, text.contains("example=").then(|| link::decode(text))) {
            (Some((_, rest)), _) => format!("lesson={rest}"),
            (_, Some(Ok(Some(Link { target: Target::Example(name), view })))) => {
                format!("example={name}{}", spelled(&view))
            }
            _ => return false,
        };
        self.dialog.set(None);
        self.follow(&fragment);
        true
    }

    fn follow(self, fragment: &str) {
        self.document.address.push(Some(fragment));
        spawn_local(self.arrive());
    }

    async fn arrive(self) {
        let Self { document, notices, .. } = self;
        notices.clear();
        self.importer.cancel();
        let address = window().location().hash().unwrap_or_default();
        if let Some(visit) = document.address.arrive() {
            document.show(visit);
            return self.show_state(state_in(&address));
        }
        if !document.locked.get_untracked() {
            self.link.leave();
        }
        let opened = match linked(&address).await {
            Ok(Some((text, state))) => Ok((text.into(), state)),
            Ok(None) => self.start().await.map(|visit| (visit, Pairs::new())),
            Err(message) => Err(message),
        };
        if window().location().hash().unwrap_or_default() != address {
            return; // The user has moved on while an example was loading.
        }
        match opened {
            Ok((visit, state)) => {
                document.address.pin(visit.clone());
                document.show(visit);
                self.show_state(state);
            }
            Err(message) => {
                notices.alert(format!("This link cannot be opened: {message}."));
                if document.opened.get_untracked() == 0 {
                    let blank = || super::NEW_PLANT.to_owned().into();
                    document.show(self.start().await.unwrap_or_else(|_| blank()));
                }
                self.link.stay();
            }
        }
    }

    /// A locked scenario keeps its view as well.
    fn show_state(self, state: Pairs) {
        if !self.document.locked.get_untracked() {
            self.link.open(state);
        }
    }

    /// What a visit without a link shows: the user's latest work, or else an example.
    async fn start(self) -> Result<Visit, String> {
        match untrack(|| self.document.saved.works()).into_iter().next() {
            Some((id, work)) => Ok(work.visit(&id)),
            None => example(FIRST_EXAMPLE).await.map(Visit::from),
        }
    }
}

/// The scenario that an address names, and the state in which to show it.
async fn linked(address: &str) -> Result<Option<(String, Pairs)>, String> {
    if address.starts_with("#lesson=") {
        return lesson(state_in(address)).await.map(Some);
    }
    let link = link::decode(address).map_err(|error| error.to_string())?;
    let Some(Link { target, view }) = link else { return Ok(None) };
    let text = match target {
        Target::Scenario(text) => text,
        Target::Example(name) => example(&name).await?,
    };
    Ok(Some((text, view)))
}

/// The lesson's scenario. What the address says of the view comes before what the lesson does.
async fn lesson(mut state: Pairs) -> Result<(String, Pairs), String> {
    let lesson = load_lesson(value_of(&state, "lesson").unwrap_or_default()).await?;
    if value_of(&state, "view").is_none() {
        state.extend(state_in(&lesson.view));
    }
    Ok((lesson.scenario, state))
}

/// Its `key=value` pairs, whatever scenario it names.
fn state_in(address: &str) -> Pairs {
    let pairs = address.trim_start_matches('#').split('&').filter_map(|pair| pair.split_once('='));
    pairs.map(|(key, value)| (key.to_owned(), value.to_owned())).collect()
}

async fn example(name: &str) -> Result<String, String> {
    named_file("example", "scenarios", name).await
}
