//! Sets the rates and the variable stays of a partial word by linear programming (Ito et al.).
//!
//! A paced stay is its amount times the pace, one over the rate, so it is linear in the pace. The
//! price of a rate is convex in the pace, and tangents close in on it.

use index_vec::IndexVec;
use microlp::{ComparisonOp, Error, OptimizationDirection, Problem, Solution, Variable};

use super::timing::Link;
use crate::net::{Run, earliest_times};
use crate::scenario::RateId;
use crate::search::markings::model::{Model, MoveId, Time};
use crate::time::Decimal;

/// Longer paths keep the rates that the model gives them.
const LONGEST_PATH: usize = 800;
const MOST_TANGENTS: usize = 200;

pub enum Priced {
    Run(Run),
    /// No rates fit the word.
    Impossible,
    /// The word is too long or the solver failed. The run, if any, need not be its best.
    Unsure(Option<Run>),
}

/// What the program chose, in time units.
struct Choice {
    times: Vec<f64>,
    paces: IndexVec<RateId, f64>,
}

struct Program<'m> {
    model: &'m Model<'m>,
    problem: Problem,
    times: Vec<Variable>,
    /// Each rate's pace, and the rate as far as tangents have found it.
    rates: IndexVec<RateId, (Variable, Variable)>,
    prices: IndexVec<RateId, f64>,
}

impl Model<'_> {
    /// The best run with the partial word of `path`.
    pub fn price(&self, path: &[MoveId], goal: usize) -> Priced {
        let links = self.links(path, goal);
        let solved = (path.len() <= LONGEST_PATH).then(|| Program::new(self, path, &links).solve());
        match solved {
            Some(Ok(choice)) => {
                let runs = self.roundings(path, &links, &choice).into_iter();
                let valued = runs.filter_map(|run| Some((self.net.replay(&run).ok()?.value, run)));
                valued.min_by_key(|it| it.0).map_or(Priced::Unsure(None), |it| Priced::Run(it.1))
            }
            Some(Err(Error::Infeasible)) => Priced::Impossible,
            _ => {
                let rates = self.rates.iter().map(|limits| limits.1).collect();
                Priced::Unsure(self.run_at(path, &links, rates, |_| None))
            }
        }
    }

    /// Runs in whole millionths near the choice, those with the plainest rates first.
    fn roundings(&self, path: &[MoveId], links: &[Link], choice: &Choice) -> Vec<Run> {
        let rates = |digits: i32| -> IndexVec<RateId, Decimal> {
            let scale = 10_f64.powi(digits);
            let rounded =
                choice.paces.iter().map(|pace| Decimal::rounded((scale / pace).round() / scale));
            rounded.zip(&self.net.rates).map(|(it, rate)| it.clamp(rate.min, rate.max)).collect()
        };
        let chosen = |link: &Link| match self.net.places[link.place].pace {
            Some((amount, rate)) => amount.to_f64() * choice.paces[rate],
            None => choice.times[link.to] - choice.times[link.from],
        };
        // Fractional bounds widened to whole ones keep a whole solution. `noise` is the solver's.
        let around = |link: &Link, noise: f64| {
            let steps = chosen(link) / self.step.to_f64();
            ((steps + noise).floor() as Time, (steps - noise).ceil() as Time)
        };
        let unpaced =
            |link: &Link| self.net.places[link.place].pace.is_none().then(|| around(link, 0.01));
        let runs = [
            self.run_at(path, links, rates(2), unpaced),
            self.run_at(path, links, rates(6), unpaced),
            self.run_at(path, links, rates(6), |link| Some(around(link, 0.01))),
            self.run_at(path, links, rates(6), |link| Some(around(link, 0.0))),
        ];
        runs.into_iter().flatten().collect()
    }

    /// The earliest run in which each variable stay is within its `span`, or else suits the rates.
    fn run_at(
        &self,
        path: &[MoveId],
        links: &[Link],
        rates: IndexVec<RateId, Decimal>,
        span: impl Fn(&Link) -> Option<(Time, Time)>,
    ) -> Option<Run> {
        let paced = |link: &Link| {
            let (amount, rate) = self.net.places[link.place].pace?;
            let (floor, ceiling) = amount.divided_by(rates[rate]);
            Some((floor.in_steps_of(self.step), ceiling.in_steps_of(self.step)))
        };
        let narrowed = |link: &Link| {
            if !self.places[link.place].is_variable {
                return *link;
            }
            let Some((least, most)) = span(link).or_else(|| paced(link)) else { return *link };
            let (shortest, longest) = self.stay_limits(link);
            let within = |time: Time| Some(time.clamp(shortest, longest.unwrap_or(Time::MAX)));
            Link { least: within(least), most: within(most), ..*link }
        };
        let lags = links.iter().flat_map(|link| narrowed(link).lags()).collect();
        let times = earliest_times(path.len() + 2, lags)?;
        Some(Run { rates, ..self.run(path.iter().copied().zip(times[1..].iter().copied())) })
    }

    /// The net's own limits on a variable stay, which the model may have narrowed.
    fn stay_limits(&self, link: &Link) -> (Time, Option<Time>) {
        let place = &self.net.places[link.place];
        let longest = place.max_wait.map(|wait| (place.delay + wait).in_steps_of(self.step));
        (place.delay.in_steps_of(self.step), longest)
    }
}

impl<'m> Program<'m> {
    fn new(model: &'m Model<'m>, path: &[MoveId], links: &[Link]) -> Self {
        let net = model.net;
        let mut slopes = vec![0.0; path.len() + 2];
        slopes[path.len() + 1] = net.makespan_weight.to_f64();
        for link in links {
            let price = net.places[link.place].cost_per_time.to_f64() * f64::from(link.count);
            slopes[link.to] += price;
            slopes[link.from] -= price;
        }
        let mut prices: IndexVec<RateId, f64> = net.rates.iter().map(|_| 0.0).collect();
        let firings = path.iter().flat_map(|&id| &model.moves[id].firings);
        for (price, rate) in firings.filter_map(|firing| net.transitions[firing.0].rate_cost) {
            prices[rate] += price.to_f64();
        }
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let latest = |at| if at == 0 { 0.0 } else { f64::INFINITY };
        let times =
            slopes.iter().enumerate().map(|(at, &it)| problem.add_var(it, (0.0, latest(at))));
        let times = times.collect();
        let rates = net.rates.iter().zip(&prices).map(|(rate, &price)| {
            let (min, max) = (rate.min.to_f64(), rate.max.to_f64());
            (problem.add_var(0.0, (1.0 / max, 1.0 / min)), problem.add_var(price, (min, max)))
        });
        let rates = rates.collect();
        let mut program = Self { model, problem, times, rates, prices };
        links.iter().for_each(|link| program.add_link(link));
        for (index, &id) in path.iter().enumerate() {
            program.add_move(index + 1, id);
        }
        program
    }

    fn in_time_units(&self, time: Time) -> f64 {
        self.model.step.times(time).to_f64()
    }

    fn add_link(&mut self, link: &Link) {
        let stay = [(self.times[link.to], 1.0), (self.times[link.from], -1.0)];
        if let Some((amount, rate)) = self.model.net.places[link.place].pace {
            let paced = [stay[0], stay[1], (self.rates[rate].0, -amount.to_f64())];
            return self.problem.add_constraint(paced, ComparisonOp::Eq, 0.0);
        }
        for (limit, comparison) in [(link.least, ComparisonOp::Ge), (link.most, ComparisonOp::Le)] {
            if let Some(limit) = limit {
                self.problem.add_constraint(stay, comparison, self.in_time_units(limit));
            }
        }
    }

    fn add_move(&mut self, at: usize, id: MoveId) {
        let (model, time) = (self.model, self.times[at]);
        let end = self.times[self.times.len() - 1];
        self.problem.add_constraint([(end, 1.0), (time, -1.0)], ComparisonOp::Ge, 0.0);
        if let Some(late) = model.lateness(&model.moves[id]) {
            let price = model.value(late.price).to_f64() / model.step.to_f64();
            let lateness = self.problem.add_var(price, (0.0, f64::INFINITY));
            let due = self.in_time_units(late.due);
            self.problem.add_constraint([(time, 1.0), (lateness, -1.0)], ComparisonOp::Le, due);
        }
    }

    fn solve(self) -> Result<Choice, Error> {
        let cut_short = |_| Error::InternalError("the solver was interrupted".into());
        let mut solution = self.problem.solve()?.into_solution().map_err(cut_short)?;
        for _ in 0..MOST_TANGENTS {
            let Some((pace, rate)) = self.underpriced(&solution) else { break };
            let at = solution.var_value(pace);
            let tangent = [(rate, 1.0), (pace, 1.0 / (at * at))];
            let outcome = solution.add_constraint(tangent, ComparisonOp::Ge, 2.0 / at)?;
            solution = outcome.into_solution().map_err(cut_short)?;
        }
        Ok(Choice {
            times: self.times.iter().map(|&time| solution.var_value(time)).collect(),
            paces: self.rates.iter().map(|rate| solution.var_value(rate.0)).collect(),
        })
    }

    /// The rate whose price the tangents miss by most, if that matters.
    fn underpriced(&self, solution: &Solution) -> Option<(Variable, Variable)> {
        let misses = self.rates.iter().zip(&self.prices).map(|(&(pace, rate), price)| {
            (price * (1.0 / solution.var_value(pace) - solution.var_value(rate)), (pace, rate))
        });
        misses.filter(|it| it.0 > 1e-7).max_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
    }
}
