//! Turns mouse, touch and keyboard events on a canvas into a few gestures.

use leptos::prelude::*;
use web_sys::{KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::surface::Surface;
use crate::net::layout::point;
use crate::scenario::Point;
use crate::ui::browser::unless_removed;

/// A press that moves less than this is a click.
const SLACK: f64 = 5.0;
const KEY_STEP: f64 = 60.0;
pub const ZOOM_STEP: f64 = 1.4;

/// Points are in the pixels of the surface's picture.
#[derive(Clone, Copy, Debug)]
pub enum Gesture {
    Hover(Point),
    Leave,
    Press {
        at: Point,
        adds: bool,
    },
    Drag {
        to: Point,
        by: Point,
    },
    Release {
        at: Point,
        is_click: bool,
    },
    /// The press is over with no release, as when a second finger comes down.
    Cancel,
    DoubleClick,
    Pan(Point),
    Zoom {
        factor: f64,
        about: Point,
    },
    Fit,
}

#[derive(Default)]
struct Pointers {
    down: Vec<(i32, Point)>,
    /// Whether a press of one pointer alone is going on, and has become a drag.
    press: Option<bool>,
}

impl Pointers {
    fn press(&mut self, id: i32, at: Point, adds: bool) -> Vec<Gesture> {
        self.down.retain(|(other, _)| *other != id);
        self.down.push((id, at));
        self.press = (self.down.len() == 1).then_some(false);
        vec![if self.press.is_some() { Gesture::Press { at, adds } } else { Gesture::Cancel }]
    }

    fn shift(&mut self, id: i32, to: Point) -> Vec<Gesture> {
        let Some(index) = self.down.iter().position(|(other, _)| *other == id) else {
            return vec![Gesture::Hover(to)];
        };
        let from = self.down[index].1;
        if self.press == Some(false) && (to - from).length() < SLACK {
            return Vec::new();
        }
        self.down[index].1 = to;
        self.press = self.press.map(|_| true);
        match self.down[..] {
            [_] if self.press.is_some() => vec![Gesture::Drag { to, by: to - from }],
            [_, _] => {
                let other = self.down[1 - index].1;
                let factor = (to - other).length().max(1.0) / (from - other).length().max(1.0);
                let about = to.towards(other, 0.5);
                vec![Gesture::Pan((to - from) * 0.5), Gesture::Zoom { factor, about }]
            }
            _ => vec![Gesture::Pan(to - from)],
        }
    }

    fn lift(&mut self, id: i32, at: Option<Point>) -> Vec<Gesture> {
        self.down.retain(|(other, _)| *other != id);
        let release = |(dragged, at): (bool, Point)| Gesture::Release { at, is_click: !dragged };
        vec![self.press.take().zip(at).map_or(Gesture::Cancel, release)]
    }
}

fn of_wheel(event: &WheelEvent, about: Point) -> Gesture {
    let unit = if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 30.0 };
    let by = point(event.delta_x(), event.delta_y()) * -unit;
    if by.x.abs() > by.y.abs() || event.shift_key() {
        return Gesture::Pan(by);
    }
    // A pinch on a touchpad arrives as a wheel with Ctrl, in small steps.
    let eagerness = if event.ctrl_key() { 0.01 } else { 0.002 };
    Gesture::Zoom { factor: (by.y * eagerness).clamp(-0.5, 0.5).exp(), about }
}

/// Where an arrow key points.
pub fn arrow(key: &str) -> Option<Point> {
    match key {
        "ArrowLeft" => Some(point(-1.0, 0.0)),
        "ArrowRight" => Some(point(1.0, 0.0)),
        "ArrowUp" => Some(point(0.0, -1.0)),
        "ArrowDown" => Some(point(0.0, 1.0)),
        _ => None,
    }
}

fn of_key(event: &KeyboardEvent, about: Point) -> Option<Gesture> {
    match event.key().as_str() {
        _ if event.ctrl_key() || event.meta_key() || event.alt_key() => None,
        "+" | "=" => Some(Gesture::Zoom { factor: ZOOM_STEP, about }),
        "-" => Some(Gesture::Zoom { factor: ZOOM_STEP.recip(), about }),
        "0" => Some(Gesture::Fit),
        "Escape" => Some(Gesture::Leave),
        key => arrow(key).map(|way| Gesture::Pan(way * -KEY_STEP)),
    }
}

/// `on_key` comes first, and says whether it has used the key.
#[component]
pub fn GestureCanvas(
    surface: Surface,
    label: Signal<String>,
    on_gesture: Callback<Gesture>,
    #[prop(optional_no_strip)] on_key: Option<Callback<KeyboardEvent, bool>>,
) -> impl IntoView {
    let pointers = StoredValue::new(Pointers::default());
    let position = move |event: &MouseEvent| {
        point(event.offset_x().into(), event.offset_y().into()) * surface.zoom().recip()
    };
    let track = move |change: &dyn Fn(&mut Pointers) -> Vec<Gesture>| {
        let gestures = change(&mut pointers.write_value());
        gestures.into_iter().for_each(|gesture| on_gesture.run(gesture));
    };
    let press = move |event: PointerEvent| {
        if let Some(canvas) = surface.canvas.get_untracked().filter(|_| event.button() == 0) {
            canvas.set_pointer_capture(event.pointer_id()).ok();
            track(&|all| all.press(event.pointer_id(), position(&event), event.shift_key()));
        }
    };
    let key = move |event: KeyboardEvent| {
        if on_key.is_some_and(|on_key| on_key.run(event.clone())) {
            event.prevent_default();
        } else if let Some(gesture) = of_key(&event, surface.size.get_untracked() * 0.5) {
            event.prevent_default();
            on_gesture.run(gesture);
        }
    };
    view! {
        <canvas
            node_ref=surface.canvas
            tabindex="0"
            role="img"
            aria-label=label
            on:pointerdown=press
            on:pointermove=move |event| track(&|all| all.shift(event.pointer_id(), position(&event)))
            on:pointerup=move |event| track(&|all| all.lift(event.pointer_id(), Some(position(&event))))
            on:pointercancel=move |event| track(&|all| all.lift(event.pointer_id(), None))
            on:pointerleave=move |event| {
                // What a finger has tapped stays lit after it lifts.
                if event.pointer_type() != "touch" {
                    on_gesture.run(Gesture::Leave);
                }
            }
            on:blur=unless_removed(move |_| on_gesture.run(Gesture::Leave))
            on:dblclick=move |_| on_gesture.run(Gesture::DoubleClick)
            on:wheel=move |event| {
                event.prevent_default();
                on_gesture.run(of_wheel(&event, position(&event)));
            }
            on:keydown=key
        ></canvas>
    }
}
