//! Drop-down menus. One is open at a time, and its items are made when it opens.

use std::rc::Rc;

use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, KeyboardEvent, MouseEvent};

use crate::ui::browser::{find, focus_soon, is_within};

#[derive(Clone, Default)]
pub struct Item {
    label: String,
    hint: String,
    /// A heading has none.
    action: Option<Rc<dyn Fn()>>,
    is_disabled: bool,
    is_checked: Option<bool>,
}

impl Item {
    pub fn new(label: impl Into<String>, action: impl Fn() + 'static) -> Self {
        Self { action: Some(Rc::new(action)), ..Self::heading(label) }
    }

    pub fn heading(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: hint.into(), ..self }
    }

    pub fn enabled(self, is_enabled: bool) -> Self {
        Self { is_disabled: !is_enabled, ..self }
    }

    pub fn checked(self, is_checked: bool) -> Self {
        Self { is_checked: Some(is_checked), ..self }
    }
}

/// The open menu and its button. Provided as context.
#[derive(Clone, Copy)]
pub struct Menus(RwSignal<Option<(HtmlElement, Vec<Item>)>, LocalStorage>);

impl Menus {
    pub fn new() -> Self {
        Self(RwSignal::new_local(None))
    }

    fn toggle(self, button: HtmlElement, items: Vec<Item>) {
        if self.close().is_none_or(|open| open != button) {
            _ = button.set_attribute("aria-expanded", "true");
            self.0.set(Some((button, items)));
            focus_soon(vec![".menu button:enabled".to_owned()]);
        }
    }

    /// Returns the button of the menu that was open.
    fn close(self) -> Option<HtmlElement> {
        let (button, _) = self.0.try_maybe_update(|open| (open.is_some(), open.take()))??;
        _ = button.set_attribute("aria-expanded", "false");
        Some(button)
    }

    pub fn leave(self) {
        self.close().map(|button| button.focus());
    }

    /// Closes the menu if its button is, or was, inside an element that matches `selector`.
    pub fn close_within(self, selector: &str) {
        let is_within = |(button, _): &(HtmlElement, _)| {
            !button.is_connected() || button.closest(selector).is_ok_and(|it| it.is_some())
        };
        if self.0.with_untracked(|open| open.as_ref().is_some_and(is_within)) {
            self.close();
        }
    }
}

/// `label` names a button that shows no `text`.
#[component]
pub fn MenuButton(
    items: impl Fn() -> Vec<Item> + 'static,
    #[prop(optional)] text: &'static str,
    #[prop(optional, into)] label: Option<Signal<String>>,
    #[prop(default = "drop")] class: &'static str,
) -> impl IntoView {
    button(Box::new(items), text, label, class)
}

fn button(
    items: Box<dyn Fn() -> Vec<Item>>,
    text: &'static str,
    label: Option<Signal<String>>,
    class: &'static str,
) -> AnyView {
    let menus: Menus = expect_context();
    let toggle = move |event: MouseEvent| menus.toggle(event_target(&event), untrack(&items));
    let label = move || label.map(|label| label.get());
    view! {
        <button class=class aria-label=label title=label aria-haspopup="menu" aria-expanded="false" on:click=toggle>
            {text}
        </button>
    }
    .into_any()
}

#[component]
pub fn OpenMenu() -> impl IntoView {
    let menus: Menus = expect_context();
    window_event_listener(ev::pointerdown, move |event| {
        if !is_within(&event, ".menu, [aria-expanded=true][aria-haspopup]") {
            menus.close();
        }
    });
    move || {
        let (button, items) = menus.0.get()?;
        let items = items.into_iter().map(|item| item_view(menus, item)).collect_view();
        let on_key = move |event| steer(menus, &event);
        Some(
            view! { <div class="menu" role="menu" style=position(&button) on:keydown=on_key>{items}</div> },
        )
    }
}

fn item_view(menus: Menus, item: Item) -> AnyView {
    let Some(action) = item.action else {
        return view! { <div class="heading" role="presentation">{item.label}</div> }.into_any();
    };
    let choose = move |_| {
        let action = Rc::clone(&action);
        menus.leave();
        untrack(|| action());
    };
    view! {
        <button
            role=if item.is_checked.is_some() { "menuitemradio" } else { "menuitem" }
            aria-checked=item.is_checked.map(|is_checked| is_checked.to_string())
            disabled=item.is_disabled
            on:click=choose
        >
            <span>{item.label}</span>
            <small>{item.hint}</small>
        </button>
    }
    .into_any()
}

/// Beside the button, on the side with more room. The style sheet keeps it on the screen.
fn position(button: &HtmlElement) -> String {
    let size = |size: Result<wasm_bindgen::JsValue, _>| size.ok().and_then(|size| size.as_f64());
    let height = size(window().inner_height()).unwrap_or_default() as i32;
    let frame = button.get_bounding_client_rect();
    let (left, top, bottom) = (frame.left() as i32, frame.top() as i32, frame.bottom() as i32);
    if height - bottom >= top {
        format!("--left:{left}px;top:{}px;max-height:{}px", bottom + 4, height - bottom - 12)
    } else {
        format!("--left:{left}px;bottom:{}px;max-height:{}px", height - top + 4, top - 12)
    }
}

fn steer(menus: Menus, event: &KeyboardEvent) {
    let Some(Ok(items)) = find(".menu").map(|menu| menu.query_selector_all("button:enabled"))
    else {
        return;
    };
    let count = items.length().max(1);
    let focused = document().active_element().map(web_sys::Node::from);
    let at = (0..count).find(|&index| items.get(index) == focused).unwrap_or(0);
    let next = match event.key().as_str() {
        "ArrowDown" => (at + 1) % count,
        "ArrowUp" => (at + count - 1) % count,
        "Home" => 0,
        "End" => count - 1,
        "Escape" | "Tab" => return menus.leave(),
        _ => return,
    };
    event.prevent_default();
    items.get(next).map(|item| item.unchecked_into::<HtmlElement>().focus());
}
