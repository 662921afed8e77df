//! Clauses over bound literals, with two watched literals each (Moskewicz et al. 2001).

use super::literal::Lit;
use super::trail::{Cause, ClauseId, Conflict, Propagation, Trail};
use crate::intervals::Time;

#[derive(Clone, Copy)]
struct Header {
    start: u32,
    len: u32,
    /// How many decision levels a learnt clause spans. A clause of the model has 0.
    glue: u32,
    /// The number of the conflict that last used it.
    used: u64,
}

#[derive(Clone, Copy)]
struct Watch {
    /// The bound at which the watched literal turns false.
    trigger: Time,
    /// Another literal of the clause: while it holds, the clause need not be read.
    blocker: Lit,
    clause: ClauseId,
}

#[derive(Default)]
pub struct Clauses {
    headers: Vec<Header>,
    lits: Vec<Lit>,
    watches: Vec<Vec<Watch>>,
    /// Events before this one have been propagated.
    pub head: usize,
    pub learnt: usize,
    pub visited: u64,
}

impl Clauses {
    pub fn grow(&mut self, vars: usize) {
        self.watches.resize_with(vars, Vec::new);
    }

    pub fn lits(&self, id: ClauseId) -> &[Lit] {
        let Header { start, len, .. } = self.headers[id];
        &self.lits[start as usize..(start + len) as usize]
    }

    pub fn size(&self) -> usize {
        self.lits.len()
    }

    pub fn touch(&mut self, id: ClauseId, now: u64) {
        self.headers[id].used = now;
    }

    /// Adds a clause of two or more literals on different vars, and watches the first two.
    pub fn add(&mut self, lits: &[Lit], glue: u32, now: u64) -> ClauseId {
        let clause = ClauseId::new(self.headers.len());
        self.headers.push(Header {
            start: self.lits.len() as u32,
            len: lits.len() as u32,
            glue,
            used: now,
        });
        self.lits.extend(lits);
        self.learnt += usize::from(glue > 0);
        for (watched, blocker) in [(!lits[0], lits[1]), (!lits[1], lits[0])] {
            self.watches[watched.var].push(Watch { trigger: watched.least, blocker, clause });
        }
        clause
    }

    /// Propagates events until one implies something, so that the cheaper edges go first again.
    pub fn propagate(&mut self, trail: &mut Trail) -> Propagation {
        let known = trail.events.len();
        while self.head < known && trail.events.len() == known {
            let event = &trail.events[self.head];
            self.head += 1;
            let (var, value) = (event.var, event.value);
            if value == trail.bounds[var] && !self.watches[var].is_empty() {
                let mut watches = std::mem::take(&mut self.watches[var]);
                let outcome = self.visit(trail, &mut watches, Lit::new(var, value));
                self.watches[var] = watches;
                outcome?;
            }
        }
        Ok(())
    }

    fn visit(&mut self, trail: &mut Trail, watches: &mut Vec<Watch>, fact: Lit) -> Propagation {
        self.visited += watches.len() as u64;
        let mut index = 0;
        while let Some(watch) = watches.get_mut(index) {
            index += 1;
            if (watch.trigger > fact.least) | trail.holds(watch.blocker) {
                continue;
            }
            self.visited += 12;
            let clause = watch.clause;
            let Header { start, len, .. } = self.headers[clause];
            let lits = &mut self.lits[start as usize..(start + len) as usize];
            if lits[0].var == -fact.var {
                lits.swap(0, 1);
            }
            let other = lits[0];
            watch.blocker = other;
            if trail.holds(other) {
                continue;
            }
            if let Some(open) = lits[2..].iter().position(|&lit| !trail.fails(lit)) {
                if trail.holds(lits[open + 2]) {
                    watch.blocker = lits[open + 2];
                    continue;
                }
                lits.swap(1, open + 2);
                let watched = !lits[1];
                self.watches[watched.var].push(Watch {
                    trigger: watched.least,
                    blocker: other,
                    clause,
                });
                index -= 1;
                watches.swap_remove(index);
            } else if trail.fails(other) {
                return Err(Conflict { lit: other, cause: Cause::Clause(clause) });
            } else {
                trail.record(other, Cause::Clause(clause));
            }
        }
        Ok(())
    }

    /// Forgets the less useful half of the learnt clauses, and whatever is settled for good.
    /// Only at a fixed point without decisions.
    pub fn reduce(&mut self, trail: &Trail, now: u64) {
        let staleness = |header: &Header| (now - header.used + 100) * u64::from(header.glue).pow(2);
        let mut scores: Vec<u64> =
            self.headers.iter().filter(|header| header.glue > 0).map(staleness).collect();
        scores.sort_unstable();
        let cutoff = scores.get(scores.len() / 2).copied().unwrap_or(1);
        let (headers, lits) = (std::mem::take(&mut self.headers), std::mem::take(&mut self.lits));
        self.watches.iter_mut().for_each(|watches| *watches = Vec::new());
        self.learnt = 0;
        let mut open = Vec::new();
        for header in headers.iter().filter(|header| staleness(header) < cutoff) {
            let lits = &lits[header.start as usize..(header.start + header.len) as usize];
            if !lits.iter().any(|&lit| trail.holds(lit)) {
                open.clear();
                open.extend(lits.iter().filter(|&&lit| !trail.fails(lit)));
                self.add(&open, header.glue, header.used);
            }
        }
    }
}
