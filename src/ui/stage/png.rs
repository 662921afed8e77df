//! A scene as a PNG file. It is painted in slices, so that the page goes on meanwhile.

use js_sys::{Date, Promise, Uint8Array};
use leptos::prelude::{document, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, CanvasRenderingContext2d as Context, HtmlCanvasElement};

use super::paint::{cleared, draw, write};
use crate::formats::figure::{Scene, Theme};
use crate::scenario::Point;

/// What the canvases of all browsers can hold.
const LARGEST_SIDE: f64 = 16_000.0;
const LARGEST_AREA: f64 = 16_000_000.0;
const LEGIBLE_DENSITY: f64 = 0.6;
/// How many shapes or words are painted between two looks at the clock.
const SLICE: usize = 200;
const SLICE_MILLISECONDS: f64 = 30.0;

#[wasm_bindgen]
extern "C" {
    type Pixels;

    #[wasm_bindgen(method, catch, js_name = getImageData)]
    fn read(this: &Pixels, x: u32, y: u32, width: u32, height: u32) -> Result<JsValue, JsValue>;
}

/// The file, and what it lacks.
pub async fn png(scene: &Scene) -> Result<(Vec<u8>, Vec<String>), String> {
    let Point { x, y } = scene.size;
    let density = (LARGEST_SIDE / x.max(y)).min((LARGEST_AREA / (x * y)).sqrt()).min(2.0);
    let mut warnings = scene.warnings();
    if density < LEGIBLE_DENSITY {
        warnings.push("the picture is too large for its words to be read in a PNG; try SVG".into());
    }
    let bytes = encoded(scene, density).await.ok_or("this browser could not draw it; try SVG")?;
    Ok((bytes, warnings))
}

async fn encoded(scene: &Scene, density: f64) -> Option<Vec<u8>> {
    let canvas: HtmlCanvasElement = document().create_element("canvas").ok()?.dyn_into().ok()?;
    let options = js_sys::JSON::parse(r#"{"willReadFrequently":true}"#).ok()?;
    canvas.get_context_with_context_options("2d", &options).ok()?;
    let context = cleared(&canvas, scene.size, density, Theme::light().paper)?;
    let mut since = Date::now();
    for batch in scene.batches() {
        for shapes in batch.shapes.chunks(SLICE) {
            draw(&context, batch.style, shapes);
            give_way(&context, &mut since).await;
        }
    }
    for texts in scene.texts.chunks(SLICE) {
        write(&context, texts);
        give_way(&context, &mut since).await;
    }
    let blob = Promise::new(&mut |resolve, reject| {
        _ = canvas
            .to_blob(&resolve)
            .or_else(|error| reject.call1(&JsValue::NULL, &error).map(drop));
    });
    let blob: Blob = JsFuture::from(blob).await.ok()?.dyn_into().ok()?;
    Some(Uint8Array::new(&JsFuture::from(blob.array_buffer()).await.ok()?).to_vec())
}

async fn give_way(context: &Context, since: &mut f64) {
    // Browsers put all painting off until a pixel is read.
    _ = context.unchecked_ref::<Pixels>().read(0, 0, 1, 1);
    if Date::now() - *since > SLICE_MILLISECONDS {
        let later =
            Promise::new(&mut |resolve, _| _ = window().set_timeout_with_callback(&resolve));
        _ = JsFuture::from(later).await;
        *since = Date::now();
    }
}
