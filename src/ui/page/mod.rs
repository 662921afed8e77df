//! The page around the stage: the editor, the menus, and the search.

mod address;
mod dialogs;
mod document;
mod editor;
mod exporting;
mod header;
mod importing;
mod menu;
mod navigation;
mod notices;
mod saved;
mod solver;
mod status;
mod workers;

use leptos::ev;
use leptos::prelude::*;

use super::browser::{Delay, finish_typing};
use super::control;
use super::link_state::LinkState;
use super::rest;
use super::state::AppState;
use super::teach::{Classroom, LessonPanel};
use super::views::Views;
use crate::schedule::Status;
use crate::search::EngineName;
use dialogs::{Dialog, OpenDialog};
use document::Document;
use editor::Editor;
use exporting::Writers;
use header::Header;
use importing::{Importer, Inlet};
use menu::{Menus, OpenMenu};
use notices::{NoticeList, Notices};
use saved::SavedWork;
use solver::{Phase, Solver};
use status::Remarks;

/// Enough for a slow machine to draw a schedule.
const DRAWING_MILLISECONDS: u32 = 500;

const NEW_NET: &str = "format = 1\nplace = []\n";
const NEW_PLANT: &str = r#"format = 1
time_unit = "h"

[[unit]]
name = "unit 1"

[[product]]
name = "product 1"
steps = [
  { unit = "unit 1", time = 1 },
]
"#;

/// Handles to the parts of the page.
#[derive(Clone, Copy)]
struct Page {
    document: Document,
    solver: Solver,
    notices: Notices,
    dialog: RwSignal<Option<Dialog>>,
    link: LinkState,
    writers: Writers,
    importer: Importer,
}

/// Puts the page into the document's body.
pub fn mount_page() {
    console_error_panic_hook::set_once();
    wasm_bindgen_futures::spawn_local(async {
        rest::prepare().await;
        mount_to_body(App);
    });
}

#[component]
fn App() -> impl IntoView {
    let notices = Notices::new();
    let document = Document::new(SavedWork::new(), notices);
    let solver = Solver::new(document, notices);
    let page = Page {
        document,
        solver,
        notices,
        dialog: RwSignal::new(None),
        link: LinkState::new(),
        writers: Writers::new(),
        importer: Importer::new(),
    };
    provide_context(Menus::new());
    provide_context(page.shared_state());
    provide_context(super::stage::OnScreen::new(page.link.view));
    Classroom::provide();
    control::provide_station();
    page.follow_address();
    page.listen_for_shortcuts();
    page.warn_of_full_storage();
    page.load_rest_when_idle();
    // An engine suits one scenario, and may refuse the next.
    Effect::new(move || {
        document.opened.track();
        if solver.engine.get_untracked() != EngineName::Auto {
            solver.engine.set(EngineName::Auto);
        }
    });
    Effect::new(move || {
        leptos::prelude::document().set_title(&format!("{} · batchnet", document.title()))
    });
    view! {
        <Header page />
        <control::EmergencyStop />
        <main>
            <LessonPanel />
            <Editor page />
            <div class="results">
                <Remarks page />
                <Views />
            </div>
        </main>
        <Inlet page />
        <NoticeList notices />
        <OpenDialog page />
        <OpenMenu />
    }
}

impl Page {
    fn shared_state(self) -> AppState {
        let Self { document, solver, notices, .. } = self;
        let pointed = RwSignal::new(None);
        // Its ids are those of one compiled scenario.
        Effect::new(move || {
            document.opened.track();
            pointed.set(None);
        });
        let is_optimal = Memo::new(move |_| {
            let is_proven =
                matches!(solver.phase.get(), Phase::Ended(it) if it.status == Status::Optimal);
            is_proven && solver.current().is_some()
        });
        AppState {
            text: document.text.into(),
            compiled: document.compiled.into(),
            solution: solver.solution.into(),
            is_optimal: is_optimal.into(),
            stale: Memo::new(move |_| document.error.read().is_some()).into(),
            opened: document.opened.into(),
            pointed,
            view: self.link.view,
            link: self.link,
            locked: document.locked,
            edit_as_net: Callback::new(move |()| self.edit_as_net()),
            on_edit: Callback::new(move |text| document.edit(text, None)),
            on_notify: Callback::new(move |message: String| notices.tell(message)),
        }
    }

    fn listen_for_shortcuts(self) {
        let menus: Menus = expect_context();
        window_event_listener(ev::keydown, move |event| {
            let is_command = (event.ctrl_key() || event.meta_key()) && !event.alt_key();
            if event.key() == "F5" || (is_command && event.key().eq_ignore_ascii_case("r")) {
                // Once a reload has begun, it is too late to change what it loads.
                finish_typing();
            }
            if !is_command || self.dialog.read_untracked().is_some() {
                return;
            }
            let command: fn(Self) = match (event.key().to_lowercase().as_str(), event.shift_key()) {
                ("z", false) => |page| page.document.undo(),
                ("z", true) | ("y", false) => |page| page.document.redo(),
                ("s", false) => Self::save,
                _ => return,
            };
            event.prevent_default();
            // A menu's items were made for the text as it was.
            menus.leave();
            finish_typing();
            command(self);
        });
    }

    /// On a slow network it would hold up the first schedule.
    fn load_rest_when_idle(self) {
        let pause = Delay::new();
        let is_shown = Memo::new(move |_| {
            self.solver.solution.read().is_some()
                || self.document.error.read().is_some()
                || matches!(*self.solver.phase.read(), Phase::Ended(_) | Phase::Failed(_))
        });
        Effect::new(move || {
            if is_shown.get() {
                pause.start(DRAWING_MILLISECONDS, rest::load_in_background);
            }
        });
    }

    fn warn_of_full_storage(self) {
        let is_at_risk = Memo::new(move |_| self.document.saved.is_at_risk());
        Effect::new(move || {
            // Opening a scenario clears all messages.
            self.document.opened.track();
            if is_at_risk.get() {
                self.notices.alert(
                    "This browser's storage is full or blocked, so your changes last only as long \
                     as this tab. Export the scenario to keep them.",
                );
            }
        });
    }
}
