//! Draws an automaton as a ladder: its resting location is the rail, and each other one a rung.
//!
//! Edges between two rungs go round by the right.

use std::collections::BTreeMap;

use super::{Present, Translation, guard, invariant};
use crate::net::TransitionId;
use crate::search::automata::Automaton;
use crate::ui::explore::drawing::{Drawing, POINT_LEFT, POINT_RIGHT, shortened, width_of};

const MOST_ARROWS: usize = 80;
const RAIL: f64 = 62.0;
const LINE: f64 = 20.0;
const RUNG: f64 = 42.0;
const RUNG_GAP: f64 = 14.0;
const LANE: f64 = 8.0;

/// All edges from one location to another.
struct Arrow {
    from: usize,
    to: usize,
    label: String,
    tip: String,
    class: &'static str,
}

impl Arrow {
    fn goes_round(&self) -> bool {
        self.from > 0 && self.to > 0
    }
}

fn arrows(of: &Translation, automaton: &Automaton, present: &Present) -> Vec<Arrow> {
    let mut bundles: BTreeMap<(usize, usize), Vec<TransitionId>> = BTreeMap::new();
    for edge in &automaton.edges {
        bundles.entry((edge.from, edge.to)).or_default().push(edge.transition);
    }
    let arrow = |((from, to), transitions): ((usize, usize), Vec<TransitionId>)| {
        let names: Vec<&str> =
            transitions.iter().map(|&id| &*of.compiled.net.transitions[id].name).collect();
        let letter = match (automaton.copies, from, to) {
            (Some(_), 0, 1..) => "α ",
            (Some(_), 1.., 0) => "φ ",
            _ => "",
        };
        let more = if names.len() > 1 { format!(" +{}", names.len() - 1) } else { String::new() };
        let parts = [
            Some(format!("{letter}{}{more}", shortened(names[0]))),
            guard(&automaton.locations[from]),
            automaton.locations[to].is_timed().then(|| "c := 0".to_owned()),
        ];
        let is_lit = present.last_fired.is_some_and(|last| transitions.contains(&last));
        let label = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
        Arrow { from, to, label, tip: names.join("\n"), class: if is_lit { "lit" } else { "" } }
    };
    bundles.into_iter().map(arrow).collect()
}

pub fn draw(of: &Translation, automaton: &Automaton, present: &Present) -> String {
    let (arrows, locations) = (arrows(of, automaton, present), &automaton.locations);
    if arrows.len() > MOST_ARROWS {
        return format!("<p>With more than {MOST_ARROWS} arrows it is in the table only.</p>");
    }
    let widest = |goes_round: bool| {
        let arrows = arrows.iter().filter(|arrow| arrow.goes_round() == goes_round);
        arrows.map(|arrow| width_of(&arrow.label) + 24.0).fold(0.0, f64::max)
    };
    let names: Vec<String> =
        (0..locations.len()).map(|at| shortened(of.location(automaton, at))).collect();
    let width = names[1..].iter().map(|name| width_of(name)).fold(60.0, f64::max) + 26.0;
    let left = RAIL + widest(false).max(60.0);
    let (right, mut lane) = (left + width, left + width + widest(true));
    // Each rung's top and height. A loop on the rail has a rung of its own, the first.
    let (mut rungs, mut bottom) = (Vec::new(), 4.0);
    for at in 0..locations.len() {
        let outward = arrows.iter().filter(|it| it.from == at && (it.goes_round() || it.to == at));
        let lines = outward.count() as f64;
        let height = if at == 0 { lines * RUNG } else { RUNG.max(LINE * lines + 16.0) };
        rungs.push((bottom + RUNG_GAP / 2.0, height));
        bottom += if height > 0.0 { height + RUNG_GAP } else { 0.0 };
    }
    let (mut drawing, mut sent) = (Drawing::default(), vec![0.0; locations.len()]);
    for arrow in &arrows {
        let ((from, height), (to, depth)) = (rungs[arrow.from], rungs[arrow.to]);
        let middle = (RAIL + left) / 2.0;
        let (path, x, y) = match (arrow.from, arrow.to) {
            (0, 0) => {
                let path = format!("M{RAIL} {}H{left}v12H{RAIL}{POINT_LEFT}", from + 15.0);
                (path, middle, from + 5.0)
            }
            (0, _) => (format!("M{RAIL} {}H{left}{POINT_RIGHT}", to + 15.0), middle, to + 5.0),
            (_, 0) => {
                let y = from + height - 15.0;
                (format!("M{left} {y}H{RAIL}{POINT_LEFT}"), middle, y + 11.0)
            }
            _ => {
                let (out, back) = (from + 14.0 + sent[arrow.from], to + depth - 10.0);
                (sent[arrow.from], lane) = (sent[arrow.from] + LINE, lane + LANE);
                let path = format!("M{right} {out}H{lane}V{back}H{right}{POINT_LEFT}");
                (path, right + 10.0 + width_of(&arrow.label) / 2.0, out - 9.0)
            }
        };
        drawing.group(arrow.class, None, &arrow.tip, &|drawing| {
            drawing.path("edge", &path);
            drawing.text("", x, y, &arrow.label);
        });
    }
    let bottom = bottom.max(RUNG + 8.0);
    let mut active = Vec::new();
    for (at, location) in locations.iter().enumerate() {
        let [x, y, width, height] = match at {
            0 => [2.0, 8.0, RAIL - 2.0, bottom - 12.0],
            _ => [left, rungs[at].0, width, rungs[at].1],
        };
        let (copies, invariant) = (present.copies_in(location), invariant(location));
        let name =
            if copies > 1 { format!("{copies} × {}", names[at]) } else { names[at].clone() };
        let class = if copies > 0 { "location active" } else { "location" };
        drawing.group(class, None, of.location(automaton, at), &|drawing| {
            let (x_middle, y_middle) = (x + width / 2.0, y + height / 2.0);
            drawing.rect("box", [x, y, width, height, 18.0]);
            let lift = if invariant.is_some() { 8.0 } else { 0.0 };
            drawing.text("name", x_middle, y_middle - lift, &name);
            invariant.iter().for_each(|it| drawing.text("", x_middle, y_middle + lift, it));
        });
        active.extend((copies > 0).then_some(name));
    }
    let label = format!("{} is in: {}", of.title(automaton), active.join(", "));
    drawing.finish(lane + 4.0, bottom + 4.0, &label)
}
