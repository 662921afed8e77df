//! Learns a clause from a conflict: the first unique implication point, with each bound weakened
//! to what the conflict really needs (Zhang et al. 2001; Feydy and Stuckey 2009).

use super::branching::Branching;
use super::clauses::Clauses;
use super::literal::Lit;
use super::queue::Propagators;
use super::trail::{Cause, Conflict, EventId, ROOT, Trail};
use crate::intervals::Time;

const UNNEEDED: Time = Time::MIN;
/// How far back the reasons of a literal are followed to show it redundant.
const DEEPEST: u32 = 8;

#[derive(Default)]
pub struct Analysis {
    /// The result. Its first literal is implied at `level`, where its second turned false.
    pub clause: Vec<Lit>,
    pub level: u32,
    pub glue: u32,
    pub visited: u64,
    /// By event: how much of its bound the conflict needs.
    needed: Vec<Time>,
    /// The needed events of earlier levels.
    earlier: Vec<EventId>,
    /// By var: the one event that stands for it in the clause.
    kept: Vec<EventId>,
    /// The one literal of the conflict's level that is in the clause.
    point: Lit,
    /// By event: the least bound found not to follow from the clause.
    unexplained: Vec<Time>,
    /// By event: the greatest bound found to follow from the clause.
    explained: Vec<Time>,
    judged: Vec<EventId>,
    reasons: Vec<Lit>,
}

type Explainers<'a> = (&'a Clauses, &'a Propagators);

/// Appends true literals that, before `moment`, imply `lit` by `cause`.
#[inline]
fn explain(
    trail: &Trail,
    (clauses, propagators): Explainers,
    lit: Lit,
    cause: Cause,
    moment: EventId,
    into: &mut Vec<Lit>,
) {
    match cause {
        Cause::Decision => {}
        Cause::Pushed { from, weight, guard } => {
            into.push(Lit::new(from, lit.least - weight));
            if guard != Lit::TRUE {
                into.push(guard);
            }
        }
        Cause::Squeezed { from, to, weight } => {
            // The earliest bound of `to` that will do, which often needs no decision at all.
            let room =
                trail.first_bound(Lit::new(-to, 1 - weight - trail.bound_before(from, moment)));
            into.extend([Lit::new(-to, room), Lit::new(from, 1 - room - weight)]);
        }
        Cause::Clause(id) => {
            let others = clauses.lits(id).iter().filter(|other| other.var != lit.var);
            into.extend(others.map(|&other| !other));
        }
        Cause::Noted { start, end } => into.extend(&trail.notes[start as usize..end as usize]),
        Cause::Deferred { propagator, hint } => {
            propagators.get(propagator).explain(trail, lit, hint, moment, into);
        }
    }
}

impl Analysis {
    /// Fills in the clause. Returns false if the conflict needs no decision: there is no solution.
    pub fn learn(
        &mut self,
        trail: &Trail,
        (clauses, propagators): (&mut Clauses, &Propagators),
        branching: &mut Branching,
        conflict: Conflict,
        now: u64,
    ) -> bool {
        let events = trail.events.len().max(self.needed.len());
        self.needed.resize(events, UNNEEDED);
        self.explained.resize(events, UNNEEDED);
        self.unexplained.resize(events, Time::MAX);
        self.kept.resize(trail.bounds.len(), ROOT);
        self.earlier.clear();

        let opposite = Lit::new(-conflict.lit.var, trail.bounds[-conflict.lit.var]);
        let mut moment = EventId::new(trail.events.len());
        self.reasons.clear();
        self.reasons.push(opposite);
        // Any bound past the opposite one would clash, and the least has the weakest reasons.
        explain(
            trail,
            (clauses, propagators),
            !opposite,
            conflict.cause,
            moment,
            &mut self.reasons,
        );
        if let Cause::Clause(id) = conflict.cause {
            self.reasons[0] = !conflict.lit;
            clauses.touch(id, now);
        }
        let levels = self.reasons.iter().map(|&lit| trail.events[trail.origin(lit)].level);
        let level = levels.max().unwrap_or(0);
        if level == 0 {
            return false;
        }
        let mut open = 0;
        self.point = loop {
            open += self.require_reasons(trail, branching, level);
            moment.0 -= 1;
            while self.needed[moment] == UNNEEDED {
                moment.0 -= 1;
            }
            let event = &trail.events[moment];
            let lit = Lit::new(event.var, std::mem::replace(&mut self.needed[moment], UNNEEDED));
            open -= 1;
            if open == 0 {
                break lit;
            }
            if let Cause::Clause(id) = event.cause {
                clauses.touch(id, now);
            }
            explain(trail, (clauses, propagators), lit, event.cause, moment, &mut self.reasons);
        };
        self.minimise(trail, (clauses, propagators));
        self.finish(trail);
        true
    }

    /// Marks the pending reasons as needed, and counts the new ones at `level`.
    fn require_reasons(&mut self, trail: &Trail, branching: &mut Branching, level: u32) -> usize {
        let mut new = 0;
        self.visited += self.reasons.len() as u64;
        for lit in self.reasons.drain(..) {
            let id = trail.origin(lit);
            if id == ROOT {
                continue;
            }
            if self.needed[id] == UNNEEDED {
                branching.bump(lit);
                if trail.events[id].level == level {
                    new += 1;
                } else {
                    self.earlier.push(id);
                }
            }
            self.needed[id] = self.needed[id].max(lit.least);
        }
        new
    }

    /// Leaves in `kept` the events that the others do not imply.
    fn minimise(&mut self, trail: &Trail, explainers: Explainers) {
        self.earlier.sort_unstable();
        for &id in &self.earlier {
            let var = trail.events[id].var;
            if var != self.point.var {
                self.kept[var] = id;
            }
        }
        // In the order of the trail, so that what was explained once stays explained.
        for index in 0..self.earlier.len() {
            let id = self.earlier[index];
            let lit = Lit::new(trail.events[id].var, self.needed[id]);
            if self.kept[lit.var] == id && self.follows(trail, explainers, lit, id, id, 0) {
                self.kept[lit.var] = ROOT;
                self.explained[id] = lit.least;
                self.judged.push(id);
            }
        }
        for id in self.judged.drain(..) {
            self.explained[id] = UNNEEDED;
            self.unexplained[id] = Time::MAX;
        }
    }

    /// Whether the reasons of `lit`, set by event `id`, follow from the clause before `tested`.
    fn follows(
        &mut self,
        trail: &Trail,
        explainers: Explainers,
        lit: Lit,
        id: EventId,
        tested: EventId,
        depth: u32,
    ) -> bool {
        let cause = trail.events[id].cause;
        if matches!(cause, Cause::Decision) || depth > DEEPEST {
            return false;
        }
        let base = self.reasons.len();
        explain(trail, explainers, lit, cause, id, &mut self.reasons);
        let follows = (base..self.reasons.len()).all(|index| {
            self.visited += 1;
            let reason = self.reasons[index];
            let kept = self.kept[reason.var];
            if (kept < tested && self.needed[kept] >= reason.least)
                || (reason.var == self.point.var && self.point.least >= reason.least)
            {
                return true;
            }
            let origin = trail.origin(reason);
            if origin == ROOT || self.explained[origin] >= reason.least {
                return true;
            }
            if self.unexplained[origin] <= reason.least {
                return false;
            }
            let follows = self.follows(trail, explainers, reason, origin, tested, depth + 1);
            self.judged.push(origin);
            let verdicts = if follows { &mut self.explained } else { &mut self.unexplained };
            verdicts[origin] = reason.least;
            follows
        });
        self.reasons.truncate(base);
        follows
    }

    fn finish(&mut self, trail: &Trail) {
        self.clause.clear();
        self.clause.push(!self.point);
        (self.level, self.glue) = (0, 1);
        let mut last_level = 0;
        for &id in self.earlier.iter().rev() {
            let event = &trail.events[id];
            let least = std::mem::replace(&mut self.needed[id], UNNEEDED);
            if self.kept[event.var] == id {
                self.kept[event.var] = ROOT;
                self.clause.push(!Lit::new(event.var, least));
                self.level = self.level.max(event.level);
                self.glue += u32::from(event.level != last_level);
                last_level = event.level;
            }
        }
    }
}
