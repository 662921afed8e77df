//! Keeps the stays on a machine apart, with a literal for the order of each pair, and out of the
//! windows in which it is down.

use rustc_hash::FxHashMap;

use super::{Encoding, Neighbourhood, Order, Stay};
use crate::intervals::{LoadId, MachineId, Op, Time};
use crate::search::constraint::{Calendar, Disjunctive, Interval, Lit, Point};

/// What is known of the order of the stays on one machine.
pub struct Sequence {
    pub machine: MachineId,
    pub stays: Vec<Stay>,
    /// By stay: the first and the last place that it can have. Fixed stays have the odd places.
    places: Vec<(usize, usize)>,
    /// The literals of open pairs. It is only kept where changeovers or cleanings ask again.
    open: Option<FxHashMap<(usize, usize), Lit>>,
}

impl Sequence {
    /// Calls `each` with all pairs of `among` that can follow each other directly. A pair that can
    /// do so either way comes once, with `true`.
    pub fn neighbours(&self, among: &[usize], mut each: impl FnMut(Option<usize>, usize, bool)) {
        let (free, mut fixed): (Vec<usize>, Vec<usize>) =
            among.iter().partition(|&&stay| self.stays[stay].is_free);
        fixed.sort_unstable_by_key(|&stay| self.places[stay]);
        let before = |position: usize| position.checked_sub(1).map(|position| fixed[position]);
        fixed.iter().enumerate().for_each(|(position, &stay)| each(before(position), stay, false));
        for (count, &stay) in free.iter().enumerate() {
            let [from, until] = <[usize; 2]>::from(self.places[stay])
                .map(|place| fixed.partition_point(|&other| self.places[other].0 < place));
            each(before(from), stay, false);
            fixed.get(until).inspect(|&&after| each(Some(stay), after, false));
            for &other in fixed[from..until].iter().chain(&free[..count]) {
                each(Some(stay.min(other)), stay.max(other), true);
            }
        }
    }

    /// Whether `first` comes before `second`, if their places say.
    pub fn known_order(&self, first: usize, second: usize) -> Option<bool> {
        let (first, second) = (self.places[first], self.places[second]);
        (first.1 < second.0 || second.1 < first.0).then_some(first.1 < second.0)
    }
}

impl Encoding<'_> {
    pub(super) fn add_machine(&mut self, id: MachineId, near: Option<&Neighbourhood>) {
        let (machine, stays) = (&self.model.machines[id], self.stays[id].clone());
        if stays.is_empty() {
            return;
        }
        let places = near.map_or_else(|| vec![(0, 0); stays.len()], |near| self.places(id, near));
        let open =
            (!machine.changeovers.is_empty() || machine.wear.is_some()).then(FxHashMap::default);
        let mut sequence = Sequence { machine: id, stays, places, open };
        let (all, mut pairs): (Vec<usize>, _) = ((0..sequence.stays.len()).collect(), Vec::new());
        sequence.neighbours(&all, |first, second, is_open| pairs.push((first, second, is_open)));
        for (first, second, is_open) in pairs {
            if let Some(first) = first.filter(|_| is_open) {
                let [forwards, backwards] = self.orders(&mut sequence, first, second);
                self.separate(&sequence, Some(first), second, forwards);
                self.separate(&sequence, Some(second), first, backwards);
            } else {
                let lit = self.before(&mut sequence, first, second);
                self.separate(&sequence, first, second, lit);
            }
        }
        self.add_changeovers(&mut sequence);
        self.limit_wear(&mut sequence, near.is_none());
        let down = &machine.down[..machine.down.partition_point(|it| it.0 < self.horizon)];
        if !down.is_empty() {
            let intervals = sequence.stays.iter().map(|stay| stay.interval).collect();
            self.solver.add_propagator(Calendar { intervals, closed: machine.down.clone() });
        }
        if near.is_none() {
            self.add_edge_finding(&sequence, down);
        }
    }

    fn places(&self, machine: MachineId, near: &Neighbourhood) -> Vec<(usize, usize)> {
        let (stays, slots) = (&self.stays[machine], &near.solution.slots);
        let entry = |op: Op| self.model.entry(&slots[op], machine);
        let fixed = near.solution.sequences[machine].iter().filter(|&&op| !near.is_free[op]);
        let fixed: Vec<Op> = fixed.copied().collect();
        let place = |stay: &Stay| {
            let is_placed = slots.get(stay.op.index()).is_some_and(|slot| slot.is_present);
            let own = if is_placed { entry(stay.op) } else { near.span.0 };
            let from = fixed.partition_point(|&op| entry(op) < near.span.0.min(own));
            (2 * from, 2 * fixed.partition_point(|&op| entry(op) <= near.span.1.max(own)))
        };
        let mut places: Vec<_> =
            stays.iter().map(|stay| if stay.is_free { place(stay) } else { (0, 0) }).collect();
        for (position, &op) in fixed.iter().enumerate() {
            places[stays.partition_point(|stay| stay.op < op)] =
                (2 * position + 1, 2 * position + 1);
        }
        places
    }

    /// Whether the batch goes from `first` to `second` without a fork or a join.
    pub(super) fn leads_to(&self, first: Op, second: Op) -> bool {
        let goes_on = |op| self.model.steps[self.ops[Op(op)].step].goes_on;
        first < second && (first.0..second.0).all(goes_on)
    }

    /// The literal that both stays happen, `first` before `second`.
    pub(super) fn before(
        &mut self,
        sequence: &mut Sequence,
        first: Option<usize>,
        second: usize,
    ) -> Lit {
        match first {
            Some(first) => self.orders(sequence, first, second)[0],
            None => sequence.stays[second].interval.present,
        }
    }

    /// The same for both orders. One of them holds if both stays happen.
    fn orders(&mut self, sequence: &mut Sequence, a: usize, b: usize) -> [Lit; 2] {
        let [first, second] = [a, b].map(|index| sequence.stays[index]);
        let present = [first.interval.present, second.interval.present];
        if let Some((open, &lit)) =
            sequence.open.as_ref().and_then(|it| Some((it, it.get(&(a, b))?)))
        {
            return [lit, open[&(b, a)]];
        }
        let known = sequence
            .known_order(a, b)
            .or(self.leads_to(first.op, second.op).then_some(true))
            .or(self.leads_to(second.op, first.op).then_some(false));
        let lits = match known {
            _ if first.op == second.op => [Lit::FALSE; 2],
            Some(true) => [self.both(present[0], present[1]), Lit::FALSE],
            Some(false) => [Lit::FALSE, self.both(present[0], present[1])],
            None => {
                let lits = self.add_order(present);
                let count = if lits[1] == !lits[0] { 1 } else { 2 };
                let orders = [(a, b), (b, a)].into_iter().zip(lits).take(count);
                let machine = sequence.machine;
                self.orders.extend(orders.map(|((first, second), lit)| Order {
                    machine,
                    first,
                    second,
                    lit,
                }));
                lits
            }
        };
        sequence
            .open
            .iter_mut()
            .for_each(|open| open.extend([((a, b), lits[0]), ((b, a), lits[1])]));
        lits
    }

    fn add_order(&mut self, present: [Lit; 2]) -> [Lit; 2] {
        let forwards = self.solver.add_boolean();
        if present == [Lit::TRUE; 2] {
            return [forwards, !forwards];
        }
        let backwards = self.solver.add_boolean();
        self.solver.add_clause([!present[0], !present[1], forwards, backwards]);
        self.solver.add_clause([!forwards, !backwards]);
        for order in [forwards, backwards] {
            present.iter().for_each(|&present| self.solver.add_clause([!order, present]));
        }
        [forwards, backwards]
    }

    pub(super) fn load(&self, stay: &Stay) -> Option<LoadId> {
        self.model.steps[self.ops[stay.op].step].load
    }

    /// The literal that `second` is the batch of `first`, which has stayed.
    pub(super) fn continues(
        &self,
        sequence: &Sequence,
        first: Option<usize>,
        second: usize,
    ) -> Lit {
        let second = &sequence.stays[second];
        let is_before = |first: &Stay| first.is_own && first.op.offset(1) == second.op;
        let may_stay = second.is_own && first.is_some_and(|it| is_before(&sequence.stays[it]));
        if may_stay { self.ops[second.op].has_stayed } else { Lit::FALSE }
    }

    /// While `guard` holds, `second` enters after `first` has left, with the least gap that the
    /// changeovers allow.
    pub(super) fn separate(
        &mut self,
        sequence: &Sequence,
        first: Option<usize>,
        second: usize,
        guard: Lit,
    ) {
        let guard = self.both(guard, !self.continues(sequence, first, second));
        let gap = self.least_gap(sequence, first, second);
        self.keep_gap(sequence, first, second, gap, guard);
    }

    pub(super) fn keep_gap(
        &mut self,
        sequence: &Sequence,
        first: Option<usize>,
        second: usize,
        gap: Time,
        guard: Lit,
    ) {
        let enter = sequence.stays[second].interval.start;
        match first {
            Some(first) => {
                self.solver.add_precedence(sequence.stays[first].interval.end + gap, enter, guard)
            }
            None if gap > 0 => self.solver.add_lag(Point::fixed(gap), enter, guard),
            None => {}
        }
    }

    /// Reasons about the machine as a whole, where it has enough stays to gain from that.
    fn add_edge_finding(&mut self, sequence: &Sequence, down: &[(Time, Time)]) {
        let stays = &sequence.stays;
        // A changeover may overlap a window or a cleaning. Otherwise it belongs to the stay after it.
        let counts_changeovers =
            down.is_empty() && !self.model.machines[sequence.machine].changeovers.is_empty();
        let widened = |(index, stay): (usize, &Stay)| {
            let others = (0..stays.len()).filter(|&other| counts_changeovers && other != index);
            let gap =
                others.map(|other| self.least_gap(sequence, Some(other), index)).min().unwrap_or(0);
            let Interval { start, duration, .. } = stay.interval;
            Interval { start: start + -gap, duration: duration + gap, ..stay.interval }
        };
        let windows = down.iter().take(stays.len()).map(|&(from, to)| {
            let (start, end) = (Point::fixed(from), Point::fixed(to));
            Interval { start, end, duration: to - from, present: Lit::TRUE }
        });
        let intervals = stays.iter().enumerate().map(widened).chain(windows);
        let intervals: Vec<_> = intervals.filter(|interval| interval.duration > 0).collect();
        if intervals.len() > 2 {
            self.solver.add_propagator(Disjunctive::new(&intervals));
        }
    }
}
