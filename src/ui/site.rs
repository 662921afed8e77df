//! The examples and lessons that come with the page.

use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;

use super::browser::fetch;
use crate::formats::lesson::Lesson;

pub async fn load_lesson(name: &str) -> Result<Lesson, String> {
    let text = named_file("lesson", "lessons", name).await?;
    Lesson::parse(&text).ok_or_else(|| format!("the file of the lesson \"{name}\" is damaged"))
}

/// The text of `folder/name.toml`. An error calls it by `noun`.
pub async fn named_file(noun: &str, folder: &str, name: &str) -> Result<String, String> {
    let missing = || format!("there is no {noun} \"{name}\"");
    if !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)) {
        return Err(missing());
    }
    let path = format!("{folder}/{name}.toml");
    let text: Result<JsValue, JsValue> =
        async { JsFuture::from(fetch(&path).await?.text()?).await }.await;
    match text.map(|text| text.as_string().unwrap_or_default()) {
        // Some servers answer with the page itself for a file that they lack.
        Ok(text) if !text.starts_with('<') => Ok(text),
        Err(error) if error.is_instance_of::<js_sys::Error>() => {
            Err(format!("the {noun} \"{name}\" did not load (are you offline?)"))
        }
        _ => Err(missing()),
    }
}
