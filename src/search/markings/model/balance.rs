//! What the balance of materials implies: stores that cannot fill, and stocks that must run out.
//!
//! Each fact rests on weights for the places whose total no move raises. A linear program finds
//! them in floats, so they are made exact and checked again.

use index_vec::IndexVec;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use super::fractions::as_fractions;
use super::{Cost, Model, Move};
use crate::net::{PlaceId, Role, Want};

/// The sizes of all the programs for one kind of fact add up to no more than this.
const MOST_EFFORT: usize = 2000;
const LARGEST_MODEL: usize = 600;

type Weights = IndexVec<PlaceId, Cost>;

impl Model<'_> {
    /// Drops each capacity that all deliveries together cannot reach, and with it the need for
    /// them to be on time.
    pub(super) fn drop_idle_capacities(&mut self) {
        let rooms = self.net.places.indices().filter(|&place| self.is_room(place));
        let affordable =
            if self.size() > LARGEST_MODEL { 0 } else { MOST_EFFORT / self.size().max(1) };
        let idle: Vec<PlaceId> =
            rooms.take(affordable).filter(|&it| self.never_fills(it)).collect();
        if idle.is_empty() {
            return;
        }
        let is_idle_store = |each: &Move| each.takes.iter().any(|take| idle.contains(&take.place));
        let (stores, others): (Vec<Move>, _) = self.moves.drain(..).partition(is_idle_store);
        self.moves = IndexVec::from_vec(others);
        for each in &mut self.moves {
            each.puts.retain(|put| {
                let store = stores.iter().find(|store| store.takes[0].place == put.place);
                each.firings.extend(store.map(|store| (store.firings[0].0, put.delay)));
                store.is_none() && !idle.contains(&put.place)
            });
        }
        idle.iter().for_each(|&room| self.places[room].initial = 0);
        self.link();
    }

    fn is_room(&self, place: PlaceId) -> bool {
        self.net.places.get(place).is_some_and(|place| matches!(place.role, Role::Room(_)))
    }

    fn never_fills(&self, room: PlaceId) -> bool {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let weight = |place: PlaceId| {
            let most = if self.is_room(place) { 0.0 } else { f64::INFINITY };
            problem.add_var(self.places[place].initial.into(), (0.0, most))
        };
        let variables: Vec<Variable> = self.places.indices().map(weight).collect();
        let claim =
            |each: &Move| each.takes.iter().find(|it| it.place == room).map_or(0, |it| it.count);
        self.weigh(problem, &variables, claim).is_some_and(|(scale, weights)| {
            let total =
                self.places.iter().zip(&weights).map(|(facts, it)| it * Cost::from(facts.initial));
            weights.iter_enumerated().all(|(at, &it)| it == 0 || (it > 0 && !self.is_room(at)))
                && total.sum::<Cost>() <= scale * Cost::from(self.places[room].initial)
        })
    }

    /// The model in which the stocks that the demands use up are known to end empty, if there are
    /// any. Their tokens then count in the bounds as batches do.
    pub fn with_exhausted_stocks(&self) -> Option<Self> {
        let [goal] = self.goals.as_slice() else { return None };
        let has_demand = goal.iter().any(|it| matches!(it.1, Want::AtLeast(1..)));
        (has_demand && self.size() <= LARGEST_MODEL).then_some(())?;
        let mut wanted: IndexVec<PlaceId, u32> = self.places.iter().map(|_| 0).collect();
        for &(place, Want::Exactly(tokens) | Want::AtLeast(tokens)) in goal {
            wanted[place] = tokens;
        }
        let excess =
            |place: PlaceId| i64::from(self.places[place].initial) - i64::from(wanted[place]);
        let is_open = |place: &PlaceId| wanted[*place] == 0 && !self.places[*place].is_transient;

        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let variables: Vec<Variable> =
            self.places.iter().map(|_| problem.add_var(0.0, (0.0, f64::INFINITY))).collect();
        for place in self.places.indices().filter(is_open) {
            let counted = problem.add_var(1.0, (0.0, 1.0));
            let terms = [(counted, 1.0), (variables[place.index()], -1.0)];
            problem.add_constraint(terms, ComparisonOp::Le, 0.0);
        }
        let spare = self.places.indices().map(|it| (variables[it.index()], excess(it) as f64));
        problem.add_constraint(spare.collect::<Vec<_>>(), ComparisonOp::Le, 0.0);
        let (_, weights) = self.weigh(problem, &variables, |_| 0)?;

        let spare = weights.iter_enumerated().map(|(place, it)| it * Cost::from(excess(place)));
        (weights.iter().all(|&it| it >= 0) && spare.sum::<Cost>() <= 0).then_some(())?;
        let is_exhausted =
            |place: &PlaceId| weights[*place] > 0 && self.places[*place].lateness.is_none();
        let mut exhausted = self.places.indices().filter(is_open).filter(is_exhausted).peekable();
        exhausted.peek()?;
        let mut model = self.clone();
        for place in exhausted {
            (model.places[place].is_transient, model.places[place].is_awaited) = (true, true);
        }
        model.derive_facts();
        Some(model)
    }

    /// Solves for weights whose total each move lowers by its `claim`. They are over the scale.
    fn weigh(
        &self,
        mut problem: Problem,
        variables: &[Variable],
        claim: impl Fn(&Move) -> u32,
    ) -> Option<(Cost, Weights)> {
        for each in &self.moves {
            let terms =
                each.effect().into_iter().map(|(at, by)| (variables[at.index()], by as f64));
            problem.add_constraint(
                terms.collect::<Vec<_>>(),
                ComparisonOp::Le,
                -f64::from(claim(each)),
            );
        }
        let solution = problem.solve().ok()?.into_solution().ok()?;
        let values: Vec<f64> = variables.iter().map(|&it| solution.var_value(it)).collect();
        let (scale, weights) = as_fractions(&values)?;
        let weights: Weights = weights.into_iter().map(Cost::from).collect();
        let is_lowered = |each: &Move| {
            let rises = each.effect().into_iter().map(|(at, by)| weights[at] * Cost::from(by));
            rises.sum::<Cost>() + Cost::from(scale) * Cost::from(claim(each)) <= 0
        };
        self.moves.iter().all(is_lowered).then_some((scale.into(), weights))
    }
}
