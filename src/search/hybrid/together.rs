//! Optimises firings and rates together: annealing and parts of the program improve the best point,
//! in turns with a branch and bound on all of it, which gives the bound and in the end the proof.

use fastrand::Rng;

use super::annealing::Annealer;
use super::attempt::Attempt;
use super::cause;
use super::model::Model;
use super::neighbourhood::Landscape;
use super::program::{Freedom, Kind, Program, Sum};
use crate::scenario::{Error, Scenario, limits};
use crate::search::Incumbent;
use crate::time::{Decimal, Value};

/// A point is better only by more than this.
const GAIN: f64 = 1e-7;
const NODES_PER_REPORT: u64 = 200;
/// In the units of `RowActivities::work`: what counts as a node, and what the linear program of the whole
/// takes for each pair of its columns.
const WORK_PER_NODE: u64 = 10_000;
const WORK_PER_PAIR: u64 = 200;

/// How a search of a program ended.
pub enum Ending {
    Optimal,
    Infeasible,
    Open,
}

/// What a search of a program has to tell.
pub enum News<'a> {
    Point(&'a [f64]),
    Bound(f64),
}

/// Returns why there is no schedule, if it knows.
pub fn solve(
    scenario: &Scenario,
    model: &Model,
    incumbent: &mut Incumbent,
) -> Result<Option<String>, Error> {
    let ending = search(model, &model.program, incumbent, &mut |news, incumbent| match news {
        News::Point(point) => offer(model, point, incumbent),
        News::Bound(bound) => raise_bound(bound, incumbent),
    })?;
    match ending {
        Ending::Optimal => incumbent.close(),
        Ending::Open => {}
        Ending::Infeasible => {
            let cause = cause::find(scenario, model, incumbent);
            incumbent.close();
            return Ok(cause);
        }
    }
    Ok(None)
}

pub fn raise_bound(bound: f64, incumbent: &mut Incumbent) {
    if bound.is_finite() {
        incumbent.raise_bound(Value::from(Decimal::rounded(bound)));
    }
}

/// Where rates may change for free, they are first made as steady as they can be.
pub fn offer(model: &Model, point: &[f64], incumbent: &mut Incumbent) {
    let is_careless = model.periods.rate_penalty.is_zero()
        && model.program.columns.iter().any(|column| column.kind == Kind::Change);
    let steadied = is_careless.then(|| steadied(model, point, incumbent)).flatten();
    incumbent.offer(model.run(steadied.as_deref().unwrap_or(point)));
}

fn steadied(model: &Model, point: &[f64], incumbent: &mut Incumbent) -> Option<Vec<f64>> {
    let mut program = model.program.clone();
    let changes = program.columns.iter().enumerate().filter(|(_, it)| it.kind == Kind::Change);
    let changes = changes.map(|(column, _)| Sum::of(column)).sum();
    let objective = std::mem::replace(&mut program.objective, changes);
    let value = objective.at(point);
    program.require(objective, (f64::NEG_INFINITY, value), model.end());
    model.landscape(&program).retune(point, incumbent)
}

impl Model<'_> {
    pub fn landscape<'a>(&self, program: &'a Program) -> Landscape<'a> {
        Landscape { program, end: self.end(), reach: self.longest_delay().max(2) }
    }
}

/// The program as a whole. `None` if it is plainly infeasible.
fn whole(program: &Program, hint: Option<&[f64]>) -> Option<Attempt> {
    let freedom = |kind| if kind == Kind::Firings { Freedom::Whole } else { Freedom::Real };
    let origin = vec![0.0; program.columns.len()];
    let part = program.part(&origin, &|column| freedom(column.kind), &|_| true)?;
    Some(Attempt::new(part, hint, 0.0))
}

/// The best point so far, and who hears of it.
struct Keeper<'a> {
    program: &'a Program,
    best: Option<Vec<f64>>,
    /// It has seen a point with more firings than a run may have.
    is_swamped: bool,
    tell: &'a mut dyn FnMut(News, &mut Incumbent),
}

impl Keeper<'_> {
    /// Whether it is better. One that is just as good is kept too, to move along a plateau.
    fn consider(&mut self, point: Option<Vec<f64>>, incumbent: &mut Incumbent) -> bool {
        let Some(point) = point else { return false };
        let mut totals = self.program.columns.iter().zip(&point);
        if totals.any(|(it, &total)| it.kind == Kind::Firings && total > limits::OPERATIONS.into())
        {
            self.is_swamped = true;
            return false;
        }
        let value = |point: &[f64]| self.program.objective.at(point);
        let gain = self.best.as_ref().map_or(f64::INFINITY, |best| value(best) - value(&point));
        if gain > GAIN {
            (self.tell)(News::Point(&point), incumbent);
        }
        if gain >= 0.0 {
            self.best = Some(point);
        }
        gain > GAIN
    }

    /// Anneals with so much work for each window of time, and returns how much it did in all.
    fn anneal(
        &mut self,
        landscape: Landscape,
        work: u64,
        seed: u64,
        incumbent: &mut Incumbent,
    ) -> u64 {
        let Landscape { program, end, reach } = landscape;
        let mut annealer = Annealer { program, end, reach, random: Rng::with_seed(seed) };
        let mut done = 0;
        let point = annealer.anneal_all(work, &mut |more| {
            incumbent.count((done + more) / WORK_PER_NODE - done / WORK_PER_NODE);
            done += more;
            !incumbent.is_over()
        });
        self.consider(point.clone(), incumbent);
        if let Some(point) = point.filter(|_| !self.is_swamped) {
            self.consider(landscape.retune(&point, incumbent), incumbent);
        }
        done
    }

    fn improve(
        &mut self,
        landscape: Landscape,
        effort: f64,
        random: &mut Rng,
        incumbent: &mut Incumbent,
    ) {
        let patience = landscape.end.div_ceil(landscape.reach);
        let mut failures = 0;
        while let Some(point) =
            self.best.as_ref().filter(|_| failures < patience && !incumbent.is_over())
        {
            let neighbour = landscape.neighbour(point, effort, random, incumbent);
            failures =
                if self.consider(neighbour, incumbent) { failures / 2 } else { failures + 1 };
        }
    }

    fn prove(&mut self, nodes: u64, incumbent: &mut Incumbent) -> Result<Ending, Error> {
        let Some(mut proof) = whole(self.program, self.best.as_deref()) else {
            return Ok(Ending::Infeasible);
        };
        for _ in 0..nodes.div_ceil(NODES_PER_REPORT) {
            self.consider(proof.work(nodes.min(NODES_PER_REPORT), incumbent).point(), incumbent);
            proof.bound().into_iter().for_each(|bound| (self.tell)(News::Bound(bound), incumbent));
            if proof.has_ended()
                || incumbent.is_over()
                || proof.memory() > incumbent.budget().memory
            {
                break;
            }
        }
        match self.best {
            _ if proof.is_unbounded() || self.is_swamped => {
                let most = limits::OPERATIONS;
                Err(Error::unsupported(format!(
                    "the value has no limit within {most} runs of one task"
                ))
                .hint("limit what is made with a unit, a capacity or a number of runs"))
            }
            Some(_) if proof.is_optimal() => Ok(Ending::Optimal),
            None if proof.is_infeasible() => Ok(Ending::Infeasible),
            _ => Ok(Ending::Open),
        }
    }
}

/// Ends with a proof, or with the budget. Each round works harder than the last.
pub fn search(
    model: &Model,
    program: &Program,
    incumbent: &mut Incumbent,
    tell: &mut dyn FnMut(News, &mut Incumbent),
) -> Result<Ending, Error> {
    let (landscape, mut keeper) =
        (model.landscape(program), Keeper { program, best: None, is_swamped: false, tell });
    let mut random = Rng::with_seed(incumbent.budget().seed);
    let columns = program.columns.len() as u64;
    // No linear program is begun before the annealing has had as much work as one takes.
    let mut credit = -((WORK_PER_PAIR * columns * columns) as i64);
    let mut work = 10_000 * columns.min(400);
    (keeper.tell)(News::Bound(program.plain_bound()), incumbent);
    let mut round: u32 = 0;
    while !incumbent.is_over() {
        for _ in 0..2 {
            credit += keeper.anneal(landscape, work, random.u64(..), incumbent).max(work) as i64;
        }
        work = (work * 2).min(1 << 32);
        if credit < 0 && keeper.best.is_some() {
            continue;
        }
        let effort = 1.0 + 0.2 * f64::from(round);
        match keeper.prove(if round == 0 { 1 } else { 40 << round.min(40) }, incumbent)? {
            Ending::Open => round += 1,
            ending => return Ok(ending),
        }
        if keeper.best.is_none() {
            keeper.consider(
                landscape.construct((30.0 * effort.powi(6)) as u64, incumbent),
                incumbent,
            );
        } else if round > 2 {
            keeper.improve(landscape, effort, &mut random, incumbent);
        }
    }
    Ok(Ending::Open)
}
