//! Changeovers, exactly. They bind only direct neighbours, and a detour through other jobs may be
//! quicker. So each pair keeps the quickest gap. Where that is not the whole truth, or changeovers
//! have a price, each stay also chooses the one directly before it.

use super::Encoding;
use super::logic::increments;
use super::machines::Sequence;
use crate::intervals::{Changeovers, Cost, Time};
use crate::search::constraint::Lit;

impl Encoding<'_> {
    fn gap(
        &self,
        table: &Changeovers,
        sequence: &Sequence,
        first: Option<usize>,
        second: usize,
    ) -> Time {
        let load = |stay: usize| self.load(&sequence.stays[stay]);
        match (first.map(load), load(second)) {
            _ if table.is_empty() => 0,
            (Some(None), _) | (_, None) => 0,
            (from, Some(to)) => table.between(from.flatten(), to),
        }
    }

    pub(super) fn least_gap(
        &self,
        sequence: &Sequence,
        first: Option<usize>,
        second: usize,
    ) -> Time {
        let machine = &self.model.machines[sequence.machine];
        self.gap(
            machine.shortcuts.as_ref().unwrap_or(&machine.changeovers),
            sequence,
            first,
            second,
        )
    }

    pub(super) fn add_changeovers(&mut self, sequence: &mut Sequence) {
        let (machine, count) = (&self.model.machines[sequence.machine], sequence.stays.len());
        let loaded: Vec<usize> =
            (0..count).filter(|&it| self.load(&sequence.stays[it]).is_some()).collect();
        let needs_neighbours = machine.shortcuts.is_some() || self.model.changeover_weight > 0;
        if machine.changeovers.is_empty() || (!needs_neighbours && loaded.len() == count) {
            return;
        }
        let mut pairs = Vec::new();
        sequence.neighbours(&loaded, |first, second, is_open| {
            pairs.push((first, second));
            pairs.extend(first.filter(|_| is_open).map(|first| (Some(second), first)));
        });
        // By stay: the changeover into it from each that it can follow, and who can follow it.
        // Last comes the beginning of time.
        let (mut into, mut from) = (vec![Vec::new(); count], vec![Vec::new(); count + 1]);
        for (first, second) in pairs {
            let before = self.before(sequence, first, second);
            if !needs_neighbours {
                // Cleanings between them have hidden that they are neighbours.
                self.separate(sequence, first, second, before);
                continue;
            }
            let continues = self.continues(sequence, first, second);
            let time = self.gap(&machine.changeovers, sequence, first, second);
            for (time, condition) in [(time, !continues), (0, continues)] {
                if before != Lit::FALSE && condition != Lit::FALSE {
                    let follows = self.solver.add_consequence();
                    self.solver.add_clause([!follows, before]);
                    self.solver.add_clause([!follows, condition]);
                    if time > 0 {
                        self.keep_gap(sequence, first, second, time, follows);
                    }
                    into[second].push((Cost::from(time) * self.model.changeover_weight, follows));
                    from[first.unwrap_or(count)].push(follows);
                }
            }
        }
        // In the order of the machine, the first can only follow the beginning, which leaves the
        // second only the first, and so on.
        for stay in loaded.into_iter().filter(|_| needs_neighbours) {
            let present = sequence.stays[stay].interval.present;
            let follows: Vec<Lit> = into[stay].iter().map(|&(_, lit)| lit).collect();
            self.exactly_one(&follows, present);
            let costs = self.thresholds(into[stay].iter().copied(), present);
            self.costs.extend(increments(&costs));
        }
        from.iter().for_each(|followers| self.at_most(1, followers));
    }
}
