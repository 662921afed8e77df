//! A canvas that follows its size, the screen's density and the theme, and paints once a frame.

use leptos::html::Canvas;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use wasm_bindgen::closure::Closure;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, MediaQueryList, ResizeObserver};

use super::paint::cleared;
use crate::formats::figure::Theme;
use crate::net::layout::point;
use crate::scenario::Point;

type Painter = Box<dyn FnOnce(&HtmlCanvasElement, &CanvasRenderingContext2d, &Theme)>;

#[derive(Clone, Copy)]
pub struct Surface {
    pub canvas: NodeRef<Canvas>,
    /// In the picture's pixels, of which each is `zoom` of the page's.
    pub size: RwSignal<Point>,
    zoom: StoredValue<f64>,
    theme: RwSignal<Theme>,
    pending: StoredValue<Option<Painter>, LocalStorage>,
}

/// Calls back when a canvas may look different, until it is dropped.
struct Watch {
    resizes: ResizeObserver,
    scheme: MediaQueryList,
    _callback: Closure<dyn Fn()>,
}

impl Surface {
    pub fn new() -> Self {
        let surface = Self {
            canvas: NodeRef::new(),
            size: RwSignal::default(),
            zoom: StoredValue::new(1.0),
            theme: RwSignal::new(Theme::light()),
            pending: StoredValue::new_local(None),
        };
        let watch = StoredValue::new_local(None);
        Effect::new(move || {
            let canvas = surface.canvas.get();
            watch.set_value(
                canvas.and_then(|canvas| Watch::new(&canvas, move || surface.measure())),
            );
        });
        // Zooming the page or moving it to another screen changes the density alone.
        let listener = window_event_listener(leptos::ev::resize, move |_| surface.measure());
        on_cleanup(move || listener.remove());
        surface
    }

    pub fn zoom(self) -> f64 {
        self.zoom.get_value()
    }

    fn measure(self) {
        let Some(canvas) = self.canvas.try_get_untracked().flatten() else { return };
        let bounds = canvas.get_bounding_client_rect();
        if bounds.width() > 0.0 && bounds.height() > 0.0 {
            let style = window().get_computed_style(&canvas).ok().flatten();
            let variable = |name: &str| style.as_ref()?.get_property_value(name).ok();
            let zoom = variable("--zoom").and_then(|zoom| zoom.trim().parse().ok());
            self.zoom.set_value(zoom.unwrap_or(1.0));
            self.theme.set(Theme::from_variables(variable));
            self.size.set(point(bounds.width(), bounds.height()) * self.zoom().recip());
        }
    }

    /// For use in an effect. Of all the calls before the next frame, only the last one paints.
    pub fn draw(
        self,
        painter: impl FnOnce(&HtmlCanvasElement, &CanvasRenderingContext2d, &Theme) + 'static,
    ) {
        self.theme.track();
        let is_waiting = self.pending.write_value().replace(Box::new(painter)).is_some();
        if !is_waiting {
            request_animation_frame(move || _ = self.paint());
        }
    }

    fn paint(self) -> Option<()> {
        let painter = self.pending.try_update_value(Option::take)??;
        let (canvas, theme) = (self.canvas.get_untracked()?, self.theme.get_untracked());
        let size = Some(self.size.get_untracked()).filter(|size| size.x > 0.0)?;
        let density = window().device_pixel_ratio() * self.zoom();
        let context = cleared(&canvas, size, density, theme.paper)?;
        painter(&canvas, &context, &theme);
        Some(())
    }
}

impl Watch {
    fn new(canvas: &HtmlCanvasElement, changed: impl Fn() + 'static) -> Option<Self> {
        let callback = Closure::<dyn Fn()>::new(changed);
        let resizes = ResizeObserver::new(callback.as_ref().unchecked_ref()).ok()?;
        let scheme = window().match_media("(prefers-color-scheme: dark)").ok()??;
        resizes.observe(canvas);
        scheme.set_onchange(Some(callback.as_ref().unchecked_ref()));
        Some(Self { resizes, scheme, _callback: callback })
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.resizes.disconnect();
        self.scheme.set_onchange(None);
    }
}
