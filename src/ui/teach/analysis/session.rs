//! What the tabs of the analysis share: the net, what is known of it, and what is lit on it.

use std::sync::Arc;

use itertools::Itertools;
use leptos::prelude::*;

use crate::net::{Net, PlaceId, TransitionId};
use crate::ui::browser::Delay;
use crate::ui::state::Compiled;
use crate::ui::teach::asking::Asker;
use crate::ui::teach::widgets::{paragraph, sheet};
use crate::ui::worker::teach::{Question, Report};

/// Each keystroke makes a new scenario, and should not start workers of its own.
const SETTLING_MILLISECONDS: u32 = 120;
/// A longer sum or list is cut short. The net still shows all of it.
const NAMES_SHOWN: usize = 60;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Focus {
    pub places: Vec<PlaceId>,
    pub transitions: Vec<TransitionId>,
    /// The marked places to show in place of the initial marking.
    pub marking: Option<Vec<(PlaceId, u64)>>,
}

#[derive(Clone, Copy)]
pub struct Session {
    source: StoredValue<Arc<Compiled>>,
    pub invariants: Asker,
    pub reach: Asker,
    /// The chosen row or marking of the tab.
    pub pick: RwSignal<Option<usize>>,
    pub focus: RwSignal<Focus>,
    /// A net to draw in place of the scenario's. It has all nodes of that.
    pub drawn: RwSignal<Option<Arc<Compiled>>>,
}

impl Session {
    pub fn new(compiled: Arc<Compiled>, pick: RwSignal<Option<usize>>) -> Self {
        let (invariants, reach) = (Asker::new(), Asker::new());
        let (focus, drawn) = Default::default();
        let source = StoredValue::new(compiled.clone());
        Delay::new().start(SETTLING_MILLISECONDS, move || {
            invariants.ask(&compiled.text, Question::Invariants);
            reach.ask(&compiled.text, Question::Reach);
        });
        Self { source, invariants, reach, pick, focus, drawn }
    }

    pub fn compiled(self) -> Arc<Compiled> {
        self.source.get_value()
    }

    /// Lights up what `focus` gives for the pick, for as long as the caller lasts.
    pub fn light(self, focus: impl Fn(Option<usize>) -> Option<Focus> + 'static) {
        let focus: Box<dyn Fn(Option<usize>) -> Option<Focus>> = Box::new(focus);
        self.light_by(focus);
    }

    fn light_by(self, focus: Box<dyn Fn(Option<usize>) -> Option<Focus>>) {
        Effect::new(move || self.focus.set(focus(self.pick.get()).unwrap_or_default()));
    }
}

/// What to say in place of an answer that is not the one hoped for.
pub fn pending(answer: Option<&Report>) -> AnyView {
    match answer {
        Some(Report::Refused(cause)) => {
            paragraph("", format!("This cannot be worked out: {cause}."))
        }
        _ => paragraph("muted", "Working it out…"),
    }
}

pub fn pending_sheet(answer: Option<&Report>) -> Vec<AnyView> {
    vec![sheet("Progress", vec![pending(answer)])]
}

/// "a + 2 × b − c".
pub fn sum(terms: &mut dyn Iterator<Item = (&str, i128)>) -> String {
    let mut text = String::new();
    for (position, (name, weight)) in terms.enumerate() {
        if position == NAMES_SHOWN {
            return text + " + …";
        }
        text += match (position, weight < 0) {
            (0, false) => "",
            (_, false) => " + ",
            (_, true) => " − ",
        };
        if weight.abs() != 1 {
            text += &format!("{} × ", weight.abs());
        }
        text += name;
    }
    if text.is_empty() { "nothing".to_owned() } else { text }
}

pub fn place_sum(net: &Net, terms: &[(PlaceId, u64)]) -> String {
    sum(&mut terms.iter().map(|&(place, weight)| (&*net.places[place].name, weight.into())))
}

pub fn transition_sum(net: &Net, terms: &[(TransitionId, u64)]) -> String {
    sum(&mut terms.iter().map(|&(id, weight)| (&*net.transitions[id].name, weight.into())))
}

pub fn place_names(net: &Net, places: &[PlaceId]) -> String {
    let names = places.iter().take(NAMES_SHOWN).map(|&place| &net.places[place].name).join(", ");
    if places.len() > NAMES_SHOWN { names + ", …" } else { names }
}

pub fn firing_names(net: &Net, way: &[TransitionId]) -> Vec<String> {
    const LONGEST: usize = 500;
    let names = way.iter().take(LONGEST).map(|&id| net.transitions[id].name.clone());
    names
        .chain((way.len() > LONGEST).then(|| format!("and {} more", way.len() - LONGEST)))
        .collect()
}

/// "2,546,432 markings".
pub fn many(count: u64, noun: &str) -> String {
    let digits = count.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).join(",");
    format!("{groups} {noun}{}", if count == 1 { "" } else { "s" })
}
