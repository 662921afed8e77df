//! What is left of a run, as a plant of its own that the general solver can schedule.
//!
//! Each batch under way becomes a product with the steps that it has yet to take. Times stay those
//! of the run. The solver's schedule only gives the order of the real plan, which is then timed and
//! checked on the real net, so a state that is described only roughly does no harm.

mod firings;
mod units;
mod wear;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::planner::Start;
use crate::net::{
    Ending, Event, LaneId, Origin, Phase, PlaceId, Role, Stay, Store, VisitId, visits,
};
use crate::scenario::{
    Duration, Load, Mode, Objective, Plant, Product, ProductId, Route, Step, UnitId,
};
use crate::time::Ticks;
use units::Occupant;

/// Measured times are rounded up to at least this share of the mean duration, since the solver
/// counts in small integers.
const FINEST_SHARE: i64 = 5_000;

pub struct Remainder<'a> {
    /// But for that rounding, its schedules are the ways on from the plant's state.
    pub is_exact: bool,
    start: Start<'a>,
    whole: &'a Plant,
    /// The batches that are furthest on come first.
    plant: Plant,
    /// Of all its products but those that stand for wear, which come last.
    sources: IndexVec<ProductId, Source>,
    /// The ends of running work that the solver need not see.
    ends: Vec<(Event, Ticks)>,
    occupants: IndexVec<UnitId, Option<Occupant>>,
    /// By lane, step and option: the place in which that runs.
    running: FxHashMap<(LaneId, usize, usize), PlaceId>,
    resolution: Ticks,
}

/// What a product of the remainder is in the whole plant.
struct Source {
    product: ProductId,
    entry: Entry,
    /// By route, step and option.
    visits: Vec<Vec<Vec<VisitId>>>,
}

/// How a batch stands to its first step in the remainder.
#[derive(Clone, Copy, PartialEq)]
enum Entry {
    From(Origin),
    Running,
    Ended,
}

impl<'a> Remainder<'a> {
    /// `None` for a plant whose state is more than where its batches are, while a transfer runs,
    /// and if a batch has no way on.
    pub fn of(start: Start<'a>) -> Option<Self> {
        let (net, held) = (&start.model.net, &start.history.held);
        let whole = start.model.scenario.plant().filter(|plant| has_only_batches(plant))?;
        let running = net.places.iter_enumerated().filter_map(|(id, place)| match place.role {
            Role::Step { lane, step, option, phase: Phase::Running } => {
                Some(((lane, step, option?), id))
            }
            _ => None,
        });
        let running: FxHashMap<_, _> = running.collect();
        let total: Ticks = running.values().map(|&id| net.places[id].delay).sum();
        let finest = total.millionths().checked_div(running.len() as i64)? / FINEST_SHARE;
        let digits = finest.checked_ilog10().map_or(0, |it| it + 1);
        let mut rest = Self {
            // Changeovers also stand for waits, and a running cleaning holds only its own unit.
            is_exact: whole.objective != Objective::ChangeoverTime && whole.cleanings.is_empty(),
            start,
            whole,
            plant: Plant { products: IndexVec::new(), ..whole.clone() },
            sources: IndexVec::new(),
            ends: Vec::new(),
            occupants: whole.units.iter().map(|_| None).collect(),
            running,
            resolution: Ticks::from_millionths(10_i64.pow(digits)),
        };
        // A lane's places are in the order of its steps, after that of its ready batches.
        for stay in held.iter().rev().flatten() {
            rest.add_batches(stay)?;
        }
        let never = rest.beyond_all_work();
        rest.describe_units(never);
        rest.describe_wear(never);
        (!rest.sources.is_empty()).then_some(rest)
    }

    fn rounded(&self, time: Ticks) -> Ticks {
        self.resolution
            .times(num_integer::div_ceil(time.millionths(), self.resolution.millionths()))
    }

    fn add_batches(&mut self, stay: &Stay) -> Option<()> {
        let (net, whole) = (&self.start.model.net, self.whole);
        let (place, usable) = (&net.places[stay.place], stay.usable.max(self.start.now));
        let (lane, step, option, phase) = match place.role {
            Role::Step { lane, step, option, phase } => (lane, step, option, phase),
            Role::Ready(product) => {
                let lanes = net.lanes.indices().filter(|&id| net.lanes[id].product == product);
                let routes = lanes.filter_map(|lane| {
                    let mut steps =
                        whole.products[product].routes[net.lanes[lane].route].steps.iter();
                    self.options_from(lane, steps.position(|step| step.after.is_empty())?)
                });
                let (entry, visits) = (Entry::From(Origin::Free), routes.collect());
                return self.add_product(Source { product, entry, visits }, stay.tokens, usable);
            }
            _ => return Some(()),
        };
        let product = net.lanes[lane].product;
        let route = &whole.products[product].routes[net.lanes[lane].route];
        let visit = option.map(|it| VisitId { lane, step: step as u32, visit: it as u32 });
        let (entry, release) = match (phase, visit) {
            (Phase::Moving { .. }, _) => return None,
            (Phase::Timer, _) => return Some(()),
            (Phase::Running, Some(id)) if self.can_leave_out(id) => {
                for unit in route.steps[step].options[id.visit as usize].units() {
                    let until = self.rounded(usable);
                    self.occupants[unit] = Some(Occupant::Until(until, Load::Product(product)));
                }
                self.ends.push((Event::End(id, Ending::Free), usable));
                (Entry::From(Origin::Free), usable + route.steps[step].min_wait)
            }
            (Phase::Running, _) => (Entry::Running, self.start.now),
            (Phase::Blocked, _) => (Entry::Ended, self.start.now),
            (_, Some(id)) => (Entry::From(Origin::Storage(id.visit)), usable),
            (_, None) => (Entry::From(Origin::Free), usable),
        };
        let is_free = entry == Entry::From(Origin::Free);
        self.is_exact &= is_free && (phase == Phase::Running || place.max_wait.is_none());
        let mut steps = match route.straight_on(step) {
            Some(next) => self.options_from(lane, next)?,
            None => Vec::new(),
        };
        let kept = visit.filter(|_| !matches!(entry, Entry::From(_)));
        steps.splice(..0, kept.map(|id| vec![id]));
        if !steps.is_empty() {
            self.add_product(Source { product, entry, visits: vec![steps] }, stay.tokens, release)?;
        }
        if kept.is_some() {
            self.shorten_first_step(stay, phase == Phase::Running);
        }
        Some(())
    }

    /// Whether running work holds nothing but units, and those only until its end.
    fn can_leave_out(&self, id: VisitId) -> bool {
        let lane = self.start.model.net.lanes[id.lane];
        let route = &self.whole.products[lane.product].routes[lane.route];
        let visit = &visits(self.whole, lane.product, route)[id.step as usize][id.visit as usize];
        let holds_more = !visit.mode.resources.is_empty() || visit.mode.operation.is_some();
        visit.store == Some(Store::Free) && visit.wait.most.is_none() && !holds_more
    }

    /// For each step from `first` on, the options that need no failed device. `None` if one has none.
    fn options_from(&self, lane: LaneId, first: usize) -> Option<Vec<Vec<VisitId>>> {
        let model = self.start.model;
        let own = model.net.lanes[lane];
        let route = &self.whole.products[own.product].routes[own.route];
        let options = |step: usize| {
            let works = |&option: &usize| {
                let work =
                    self.running.get(&(lane, step, option)).and_then(|&it| model.works.at(it));
                work.is_some_and(|work| !work.devices.iter().any(|it| model.failed.contains(it)))
            };
            let usable = (0..route.steps[step].options.len()).filter(works);
            let ids =
                usable.map(|option| VisitId { lane, step: step as u32, visit: option as u32 });
            Some(ids.collect::<Vec<_>>()).filter(|ids| !ids.is_empty())
        };
        std::iter::successors(Some(first), |&step| route.straight_on(step)).map(options).collect()
    }

    fn add_product(&mut self, source: Source, batches: u32, release: Ticks) -> Option<()> {
        let route = |steps: &Vec<Vec<VisitId>>| {
            let step = |(at, ids): (usize, &Vec<VisitId>)| Step {
                after: Vec::from_iter(at.checked_sub(1)),
                before: Vec::from_iter(Some(at + 1).filter(|&next| next < steps.len())),
                options: ids.iter().map(|&id| self.measured(id)).collect(),
                ..self.written(ids[0]).clone()
            };
            Route { steps: steps.iter().enumerate().map(step).collect() }
        };
        let (routes, release) = (source.visits.iter().map(route).collect(), self.rounded(release));
        let product =
            Product { batches, release, routes, ..self.whole.products[source.product].clone() };
        (!product.routes.is_empty()).then_some(())?;
        self.plant.products.push(product);
        self.sources.push(source);
        Some(())
    }

    fn written(&self, id: VisitId) -> &'a Step {
        let lane = self.start.model.net.lanes[id.lane];
        &self.whole.products[lane.product].routes[lane.route].steps[id.step as usize]
    }

    /// With the duration that the controller now expects.
    fn measured(&self, id: VisitId) -> Mode {
        let mut mode = self.written(id).options[id.visit as usize].clone();
        let place = self.running[&(id.lane, id.step as usize, id.visit as usize)];
        let expected = self.start.model.net.places[place].delay;
        if matches!(mode.duration, Duration::Fixed(time) if time != expected) {
            mode.duration = Duration::Fixed(self.rounded(expected));
        }
        mode
    }

    /// The product last added is in its first step already, and so comes first on those units.
    fn shorten_first_step(&mut self, stay: &Stay, is_running: bool) {
        let (id, now) = (self.plant.products.last_idx(), self.start.now);
        let slack = self.start.model.net.places[stay.place].max_wait.unwrap_or_default();
        let [least, most] = [stay.usable, stay.usable + slack]
            .map(|end| if is_running { self.rounded(end.max(now) - now) } else { Ticks::ZERO });
        let mode = &mut self.plant.products[id].routes[0].steps[0].options[0];
        mode.duration = match mode.duration {
            Duration::Fixed(_) => Duration::Fixed(least),
            _ => Duration::Range(least, most),
        };
        if !is_running {
            (mode.uses, mode.resources, mode.operation) = Default::default();
        }
        mode.units().for_each(|unit| self.occupants[unit] = Some(Occupant::Batch(id)));
    }
}

/// Whether it has straight routes and cleanings alone: no stocks, tasks, rates or filled units.
fn has_only_batches(plant: &Plant) -> bool {
    plant.materials.len() + plant.tasks.len() + plant.rates.len() == 0
        && plant.products.iter().flat_map(|product| &product.routes).all(Route::is_straight)
        && plant.loaded_modes().all(|(_, mode)| mode.fills.is_empty())
}
