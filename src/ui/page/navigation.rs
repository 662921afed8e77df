//! Opens what the address names, and the built-in examples.

use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;

use super::Page;
use super::address::Visit;
use crate::formats::link::{self, Target};
use crate::ui::browser::fetch;

/// Headings of the menu, with the names and titles of the files in `static/scenarios`.
pub const EXAMPLES: [(&str, &[(&str, &str)]); 2] = [
    (
        "Recipes and storage",
        &[
            ("gu-intro", "Three products, two units"),
            ("gu-case-1", "A line without storage"),
            ("gu-case-2", "A multipurpose plant"),
            ("cross-transfer", "Two batches cannot swap"),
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
];

const FIRST_EXAMPLE: &str = "gu-case-1";

impl Page {
    /// Shows what the address names, now and whenever it changes.
    pub fn follow_address(self) {
        spawn_local(self.arrive());
        window_event_listener(ev::popstate, move |_| spawn_local(self.arrive()));
        window_event_listener(ev::beforeunload, move |event| {
            self.document.address.flush();
            if untrack(|| self.document.shelf.is_at_risk()) {
                event.prevent_default();
            }
        });
    }

    /// Shows another scenario. The one before stays in the history, and on the shelf if edited.
    pub fn open(self, visit: Visit) {
        self.notices.clear();
        self.document.open(visit);
    }

    pub fn open_example(self, name: &'static str) {
        self.document.address.push(Some(&format!("example={name}")));
        spawn_local(self.arrive());
    }

    async fn arrive(self) {
        let Self { document, notices, .. } = self;
        notices.clear();
        if let Some(visit) = document.address.arrive() {
            return document.show(visit);
        }
        let address = window().location().hash().unwrap_or_default();
        let visit = match linked_text(&address).await {
            Ok(Some(text)) => Ok(text.into()),
            Ok(None) => self.start().await,
            Err(message) => Err(message),
        };
        if window().location().hash().unwrap_or_default() != address {
            return; // The user has moved on while an example was loading.
        }
        match visit {
            Ok(visit) => {
                document.address.pin(visit.clone());
                document.show(visit);
            }
            Err(message) => {
                notices.alert(format!("This link cannot be opened: {message}."));
                if document.opened.get_untracked() == 0 {
                    let blank = || super::NEW_PLANT.to_owned().into();
                    document.show(self.start().await.unwrap_or_else(|_| blank()));
                }
            }
        }
    }

    /// What a visit without a link shows: the user's latest work, or else an example.
    async fn start(self) -> Result<Visit, String> {
        match untrack(|| self.document.shelf.works()).into_iter().next() {
            Some((id, work)) => Ok(Visit { text: work.text, work: Some(id) }),
            None => example(FIRST_EXAMPLE).await.map(Visit::from),
        }
    }
}

async fn linked_text(address: &str) -> Result<Option<String>, String> {
    match link::decode(address).map_err(|error| error.to_string())?.map(|link| link.target) {
        None => Ok(None),
        Some(Target::Scenario(text)) => Ok(Some(text)),
        Some(Target::Example(name)) => example(&name).await.map(Some),
    }
}

async fn example(name: &str) -> Result<String, String> {
    let path = format!("scenarios/{name}.toml");
    let text: Result<JsValue, JsValue> =
        async { JsFuture::from(fetch(&path).await?.text()?).await }.await;
    match text.map(|text| text.as_string().unwrap_or_default()) {
        // Some servers answer with the page itself for a file that they lack.
        Ok(text) if !text.starts_with('<') => Ok(text),
        Err(error) if error.is_instance_of::<js_sys::Error>() => {
            Err(format!("the example \"{name}\" did not load (are you offline?)"))
        }
        _ => Err(format!("there is no example \"{name}\"")),
    }
}
