//! The scenario as TOML, with line numbers and a mark on the line at fault.

use std::time::Duration;

use leptos::html;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::HtmlTextAreaElement;

use crate::formats::edit::Path;
use crate::ui::browser::find;
use crate::ui::page::document::Document;

/// As in the style sheet.
const LINE_PIXELS: usize = 20;
/// Enough for the tallest screen. Only these are drawn, however long the text is.
const NUMBERED_LINES: usize = 120;

#[component]
pub fn TextEditor(document: Document) -> impl IntoView {
    let area = NodeRef::<html::Textarea>::new();
    let scrolled = RwSignal::new(0_usize);
    Effect::new(move || area.get().iter().for_each(|area| show(area, &document.text.read())));
    let line_count = Memo::new(move |_| document.text.read().split('\n').count());
    let first = Memo::new(move |_| scrolled.get() / LINE_PIXELS + 1);
    let numbers = move || {
        let lines = (first.get()..=line_count.get()).take(NUMBERED_LINES);
        lines.map(|line| format!("{line}\n")).collect::<String>()
    };
    let top_of = move |line: usize| {
        format!("translate: 0 {}px", ((line - 1) * LINE_PIXELS) as isize - scrolled.get() as isize)
    };
    let faulty = move || document.error.read().as_ref()?.position.map(|(line, _)| line);
    let on_scroll = move |event| {
        scrolled.set(
            usize::try_from(event_target::<web_sys::Element>(&event).scroll_top()).unwrap_or(0),
        );
    };
    view! {
        <div class="text" style=move || format!("--digits: {}", line_count.get().to_string().len().max(2))>
            <div class="faulty-line" hidden=move || faulty().is_none() style=move || faulty().map(top_of) />
            <pre aria-hidden="true" style=move || top_of(first.get())>{numbers}</pre>
            <textarea
                node_ref=area
                aria-label="Scenario text"
                aria-invalid=move || document.error.read().is_some().to_string()
                wrap="off"
                spellcheck="false"
                autocapitalize="off"
                on:input=move |event| document.edit(event_target_value(&event), Some(Path::default()))
                on:scroll=on_scroll
            />
        </div>
    }
}

/// Leaves the caret alone while the user types, and puts it at the change after an undo.
fn show(area: &HtmlTextAreaElement, text: &str) {
    let shown = area.value();
    if shown == text {
        return;
    }
    let same = shown.chars().rev().zip(text.chars().rev()).take_while(|(old, new)| old == new);
    let unchanged_end: usize = same.map(|(letter, _)| letter.len_utf16()).sum();
    let caret = if shown.is_empty() { 0 } else { text.encode_utf16().count() - unchanged_end };
    area.set_value(text);
    _ = area.set_selection_range(caret as u32, caret as u32);
}

/// Puts the caret at a position, once the text is on show. Both count from 1.
pub fn go_to_line(line: usize, column: usize) {
    let go = move || {
        let Some(area) = find(".text textarea") else { return };
        let area: HtmlTextAreaElement = area.unchecked_into();
        let text = area.value();
        let before = text.split_inclusive('\n').take(line - 1).flat_map(str::encode_utf16);
        let caret = (before.count() + column - 1) as u32;
        _ = area.set_selection_range(caret, caret);
        _ = area.focus();
        area.set_scroll_top((line * LINE_PIXELS) as i32 - area.client_height() / 2);
    };
    set_timeout(go, Duration::ZERO);
}
