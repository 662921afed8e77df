//! The dual of the state equation (Murata 1989), as a linear program.
//!
//! A potential prices each token so that no move lowers the total by more than it costs. The fall
//! from a marking to the goal is then a bound, for every marking and not only the one that it was
//! found for. The solver works in floats, so each answer is made exact and checked again.

use index_vec::IndexVec;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use num_integer::Integer;

use super::Tails;
use crate::net::{Goal, PlaceId, Want};
use crate::search::markings::model::{Cost, Model, Move, NEVER, Time, as_fractions};
use crate::search::markings::space::State;

/// All its numbers but `tail` are over `denominator`.
pub struct Potential {
    denominator: Cost,
    /// For each place the price of a token, and of each step that it has yet to stay.
    prices: IndexVec<PlaceId, (i64, i64)>,
    at_goal: Cost,
    /// The least time that follows all work with a price.
    tail: Time,
}

impl Potential {
    /// What a run from `state` has yet to cost, time included, if that exceeds `known`.
    pub fn beyond(&self, model: &Model, state: &State, known: Cost) -> Option<Cost> {
        let marking = state
            .marking
            .iter()
            .map(|&(place, count)| Cost::from(self.prices[place].0) * Cost::from(count));
        let stays =
            state.tokens.iter().filter(|it| model.places[it.place].release == 0).map(|it| {
                let steps = (it.ready - state.now).saturating_mul(it.count.into());
                Cost::from(self.prices[it.place].1) * Cost::from(steps)
            });
        let fall = marking.chain(stays).fold(-self.at_goal, Cost::saturating_add);
        let tail = model.cost_of_makespan(self.tail);
        let exceeds = fall > 0 && fall > (known - tail).saturating_mul(self.denominator);
        exceeds.then(|| Integer::div_ceil(&fall, &self.denominator) + tail)
    }
}

pub struct Equation<'m> {
    model: &'m Model<'m>,
    /// What the end of a run holds in each place.
    ends: IndexVec<PlaceId, Want>,
    /// For each place, the pools that its tokens hold until they are usable.
    pools: IndexVec<PlaceId, Vec<(usize, i64)>>,
}

impl<'m> Equation<'m> {
    pub fn new(model: &'m Model<'m>, goal: &Goal) -> Self {
        let end = |is_transient| if is_transient { Want::Exactly(0) } else { Want::AtLeast(0) };
        let mut ends: IndexVec<PlaceId, _> =
            model.places.iter().map(|facts| end(facts.is_transient)).collect();
        goal.iter().for_each(|&(place, want)| ends[place] = want);
        let mut pools: IndexVec<PlaceId, _> = model.places.iter().map(|_| Vec::new()).collect();
        for (index, pool) in model.pools.iter().enumerate().filter(|it| it.1.resource.is_some()) {
            for &(place, weight) in pool.weights.iter().filter(|it| model.places[it.0].is_awaited) {
                pools[place].push((index, weight));
            }
        }
        Self { model, ends, pools }
    }

    /// Whether no counts of firings, even fractional ones, lead from the state to the goal.
    pub fn is_unsolvable(&self, state: &State) -> bool {
        let Some((_, prices, _)) = self.solve(state, false) else { return false };
        let is_level = |each: &Move| fall(each, |place| prices[place.index()]) <= 0;
        let above_goal =
            self.model.places.indices().map(|place| {
                Cost::from(prices[place.index()]) * Cost::from(self.excess(state, place))
            });
        self.model.moves.iter().all(is_level) && above_goal.sum::<Cost>() > 0
    }

    /// The potential with the highest bound for the state.
    pub fn potential(&self, state: &State, tails: &Tails) -> Option<Potential> {
        let model = self.model;
        let (denominator, prices, shares) = self.solve(state, true)?;
        let rent = |place: PlaceId| {
            let mut rents =
                self.pools[place].iter().map(|&(pool, weight)| shares[pool].checked_mul(weight));
            rents.try_fold(0_i64, |sum, rent| sum.checked_add(rent?))
        };
        let priced =
            model.places.indices().map(|place| Some((prices[place.index()], rent(place)?)));
        let prices: IndexVec<PlaceId, (i64, i64)> = priced.collect::<Option<_>>()?;
        let mut tail = if model.moves.iter().all(|each| each.cost == 0) { NEVER } else { 0 };
        for (id, each) in model.moves.iter_enumerated() {
            let mut paid = each.cost.saturating_mul(denominator);
            for put in each.puts.iter().filter(|put| put.delay > 0 && prices[put.place].1 > 0) {
                let steps = put.delay.saturating_mul(put.count.into());
                paid = paid.saturating_add(Cost::from(prices[put.place].1) * Cost::from(steps));
                tail = tail.min(tails.moves[id].tail - put.delay);
            }
            (fall(each, |place| prices[place].0) <= paid).then_some(())?;
        }
        let rents = model
            .pools
            .iter()
            .zip(&shares)
            .map(|(pool, &share)| Cost::from(pool.capacity) * Cost::from(share));
        let at_goal = (prices.iter().zip(&self.ends))
            .map(|(price, &want)| Cost::from(price.0) * Cost::from(wanted(want)))
            .sum();
        (rents.sum::<Cost>() <= model.time_price.saturating_mul(denominator)).then_some(Potential {
            denominator,
            prices,
            at_goal,
            tail: tail % NEVER,
        })
    }

    fn excess(&self, state: &State, place: PlaceId) -> i64 {
        i64::from(state.count(place)) - i64::from(wanted(self.ends[place]))
    }

    /// A denominator, the price of each place, and each pool's share of the price of time.
    fn solve(&self, state: &State, with_costs: bool) -> Option<(Cost, Vec<i64>, Vec<i64>)> {
        let model = self.model;
        let limit = if with_costs { f64::INFINITY } else { 1.0 };
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let price = |(place, want): (PlaceId, &Want)| {
            let most = if matches!(want, Want::Exactly(_)) { limit } else { 0.0 };
            problem.add_var(self.excess(state, place) as f64, (-limit, most))
        };
        let prices: Vec<Variable> = self.ends.iter_enumerated().map(price).collect();
        let most = if with_costs { f64::INFINITY } else { 0.0 };
        let mut busy = vec![0.0; model.pools.len()];
        for tokens in &state.tokens {
            let steps = (tokens.ready - state.now) as f64 * f64::from(tokens.count);
            self.pools[tokens.place].iter().for_each(|&(pool, by)| busy[pool] += steps * by as f64);
        }
        let shares: Vec<Variable> =
            busy.iter().map(|&it| problem.add_var(it, (0.0, most))).collect();
        let rents =
            shares.iter().zip(&model.pools).map(|(&share, pool)| (share, pool.capacity as f64));
        problem.add_constraint(
            rents.collect::<Vec<_>>(),
            ComparisonOp::Le,
            model.time_price as f64,
        );
        for each in &model.moves {
            let falls =
                each.effect().into_iter().map(|(place, by)| (prices[place.index()], -by as f64));
            let work = self.work(each).into_iter().zip(&shares).filter(|it| it.0 > 0.0);
            let terms: Vec<_> = falls.chain(work.map(|(work, &share)| (share, -work))).collect();
            let cost = if with_costs { each.cost as f64 } else { 0.0 };
            problem.add_constraint(terms, ComparisonOp::Le, cost);
        }
        let solution = problem.solve().ok()?.into_solution().ok()?;
        let values: Vec<f64> =
            prices.iter().chain(&shares).map(|&it| solution.var_value(it)).collect();
        let (denominator, mut prices) = as_fractions(&values)?;
        let shares = prices.split_off(self.ends.len());
        let has_right_sign =
            |(&price, want): (&i64, &Want)| price <= 0 || matches!(want, Want::Exactly(_));
        (shares.iter().all(|&share| share >= 0)
            && prices.iter().zip(&self.ends).all(has_right_sign))
        .then_some((denominator.into(), prices, shares))
    }

    /// For each pool, members times time.
    fn work(&self, each: &Move) -> Vec<f64> {
        let mut work = vec![0.0; self.model.pools.len()];
        for put in &each.puts {
            for &(pool, weight) in &self.pools[put.place] {
                work[pool] += put.delay as f64 * f64::from(put.count) * weight as f64;
            }
        }
        work
    }

    /// Whether no whole counts of firings, even negative ones, give the exact wants of the goal.
    pub fn is_off_lattice(&self, state: &State) -> Option<bool> {
        let is_exact = |&place: &PlaceId| matches!(self.ends[place], Want::Exactly(_));
        let places: Vec<PlaceId> = self.ends.indices().filter(is_exact).collect();
        let column = |each: &Move| -> Vec<Cost> {
            places.iter().map(|&place| fall(each, |other| i64::from(other == place))).collect()
        };
        let mut columns: Vec<Vec<Cost>> = self.model.moves.iter().map(column).collect();
        let mut rest: Vec<Cost> = places.iter().map(|&it| self.excess(state, it).into()).collect();
        for row in 0..places.len() {
            // Euclid's algorithm on whole columns leaves one that has an entry in this row.
            let mut pivot = vec![0; places.len()];
            for column in &mut columns {
                while column[row] != 0 {
                    reduce(&mut pivot, column, row)?;
                    std::mem::swap(&mut pivot, column);
                }
            }
            reduce(&mut rest, &pivot, row)?;
            if rest[row] != 0 {
                return Some(true);
            }
        }
        Some(false)
    }
}

/// Subtracts as many times `by` as fit in the given row. `None` on overflow.
fn reduce(column: &mut [Cost], by: &[Cost], row: usize) -> Option<()> {
    let times = column[row].checked_div(by[row]).unwrap_or(0);
    for (entry, other) in column.iter_mut().zip(by).skip(row).filter(|_| times != 0) {
        *entry = entry.checked_sub(other.checked_mul(times)?)?;
    }
    Some(())
}

fn wanted(want: Want) -> u32 {
    let (Want::Exactly(tokens) | Want::AtLeast(tokens)) = want;
    tokens
}

/// How much a move lowers the total price of all tokens.
fn fall(each: &Move, price: impl Fn(PlaceId) -> i64) -> Cost {
    let worth = |place, count: u32| Cost::from(price(place)) * Cost::from(count);
    let taken: Cost = each.takes.iter().map(|take| worth(take.place, take.count)).sum();
    taken - each.puts.iter().map(|put| worth(put.place, put.count)).sum::<Cost>()
}
