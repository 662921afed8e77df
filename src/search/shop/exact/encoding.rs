//! A shop as a problem for the solver: a time for each move, and Booleans for the choices.

use super::neighbourhood::Neighbourhood;
use crate::search::shop::ids::{MachineId, ModeId, Op};
use crate::search::shop::learn::{Edge, Lit, Solver, Task, View};
use crate::search::shop::model::{Mode, Shop, Time};
use crate::search::shop::plan::{Plan, Slot};
use crate::search::shop::random::Random;

/// A possible stay of an operation on a machine or, without a mode, in a tank after it.
#[derive(Clone, Copy, Debug)]
pub struct Stay {
    pub op: Op,
    pub mode: Option<ModeId>,
    pub task: Task,
}

/// `lit` says that both stays happen, `first` before `second`.
#[derive(Clone, Copy, Debug)]
pub struct Order {
    pub machine: MachineId,
    pub first: usize,
    pub second: usize,
    pub lit: Lit,
}

pub struct Encoding {
    pub solver: Solver,
    pub makespan: View,
    pub starts: Vec<View>,
    /// By machine.
    pub stays: Vec<Vec<Stay>>,
    pub orders: Vec<Order>,
    /// The literals that send a job straight on although its machine has tanks.
    bypasses: Vec<(Op, ModeId, Lit)>,
    horizon: Time,
}

impl Encoding {
    /// The jobs alone, not yet kept apart on the machines.
    pub fn of_jobs(shop: &Shop, horizon: Time, within: Option<&Neighbourhood>) -> Self {
        let mut solver = Solver::new();
        let makespan = solver.add_time(0, horizon);
        let starts =
            shop.ops.iter().map(|op| solver.add_time(shop.jobs[op.job].release, horizon)).collect();
        let stays = vec![Vec::new(); shop.machines.len()];
        let mut encoding = Self {
            solver,
            makespan,
            starts,
            stays,
            orders: Vec::new(),
            bypasses: Vec::new(),
            horizon,
        };
        for op in shop.op_ids() {
            encoding.add_operation(shop, op, within.and_then(|near| near.fixed_slot(op)));
        }
        encoding
    }

    fn add_operation(&mut self, shop: &Shop, op: Op, fixed: Option<Slot>) {
        let allowed = |&(id, _): &(ModeId, Mode)| fixed.is_none_or(|slot| slot.mode == id);
        let mut modes: Vec<_> = shop.ops[op].options().filter(allowed).collect();
        modes.sort_by_key(|(_, mode)| mode.duration);
        let chosen = self.one_of(modes.len(), Lit::TRUE);
        let start = self.starts[op];
        let next = shop.ops[op].next.map_or(self.makespan, |next| self.starts[next]);
        let lengths = self.lengths(&modes, &chosen);
        for &(weight, guard) in &lengths {
            self.solver.add_precedence(Edge { from: start, to: next, weight, guard });
        }
        for (&(id, mode), &present) in modes.iter().zip(&chosen) {
            let Mode { machine, duration, max_wait } = mode;
            if let Some(wait) = max_wait {
                self.solver.add_edge(Edge {
                    from: next,
                    to: start,
                    weight: -duration - wait,
                    guard: present,
                });
            }
            let mut task = Task { start, end: start, end_offset: duration, duration, present };
            if let Some(all) = shop.tanks_after(op, machine) {
                let tanks = fixed.as_ref().map_or(all, |slot| slot.tank.as_slice());
                let end = if tanks.is_empty() {
                    next
                } else {
                    self.add_leaving(op, id, task, next, tanks)
                };
                task = Task { end, end_offset: 0, ..task };
            }
            self.stays[machine].push(Stay { op, mode: Some(id), task });
        }
    }

    /// Each possible duration, with the literal that the operation takes at least that long.
    fn lengths(&mut self, modes: &[(ModeId, Mode)], chosen: &[Lit]) -> Vec<(Time, Lit)> {
        let mut lengths = vec![(modes[0].1.duration, Lit::TRUE)];
        for index in
            (1..modes.len()).filter(|&index| modes[index].1.duration > modes[index - 1].1.duration)
        {
            let (shorter, longer) = chosen.split_at(index);
            let at_least = match (shorter, longer) {
                (&[only], _) => !only,
                (_, &[only]) => only,
                _ => {
                    let lit = self.solver.add_boolean();
                    self.solver.add_clause(shorter.iter().copied().chain([lit]));
                    self.solver.add_clause(longer.iter().copied().chain([!lit]));
                    lit
                }
            };
            lengths.push((modes[index].1.duration, at_least));
        }
        lengths
    }

    /// The time at which a job leaves its machine: for one of `tanks`, or with its next start.
    fn add_leaving(
        &mut self,
        op: Op,
        mode: ModeId,
        run: Task,
        next: View,
        tanks: &[MachineId],
    ) -> View {
        let leave = self.solver.add_time(0, self.horizon);
        let ways = self.one_of(tanks.len() + 1, run.present);
        self.solver.add_precedence(Edge {
            from: run.start,
            to: leave,
            weight: run.duration,
            guard: run.present,
        });
        self.solver.add_edge(Edge { from: leave, to: next, weight: 0, guard: Lit::TRUE });
        self.solver.add_precedence(Edge { from: next, to: leave, weight: 0, guard: ways[0] });
        self.bypasses.push((op, mode, ways[0]));
        for (&tank, &present) in tanks.iter().zip(&ways[1..]) {
            self.solver.add_precedence(Edge { from: leave, to: next, weight: 0, guard: present });
            let task = Task { start: leave, end: next, end_offset: 0, duration: 0, present };
            self.stays[tank].push(Stay { op, mode: None, task });
        }
        leave
    }

    /// Literals of which exactly one holds if `condition` does, and none otherwise.
    fn one_of(&mut self, count: usize, condition: Lit) -> Vec<Lit> {
        if count == 1 {
            return vec![condition];
        }
        if count == 2 && condition == Lit::TRUE {
            let lit = self.solver.add_boolean();
            return vec![!lit, lit];
        }
        let lits: Vec<Lit> = (0..count).map(|_| self.solver.add_boolean()).collect();
        self.solver.add_clause(lits.iter().copied().chain([!condition]));
        for (index, &lit) in lits.iter().enumerate() {
            self.solver.add_clause([!lit, condition]);
            lits[..index].iter().for_each(|&other| self.solver.add_clause([!lit, !other]));
        }
        lits
    }

    /// From now on, only schedules shorter than `makespan` count.
    pub fn beat(&mut self, makespan: Time) {
        self.solver.require(!Lit::new(self.makespan, makespan));
    }

    /// Makes the search try the choices of `plan` first. `alias` names the operation of the plan
    /// that stands for each of ours.
    pub fn imitate(&mut self, plan: &Plan, alias: impl Fn(Op) -> Op) {
        let mut position = vec![[0; 2]; plan.slots.len()];
        for (machine, sequence) in (0..).map(MachineId).zip(&plan.sequences) {
            for (index, &op) in sequence.iter().enumerate() {
                position[op][usize::from(plan.slots[op].tank == Some(machine))] = index;
            }
        }
        let place = |machine: MachineId, stay: &Stay| {
            let op = alias(stay.op);
            match stay.mode {
                Some(mode) => (plan.slots[op].mode == mode).then_some(position[op][0]),
                None => (plan.slots[op].tank == Some(machine)).then_some(position[op][1]),
            }
        };
        let mut prefer = |lit: Lit, holds: bool| self.solver.prefer(if holds { lit } else { !lit });
        for &Order { machine, first, second, lit } in &self.orders {
            let [first, second] =
                [first, second].map(|index| place(machine, &self.stays[machine][index]));
            prefer(lit, first.is_some() && first < second);
        }
        for (machine, stays) in (0..).map(MachineId).zip(&self.stays) {
            stays.iter().for_each(|stay| prefer(stay.task.present, place(machine, stay).is_some()));
        }
        for &(op, mode, lit) in &self.bypasses {
            let slot = plan.slots[alias(op)];
            prefer(lit, slot.mode == mode && slot.tank.is_none());
        }
    }

    /// Makes the search try random choices first.
    pub fn scramble(&mut self, random: &mut Random) {
        let presences = self.stays.iter().flatten().map(|stay| stay.task.present);
        for lit in self.orders.iter().map(|order| order.lit).chain(presences) {
            self.solver.prefer(if random.one_in(2) { lit } else { !lit });
        }
    }

    /// The solution that the solver has just found.
    pub fn plan(&self, shop: &Shop) -> Plan {
        let solver = &self.solver;
        let ranks = solver.ranks();
        let mut plan = Plan::empty(shop);
        for (machine, stays) in shop.machine_ids().zip(&self.stays) {
            let mut stays: Vec<&Stay> =
                stays.iter().filter(|stay| solver.holds(stay.task.present)).collect();
            stays.sort_by_key(|stay| (solver.least(stay.task.start), ranks[stay.task.start]));
            plan.sequences[machine] = stays.iter().map(|stay| stay.op).collect();
            for &Stay { op, mode, task } in stays {
                let slot = &mut plan.slots[op];
                let Some(mode) = mode else {
                    slot.tank = Some(machine);
                    continue;
                };
                let (start, leave) =
                    (solver.least(task.start), solver.least(task.end) + task.end_offset);
                *slot = Slot { mode, start, leave, ..*slot };
                plan.makespan = plan.makespan.max(leave);
            }
        }
        plan
    }
}
