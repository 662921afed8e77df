//! Each operation's times and modes, and how a batch gets from one step to the next.

use smallvec::SmallVec;

use super::{Choice, Encoding, Neighbourhood, Operation, Stay};
use crate::intervals::{Job, MachineId, Mode, ModeId, Op, Presence, Slot, StepId, Time, Way};
use crate::search::constraint::{Interval, Lit, Point};

impl Encoding<'_> {
    pub(super) fn add_jobs(&mut self, near: Option<&Neighbourhood>) {
        let (model, fixed) = (self.model, |op| near.and_then(|near| near.fixed_slot(op)));
        let mut routes = SmallVec::new();
        for (id, job) in (0..).zip(&model.jobs) {
            let mut present = match &job.presence {
                Presence::Always => Lit::TRUE,
                Presence::Optional { .. } => self.solver.add_boolean(),
                Presence::OneOf(jobs) => {
                    if id == jobs.start {
                        routes = self.one_of(jobs.len(), Lit::TRUE);
                    }
                    routes[(id - jobs.start) as usize]
                }
            };
            if let Some(slot) = job.ops().find_map(fixed) {
                self.solver.add_clause([if slot.is_present { present } else { !present }]);
                present = if slot.is_present { Lit::TRUE } else { Lit::FALSE };
            }
            for op in job.ops() {
                self.add_operation(model.ops[op].step, job.release, present, fixed(op));
            }
            for op in job.ops().filter(|_| present != Lit::FALSE) {
                self.connect(op, fixed(op));
            }
            job.ops().for_each(|op| self.add_stays(op, Some(job), fixed(op).is_none()));
        }
    }

    pub(super) fn add_operation(
        &mut self,
        id: StepId,
        release: Time,
        present: Lit,
        fixed: Option<&Slot>,
    ) {
        let allowed = |&(id, _): &(ModeId, &Mode)| {
            present != Lit::FALSE && fixed.is_none_or(|slot| slot.mode == id)
        };
        let modes: SmallVec<[_; 4]> = self.model.steps[id].options().filter(allowed).collect();
        let chosen = self.one_of(modes.len(), present);
        // An absent operation must not run out of room.
        let start = self.solver.add_time(release, self.horizon.max(release));
        let lengths =
            modes.iter().zip(&chosen).map(|((_, mode), &lit)| (mode.shortest.into(), lit));
        let lengths = self.thresholds(lengths, present);
        let varies = modes.iter().any(|(_, mode)| mode.longest > mode.shortest);
        let is_shared = lengths.len() > 1 && modes.iter().all(|(_, mode)| !mode.pools.is_empty());
        let end = (varies || is_shared).then(|| self.solver.add_time(0, self.horizon.max(release)));
        let mut choices = SmallVec::new();
        for (&(id, mode), &chosen) in modes.iter().zip(&chosen) {
            end.inspect(|&end| self.solver.add_lag(end, start + mode.longest, chosen));
            let end = end.filter(|_| mode.longest > mode.shortest).unwrap_or(start + mode.shortest);
            choices.push(Choice {
                id,
                chosen,
                end,
                leave: end,
                ways: [(Way::Store, chosen)].into(),
            });
        }
        if let Some(end) = end {
            for &(length, guard) in &lengths {
                self.solver.add_precedence(start + length as Time, end, guard);
            }
            let longest = modes.iter().map(|(_, mode)| mode.longest).fold(0, Time::max);
            self.solver.add_lag(end, start + longest, present);
        }
        let (enter, has_stayed, modes) = (start, Lit::FALSE, choices);
        self.ops.push(Operation {
            step: id,
            present,
            enter,
            start,
            end,
            has_stayed,
            modes,
            lengths,
        });
    }

    /// If `op` runs, `point` is at least `gap` after its end.
    pub(super) fn after_end(&mut self, op: Op, gap: Time, point: Point) {
        let Operation { start, end, present, ref lengths, .. } = self.ops[op];
        match end {
            Some(end) => self.solver.add_precedence(end + gap, point, present),
            None => lengths.iter().for_each(|&(length, guard)| {
                self.solver.add_precedence(start + length as Time + gap, point, guard);
            }),
        }
    }

    /// Ties `op` to the steps that follow it.
    fn connect(&mut self, op: Op, fixed: Option<&Slot>) {
        let step = self.model.step(op);
        if step.goes_on {
            self.add_ways(op, fixed);
        }
        for lag in &step.before {
            let enter = self.ops[op.offset(lag.offset)].enter;
            self.after_end(op, lag.least, enter);
            for choice in &self.ops[op].modes {
                if let Some(most) = lag.most.or(step.modes[choice.id].max_wait) {
                    self.solver.add_lag(enter, choice.end + most, choice.chosen);
                }
            }
        }
    }

    /// The ways out of `op`, to the next step of its stretch.
    fn add_ways(&mut self, op: Op, fixed: Option<&Slot>) {
        let (next, present) = (op.offset(1), self.ops[op].present);
        let (mut choices, onwards) = (self.ops[op].modes.clone(), self.ops[next].modes.clone());
        let (mut transfers, mut stays) = (SmallVec::<[_; 2]>::new(), SmallVec::<[_; 2]>::new());
        for choice in &mut choices {
            let mode = self.mode(op, choice);
            let ways = fixed.map_or(&mode.ways[..], |slot| std::slice::from_ref(&slot.way));
            choice.ways =
                ways.iter().copied().zip(self.one_of(ways.len(), choice.chosen)).collect();
            let those =
                |encoding: &Self, is_wanted: &dyn Fn(&Mode) -> bool| -> SmallVec<[Lit; 2]> {
                    let wanted = onwards.iter().filter(|it| is_wanted(encoding.mode(next, it)));
                    wanted.map(|it| it.chosen).collect()
                };
            let fitting = those(self, &|onward| onward.filled == mode.filled_after);
            if fitting.len() < onwards.len() {
                self.solver.add_clause(fitting.into_iter().chain([!choice.chosen]));
            }
            let mut stay = Lit::FALSE;
            if let Some(&(Way::Direct, direct)) = choice.ways.last() {
                let returns = self.any(those(self, &|onward| onward.machine == mode.machine));
                stay = self.both(direct, returns);
                if mode.direct_only_stays {
                    self.solver.add_clause([!direct, returns]);
                }
            }
            if stay != Lit::FALSE {
                transfers.push((0, stay));
                stays.push(stay);
            }
            transfers.push((mode.transfer, self.both(choice.chosen, !stay)));
        }
        self.ops[next].has_stayed = self.any(stays);
        let (start, enter) = (self.ops[next].start, self.add_transfer(next, &transfers));
        let mut leaving = None;
        for choice in &mut choices {
            let transfer = self.mode(op, choice).transfer;
            choice.leave = match choice.ways[..] {
                [(Way::Store, _)] => choice.end + transfer,
                [(Way::Direct, _)] => start,
                _ => *leaving.get_or_insert_with(|| self.solver.add_time(0, self.horizon)),
            };
            let is_chosen = Some(choice.leave) == leaving;
            if is_chosen {
                self.solver.add_precedence(choice.end, choice.leave, choice.chosen);
            }
            for &(way, lit) in choice.ways.iter().filter(|_| is_chosen || transfer > 0) {
                if way != Way::Direct {
                    self.solver.add_lag(choice.end + transfer, choice.leave, lit);
                    self.solver.add_precedence(choice.leave, enter, lit);
                } else if is_chosen {
                    self.solver.add_precedence(start, choice.leave, lit);
                }
            }
        }
        leaving.inspect(|&leave| self.solver.add_lag(leave, start, present));
        self.ops[op].modes = choices;
    }

    /// When the batch sets out for `op`. One of `transfers` is the time that it then takes.
    fn add_transfer(&mut self, op: Op, transfers: &[(Time, Lit)]) -> Point {
        let Operation { start, present, .. } = self.ops[op];
        let times = || transfers.iter().map(|&(time, _)| time);
        let (least, most) = (times().min().unwrap_or(0), times().max().unwrap_or(0));
        let enter =
            if least == most { start + -least } else { self.solver.add_time(0, self.horizon) };
        if least < most {
            self.solver.add_precedence(enter + least, start, present);
            self.solver.add_lag(start, enter + most, present);
            for &(time, lit) in transfers {
                self.solver.add_lag(
                    enter + time,
                    start,
                    if time > least { lit } else { Lit::FALSE },
                );
                self.solver.add_lag(
                    start,
                    enter + time,
                    if time < most { lit } else { Lit::FALSE },
                );
            }
        }
        self.ops[op].enter = enter;
        enter
    }

    pub(super) fn add_stays(&mut self, op: Op, job: Option<&Job>, is_free: bool) {
        let Operation { enter, start, .. } = self.ops[op];
        let (next, arrival) =
            (op.offset(1), if enter.var == start.var { -enter.offset } else { 0 });
        for index in 0..self.ops[op].modes.len() {
            let choice = self.ops[op].modes[index].clone();
            let mode = self.mode(op, &choice);
            let run = Interval {
                start,
                end: choice.end,
                duration: mode.shortest,
                present: choice.chosen,
            };
            let add = |encoding: &mut Self, machine: MachineId, interval, is_own| {
                encoding.stays[machine].push(Stay { op, interval, is_own, is_free });
            };
            if let Some(machine) = mode.machine {
                let may_stay = mode.transfer > 0 && self.ops[next].has_stayed != Lit::FALSE;
                let duration = arrival + mode.shortest + if may_stay { 0 } else { mode.transfer };
                add(
                    self,
                    machine,
                    Interval { start: enter, end: choice.leave, duration, ..run },
                    true,
                );
            }
            mode.uses.iter().for_each(|&machine| add(self, machine, run, false));
            for (&machine, job) in mode.fills.iter().zip(job.into_iter().cycle()) {
                let end = self.add_emptying(op, job, machine, choice.chosen);
                add(self, machine, Interval { end, ..run }, false);
            }
            for &(way, present) in &choice.ways {
                if let Way::Tank(tank) = way {
                    let (start, end) = (choice.leave + -mode.transfer, self.ops[next].start);
                    add(
                        self,
                        tank,
                        Interval { start, end, duration: 2 * mode.transfer, present },
                        false,
                    );
                }
            }
        }
    }

    /// When a machine that `op` fills, if `holds` does, is empty again.
    fn add_emptying(&mut self, op: Op, job: &Job, machine: MachineId, mut holds: Lit) -> Point {
        let emptied = self.solver.add_time(0, self.horizon);
        for op in (op.0..job.ops.end).map(Op) {
            let mut keeps = SmallVec::<[Lit; 2]>::new();
            for choice in self.ops[op].modes.clone() {
                let guard = self.both(holds, choice.chosen);
                self.solver.add_precedence(choice.end, emptied, guard);
                keeps.extend(
                    self.mode(op, &choice).filled_after.contains(&machine).then_some(guard),
                );
            }
            holds = self.any(keeps);
            if holds == Lit::FALSE {
                break;
            }
        }
        emptied
    }
}
