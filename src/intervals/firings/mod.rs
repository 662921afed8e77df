//! Turns a solution into a timed firing sequence: each of its events fires its transition.

mod order;

use rustc_hash::FxHashMap;

use super::{Intervals, Job, MachineId, Op, Slot, Solution, Time, Way};
use crate::net::{Ending, Event, Lane, LaneId, Net, Origin, Run, TransitionId, VisitId};
use crate::scenario::{CleaningId, Load, UnitId};
use crate::time::Decimal;
use order::{Graph, Node, Turn};

/// The transitions of a net by their events.
pub struct Transitions<'a> {
    net: &'a Net,
    by_event: FxHashMap<Event, TransitionId>,
    lanes: FxHashMap<Lane, LaneId>,
}

/// The moments of an operation. Each is a node of the graph, even if nothing fires then.
#[derive(Clone, Copy)]
enum Moment {
    Enter,
    Start,
    End,
    Depart,
    Leave,
}

const MOMENTS: usize = 5;

fn node(op: Op, moment: Moment) -> Node {
    MOMENTS * op.index() + moment as usize
}

struct Writer<'a> {
    transitions: &'a Transitions<'a>,
    model: &'a Intervals,
    slots: &'a [Slot],
    graph: Graph,
}

impl<'a> Transitions<'a> {
    pub fn new(net: &'a Net) -> Self {
        Self {
            net,
            by_event: net.transitions.iter_enumerated().map(|(id, it)| (it.event, id)).collect(),
            lanes: net.lanes.iter_enumerated().map(|(id, &lane)| (lane, id)).collect(),
        }
    }

    fn first(&self, events: impl IntoIterator<Item = Event>) -> Option<TransitionId> {
        events.into_iter().find_map(|event| self.by_event.get(&event).copied())
    }

    /// `None` if the moves of some instant fit no order that was tried.
    pub fn run(&self, model: &Intervals, solution: &Solution) -> Option<Run> {
        let graph = Graph::with_nodes(MOMENTS * solution.slots.len());
        let mut writer = Writer { transitions: self, model, slots: &solution.slots, graph };
        let mut begun = FxHashMap::default();
        for job in model.jobs.iter().filter(|job| solution.slots[job.first()].is_present) {
            let batch = begun.entry((job.load, job.route)).or_insert(0);
            writer.job(job, *batch)?;
            *batch += 1;
        }
        for op in solution.present() {
            writer.operation(op);
        }
        for (machine, sequence) in model.machine_ids().zip(&solution.sequences) {
            writer.machine(machine, sequence, solution.makespan);
        }
        writer.graph.run(self.net, model.tick)
    }
}

impl Writer<'_> {
    fn fire(&mut self, op: Op, moment: Moment, events: impl IntoIterator<Item = Event>) {
        self.graph.nodes[node(op, moment)].transition = self.transitions.first(events);
    }

    fn add(&mut self, time: Time, turn: Turn, event: Event) -> Node {
        self.graph.add(time, turn, self.transitions.first([event]))
    }

    /// The times and the order of its moments, which are the same for all work.
    fn operation(&mut self, op: Op) {
        let (slot, first) = (&self.slots[op.index()], node(op, Moment::Enter));
        let mode = self.model.mode(slot);
        let (depart, leave) = match slot.way {
            Way::Direct => (slot.end, slot.end),
            _ => (slot.leave - mode.transfer, slot.leave),
        };
        for (node, time) in (first..).zip([slot.enter, slot.start, slot.end, depart, leave]) {
            self.graph.nodes[node].time = time;
        }
        (first..first + MOMENTS - 1).for_each(|node| self.graph.order(node, node + 1));
        self.graph.nodes[first + 1].turn =
            if slot.end > slot.start { Turn::Start } else { Turn::Passage };
        for lag in &self.model.steps[slot.step].after {
            self.graph.order(node(op.offset(lag.offset), Moment::Leave), first);
        }
        for change in mode.changes.iter().filter(|change| change.amount > 0) {
            if let Some(material) = self.model.stocks[change.stock].material {
                let amount = Decimal::from_millionths(change.amount);
                self.add(slot.end, Turn::Last, Event::Deliver(material, amount));
            }
        }
    }

    fn job(&mut self, job: &Job, batch: u32) -> Option<()> {
        let product = match self.model.loads[job.load] {
            Load::Product(product) => product,
            Load::Task(task) => {
                let option = self.model.mode(&self.slots[job.first().index()]).label;
                self.fire(job.first(), Moment::Start, [Event::StartTask(task, option)]);
                self.fire(job.first(), Moment::End, [Event::EndTask(task, option)]);
                return Some(());
            }
        };
        let find = |batch| self.transitions.lanes.get(&Lane { product, route: job.route, batch });
        let lane = *find(None).or(find(Some(batch)))?;
        // Lanes are taken in turn, and the graph keeps the order of equals.
        self.add(job.release, Turn::First, Event::Begin(lane));
        let complete = self.add(job.end(self.slots), Turn::Plain, Event::Complete(lane));
        let mut origin = Origin::Free;
        for op in job.ops() {
            let (slot, step) = (&self.slots[op.index()], self.model.step(op));
            let visit = self.model.mode(slot).label;
            let id = VisitId { lane, step: step.position as u32, visit };
            self.fire(op, Moment::Enter, [Event::Enter(id, origin)]);
            self.fire(op, Moment::Start, [Event::Start(id, origin)]);
            let [free, blocked, timed] =
                [Ending::Free, Ending::Blocked, Ending::Timed].map(|it| Event::End(id, it));
            origin = if slot.way == Way::Direct {
                self.fire(op, Moment::End, [blocked]);
                Origin::Unit(visit)
            } else if self.transitions.first([free]).is_some() {
                self.fire(op, Moment::End, [free]);
                Origin::Free
            } else {
                self.fire(op, Moment::End, [timed, blocked]);
                self.fire(op, Moment::Depart, [Event::Depart(id)]);
                self.fire(op, Moment::Leave, [Event::Store(id)]);
                Origin::Storage(visit)
            };
            if step.before.is_empty() {
                self.graph.order(node(op, Moment::End), complete);
            }
        }
        Some(())
    }

    /// The moments at which `op` takes `machine` and gives it back.
    fn stay(&self, op: Op, machine: MachineId) -> (Node, Node) {
        let slot = &self.slots[op.index()];
        let goes_on = node(op.offset(1), Moment::Start);
        match self.model.mode(slot) {
            _ if slot.way == Way::Tank(machine) => (node(op, Moment::Depart), goes_on),
            mode if mode.machine != Some(machine) => {
                let last = if mode.fills.contains(&machine) {
                    self.model.emptier(self.slots, op, machine)
                } else {
                    op
                };
                (node(op, Moment::Start), node(last, Moment::End))
            }
            _ if slot.way == Way::Direct => (node(op, Moment::Enter), goes_on),
            _ => (node(op, Moment::Enter), node(op, Moment::Leave)),
        }
    }

    fn machine(&mut self, id: MachineId, sequence: &[Op], makespan: Time) {
        let machine = &self.model.machines[id];
        let (mut freed, mut last, mut used) = (None, None, 0);
        for &op in sequence {
            let (slot, (taken, given)) = (&self.slots[op.index()], self.stay(op, id));
            let load = self.model.steps[slot.step].load;
            let is_visit = self.model.is_visit(self.slots, op, id);
            if let Some(freed) = freed.filter(|_| is_visit || load.is_none()) {
                self.graph.order(freed, taken);
            }
            if machine.wear.is_some_and(|wear| wear.cleaning == slot.step) {
                let cleaning = CleaningId::new(self.model.mode(slot).label as usize);
                self.fire(op, Moment::Start, [Event::StartCleaning(cleaning, used)]);
                self.fire(op, Moment::End, [Event::EndCleaning(cleaning)]);
                used = 0;
            }
            if let Some((unit, load)) = machine.unit.zip(load).filter(|_| is_visit) {
                used += 1;
                let time = machine.changeovers.between(last.map(|(load, _)| load), load);
                let last = last.map(|(load, node)| (self.model.loads[load], node));
                if !machine.changeovers.is_empty() {
                    self.set_up(unit, last, (self.model.loads[load], taken), time);
                }
            }
            (freed, last) = (Some(given), load.map(|load| (load, given)).or(last));
        }
        let Some(unit) = machine.unit else { return };
        for (window, &(from, to)) in
            (0..).zip(machine.down.iter()).filter(|(_, it)| it.0 < makespan)
        {
            self.add(from, Turn::Last, Event::GoDown(unit, window));
            if to <= makespan {
                self.add(to, Turn::First, Event::ComeUp(unit, window));
            }
        }
    }

    /// A changeover begins as the last load leaves, and is over before the next one enters.
    fn set_up(&mut self, unit: UnitId, last: Option<(Load, Node)>, next: (Load, Node), time: Time) {
        let events = [Some(next.0), None].map(|to| match last {
            Some((from, _)) => [Event::Setup(unit, Some(from), to), Event::Setup(unit, None, to)],
            None => [Event::FirstSetup(unit, to); 2],
        });
        let since = last.map_or(0, |(_, node)| self.graph.nodes[node].time);
        let begin = self.graph.add(since, Turn::Plain, self.transitions.first(events.concat()));
        let ticks = self.model.tick.times(time.into());
        let end = self.add(since + time, Turn::Plain, Event::EndSetup(unit, next.0, ticks));
        last.into_iter().for_each(|(_, left)| self.graph.order(left, begin));
        self.graph.order(begin, end);
        self.graph.order(end, next.1);
    }
}
