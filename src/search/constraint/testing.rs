//! Holds a propagator and its explanations to enumeration, on seeded tiny domains.

use itertools::Itertools;

use super::literal::{Interval, Lit, Point, Var};
use super::propagator::Propagator;
use super::trail::{Cause, EventId, Trail};
use crate::intervals::Time;
use crate::search::random::Random;

/// One value for each variable.
pub struct Values(Vec<Time>);

impl Values {
    pub fn at(&self, point: Point) -> Time {
        point.var.sign() * self.0[point.var.variable()] + point.offset
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.at(Point { var: lit.var, offset: 0 }) >= lit.least
    }

    pub fn covers(&self, interval: &Interval, time: Time) -> bool {
        self.holds(interval.present)
            && (self.at(interval.start)..self.at(interval.end)).contains(&time)
    }
}

pub struct Case {
    random: Random,
    trail: Trail,
    intervals: Vec<Interval>,
}

impl Case {
    pub fn below(&mut self, limit: Time) -> Time {
        self.random.below(limit as usize) as Time
    }

    pub fn time(&mut self) -> Point {
        let (least, width) = (self.below(3), self.below(5));
        Point { var: self.trail.add_variable(least, least + width), offset: self.below(2) }
    }

    pub fn presence(&mut self) -> Lit {
        if self.random.one_in(3) { Lit::new(self.trail.add_variable(0, 1), 1) } else { Lit::TRUE }
    }

    /// Some are optional, and some have an end of their own.
    pub fn interval(&mut self) -> Interval {
        let (start, duration, present) = (self.time(), 1 + self.below(3), self.presence());
        let end = duration + if self.random.one_in(5) { 1 } else { 0 };
        let end = if end > duration { self.time() + end } else { start + end };
        self.intervals.push(Interval { start, end, duration, present });
        Interval { start, end, duration, present }
    }

    fn is_well_formed(&self, values: &Values) -> bool {
        self.intervals.iter().all(|it| values.at(it.start) + it.duration <= values.at(it.end))
    }

    fn domains(&self) -> impl Iterator<Item = std::ops::RangeInclusive<Time>> {
        self.trail.bounds.chunks(2).map(|bounds| bounds[0]..=-bounds[1])
    }

    /// Runs `propagator` to its fixed point, and counts its inferences. `None` at a
    /// conflict.
    fn propagate(
        &mut self,
        propagator: &mut impl Propagator,
        solutions: &[Values],
        count: &mut usize,
    ) -> Option<()> {
        loop {
            let (known, outcome) = (self.trail.events.len(), propagator.propagate(&mut self.trail));
            let trail = &self.trail;
            let inferred = (known..trail.events.len()).flat_map(|id| {
                let event = trail.events[id];
                let bounds = event.old_value + 1..=event.value;
                bounds.map(move |least| (Lit::new(event.var, least), event.cause, EventId::new(id)))
            });
            for (lit, cause, moment) in
                inferred.chain(outcome.err().map(|it| (it.lit, it.cause, trail.now())))
            {
                let mut reason = Vec::new();
                match cause {
                    Cause::Noted { start, end } => {
                        reason.extend(&trail.notes[start as usize..end as usize])
                    }
                    Cause::Deferred { hint, .. } => {
                        propagator.explain(trail, lit, hint, moment, &mut reason)
                    }
                    _ => panic!("a propagator has no other causes"),
                }
                assert!(reason.iter().all(|&it| trail.held_before(it, moment)), "{reason:?}");
                let refutes =
                    |it: &Values| reason.iter().all(|&lit| it.holds(lit)) && !it.holds(lit);
                assert!(!solutions.iter().any(refutes), "{reason:?} does not imply {lit:?}");
                *count += 1;
            }
            outcome.ok()?;
            if trail.events.len() == known {
                return Some(());
            }
        }
    }
}

/// `make` builds a propagator, with the rule that it stands for. Along random decisions, each
/// inference must follow from its explanation, and the lower bounds must obey the rule whenever the
/// propagator has no objection.
pub fn check<P: Propagator, R: Fn(&Values) -> bool>(make: impl Fn(&mut Case) -> (P, R)) {
    let mut inferences = 0;
    for seed in crate::testing::oracle::seeds(400) {
        let mut case =
            Case { random: Random::new(seed), trail: Trail::new(), intervals: Vec::new() };
        let (mut propagator, rule) = make(&mut case);
        let all = case.domains().multi_cartesian_product().map(Values);
        let solutions: Vec<Values> = all.filter(|it| case.is_well_formed(it) && rule(it)).collect();
        let is_possible = case.propagate(&mut propagator, &solutions, &mut inferences).is_some();
        for _ in (0..10).filter(|_| is_possible) {
            case.trail.backtrack(0, |_| {});
            while case.propagate(&mut propagator, &solutions, &mut inferences).is_some() {
                let (trail, least) =
                    (&case.trail, Values(case.domains().map(|it| *it.start()).collect()));
                let open: Vec<_> =
                    case.domains().enumerate().filter(|(_, it)| it.start() < it.end()).collect();
                let are_set = open.iter().all(|(_, domain)| *domain != (0..=1));
                if are_set && !propagator.is_redundant() && case.is_well_formed(&least) {
                    let objection = propagator.violation(trail, &least.0);
                    assert!(objection.is_some() || rule(&least), "seed {seed}");
                    assert!(
                        objection.is_none_or(|(_, lit)| !trail.holds(lit) && !trail.fails(lit))
                    );
                }
                let Some((variable, domain)) = open.get(case.random.below(open.len().max(1)))
                else {
                    break;
                };
                let split = domain.start() + 1 + case.below(domain.end() - domain.start());
                let lit = Lit::new(Var::new(2 * variable), split);
                case.trail.decide(if case.random.one_in(2) { lit } else { !lit });
            }
        }
    }
    assert!(inferences > 500, "only {inferences} inferences were put to the test");
}
