//! The browser's history. Each entry holds its scenario, so Reload and Back need no storage.

use leptos::prelude::*;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;

use crate::formats::edit::Versions;
use crate::formats::link;
use crate::ui::browser::Delay;
use crate::ui::worker::messages::{decode, encode};

/// The link to a longer text is made only when it is shared.
const LINKED_BYTES: usize = 100_000;
/// Safari refuses more than 100 changes of the history in 10 s. These leave a margin.
const BURST: f64 = 30.0;
const MILLISECONDS_PER_WRITE: u32 = 200;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Visit {
    pub text: String,
    /// Its id among the saved work, once it has been edited.
    pub work: Option<String>,
    #[serde(default)]
    pub versions: Versions,
    /// The storage did not take it, so this entry is all that holds it.
    #[serde(default)]
    pub is_unstored: bool,
}

impl From<String> for Visit {
    fn from(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

/// Entries outlive releases, so their state names its version.
#[derive(Serialize, Deserialize)]
enum State {
    V1(Visit),
}

#[derive(Clone, Copy)]
pub struct Address {
    unwritten: StoredValue<Option<Visit>>,
    /// When the writes so far would have been done at the steady rate.
    paid_until: StoredValue<f64>,
    writing: Delay,
    /// What follows the scenario in the address.
    suffix: StoredValue<String>,
    /// While that is yet to be written, the text of the scenario that it goes with.
    unwritten_suffix: StoredValue<Option<Signal<String>>>,
    writing_suffix: Delay,
}

impl Address {
    pub fn new() -> Self {
        let (unwritten, paid_until, suffix, unwritten_suffix) = Default::default();
        let (writing, writing_suffix) = (Delay::new(), Delay::new());
        Self { unwritten, paid_until, writing, suffix, unwritten_suffix, writing_suffix }
    }

    /// What the current entry holds. Call it on arriving there.
    pub fn arrive(self) -> Option<Visit> {
        // That was meant for the entry just left, and is among the saved work.
        self.unwritten.set_value(None);
        self.unwritten_suffix.set_value(None);
        let State::V1(visit) = decode(window().history().ok()?.state().ok()?).ok()?;
        Some(visit)
    }

    /// Begins a new entry.
    pub fn push(self, fragment: Option<&str>) {
        self.flush();
        let url = url(fragment);
        _ = window().history().and_then(|h| h.push_state_with_url(&JsValue::NULL, "", Some(&url)));
    }

    /// Puts `visit` in the current entry, and its link in the address bar.
    pub fn replace(self, visit: Visit) {
        self.unwritten.set_value(Some(visit));
        let (now, cost) = (js_sys::Date::now(), f64::from(MILLISECONDS_PER_WRITE));
        if self.paid_until.get_value() - now < BURST * cost {
            self.paid_until.update_value(|until| *until = until.max(now) + cost);
            self.flush();
        } else {
            self.writing.start(MILLISECONDS_PER_WRITE, move || self.flush());
        }
    }

    /// Puts `visit` in the current entry, and leaves the address as it is.
    pub fn pin(self, visit: Visit) {
        _ = window().history().and_then(|h| h.replace_state(&encode(&State::V1(visit)), ""));
    }

    /// Puts `suffix` after the scenario in the address, once it has stopped changing.
    pub fn set_suffix(self, suffix: String, text: Signal<String>) {
        self.suffix.set_value(suffix);
        self.unwritten_suffix.set_value(Some(text));
        self.writing_suffix.start(MILLISECONDS_PER_WRITE, move || _ = self.flush_suffix());
    }

    fn flush_suffix(self) -> Option<()> {
        let text = self.unwritten_suffix.write_value().take()?;
        let (hash, suffix) = (window().location().hash().ok()?, self.suffix.get_value());
        let old = hash.trim_start_matches('#');
        let head = match old.split('&').next()? {
            "" if suffix.is_empty() => return None,
            "" => linked(&text.read_untracked())?,
            head => head.to_owned(),
        };
        // The head of a link to a lesson is one of the pairs as well.
        let new = head.clone() + &suffix.replace(&format!("&{head}"), "");
        let history = window().history().ok().filter(|_| new != old)?;
        history.replace_state_with_url(&history.state().ok()?, "", Some(&url(Some(&new)))).ok()
    }

    pub fn flush(self) {
        self.flush_suffix();
        let Some(visit) = self.unwritten.write_value().take() else { return };
        let fragment = linked(&visit.text).map(|head| head + &self.suffix.read_value());
        let (state, url) = (encode(&State::V1(visit)), url(fragment.as_deref()));
        _ = window().history().and_then(|h| h.replace_state_with_url(&state, "", Some(&url)));
    }
}

fn linked(text: &str) -> Option<String> {
    (text.len() <= LINKED_BYTES).then(|| link::encode(text))
}

/// The address of this page with another fragment, or with none.
pub fn url(fragment: Option<&str>) -> String {
    let address = window().location().href().unwrap_or_default();
    let page = address.split('#').next().unwrap_or_default();
    fragment.map_or_else(|| page.to_owned(), |fragment| format!("{page}#{fragment}"))
}
