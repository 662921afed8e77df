//! The scenario as TOML, with line numbers and a mark on the line at fault.

use std::ops::Range;
use std::time::Duration;

use leptos::html;
use leptos::prelude::*;
use web_sys::{ClipboardEvent, HtmlTextAreaElement};

use super::paging::pager;
use crate::formats::edit::{Excerpt, Path, change_end};
use crate::ui::page::document::Document;

/// As in the style sheet.
const LINE_PIXELS: usize = 20;
/// Enough for the tallest screen. Only these are drawn, however long the text is.
const NUMBERED_LINES: usize = 120;

/// A text area takes about a second for 15,000 lines, so it holds an excerpt of a long text.
#[derive(Clone, Copy)]
struct Area {
    document: Document,
    element: NodeRef<html::Textarea>,
    excerpt: RwSignal<Excerpt>,
    /// The text that the excerpt is of.
    text: StoredValue<String>,
    shows_all: StoredValue<bool>,
}

impl Area {
    /// Shows the excerpt around the byte `offset`, with the caret there and in sight.
    fn show(self, offset: usize) {
        let Some(area) = self.element.get_untracked() else { return };
        let text = self.document.text.get_untracked();
        let is_whole = self.shows_all.get_value();
        let excerpt = if is_whole { Excerpt::whole(&text) } else { Excerpt::around(&text, offset) };
        area.set_value(&text[excerpt.bytes.clone()]);
        let before = text.get(excerpt.bytes.start..offset).unwrap_or_default();
        let caret = before.encode_utf16().count() as u32;
        _ = area.set_selection_range(caret, caret);
        let top = (before.matches('\n').count() * LINE_PIXELS) as i32;
        let room = area.client_height() - 2 * LINE_PIXELS as i32;
        if !(0..room).contains(&(top - area.scroll_top())) {
            area.set_scroll_top(top - room / 2);
        }
        self.excerpt.set(excerpt);
        self.text.set_value(text);
    }

    /// Leaves the caret alone while the user types, and puts it at the change after an undo.
    fn follow_document(self) {
        let offset = {
            let (old, new) = (self.text.read_value(), self.document.text.read());
            (*old != *new).then(|| if old.is_empty() { 0 } else { change_end(&old, &new) })
        };
        offset.inspect(|&offset| self.show(offset));
    }

    /// Puts `typed` in place of the excerpt.
    fn write(self, typed: &str) {
        let mut text = self.text.get_value();
        self.excerpt.write().replace(&mut text, typed);
        self.text.set_value(text.clone());
        self.document.edit(text, Some(Path::default()));
    }

    /// A long text goes straight into the document, and comes back as an excerpt.
    fn paste(self, event: &ClipboardEvent) -> Option<()> {
        let pasted = event.clipboard_data()?.get_data("text/plain").ok()?;
        (Excerpt::around(&pasted, 0).bytes.end < pasted.len()).then_some(())?;
        let area: HtmlTextAreaElement = event_target(event);
        let shown = js_sys::JsString::from(area.value());
        let (start, end) = (area.selection_start().ok()??, area.selection_end().ok()??);
        let [before, after] = [(0, start), (end, shown.length())].map(|(a, b)| shown.slice(a, b));
        let pasted = pasted.replace("\r\n", "\n");
        let mut text = self.text.get_value();
        let typed = [before.into(), pasted, after.into()].concat();
        self.excerpt.get_untracked().replace(&mut text, &typed);
        event.prevent_default();
        self.document.edit(text, None);
        Some(())
    }

    /// Both count from 1.
    fn go_to(self, line: usize, column: usize) {
        let offset = self.document.text.with_untracked(|text| {
            let start = Excerpt::start_of_line(text, line - 1);
            start + text[start..].chars().take(column - 1).map(char::len_utf8).sum::<usize>()
        });
        self.show(offset);
        self.element.get_untracked().map(|area| area.focus());
    }

    fn pager(self, lines: Memo<Range<usize>>) -> AnyView {
        let count = Memo::new(move |_| self.document.text.read().split('\n').count());
        let turn_to = Callback::new(move |line: usize| {
            let text = self.text.get_value();
            self.show(Excerpt::around(&text, Excerpt::start_of_line(&text, line)).bytes.start);
        });
        let show_all = move |_| {
            self.shows_all.set_value(true);
            self.show(self.excerpt.get().bytes.start);
        };
        let all = view! { <button title="Typing may then be slow" on:click=show_all>"Show all lines"</button> };
        pager("lines", lines.into(), count.into(), turn_to, all.into_any())
    }
}

/// `wanted` is a line and a column to put the caret at.
#[component]
pub fn TextEditor(document: Document, wanted: RwSignal<Option<(usize, usize)>>) -> impl IntoView {
    let (element, excerpt, text, shows_all) = Default::default();
    let area = Area { document, element, excerpt, text, shows_all };
    Effect::new(move || area.element.get().iter().for_each(|_| area.follow_document()));
    Effect::new(move || {
        if let Some((line, column)) = wanted.get() {
            wanted.set(None);
            // The tab has to be on show first.
            let go = move || (!area.text.is_disposed()).then(|| area.go_to(line, column));
            set_timeout(move || _ = go(), Duration::ZERO);
        }
    });
    let lines = Memo::new(move |_| area.excerpt.read().lines.clone());
    let is_partial = Memo::new(move |_| area.excerpt.read().is_partial);
    let scrolled = RwSignal::new(0_usize);
    let first = Memo::new(move |_| lines.get().start + scrolled.get() / LINE_PIXELS + 1);
    let numbers = move || {
        let lines = (first.get()..=lines.get().end).take(NUMBERED_LINES);
        lines.map(|line| format!("{line}\n")).collect::<String>()
    };
    let top_of = move |line: usize| {
        let above = line.saturating_sub(lines.get().start + 1) * LINE_PIXELS;
        format!("translate: 0 {}px", above as isize - scrolled.get() as isize)
    };
    let faulty = move || {
        let (line, _) = document.error.read().as_ref()?.position?;
        lines.get().contains(&(line - 1)).then_some(line)
    };
    let on_scroll = move |event| {
        scrolled.set(
            usize::try_from(event_target::<web_sys::Element>(&event).scroll_top()).unwrap_or(0),
        );
    };
    view! {
        {move || is_partial.get().then(|| area.pager(lines))}
        <div class="text" style=move || format!("--digits: {}", lines.get().end.to_string().len().max(2))>
            <div class="faulty-line" hidden=move || faulty().is_none() style=move || faulty().map(top_of) />
            <pre aria-hidden="true" style=move || top_of(first.get())>{numbers}</pre>
            <textarea
                node_ref=area.element
                aria-label="Scenario text"
                aria-invalid=move || document.error.read().is_some().to_string()
                wrap="off"
                spellcheck="false"
                autocapitalize="off"
                on:input=move |event| area.write(&event_target_value(&event))
                on:paste=move |event| _ = area.paste(&event)
                on:scroll=on_scroll
            />
        </div>
    }
}
