//! The page around the stage.

use std::sync::Arc;

use leptos::prelude::*;

use super::stage::Stage;
use super::state::{AppState, Picture};

/// Puts the page into the document's body.
pub fn mount_page() {
    console_error_panic_hook::set_once();
    mount_to_body(|| {
        let text = RwSignal::new(String::new());
        let picture = Signal::derive(move || Picture::read(&text.read()).ok().map(Arc::new));
        provide_context(AppState {
            text: text.into(),
            picture,
            solution: Signal::stored(None),
            stale: Signal::derive(move || picture.read().is_none()),
            opened: Signal::stored(0),
            pointed: RwSignal::new(None),
            on_edit: Callback::new(move |new| text.set(new)),
            on_notify: Callback::new(|message| leptos::logging::log!("{message}")),
        });
        view! { <main><Stage /></main> }
    });
}
