//! A table of any length, a page at a time, in which a row can be chosen.

use leptos::html::Div;
use leptos::prelude::*;

use super::drawing::reveal;

const PAGE: usize = 100;

#[derive(Default)]
pub struct Cell {
    pub text: String,
    pub class: &'static str,
    /// How much of the cell a bar fills.
    pub fill: f64,
}

pub fn words(text: impl Into<String>) -> Cell {
    Cell { text: text.into(), ..Cell::default() }
}

pub fn number(value: Option<impl ToString>) -> Cell {
    Cell { class: "number", ..words(value.map(|it| it.to_string()).unwrap_or_default()) }
}

/// "2,964".
pub fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

pub struct Sheet {
    pub label: &'static str,
    /// One that starts with `#` stands over numbers.
    pub heads: &'static [&'static str],
    pub count: Signal<usize>,
    /// It is tracked, and may give no cells for a row that is gone.
    pub row: Callback<usize, Vec<Cell>>,
    pub chosen: Signal<Option<usize>>,
    pub on_pick: Option<Callback<usize>>,
}

impl Sheet {
    pub fn show(self) -> AnyView {
        let Self { label, heads, count, chosen, .. } = self;
        let (wanted, frame) = (RwSignal::new(0), NodeRef::<Div>::new());
        let shown = Memo::new(move |_| {
            let first = wanted.get().min(count.get().saturating_sub(1)) / PAGE * PAGE;
            first..count.get().min(first + PAGE)
        });
        Effect::new(move || {
            wanted.set(chosen.get().unwrap_or(0));
            request_animation_frame(move || {
                frame.try_get_untracked().flatten().inspect(|frame| reveal(frame, "tr.lit > *"));
            });
        });
        let head = |head: &'static str| {
            let title = head.trim_start_matches('#');
            view! { <th scope="col" class:number={title != head}>{title}</th> }
        };
        let turn = move |title: &'static str, to: fn(usize) -> Option<usize>| {
            let target = move || to(shown.get().start).filter(|&first| first < count.get());
            let go = move |_| wanted.set(target().unwrap_or(0));
            view! { <button type="button" disabled=move || target().is_none() on:click=go>{title}</button> }
        };
        let range = move || {
            let [from, to, all] = [shown.get().start + 1, shown.get().end, count.get()];
            format!("{from} to {to} of {}", grouped(all as u64))
        };
        view! {
            <div class="sheet" role="region" tabindex="0" aria-label=label node_ref=frame>
                <table>
                    <thead><tr>{heads.iter().copied().map(head).collect_view()}</tr></thead>
                    <tbody>{move || shown.get().map(|at| self.line(at)).collect_view()}</tbody>
                </table>
                <p class="pager" hidden={move || count.get() <= PAGE}>
                    {turn("Previous", |first| first.checked_sub(PAGE))}
                    {range}
                    {turn("Next", |first| Some(first + PAGE))}
                </p>
            </div>
        }
        .into_any()
    }

    /// Its first cell is a button, for the keyboard.
    fn line(&self, at: usize) -> impl IntoView + use<> {
        let Self { chosen, on_pick, .. } = *self;
        let cell = |(column, Cell { text, class, fill }): (usize, Cell)| {
            let style = format!("--fill:{:.1}%", 100.0 * fill);
            match column == 0 && on_pick.is_some() {
                true => view! { <td><button type="button">{text}</button></td> }.into_any(),
                false => view! { <td class=class style=style>{text}</td> }.into_any(),
            }
        };
        view! {
            <tr
                class:lit=move || chosen.get() == Some(at)
                on:click=move |_| on_pick.into_iter().for_each(|pick| pick.run(at))
            >
                {self.row.run(at).into_iter().enumerate().map(cell).collect_view()}
            </tr>
        }
    }
}
