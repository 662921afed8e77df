//! The lanes of a product: how its batches begin, enter each step, fork, join and end.

use std::collections::BTreeMap;

use super::Compiler;
use super::builder::{Effect, Window, give, take};
use super::exits::{Exit, LaneParts, LaneVisit};
use super::visits::visits;
use crate::net::{Event, Lane, Lateness, Phase, PlaceId, Role, Vessel, VisitId, Want};
use crate::scenario::{Error, Load, ProductId};
use crate::time::Ticks;

impl<'a> Compiler<'a> {
    pub(super) fn product(&mut self, id: ProductId) -> Result<(), Error> {
        let product = &self.plant.products[id];
        let name = &product.name;
        let ready = self.net.passage(format!("{name} ready"), Role::Ready(id), Window::ANY);
        self.net.edit(ready).initial = product.batches;
        self.net.edit(ready).release = product.release;
        let done = self.net.place(format!("{name} done"), Role::Done(id), 0, Window::ANY);
        self.net.want(done, Want::Exactly(product.batches));
        let mut finish = give(done);
        finish.lateness =
            self.plant.lateness(product).map(|(due, weight)| Lateness { due, weight });
        for (index, route) in product.routes.iter().enumerate() {
            if route.is_straight() {
                let mut lane = self.new_lane(Lane { product: id, route: index, batch: None });
                let steps: Vec<usize> = route.stretches().flatten().collect();
                lane.before.insert(steps[0], take(ready));
                lane.after.insert(steps[steps.len() - 1], finish.clone());
                self.stretch(&lane, &steps)?;
            } else {
                self.forking_lanes(id, index, &take(ready), &finish)?;
            }
        }
        Ok(())
    }

    fn new_lane(&mut self, lane: Lane) -> LaneParts<'a> {
        let route = &self.plant.products[lane.product].routes[lane.route];
        LaneParts {
            id: self.net.lane(lane),
            product: lane.product,
            route_index: lane.route,
            route,
            visits: visits(self.plant, lane.product, route),
            baton: None,
            before: BTreeMap::new(),
            after: BTreeMap::new(),
        }
    }

    /// One lane for each batch. They are taken in turn, so that each is used at most once.
    fn forking_lanes(
        &mut self,
        id: ProductId,
        route: usize,
        begin: &Effect,
        finish: &Effect,
    ) -> Result<(), Error> {
        let product = &self.plant.products[id];
        let lanes: Vec<_> = (0..product.batches)
            .map(|batch| self.new_lane(Lane { product: id, route, batch: Some(batch) }))
            .collect();
        let turn = |(batch, lane): (u32, &LaneParts)| {
            let name = format!("turn of {} {}", product.name, batch + 1);
            self.net.place(name, Role::Turn(lane.id), (batch == 0).into(), Window::ANY)
        };
        let turns: Vec<_> = (0..).zip(&lanes).filter(|_| product.batches > 1).map(turn).collect();
        for (batch, lane) in lanes.into_iter().enumerate() {
            let turn = |batch: usize| turns.get(batch).copied();
            let begin = begin.clone() + turn(batch).map(take) + turn(batch + 1).map(give);
            self.forking_lane(lane, begin, finish.clone())?;
        }
        Ok(())
    }

    fn forking_lane(
        &mut self,
        mut lane: LaneParts,
        mut begin: Effect,
        mut finish: Effect,
    ) -> Result<(), Error> {
        let product = &self.plant.products[lane.product];
        let (name, route) = (&product.name, lane.route);
        if product.uninterrupted {
            let at_once = Window::exactly(Ticks::ZERO);
            let baton = self.net.passage(format!("{name} goes on"), Role::Baton(lane.id), at_once);
            (begin, finish, lane.baton) = (begin + give(baton), finish + take(baton), Some(baton));
        }
        let add = |effects: &mut BTreeMap<usize, Effect>, step: usize, more: Effect| {
            let effect = effects.entry(step).or_default();
            *effect = std::mem::take(effect) + more;
        };
        for (position, step) in route.steps.iter().enumerate() {
            let title = self.step_title(&lane, position);
            if step.after.is_empty() {
                let role = Role::Begun { lane: lane.id, step: position };
                let place = self.net.passage(format!("before {title}"), role, Window::ANY);
                begin = begin + give(place);
                add(&mut lane.before, position, take(place));
            }
            let role =
                Role::Step { lane: lane.id, step: position, option: None, phase: Phase::Waiting };
            if step.before.is_empty() {
                let place = self.net.passage(format!("after {title}"), role, Window::ANY);
                finish = finish + take(place);
                add(&mut lane.after, position, give(place));
            }
            for &next in step.before.iter().filter(|_| route.straight_on(position).is_none()) {
                let wait = Window { least: step.min_wait, most: step.max_wait };
                let place = self.net.passage(format!("after {title}"), role, wait);
                add(&mut lane.after, position, give(place).urgent_if(wait.most.is_some()));
                add(&mut lane.before, next, take(place));
            }
        }
        self.net.transition(format!("begin {name}"), Event::Begin(lane.id), begin)?;
        route.stretches().try_for_each(|stretch| self.stretch(&lane, &stretch))?;
        self.net.transition(format!("complete {name}"), Event::Complete(lane.id), finish)
    }

    /// Joins each way out of a step to each way of running the next.
    fn stretch(&mut self, lane: &LaneParts, steps: &[usize]) -> Result<(), Error> {
        let mut exits = vec![Exit::from_storage(lane.before[&steps[0]].clone(), Vec::new())];
        for &step in steps {
            let mut ways_in = BTreeMap::<_, Vec<Exit>>::new();
            for exit in std::mem::take(&mut exits) {
                ways_in.entry(exit.filled.clone()).or_default().push(exit);
            }
            let mut waiting = BTreeMap::new();
            for (position, visit) in (0..).zip(&lane.visits[step]) {
                let Some(ways_in) = ways_in.get(&visit.filled) else { continue };
                let name = self.plant.step_name(lane.product, lane.route_index, step, visit.option);
                let id = VisitId { lane: lane.id, step: step as u32, visit: position };
                let visit = LaneVisit { lane, id, name, visit };
                let plan = self.plan(&visit);
                for exit in ways_in {
                    self.enter_step(exit, &visit, plan.running)?;
                }
                exits.extend(self.exits(&visit, plan, &mut waiting)?);
            }
        }
        Ok(())
    }

    fn enter_step(
        &mut self,
        exit: &Exit,
        visit: &LaneVisit,
        running: PlaceId,
    ) -> Result<(), Error> {
        let starts = Event::Start(visit.id, exit.origin);
        let (name, load) = (&visit.name, Load::Product(visit.lane.product));
        let begin = exit.begin.clone() + visit.lane.baton.map(take);
        let start = give(running) + self.start(visit.mode, Some(load), &visit.filled);
        let to = visit.unit.map(Vessel::Unit);
        if to.is_some() && to == exit.from {
            return self.net.transition(format!("stay for {name}"), starts, begin + start);
        }
        if exit.only_to_stay {
            return Ok(());
        }
        let begin = begin + visit.unit.map(|unit| self.equipment.enter(unit, load));
        let arrive = start + exit.release.clone();
        let Some((time, step, option)) = exit.transfer else {
            return self.net.transition(format!("start {name}"), starts, begin + arrive);
        };
        let phase = Phase::Moving { from: exit.from, to };
        let role = Role::Step { lane: visit.lane.id, step, option: Some(option), phase };
        let moving = self.net.passage(format!("moving to {name}"), role, Window::exactly(time));
        self.net.transition(
            format!("move to {name}"),
            Event::Enter(visit.id, exit.origin),
            begin + give(moving),
        )?;
        self.net.transition(format!("start {name}"), starts, take(moving) + arrive)
    }

    /// A step's name whichever of its options runs.
    pub(super) fn step_title(&self, lane: &LaneParts, position: usize) -> String {
        let step = &lane.route.steps[position];
        match (&step.name, step.options.len()) {
            (Some(name), _) => name.clone(),
            (None, 1) => self.plant.step_name(lane.product, lane.route_index, position, 0),
            _ => format!("{} step {}", self.plant.products[lane.product].name, position + 1),
        }
    }
}
