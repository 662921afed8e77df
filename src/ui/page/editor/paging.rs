//! Keeps a form quick however large its scenario: long lists show a page at a time, and many
//! tables are made over several turns of the event loop.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use leptos::prelude::*;

pub const PAGE: usize = 40;
/// How many tables are made before the browser gets a turn.
const BATCH: usize = 20;

#[derive(Clone, Copy)]
pub struct Pages {
    count: Memo<usize>,
    size: usize,
    page: RwSignal<usize>,
    pub shown: Memo<Range<usize>>,
}

impl Pages {
    pub fn new(count: Memo<usize>, size: usize) -> Self {
        let page = RwSignal::new(0);
        let shown = Memo::new(move |_| {
            let first = page.get().min(count.get().saturating_sub(1) / size) * size;
            first..count.get().min(first + size)
        });
        Self { count, size, page, shown }
    }

    pub fn turn_to(self, index: usize) {
        self.page.set(index / self.size);
    }

    /// Shows only while there is more than one page. `things` is what the list holds.
    pub fn controls(self, things: &'static str) -> AnyView {
        let is_long = Memo::new(move |_| self.count.get() > self.size);
        let pager = move || {
            let turn_to = Callback::new(move |index| self.turn_to(index));
            pager(things, self.shown.into(), self.count.into(), turn_to, ().into_any())
        };
        (move || is_long.get().then(pager)).into_any()
    }
}

/// "41–80 of 100" between two arrows. `turn_to` gets the index just outside of what is shown.
pub fn pager(
    things: &'static str,
    shown: Signal<Range<usize>>,
    count: Signal<usize>,
    turn_to: Callback<usize>,
    more: AnyView,
) -> AnyView {
    let arrow = move |class: &'static str, label: &str, is_forward: bool| {
        let next = move || match is_forward {
            true => Some(shown.get().end).filter(|&next| next < count.get()),
            false => shown.get().start.checked_sub(1),
        };
        view! {
            <button
                class=class
                aria-label=format!("{label} {}", things.to_lowercase())
                disabled=move || next().is_none()
                on:click=move |_| next().into_iter().for_each(|next| turn_to.run(next))
            />
        }
    };
    let range = move || format!("{}–{} of {}", shown.get().start + 1, shown.get().end, count.get());
    view! { <div class="pager">{arrow("icon back", "Previous", false)} {range} {arrow("icon on", "Next", true)} {more}</div> }
        .into_any()
}

/// Makes views a batch at a time.
#[derive(Clone, Copy, Default)]
pub struct Batches {
    /// How many have been made since the browser's last turn.
    made: StoredValue<usize>,
    waiting: StoredValue<VecDeque<RwSignal<bool>>>,
}

impl Batches {
    pub fn make(self, view: impl Fn() -> AnyView + Send + 'static) -> AnyView {
        let is_due = RwSignal::new(self.admit());
        if !is_due.get_untracked() {
            self.waiting.write_value().push_back(is_due);
        }
        (move || is_due.get().then(|| untrack(&view))).into_any()
    }

    /// Leaves all views to later turns, since this one has had enough to do.
    pub fn defer(self) {
        self.admit();
        self.made.set_value(BATCH);
    }

    fn admit(self) -> bool {
        let made = self.made.get_value();
        if made == 0 {
            set_timeout(move || self.next_batch(), Duration::ZERO);
        }
        self.made.set_value(made + 1);
        made < BATCH
    }

    fn next_batch(self) {
        self.made.set_value(0);
        let mut waiting = self.waiting.write_value();
        waiting.retain(|is_due| !is_due.is_disposed());
        while !waiting.is_empty() && self.admit() {
            waiting.pop_front().inspect(|is_due| is_due.set(true));
        }
    }
}
