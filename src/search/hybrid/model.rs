//! The state equation of a hybrid net at every instant, as a program (Ghaeli, Bahri and Lee 2005).
//!
//! Its columns are running totals. So each level is one short sum, and to branch on a count
//! splits the schedules evenly, which a choice of one start does not.

use index_vec::IndexVec;

use super::order::{self, Ends};
use super::program::{Column, Kind, Limit, Program, Row, Sum};
use crate::net::{Firing, Net, PlaceId, Run, TransitionId, Want};
use crate::scenario::{Error, Level, Periods, Speed, limits};
use crate::time::{Decimal, Ticks};

const ANY: f64 = f64::INFINITY;

pub struct Model<'a> {
    pub net: &'a Net,
    pub periods: Periods,
    pub program: Program,
    order: Vec<TransitionId>,
    totals: IndexVec<TransitionId, Total>,
    /// For each storage, the transitions that change it and by how much.
    doses: IndexVec<PlaceId, Vec<(TransitionId, f64)>>,
}

/// Where the running total of a transition is.
#[derive(Clone, Copy)]
enum Total {
    /// In columns from `first` on, which count from the instant `lag`. It stays at the last.
    Columns {
        first: usize,
        count: usize,
        lag: usize,
    },
    FixedRate(f64),
}

impl<'a> Model<'a> {
    pub fn new(net: &'a Net, periods: Periods) -> Result<Self, Error> {
        if net.goals.len() > 1 {
            return Err(Error::unsupported("a net with a horizon can have one goal at most"));
        }
        if (net.places.len() + net.arc_count()) * periods.count() > limits::ARC_PERIODS {
            let excess = format!("arcs and places times periods are over {}", limits::ARC_PERIODS);
            return Err(Error::unsupported(excess).hint("use a longer period or a shorter horizon"));
        }
        let ends = order::ends(net);
        let mut model = Self {
            net,
            periods,
            program: Program::default(),
            order: order::firing_order(net, &ends)?,
            totals: vec![Total::FixedRate(0.0); net.transitions.len()].into(),
            doses: vec![Vec::new(); net.places.len()].into(),
        };
        for (id, transition) in net.transitions.iter_enumerated() {
            transition.doses().for_each(|(place, by)| model.doses[place].push((id, by.to_f64())));
        }
        model.add_firings(&ends);
        net.continuous_transitions().for_each(|(id, speed)| model.add_rates(id, speed));
        for (id, place) in net.places.iter_enumerated() {
            match place.level {
                Some(level) => model.add_storage(id, level),
                None => model.add_place(id, &ends[id]),
            }
        }
        let firings = model.order.iter();
        let costs =
            firings.map(|&id| model.total(id, model.end()) * net.transitions[id].cost.to_f64());
        model.pay(costs.sum::<Sum>() + net.base_value.to_f64().into());
        if !net.makespan_weight.is_zero() {
            model.add_makespan(&ends);
        }
        Ok(model)
    }

    /// The instant of the horizon.
    pub fn end(&self) -> usize {
        self.periods.count()
    }

    /// The longest delay that fits the horizon, in periods.
    pub fn longest_delay(&self) -> usize {
        let delays = self.net.places.iter().map(|place| self.in_periods(place.delay));
        delays.filter(|&delay| delay <= self.end()).max().unwrap_or(0)
    }

    pub fn run(&self, point: &[f64]) -> Run {
        let mut run = Run::default();
        for (instant, &transition) in itertools::iproduct!(0..=self.end(), &self.order) {
            let firing = Firing { transition, time: self.periods.instant(instant) };
            let times = self.added(transition, instant).at(point).round() as usize;
            run.firings.extend(std::iter::repeat_n(firing, times));
        }
        for (id, speed) in self.net.continuous_transitions() {
            let rate = |instant| Decimal::rounded(self.added(id, instant).at(point));
            run.rates.extend((1..=self.end()).map(|at| rate(at).clamp(speed.min, speed.max)));
        }
        run
    }

    /// The firings at an instant, or the rate in the period before it.
    pub fn added(&self, id: TransitionId, instant: usize) -> Sum {
        self.total(id, instant) - self.total_before(id, instant, 1)
    }

    /// Just after the firings of an instant, or just before them.
    pub fn level(&self, place: PlaceId, instant: usize, is_after: bool) -> Sum {
        let moved = self.doses[place].iter().map(|&(id, amount)| match self.is_continuous(id) {
            true => self.total(id, instant) * (amount * self.periods.length.to_f64()),
            false => self.total_before(id, instant, usize::from(!is_after)) * amount,
        });
        let initial = self.net.places[place].level.unwrap_or_default().initial;
        moved.sum::<Sum>() + initial.to_f64().into()
    }

    fn is_continuous(&self, id: TransitionId) -> bool {
        self.net.transitions[id].speed.is_some()
    }

    fn in_periods(&self, time: Ticks) -> usize {
        time.in_steps_of(self.periods.length).min(self.end() as i64 + 1) as usize
    }

    fn total(&self, id: TransitionId, instant: usize) -> Sum {
        match self.totals[id] {
            Total::FixedRate(rate) => (rate * instant as f64).into(),
            Total::Columns { count, lag, .. } if count == 0 || instant < lag => Sum::default(),
            Total::Columns { first, count, lag } => Sum::of(first + (instant - lag).min(count - 1)),
        }
    }

    fn total_before(&self, id: TransitionId, instant: usize, lag: usize) -> Sum {
        instant.checked_sub(lag).map(|then| self.total(id, then)).unwrap_or_default()
    }

    pub(super) fn pay(&mut self, cost: Sum) {
        self.program.objective = std::mem::take(&mut self.program.objective) + cost;
    }

    fn add_totals(&mut self, id: TransitionId, instants: std::ops::Range<usize>) {
        let (kind, step) = match self.net.transitions[id].speed {
            Some(speed) => (Kind::Rates, (speed.min.to_f64(), speed.max.to_f64())),
            None => (Kind::Firings, (0.0, ANY)),
        };
        let (first, mut previous) = (self.program.columns.len(), None);
        self.totals[id] = Total::Columns { first, count: instants.len(), lag: instants.start };
        for instant in instants {
            let column = Column { kind, owner: id.index(), instant, previous, step };
            previous = Some(self.program.add_column(column));
        }
    }

    fn want(&self, place: PlaceId) -> Option<Want> {
        self.net.goals.iter().flatten().find(|want| want.0 == place).map(|want| want.1)
    }

    /// The end of work that lasts exactly its time needs no columns: it follows the start.
    fn add_firings(&mut self, ends: &IndexVec<PlaceId, Ends>) {
        let mut is_settled: IndexVec<TransitionId, _> = vec![false; self.totals.len()].into();
        for (id, place) in self.net.places.iter_enumerated() {
            if let (&[(start, 1)], &[(end, 1)]) = (&ends[id].givers[..], &ends[id].takers[..])
                && (place.initial, place.max_wait) == (0, Some(Ticks::ZERO))
                && self.want(id) == Some(Want::Exactly(0))
                && !(is_settled[start] || is_settled[end] || start == end)
            {
                let (first, lag) = (self.program.columns.len(), self.in_periods(place.delay));
                let count = self.end() + 1 - lag;
                self.add_totals(start, 0..count);
                self.totals[end] = Total::Columns { first, count, lag };
                (is_settled[start], is_settled[end]) = (true, true);
            }
        }
        for id in self.order.clone().into_iter().filter(|&id| !is_settled[id]) {
            self.add_totals(id, 0..self.end() + 1);
        }
    }

    fn add_rates(&mut self, id: TransitionId, speed: Speed) {
        if speed.is_fixed() {
            self.totals[id] = Total::FixedRate(speed.min.to_f64());
            return;
        }
        self.add_totals(id, 1..self.end() + 1);
        for instant in 2..=self.end() {
            let (kind, owner) = (Kind::Change, id.index());
            let column = Column { kind, owner, instant, previous: None, step: (0.0, ANY) };
            let [rise, fall] = [(); 2].map(|()| Sum::of(self.program.add_column(column)));
            let change = self.added(id, instant) - self.added(id, instant - 1);
            self.pay((rise.clone() + fall.clone()) * self.periods.rate_penalty.to_f64());
            self.program.require(change - rise + fall, (0.0, 0.0), instant);
        }
    }

    fn add_storage(&mut self, place: PlaceId, level: Level) {
        let capacity = level.capacity.map_or(ANY, Decimal::to_f64);
        for (instant, is_after) in itertools::iproduct!(0..=self.end(), [false, true]) {
            // Only what has moved the level since its last row can have taken it past a limit.
            let moves = |sign: f64| {
                let mut doses = self.doses[place].iter();
                doses.any(|&(id, by)| self.is_continuous(id) != is_after && by * sign > 0.0)
            };
            let least = if moves(-1.0) { 0.0 } else { -ANY };
            let most = if moves(1.0) { capacity } else { ANY };
            if least.is_finite() || most.is_finite() {
                let (sum, limit) =
                    (self.level(place, instant, is_after), Some(Limit::Level(place)));
                self.program.rows.push(Row { sum, least, most, instant, limit });
            }
        }
        let (sum, instant) = (self.level(place, self.end(), true), self.end());
        self.pay((Sum::from(level.initial.to_f64()) - sum.clone()) * level.price.to_f64());
        if !level.demand.is_zero() {
            let (least, limit) = (level.demand.to_f64(), Some(Limit::Demand(place)));
            self.program.rows.push(Row { sum, least, most: ANY, instant, limit });
        }
    }

    /// The tokens that are left at an instant, of those that have been usable for `age` periods.
    /// Without an age, all that are there.
    fn tokens(&self, id: PlaceId, ends: &Ends, instant: usize, age: Option<usize>) -> Sum {
        let place = &self.net.places[id];
        let after = |time: Ticks| age.map_or(0, |age| age + self.in_periods(time));
        let initial = if after(place.release) <= instant { place.initial } else { 0 };
        let moved = |arcs: &[(TransitionId, u32)], lag: usize| {
            let arcs = arcs.iter();
            arcs.map(|&(id, weight)| self.total_before(id, instant, lag) * weight.into())
                .sum::<Sum>()
        };
        Sum::from(f64::from(initial)) + moved(&ends.givers, after(place.delay))
            - moved(&ends.takers, 0)
    }

    fn add_place(&mut self, id: PlaceId, ends: &Ends) {
        let (place, end) = (&self.net.places[id], self.end());
        for instant in 0..=end {
            let tokens = |age| self.tokens(id, ends, instant, age);
            let (usable, all) = (tokens(Some(0)), tokens(None));
            let patience = place.max_wait.filter(|_| instant < end);
            let overdue = patience.map(|wait| tokens(Some(self.in_periods(wait))));
            let mut rows = vec![(usable.clone(), (0.0, ANY))];
            rows.extend(overdue.map(|overdue| (overdue, (-ANY, 0.0))));
            rows.extend(place.capacity.map(|most| (all.clone(), (-ANY, most.into()))));
            match self.want(id).filter(|_| instant == end) {
                Some(want) => {
                    let range = match want {
                        Want::Exactly(count) => (count.into(), count.into()),
                        Want::AtLeast(count) => (count.into(), ANY),
                    };
                    rows.extend([(all.clone() - usable, (0.0, 0.0)), (all, range)]);
                }
                None if instant < end && !place.cost_per_time.is_zero() => {
                    self.pay(all * (place.cost_per_time * self.periods.length).to_f64());
                }
                None => {}
            }
            rows.into_iter().for_each(|(sum, range)| self.program.require(sum, range, instant));
        }
    }
}
