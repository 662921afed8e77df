//! The steps of each route, and a job for each batch on each route.

use std::ops::Range;

use super::Compiler;
use super::equipment::load_id;
use crate::intervals::{FOREVER, Job, JobId, Lag, Mode, Operation, Presence, Step, StepId, Time};
use crate::net::visits;
use crate::scenario::{Load, ProductId, Route};

impl Compiler<'_> {
    pub(super) fn product(&mut self, id: ProductId) -> Option<()> {
        let product = &self.plant.products[id];
        let routes = product.routes.iter().map(|route| self.route(id, route));
        let routes: Vec<Range<usize>> = routes.collect::<Option<_>>()?;
        let (due, weight) = self.plant.lateness(product).unwrap_or_default();
        let mut job = Job {
            load: load_id(self.plant, Load::Product(id)),
            route: 0,
            ops: 0..0,
            release: self.scale.time(product.release)?,
            due: self.scale.time(due).unwrap_or(FOREVER),
            weight: self.scale.per_tick(weight)?,
            presence: Presence::Always,
            is_twin: false,
        };
        for _ in 0..product.batches {
            if routes.len() > 1 {
                let first = self.model.jobs.len() as u32;
                job.presence = Presence::OneOf(first..first + routes.len() as u32);
            }
            for (route, steps) in routes.iter().enumerate() {
                self.add_job(Job { route, ..job.clone() }, steps.clone());
            }
            job.is_twin = routes.len() == 1;
        }
        Some(())
    }

    pub(super) fn add_job(&mut self, job: Job, steps: Range<usize>) {
        let (id, first) = (JobId::new(self.model.jobs.len()), self.model.ops.len() as u32);
        self.model.ops.extend(steps.map(|step| Operation { job: id, step: StepId::new(step) }));
        self.model.jobs.push(Job { ops: first..self.model.ops.len() as u32, ..job });
    }

    fn route(&mut self, product: ProductId, route: &Route) -> Option<Range<usize>> {
        (!self.plant.products[product].uninterrupted || route.is_straight()).then_some(())?;
        let (order, visits) = (topological(route), visits(self.plant, product, route));
        let mut places = vec![0; order.len()];
        (0..).zip(&order).for_each(|(place, &step)| places[step] = place);
        let first = self.model.steps.len();
        for &position in &order {
            let possible = visits[position].iter().enumerate().filter(|(_, visit)| {
                (visit.straight || visit.store.is_some()) && self.can_run(visit.mode)
            });
            let modes = possible.map(|(label, visit)| self.visit(label, visit));
            let modes = modes.collect::<Option<Vec<Mode>>>().filter(|it| !it.is_empty())?;
            // The limits are those of the earlier step.
            let lag = |other: usize, earlier: usize| {
                let step = &route.steps[earlier];
                let most = step.max_wait.filter(|_| route.straight_on(earlier).is_none());
                Some(Lag {
                    offset: places[other] - places[position],
                    least: self.scale.time(step.min_wait)?,
                    most: most.and_then(|most| self.scale.time(most)),
                })
            };
            let step = &route.steps[position];
            self.add_step(Step {
                load: Some(load_id(self.plant, Load::Product(product))),
                position,
                modes,
                arrives: step.after.iter().any(|&it| route.straight_on(it).is_some()),
                goes_on: route.straight_on(position).is_some(),
                after: step.after.iter().map(|&it| lag(it, it)).collect::<Option<_>>()?,
                before: step.before.iter().map(|&it| lag(it, position)).collect::<Option<_>>()?,
                ..Step::default()
            });
        }
        find_heads_and_tails(&mut self.model.steps[first..]);
        Some(first..self.model.steps.len())
    }
}

/// The steps with each after those that it follows, and each stretch in one piece.
fn topological(route: &Route) -> Vec<usize> {
    let mut waiting: Vec<usize> = route.steps.iter().map(|step| step.after.len()).collect();
    let mut ready: Vec<usize> = (0..waiting.len()).rev().filter(|&it| waiting[it] == 0).collect();
    let mut order = Vec::new();
    while let Some(step) = ready.pop() {
        order.push(step);
        for &next in route.steps[step].before.iter().rev() {
            waiting[next] -= 1;
            ready.extend((waiting[next] == 0).then_some(next));
        }
    }
    order
}

fn find_heads_and_tails(steps: &mut [Step]) {
    // From the end of step `from` to the start of the one after it.
    let gap = |steps: &[Step], from: usize, lag: &Lag| {
        let stays = |mode: &Mode| steps[from].goes_on && steps[from + 1].can_run_on(mode.machine);
        let transfers = steps[from].modes.iter().map(|it| if stays(it) { 0 } else { it.transfer });
        lag.least + transfers.min().unwrap_or(0)
    };
    let longest = |paths: &mut dyn Iterator<Item = Time>| paths.fold(0, Time::max).min(FOREVER);
    for at in 0..steps.len() {
        steps[at].head = longest(&mut steps[at].after.iter().map(|lag| {
            let from = at.wrapping_add_signed(lag.offset as isize);
            (steps[from].head + steps[from].shortest()).saturating_add(gap(steps, from, lag))
        }));
    }
    for at in (0..steps.len()).rev() {
        steps[at].tail = longest(&mut steps[at].before.iter().map(|lag| {
            let to = &steps[at.wrapping_add_signed(lag.offset as isize)];
            (to.tail + to.shortest()).saturating_add(gap(steps, at, lag))
        }));
    }
}
