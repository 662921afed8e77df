//! A contender and how it did, in words.

use std::sync::Arc;

use crate::formats::figure::{ProgressPlot, Sample};
use crate::net::compile;
use crate::schedule::Status;
use crate::search::Progress;
use crate::search::automata::{Immediate, NonLaziness, SleepSets};
use crate::search::teaching::{Contender, Entry, Strength};
use crate::ui::explore::controls::{Options, STRATEGIES, STRENGTHS, title};
use crate::ui::explore::drawing::spell;
use crate::ui::explore::sheet::{Cell, grouped, number, words};
use crate::ui::state::{Compiled, Playback, Solution};

pub const HEADS: &[&str] = &["Method", "Result", "#Value", "#Bound", "#Seconds", "#Nodes"];
pub const SWITCH_HEADS: &[&str] = &[
    "Immediate traces",
    "Non-laziness",
    "Sleep sets",
    "Result",
    "#Value",
    "#Bound",
    "#Seconds",
    "#Nodes",
];

pub const IMMEDIATE: Options<Immediate> =
    &[(Immediate::WhereSound, "", "where sound"), (Immediate::Everywhere, "", "everywhere")];
pub const LAZINESS: Options<NonLaziness> = &[
    (NonLaziness::Off, "", "off"),
    (NonLaziness::WhereSound, "", "where sound"),
    (NonLaziness::Ordinary, "", "ordinary"),
    (NonLaziness::Strict, "", "strict"),
];
pub const SLEEP: Options<SleepSets> = &[
    (SleepSets::Off, "", "off"),
    (SleepSets::Safe, "", "safe"),
    (SleepSets::Strict, "", "strict"),
];

pub struct Row {
    contender: Contender,
    /// `None` until it has run. An error says why it cannot.
    pub entry: Option<Result<Entry, String>>,
    pub playback: Option<Arc<Playback>>,
}

impl Row {
    pub fn new(contender: Contender) -> Self {
        Self { contender, entry: None, playback: None }
    }

    pub fn settle(&mut self, compiled: Arc<Compiled>, mut entry: Result<Entry, String>) {
        let run = entry.as_mut().ok().and_then(|entry| entry.run.take());
        let solution = run.and_then(|run| Solution::new(self.variant(compiled)?, run).ok());
        (self.entry, self.playback) = (Some(entry), solution.map(|solution| solution.playback));
    }

    fn variant(&self, compiled: Arc<Compiled>) -> Option<Arc<Compiled>> {
        if !matches!(self.contender, Contender::Storage(Some(_))) {
            return Some(compiled);
        }
        let scenario = self.contender.scenario(&compiled.text).ok()?;
        Some(Arc::new(Compiled { net: compile(&scenario).ok()?, scenario, text: String::new() }))
    }

    pub fn name(&self) -> String {
        match &self.contender {
            Contender::Engine(engine) => engine.name().to_owned(),
            Contender::Estimate(strategy, Strength::Blind) => {
                format!("{}, no estimate", title(STRATEGIES, *strategy))
            }
            Contender::Estimate(strategy, strength) => {
                format!("{}: {}", title(STRATEGIES, *strategy), title(STRENGTHS, *strength))
            }
            Contender::Reductions(switches, _) => title(IMMEDIATE, switches.immediate).to_owned(),
            Contender::Rule(rule) => rule.name().to_owned(),
            Contender::Storage(policy) => match policy.as_deref() {
                None => "As written",
                Some("unlimited") => "Unlimited storage (UIS)",
                Some("none") => "No storage (NIS)",
                Some("zero-wait") => "Zero wait (ZW)",
                Some(_) => "One tank (FIS)",
            }
            .to_owned(),
        }
    }

    fn curve(&self) -> &[Progress] {
        self.entry.iter().flatten().next().map_or(&[], |entry| &entry.curve)
    }

    /// With its unit.
    pub fn value(&self) -> String {
        let best = self.curve().last().and_then(|end| end.best).zip(self.playback.as_ref());
        best.map(|(best, playback)| playback.compiled.scenario.spell_value(best))
            .unwrap_or_default()
    }

    pub fn plot(&self) -> ProgressPlot {
        let sample = |it: &Progress| Sample { at: it.seconds, best: it.best, bound: it.bound };
        let samples: Vec<Sample> = self.curve().iter().map(sample).collect();
        let end = samples.last().map_or(0.0, |sample| sample.at);
        ProgressPlot { shown: samples.len(), samples, extent: format!("{end:.3} s") }
    }

    fn result(&self, is_next: bool) -> Cell {
        let (text, class) = match &self.entry {
            None => (if is_next { "running…" } else { "" }, "muted"),
            Some(Err(cause)) => (cause.as_str(), "muted prose"),
            Some(Ok(entry)) => match (entry.status, entry.is_cut_short) {
                (Status::Optimal, _) => ("optimal", "good"),
                (Status::Infeasible, _) => ("no schedule exists", "bad"),
                (Status::Feasible, true) => ("out of time", ""),
                (Status::Feasible, false) => ("not proven", ""),
                (Status::Unknown, true) => ("out of time", "bad"),
                (Status::Unknown, false) => ("none found", "bad"),
            },
        };
        Cell { class, ..words(text) }
    }
}

pub fn cells(rows: &[Row], at: usize) -> Vec<Cell> {
    let Some(row) = rows.get(at) else { return Vec::new() };
    let mut cells = vec![words(row.name())];
    if let Contender::Reductions(switches, _) = row.contender {
        cells.extend([title(LAZINESS, switches.laziness), title(SLEEP, switches.sleep)].map(words));
    }
    let ends = || rows.iter().filter_map(|row| row.curve().last());
    let (end, most) = (row.curve().last(), ends().map(|end| end.nodes).fold(1, u64::max));
    let is_beaten = !matches!(row.contender, Contender::Storage(_))
        && end.and_then(|end| end.best) > ends().filter_map(|end| end.best).min();
    let fill = end.map_or(0.0, |end| end.nodes as f64 / most as f64);
    cells.extend([
        row.result(rows[..at].iter().all(|row| row.entry.is_some())),
        Cell { class: if is_beaten { "number bad" } else { "number" }, ..words(row.value()) },
        number(end.filter(|end| end.bound.trillionths() > 0).map(|end| spell(end.bound))),
        number(end.map(|end| format!("{:.3}", end.seconds))),
        Cell { class: "number bar", fill, ..number(end.map(|end| grouped(end.nodes))) },
    ]);
    cells
}
