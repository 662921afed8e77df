//! Schedules for shops with blocking, tanks or limited waits, at any size: jobs are placed whole,
//! one after another, so none can get stuck. Annealing looks for a good order of placing them.

mod route;
mod timetable;

use super::ids::JobId;
use super::method::{Effort, Method, Work};
use super::model::{FOREVER, Shop, Time};
use super::plan::Best;
use super::random::Random;
use route::Router;
use timetable::Timetable;

/// The furthest that jobs move in the order at a time.
const REACH: usize = 30;

pub struct Insertion {
    random: Random,
    router: Router,
    /// The order on trial, with its first `placed` jobs in `table`.
    order: Vec<JobId>,
    placed: usize,
    table: Timetable,
    /// The trial is given up once it takes longer than this.
    limit: Time,
    accepted: Option<(Vec<JobId>, Timetable)>,
    temperature: f64,
}

impl Insertion {
    pub fn new(shop: &Shop, random: Random) -> Self {
        let mut order: Vec<JobId> = shop.job_ids().collect();
        // Mixing products evens out the load, but campaigns save changeovers.
        let mut progress = Vec::with_capacity(order.len());
        for batches in shop.jobs.chunk_by(|a, b| a.product == b.product) {
            let count = batches.len() as u64;
            progress.extend((0..count).map(|batch| ((2 * batch + 1) << 20) / count));
        }
        let mixes = !shop.has_changeovers();
        order.sort_by_key(|&job| (shop.jobs[job].release, mixes.then_some(progress[job])));
        Self {
            random,
            router: Router::default(),
            order,
            placed: 0,
            table: Timetable::new(shop),
            limit: FOREVER,
            accepted: None,
            temperature: shop.mean_duration() * 0.3,
        }
    }

    /// Moves a few jobs within the accepted order, and keeps the bookings of those before them.
    fn begin_trial(&mut self, shop: &Shop) {
        let Some((order, table)) = &self.accepted else {
            self.random.shuffle(&mut self.order);
            (self.table, self.placed) = (Timetable::new(shop), 0);
            return;
        };
        self.order.clone_from(order);
        let length = 2 + self.random.below(REACH.min(order.len().max(2) - 1));
        let length = length.min(order.len());
        self.placed = self.random.below(order.len() - length + 1);
        let stretch = &mut self.order[self.placed..][..length];
        match self.random.below(4) {
            0 => stretch.swap(0, length - 1),
            1 => stretch.rotate_left(1),
            2 => stretch.rotate_right(1),
            _ => stretch.rotate_left(self.random.below(length)),
        }
        let mut is_kept = vec![false; order.len()];
        order[..self.placed].iter().for_each(|&job| is_kept[job] = true);
        self.table.copy_part(shop, table, |job| is_kept[job]);
        self.limit = table.makespan + self.random.tolerance(self.temperature);
    }
}

impl Method for Insertion {
    fn run(&mut self, shop: &Shop, best: &mut Best, budget: Work) -> Effort {
        let mut effort = Effort::default();
        while effort.work < budget && !best.is_proven() {
            let fits = self.router.place(shop, &mut self.table, self.order[self.placed])
                && self.table.makespan <= self.limit;
            effort.work += std::mem::take(&mut self.router.work);
            effort.nodes += 1;
            self.placed += 1;
            if fits && self.placed < self.order.len() {
                continue;
            }
            if fits {
                best.offer(self.table.makespan, || self.table.plan());
                self.accepted = Some((self.order.clone(), self.table.clone()));
            }
            self.begin_trial(shop);
            effort.work += 100 + 8 * shop.ops.len() as Work;
        }
        effort
    }
}
