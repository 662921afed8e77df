//! The reachability tree, step by step.

mod layout;
mod stepper;
mod table;

use std::sync::Arc;

use leptos::prelude::*;

use super::Focus;
use super::controls::{STRATEGIES, STRENGTHS, select};
use super::drawing::figure;
use super::inquiry::Inquiry;
use crate::formats::counted;
use crate::formats::figure::{Highlights, ProgressPlot, Sample};
use crate::search::teaching::{Decision, MOST_NODES, Trace};
use crate::ui::stage::progress_plot;
use crate::ui::stage::{Snapshot, derived};
use crate::ui::state::{Compiled, Playback};
use crate::ui::worker::explore::{Question, Report};
use stepper::Stepper;

/// A search, and the scenario that it is of.
struct Tree {
    compiled: Arc<Compiled>,
    trace: Trace,
    /// For each node, its row in the picture.
    rows: Vec<usize>,
}

/// A tree after some of its steps, with one node in view.
#[derive(Clone)]
struct Moment {
    tree: Arc<Tree>,
    steps: usize,
    node: usize,
}

#[component]
pub fn TreeTab(focus: Focus) -> impl IntoView {
    let tree = RwSignal::new(None::<Arc<Tree>>);
    let ask = move |_: &Compiled| {
        tree.set(None);
        Question::Tree(focus.strategy.get(), focus.strength.get())
    };
    let inquiry = Inquiry::new(ask, move |compiled, report| {
        if let Report::Tree(trace) = report {
            tree.set(Some(Arc::new(Tree { rows: layout::rows(&trace), compiled, trace })));
        }
    });
    let moment =
        derived(move || Some(Moment::new(tree.get()?, focus.step.get(), focus.pick.get())));
    let text = move |make: fn(&Moment) -> String| {
        Memo::new(move |_| moment.read().as_ref().map(make).unwrap_or_default())
    };
    let playback = derived(move || moment.get()?.playback());
    let time = Signal::derive(move || moment.get().map_or(0.0, |moment| moment.time()));
    let highlights = Signal::derive(move || {
        let firing = moment.get().and_then(|it| it.tree.trace.nodes[it.node].firing);
        Highlights {
            transitions: Vec::from_iter(firing.map(|it| it.transition)),
            ..Highlights::default()
        }
    });
    let count = Signal::derive(move || tree.get().map_or(0, |tree| tree.trace.steps.len()));
    let (as_table, reset) = (RwSignal::new(false), Callback::new(move |()| focus.reset()));
    let on_pick = Callback::new(move |node| focus.pick.set(Some(node)));
    let plot = Memo::new(move |_| moment.read().as_ref().map(Moment::plot).unwrap_or_default());
    let svg = text(layout::draw);
    let nodes = move || match as_table.get() {
        true => table::steps(moment, on_pick),
        false => figure("Search tree", svg, on_pick),
    };
    view! {
        <div class="toolbar">
            {select("Search", STRATEGIES, focus.strategy, reset)}
            {select("Estimate", STRENGTHS, focus.strength, reset)}
            <p class="verdict">{text(Moment::verdict)}</p>
            <button type="button" aria-pressed=move || as_table.get().to_string() on:click=move |_| as_table.set(!as_table.get())>
                "Table"
            </button>
        </div>
        {inquiry.notice()}
        <div class="view tree" class:waiting=move || !inquiry.is_answered()>
            {nodes}
            <div class="node" aria-live="polite" tabindex="0">
                <p><b>{text(Moment::heading)}</b> " " {text(Moment::reason)}</p>
                <p class="muted">{text(Moment::marking)}</p>
            </div>
            <div class="split">
                <Snapshot playback time highlights />
                {progress_plot(plot)}
            </div>
            <Stepper focus count />
        </div>
    }
}

impl Tree {
    /// "p1 ready, 2 × operator".
    fn marking(&self, node: usize) -> String {
        let net = &self.compiled.net;
        let marked =
            self.trace.marking(net, node).into_iter().map(|(place, tokens)| match tokens {
                1 => net.places[place].name.clone(),
                _ => format!("{tokens} × {}", net.places[place].name),
            });
        marked.collect::<Vec<_>>().join(", ")
    }

    /// What led to a node.
    fn firing(&self, node: usize) -> String {
        let Compiled { scenario, net, .. } = &*self.compiled;
        self.trace.nodes[node].firing.map_or("the start".to_owned(), |firing| {
            format!(
                "{} at {}",
                net.transitions[firing.transition].name,
                scenario.spell_time(firing.time)
            )
        })
    }
}

impl Moment {
    /// Without a pick it shows the node of the last step, and of a whole search the best.
    fn new(tree: Arc<Tree>, step: Option<usize>, pick: Option<usize>) -> Self {
        let Trace { nodes, steps: all, .. } = &tree.trace;
        let steps = step.map_or(all.len(), |step| step.min(all.len()));
        let picked = pick.filter(|&node| nodes.get(node).is_some_and(|node| node.born <= steps));
        let best = all.iter().rfind(|it| it.decision == Decision::Improved && step.is_none());
        let node = picked.or(best.or(all[..steps].last()).map(|step| step.node)).unwrap_or(0);
        Self { tree, steps, node }
    }

    /// The step that has decided on a node, if it is made.
    fn step_of(&self, node: usize) -> Option<usize> {
        self.tree.trace.nodes[node].step.filter(|&step| step < self.steps)
    }

    fn time(&self) -> f64 {
        self.tree.trace.nodes[self.node].firing.map_or(0.0, |firing| firing.time.to_f64())
    }

    fn playback(&self) -> Option<Arc<Playback>> {
        let Tree { compiled, trace, .. } = &*self.tree;
        let run = trace.run(&compiled.net, self.node);
        let now = run.firings.last().map(|firing| firing.time).unwrap_or_default();
        Playback::so_far(compiled.clone(), run, now).ok().map(Arc::new)
    }

    fn heading(&self) -> String {
        format!("m{}, {}.", self.node, self.tree.firing(self.node))
    }

    fn reason(&self) -> String {
        let Tree { compiled, trace, .. } = &*self.tree;
        let reason = self.step_of(self.node).map(|step| trace.reason(&compiled.scenario, step));
        reason.unwrap_or_else(|| "Open: it waits for its turn.".to_owned())
    }

    fn marking(&self) -> String {
        format!("Marking: {}", self.tree.marking(self.node))
    }

    fn verdict(&self) -> String {
        let Tree { compiled, trace, .. } = &*self.tree;
        let nodes = counted(trace.nodes.iter().filter(|it| it.born <= self.steps).count(), "node");
        let upper = trace.upper(self.steps).map(|upper| compiled.scenario.spell_value(upper));
        match (self.steps == trace.steps.len(), trace.is_complete, upper) {
            (false, _, None) => format!("{nodes}, no upper bound yet"),
            (false, _, Some(upper)) => format!("{nodes}, upper bound {upper}"),
            (true, true, None) => format!("{nodes} prove that there is no schedule"),
            (true, true, Some(upper)) => format!("{nodes} prove {upper} optimal"),
            (true, false, _) if trace.nodes.len() < MOST_NODES => format!("{nodes}, and no proof"),
            (true, false, _) => format!("Stopped at the limit of {MOST_NODES} nodes"),
        }
    }

    fn plot(&self) -> ProgressPlot {
        let Trace { nodes, steps, .. } = &self.tree.trace;
        let start = (None, nodes[0].sum().unwrap_or_default());
        let values = [start].into_iter().chain(steps.iter().map(|step| (step.upper, step.lower)));
        let sample = |(at, (best, bound))| Sample { at: at as f64, best, bound };
        let samples = values.enumerate().map(sample).collect();
        ProgressPlot { samples, shown: self.steps + 1, extent: counted(steps.len(), "step") }
    }
}
