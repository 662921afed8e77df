//! The small pieces that the views here are made of. Each is built once, to keep the page small.

use std::ops::Range;
use std::sync::Arc;

use leptos::prelude::*;

/// A page of rows is quick to build, however long the table.
const ROWS_PER_PAGE: usize = 100;

pub type Cells = Arc<dyn Fn(usize) -> Vec<String> + Send + Sync>;

pub fn paragraph(class: &'static str, text: impl Into<String>) -> AnyView {
    let text: String = text.into();
    view! { <p class=class>{text}</p> }.into_any()
}

pub fn heading(text: impl Into<String>) -> AnyView {
    let text: String = text.into();
    view! { <h3>{text}</h3> }.into_any()
}

pub fn list(class: &'static str, items: Vec<String>) -> AnyView {
    let items = items.into_iter().map(|item| view! { <li>{item}</li> }).collect_view();
    view! { <ol class=class>{items}</ol> }.into_any()
}

pub fn button(label: impl Into<String>, action: impl Fn() + Send + Sync + 'static) -> AnyView {
    fn built(label: String, action: Callback<()>) -> AnyView {
        view! { <button type="button" on:click=move |_| action.run(())>{label}</button> }.into_any()
    }
    built(label.into(), Callback::new(move |()| action()))
}

pub fn group(class: &'static str, parts: Vec<AnyView>) -> AnyView {
    view! { <div class=class>{parts}</div> }.into_any()
}

/// Builds `parts` anew whenever what they read changes.
pub fn live(parts: impl Fn() -> Vec<AnyView> + Send + Sync + 'static) -> AnyView {
    fn built(parts: Arc<dyn Fn() -> Vec<AnyView> + Send + Sync>) -> AnyView {
        (move || parts()).into_any()
    }
    built(Arc::new(parts))
}

pub fn sheet(label: &'static str, parts: Vec<AnyView>) -> AnyView {
    view! { <div class="sheet" role="region" tabindex="0" aria-label=label>{parts}</div> }
        .into_any()
}

/// What a tab has found, beside its sheet.
pub fn findings(parts: AnyView) -> AnyView {
    view! {
        <div class="panel findings" role="region" tabindex="0" aria-label="Findings" aria-live="polite">
            {parts}
        </div>
    }
    .into_any()
}

/// Which of `count` things are on show, and the buttons to see others.
pub fn pager(noun: &'static str, count: usize, page: usize) -> (Memo<Range<usize>>, AnyView) {
    let first = RwSignal::new(0_usize);
    let shown = Memo::new(move |_| first.get()..count.min(first.get() + page));
    let controls = (count > page).then(|| {
        view! {
            <p class="pager">
                <button type="button" disabled=move || first.get() == 0 on:click=move |_| *first.write() -= page>
                    "Previous"
                </button>
                {move || format!("{noun} {} to {} of {count}", shown.get().start + 1, shown.get().end)}
                <button type="button" disabled=move || shown.get().end == count on:click=move |_| *first.write() += page>
                    "Next"
                </button>
            </p>
        }
    });
    (shown, controls.into_any())
}

/// With `chosen`, each row can be picked, as the number `offset` plus its own.
pub fn table(
    heads: &[&'static str],
    count: usize,
    cells: Cells,
    chosen: Option<(RwSignal<Option<usize>>, usize)>,
) -> AnyView {
    let (shown, controls) = pager("Rows", count, ROWS_PER_PAGE);
    let row = move |index: usize| {
        let is_chosen =
            move || chosen.is_some_and(|(pick, offset)| pick.get() == Some(offset + index));
        let choose = move |_| {
            chosen
                .inspect(|(pick, offset)| pick.set(Some(offset + index).filter(|_| !is_chosen())));
        };
        let cell = |(text, column): (String, usize)| {
            match chosen {
            Some(_) if column == 0 => view! {
                <td><button type="button" aria-pressed=move || is_chosen().to_string()>{text}</button></td>
            }
            .into_any(),
            _ => view! { <td>{text}</td> }.into_any(),
        }
        };
        let cells = cells(index).into_iter().zip(0..).map(cell).collect_view();
        view! { <tr class:lit=is_chosen on:click=choose>{cells}</tr> }
    };
    let heads = heads.iter().map(|&head| view! { <th scope="col">{head}</th> }).collect_view();
    view! {
        <table class:choices=chosen.is_some()>
            <thead><tr>{heads}</tr></thead>
            <tbody>{move || shown.get().map(&row).collect_view()}</tbody>
        </table>
        {controls}
    }
    .into_any()
}
