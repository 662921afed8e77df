//! One linear constraint: the costs of the options chosen are at most a multiple of a time.

use super::literal::{Lit, View};
use super::trail::{Cause, Propagation, Trail};
use crate::search::shop::model::Time;

/// What an option costs, and the literal that it is chosen.
type Offer = (i64, Lit);

#[derive(Default)]
pub struct Workload {
    /// One option of each is chosen. They are sorted by cost, and the first costs nothing.
    choices: Vec<Vec<Offer>>,
    fixed: i64,
    rate: i64,
    limit: View,
    /// By view: whether a new bound may imply something here.
    is_read: Vec<bool>,
    /// The choices whose cheapest options are gone: what the next costs, and its place.
    raised: Vec<(i64, usize, usize)>,
    /// Events before this one have been propagated.
    pub head: usize,
    pub visited: u64,
}

impl Workload {
    /// `fixed` and one cost from each of `choices` add up to at most `rate` times `limit`.
    pub fn new(mut choices: Vec<Vec<Offer>>, mut fixed: i64, rate: i64, limit: View) -> Self {
        for options in &mut choices {
            options.sort_by_key(|&(cost, _)| cost);
            let least = options[0].0;
            fixed += least;
            options.iter_mut().for_each(|(cost, _)| *cost -= least);
        }
        choices.retain(|options| options.iter().any(|&(cost, _)| cost > 0));
        let mut is_read = Vec::new();
        for view in choices.iter().flatten().map(|(_, lit)| -lit.view).chain([-limit]) {
            is_read.resize(is_read.len().max(view.index() + 1), false);
            is_read[view] = true;
        }
        Self { choices, fixed, rate, limit, is_read, ..Self::default() }
    }

    pub fn propagate(&mut self, trail: &mut Trail) -> Propagation {
        if self.choices.is_empty() {
            return Ok(());
        }
        let news = &trail.events[std::mem::replace(&mut self.head, trail.events.len())..];
        if !news.iter().any(|event| self.is_read.get(event.view.index()) == Some(&true)) {
            return Ok(());
        }
        self.visited += 4 * self.choices.len() as u64;
        let most: Time = -trail.bounds[-self.limit];
        let mut slack = self.rate * i64::from(most) - self.fixed;
        self.raised.clear();
        for (choice, options) in self.choices.iter().enumerate() {
            let place = cheapest_left(trail, options);
            if options[place].0 > 0 {
                self.raised.push((options[place].0, choice, place));
                slack -= options[place].0;
            }
        }
        if slack < 0 {
            let cause = self.explain(trail, -slack, None);
            return trail.set(Lit::FALSE, cause);
        }
        for choice in 0..self.choices.len() {
            let paid = self.choices[choice][cheapest_left(trail, &self.choices[choice])].0;
            for place in (0..self.choices[choice].len()).rev() {
                let (cost, lit) = self.choices[choice][place];
                if cost - paid <= slack {
                    break;
                }
                if !trail.fails(lit) {
                    let cause = self.explain(trail, cost - paid - slack, Some(choice));
                    trail.set(!lit, cause)?;
                }
            }
        }
        Ok(())
    }

    /// Why the costs are over the limit, which they are by `excess`. The cheapest reasons are
    /// left out while some excess remains, and so is the choice `at_stake`.
    fn explain(&mut self, trail: &mut Trail, mut excess: i64, at_stake: Option<usize>) -> Cause {
        self.raised.sort_unstable();
        self.visited += 3 * self.raised.len() as u64;
        let others = self.raised.iter().filter(|&&(_, choice, _)| Some(choice) != at_stake);
        let needed = others.skip_while(|(cost, ..)| {
            excess -= cost;
            excess > 0
        });
        let gone = needed.flat_map(|&(_, choice, place)| &self.choices[choice][..place]);
        let limit = Lit::new(-self.limit, trail.bounds[-self.limit]);
        trail.note(gone.map(|&(_, lit)| !lit).chain([limit]))
    }
}

fn cheapest_left(trail: &Trail, options: &[Offer]) -> usize {
    options.iter().position(|&(_, lit)| !trail.fails(lit)).unwrap_or(0)
}
