//! Small services of the browser.

use std::time::Duration;

use gloo_timers::callback::Timeout;
use js_sys::{Array, Uint8Array};
use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, HtmlAnchorElement, HtmlElement, Response, Url};

/// Runs one thing later. Starting it again drops what was waiting.
#[derive(Clone, Copy)]
pub struct Delay(StoredValue<Option<Timeout>, LocalStorage>);

impl Delay {
    pub fn new() -> Self {
        Self(StoredValue::new_local(None))
    }

    pub fn start(self, milliseconds: u32, action: impl FnOnce() + 'static) {
        self.0.set_value(Some(Timeout::new(milliseconds, action)));
    }

    pub fn cancel(self) {
        self.0.set_value(None);
    }
}

/// A file of this site.
pub async fn fetch(path: &str) -> Result<Response, JsValue> {
    let response: Response = JsFuture::from(window().fetch_with_str(path)).await?.dyn_into()?;
    if response.ok() { Ok(response) } else { Err(response.into()) }
}

pub async fn fetch_bytes(path: &str) -> Result<JsValue, JsValue> {
    JsFuture::from(fetch(path).await?.array_buffer()?).await
}

/// An address under which this tab finds `parts`, joined.
pub fn blob_url(parts: &Array, media_type: &str) -> Result<String, JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    Url::create_object_url_with_blob(&Blob::new_with_u8_array_sequence_and_options(
        parts, &options,
    )?)
}

pub fn download(name: &str, bytes: &[u8]) -> Result<(), JsValue> {
    // With a vaguer type, browsers add an extension of their own.
    let url = blob_url(&Array::of1(&Uint8Array::from(bytes)), "application/octet-stream")?;
    let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    link.set_href(&url);
    link.set_download(name);
    link.click();
    set_timeout(move || drop(Url::revoke_object_url(&url)), Duration::from_secs(60));
    Ok(())
}

pub async fn copy_to_clipboard(text: &str) -> Result<(), JsValue> {
    let clipboard = window().navigator().clipboard();
    // Pages served without encryption have none.
    if clipboard.is_undefined() {
        return Err(clipboard.into());
    }
    JsFuture::from(clipboard.write_text(text)).await.map(drop)
}

pub fn find(selector: &str) -> Option<HtmlElement> {
    document().query_selector(selector).ok()??.dyn_into().ok()
}

/// Focuses the first of `selectors` that exists once the page has caught up with its state.
pub fn focus_soon(selectors: Vec<String>) {
    let focus = move || {
        if let Some(element) = selectors.iter().find_map(|selector| find(selector)) {
            _ = element.focus();
            if let Some(input) = element.dyn_ref::<web_sys::HtmlInputElement>() {
                input.select();
            }
        }
    };
    set_timeout(focus, Duration::ZERO);
}

/// Makes the field with the focus hand over what has been typed in it, as if it were left.
pub fn finish_typing() {
    let focused =
        document().active_element().filter(|it| it.matches("input, textarea") == Ok(true));
    if let Some(field) = focused.map(JsCast::unchecked_into::<HtmlElement>) {
        _ = field.blur();
        _ = field.focus();
    }
}

/// Whether the target of `event` is inside an element that matches `selector`.
pub fn is_within(event: &web_sys::Event, selector: &str) -> bool {
    let element = event.target().and_then(|target| target.dyn_into::<web_sys::Element>().ok());
    element.is_some_and(|element| element.closest(selector).is_ok_and(|found| found.is_some()))
}

/// For `blur`, `focusout` and `change`, which Chromium also sends to a focused element while it is
/// being removed. Its signals are gone by then.
pub fn unless_removed<E>(handler: impl Fn(E)) -> impl Fn(E) {
    let presence = StoredValue::new(());
    move |event| {
        if !presence.is_disposed() {
            handler(event);
        }
    }
}
