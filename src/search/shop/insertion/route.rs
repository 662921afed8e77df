//! Finds an early way for one more job through the free windows, without moving any other.

use std::cmp::Reverse;

use super::timetable::{Booking, Timetable, Window};
use crate::search::shop::ids::{JobId, MachineId, ModeId, Op};
use crate::search::shop::method::Work;
use crate::search::shop::model::{FOREVER, Mode, Shop, Time};
use crate::search::shop::plan::Slot;

/// How many windows back from the end a job may go on each machine.
const DEPTH: usize = 40;
/// How many dead ends a job may meet before it goes behind all others.
const DEAD_ENDS: usize = 300;
/// How many tanks after a machine are tried, and how many windows after each.
const TANKS: usize = 16;
const WINDOWS_BY_TANK: usize = 2;

/// An operation in a window, which the steps before allow to start from `earliest` to `latest`.
#[derive(Clone, Copy)]
struct Leg {
    op: Op,
    id: ModeId,
    mode: Mode,
    window: Window,
    earliest: Time,
    latest: Time,
    /// The tank that the job comes from.
    tank: Option<(MachineId, Window)>,
}

#[derive(Default)]
pub struct Router {
    path: Vec<Leg>,
    open: Vec<Leg>,
    /// By step: the legs already tried.
    tried: Vec<Vec<Leg>>,
    pub work: Work,
}

impl Router {
    /// Books `job`. That fails only if its changeovers to itself outlast its waits.
    pub fn place(&mut self, shop: &Shop, table: &mut Timetable, job: JobId) -> bool {
        [DEPTH, 0].into_iter().any(|depth| self.search(shop, table, job, depth))
    }

    fn search(&mut self, shop: &Shop, table: &mut Timetable, job: JobId, depth: usize) -> bool {
        let job = &shop.jobs[job];
        self.tried.resize_with(self.tried.len().max(job.ops().len()), Vec::new);
        self.tried[..job.ops().len()].iter_mut().for_each(Vec::clear);
        self.path.clear();
        self.open.clear();
        self.push_legs(shop, table, job.first, (job.release, FOREVER), None, depth);
        self.sort_from(0);
        for _ in 0..DEAD_ENDS + job.ops().len() {
            let Some(leg) = self.open.pop() else { break };
            let step = leg.op.index() - job.first.index();
            let covers = |old: &Leg| {
                (old.id, old.window.index) == (leg.id, leg.window.index)
                    && old.earliest <= leg.earliest
                    && leg.latest <= old.latest
            };
            self.work += 30 + self.tried[step].len() as Work;
            if self.tried[step].iter().any(covers) {
                continue;
            }
            self.tried[step].push(leg);
            self.path.truncate(step);
            self.path.push(leg);
            match shop.ops[leg.op].next {
                Some(next) => self.extend(shop, table, leg, next, depth),
                None if self.book(shop, table) => return true,
                None => {}
            }
        }
        false
    }

    fn extend(&mut self, shop: &Shop, table: &Timetable, leg: Leg, next: Op, depth: usize) {
        let known = self.open.len();
        let ready = leg.earliest + leg.mode.duration;
        let spoils = leg
            .mode
            .max_wait
            .map_or(FOREVER, |wait| FOREVER.min(leg.latest + leg.mode.duration + wait));
        let tanks = shop.tanks_after(leg.op, leg.mode.machine);
        for &tank in tanks.unwrap_or_default().iter().take(TANKS) {
            let windows = table.windows(shop, tank, leg.op, ready, depth);
            let reachable = windows.take_while(|window| window.opens <= leg.window.last_move);
            for window in reachable
                .filter(|window| window.opens.max(ready) <= window.last_move)
                .take(WINDOWS_BY_TANK)
            {
                let span = (ready.max(window.opens), spoils.min(window.last_move));
                self.push_legs(shop, table, next, span, Some((tank, window)), depth);
            }
        }
        let must_move = if tanks.is_some() { leg.window.last_move } else { FOREVER };
        self.push_legs(shop, table, next, (ready, spoils.min(must_move)), None, depth);
        self.sort_from(known);
    }

    /// Puts the leg that ends first on top.
    fn sort_from(&mut self, first: usize) {
        self.open[first..].sort_by_key(|leg| Reverse(leg.earliest + leg.mode.duration));
    }

    fn push_legs(
        &mut self,
        shop: &Shop,
        table: &Timetable,
        op: Op,
        (from, until): (Time, Time),
        tank: Option<(MachineId, Window)>,
        depth: usize,
    ) {
        for (id, mode) in shop.ops[op].options() {
            let must_move = mode.duration == 0 || shop.tanks_after(op, mode.machine).is_some();
            let limit = if tank.is_some() { self.open.len() + WINDOWS_BY_TANK } else { usize::MAX };
            self.work += 20;
            for window in table.windows(shop, mode.machine, op, from + mode.duration, depth) {
                self.work += 8;
                if window.index > 0 && table.bookings[mode.machine][window.index - 1].exit > until
                    || self.open.len() >= limit
                {
                    break;
                }
                let earliest =
                    from.max(window.opens).max(self.own_changeover(shop, op, mode.machine, window));
                let latest = until
                    .min(if must_move { window.last_move } else { window.closes } - mode.duration);
                if earliest <= latest {
                    self.open.push(Leg { op, id, mode, window, earliest, latest, tank });
                }
            }
        }
    }

    /// The step of the path so far that `op` would directly follow in `window`, after a changeover.
    fn own_visit(
        path: &[Leg],
        shop: &Shop,
        op: Op,
        machine: MachineId,
        window: Window,
    ) -> Option<(usize, Time)> {
        if shop.changeover(machine, Some(op), op) == 0 {
            return None;
        }
        let step = path
            .iter()
            .rposition(|leg| leg.mode.machine == machine && leg.window.index == window.index)?;
        Some((step, shop.changeover(machine, Some(path[step].op), op))).filter(|&(_, gap)| gap > 0)
    }

    fn own_changeover(&self, shop: &Shop, op: Op, machine: MachineId, window: Window) -> Time {
        Self::own_visit(&self.path, shop, op, machine, window).map_or(0, |(step, gap)| {
            let leg = &self.path[step];
            let blocks = shop.tanks_after(leg.op, machine).is_some();
            gap + if blocks {
                self.path[step + 1].earliest
            } else {
                leg.earliest + leg.mode.duration
            }
        })
    }

    /// Fixes the times of the complete path, from its end backwards, and books them if they hold.
    fn book(&mut self, shop: &Shop, table: &mut Timetable) -> bool {
        let mut later: Option<(Time, &Leg)> = None;
        for leg in self.path.iter().rev() {
            let fresh_from = later
                .zip(leg.mode.max_wait)
                .map_or(0, |((next, _), wait)| next - wait - leg.mode.duration);
            let start = leg.earliest.max(fresh_from);
            let tank = later.and_then(|(_, next)| next.tank);
            let leave = match (tank, later) {
                (Some((_, window)), _) => window.opens.max(start + leg.mode.duration),
                (None, Some((next, _))) if shop.tanks_after(leg.op, leg.mode.machine).is_some() => {
                    next
                }
                _ => start + leg.mode.duration,
            };
            table.slots[leg.op] =
                Slot { mode: leg.id, start, leave, tank: tank.map(|(tank, _)| tank) };
            later = Some((start, leg));
        }
        let is_clean = |(step, leg): (usize, &Leg)| {
            let own =
                Self::own_visit(&self.path[..step], shop, leg.op, leg.mode.machine, leg.window);
            own.is_none_or(|(before, gap)| {
                table.slots[self.path[before].op].leave + gap <= table.slots[leg.op].start
            })
        };
        if !self.path.iter().enumerate().all(is_clean) {
            return false;
        }
        for leg in self.path.iter().rev() {
            let Slot { start, leave, .. } = table.slots[leg.op];
            table.bookings[leg.mode.machine]
                .insert(leg.window.index, Booking { op: leg.op, entry: start, exit: leave });
            if let Some(((tank, window), op)) = leg.tank.zip(shop.ops[leg.op].previous) {
                table.bookings[tank].insert(
                    window.index,
                    Booking { op, entry: table.slots[op].leave, exit: start },
                );
            }
            table.makespan = table.makespan.max(leave);
        }
        true
    }
}
