//! The reachability graph as a picture to click on, and as buttons to walk along.

use std::sync::Arc;

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, MouseEvent};

use super::session::{Focus, Session, place_sum};
use crate::analysis::{Graph, Reach};
use crate::formats::figure::Markup;
use crate::net::Net;
use crate::net::layout::point;
use crate::scenario::Point;
use crate::ui::browser::focus_soon;
use crate::ui::teach::widgets::{button, findings, group, live, paragraph};

const RADIUS: f64 = 7.0;
const ROW: f64 = 22.0;
/// The width over the height of the room that the picture has.
const SHAPE: f64 = 2.2;

pub fn explorable(
    session: Session,
    reach: Arc<Reach>,
    mut summary: Vec<AnyView>,
    caveat: AnyView,
) -> Vec<AnyView> {
    let (compiled, count) = (session.compiled(), reach.graph.markings.len());
    let chosen =
        Memo::new(move |_| session.pick.get().filter(|&number| number < count).unwrap_or(0));
    let (drawn, of) = (reach.clone(), compiled.clone());
    let choose = move |event: MouseEvent| {
        let element = event.target().and_then(|target| target.dyn_into::<Element>().ok());
        let number = element.and_then(|it| it.get_attribute("data-marking")?.parse().ok());
        number.inspect(|&number| session.pick.set(Some(number)));
    };
    let image = view! {
        <div class="graph">
            <div role="img" aria-label="Reachability graph" on:click=choose inner_html=move || svg(&of.net, &drawn.graph, chosen.get()) />
            <p class="key" aria-hidden="true"><i class="start" />"start"<i class="goal" />"goal"<i class="dead" />"deadlock"</p>
        </div>
    };
    summary.push(live(move || {
        let (net, number) = (&compiled.net, chosen.get());
        let marking = &reach.graph.markings[number];
        let firings = || reach.graph.firings.iter().filter(move |firing| firing.0 == number);
        let transitions = firings().map(|firing| firing.1).collect();
        session.focus.set(Focus {
            transitions,
            marking: Some(marking.clone()),
            ..Focus::default()
        });
        let go = |label: String, to: usize| {
            button(label, move || {
                session.pick.set(Some(to));
                focus_soon(vec![".steps button".to_owned()]);
            })
        };
        let steps =
            firings().map(|&(_, id, to)| go(format!("{} → M{to}", net.transitions[id].name), to));
        let back = (number > 0).then(|| go("Back to M0".to_owned(), 0));
        vec![
            paragraph("", format!("M{number} = {}", place_sum(net, marking))),
            group("steps", steps.chain(back).collect()),
        ]
    }));
    summary.push(caveat);
    vec![image.into_any(), findings(summary.into_any())]
}

fn svg(net: &Net, graph: &Graph, chosen: usize) -> String {
    let cells = graph.columns();
    let columns = cells.iter().map(|cell| cell.0).max().unwrap_or(0).max(1) as f64;
    let half = cells.iter().map(|cell| cell.1 * ROW).fold(2.5 * ROW, f64::max) + ROW / 1.5;
    let pitch = (2.0 * half * SHAPE / columns).clamp(1.5 * ROW, 5.0 * ROW);
    let at =
        |number: usize| point(ROW + cells[number].0 as f64 * pitch, half + cells[number].1 * ROW);
    let (width, height) = (2.0 * ROW + columns * pitch, 2.0 * half);
    let mut svg = Markup::default();
    for is_lit in [false, true] {
        for &(from, _, to) in graph.firings.iter().filter(|it| (it.0 == chosen) == is_lit) {
            let class = if is_lit { "lit" } else { "" };
            svg.shape("path", &[("class", &class), ("d", &arrow(at(from), at(to)))]);
        }
    }
    for (number, marked) in graph.markings.iter().enumerate() {
        let tokens = |place| marked.iter().find(|it| it.0 == place).map_or(0, |it| it.1);
        let kind = match number {
            _ if net.is_goal(tokens) => "goal",
            _ if graph.firings.iter().all(|firing| firing.0 != number) => "dead",
            0 => "start",
            _ => "",
        };
        let (Point { x, y }, lit) = (at(number), if number == chosen { "lit" } else { "" });
        let class = format!("{kind} {lit}");
        svg.shape(
            "circle",
            &[("class", &class), ("data-marking", &number), ("cx", &x), ("cy", &y), ("r", &RADIUS)],
        );
    }
    svg.into_svg(width, height, &[])
}

/// Straight if it leads away from the start, and otherwise bent so that it hides no other.
fn arrow(from: Point, to: Point) -> String {
    let way = to - from;
    let unit = |way: Point| way * way.length().recip();
    let across = |way: Point| point(-way.y, way.x);
    let bend = match way {
        _ if way.length() == 0.0 => point(0.0, -3.5 * RADIUS),
        _ if way.x > 0.0 => Point::default(),
        _ => across(unit(way)) * (0.2 * way.length()).min(2.0 * ROW),
    };
    let middle = from + way * 0.5 + bend;
    let heading = unit(to - middle);
    let tip = to - heading * (RADIUS + 1.0);
    let [left, right] = [2.5, -2.5].map(|side| tip - heading * 5.0 + across(heading) * side);
    let [from, middle, tip, left, right] =
        [from, middle, tip, left, right].map(|at| format!("{:.1} {:.1}", at.x, at.y));
    format!("M{from}Q{middle} {tip}M{left}L{tip}L{right}")
}
