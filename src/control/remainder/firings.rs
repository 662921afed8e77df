//! From the plan to the solver's first solution, and from its schedule back to the real net.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{Entry, Remainder};
use crate::net::{Event, Firing, Net, Origin, VisitId, compile};
use crate::scenario::{Model, ProductId, Scenario};
use crate::schedule::Status;
use crate::search::{self, Budget};
use crate::time::Ticks;

pub struct Solved {
    /// The work of the real net, with times that give its order.
    pub firings: Vec<Firing>,
    pub is_optimal: bool,
    pub nodes: u64,
}

impl Remainder<'_> {
    /// The best schedule that the solver finds from `plan`.
    pub fn solve(&self, plan: &[Firing], budget: Budget) -> Option<Solved> {
        let (model, whole) = (Model::Plant(Box::new(self.plant.clone())), self.start.model);
        let (name, description, assumed, time_unit, warnings) = Default::default();
        let scenario = Scenario { name, description, assumed, time_unit, model, warnings };
        let net = compile(&scenario).ok()?;
        let outcome = search::reschedule(&scenario, &net, &mut self.starts_in(plan), budget)?;
        let run = outcome.schedule?.run;
        let events = run.firings.iter().flat_map(|firing| {
            let events = self.originals(&net, net.transitions[firing.transition].event);
            events.into_iter().map(|event| (event, firing.time))
        });
        let transitions: FxHashMap<_, _> =
            whole.net.transitions.iter_enumerated().map(|(id, it)| (it.event, id)).collect();
        let firing = |(event, time)| Some(Firing { transition: *transitions.get(&event)?, time });
        let firings = self.ends.iter().copied().chain(events).filter_map(firing).collect();
        let is_optimal = outcome.status == Status::Optimal;
        Some(Solved { firings, is_optimal, nodes: outcome.nodes })
    }

    /// For each batch in turn, when `plan` starts a step of a route of a product.
    fn starts_in(&self, plan: &[Firing]) -> impl FnMut(ProductId, usize, usize) -> Option<Ticks> {
        let mut starts = FxHashMap::<_, VecDeque<Ticks>>::default();
        for firing in plan {
            if let Event::Start(id, _) = self.start.model.net.transitions[firing.transition].event {
                starts.entry((id.lane, id.step)).or_default().push_back(firing.time);
            }
        }
        move |product: ProductId, route: usize, step: usize| {
            let Some(source) = self.sources.get(product) else { return Some(Ticks::whole(-1)) };
            let id = source.visits[route][step][0];
            match source.entry {
                Entry::Running | Entry::Ended if step == 0 => Some(Ticks::ZERO),
                _ => starts.get_mut(&(id.lane, id.step))?.pop_front(),
            }
        }
    }

    /// What an event of the remainder's `net` is in the real one, but for what has happened already.
    fn originals(&self, net: &Net, event: Event) -> Vec<Event> {
        let source = |id: VisitId| &self.sources[net.lanes[id.lane].product];
        let visit = |id: VisitId| {
            source(id).visits[net.lanes[id.lane].route][id.step as usize][id.visit as usize]
        };
        let origin = |id: VisitId, origin| {
            let before = |option| visit(VisitId { step: id.step - 1, visit: option, ..id }).visit;
            match origin {
                Origin::Free => Origin::Free,
                Origin::Unit(option) => Origin::Unit(before(option)),
                Origin::Storage(option) => Origin::Storage(before(option)),
            }
        };
        let is_wear = |id: VisitId| self.sources.get(net.lanes[id.lane].product).is_none();
        match event {
            Event::Start(id, _) | Event::End(id, _) if is_wear(id) => Vec::new(),
            Event::StartCleaning(..) | Event::EndCleaning(_) => vec![event],
            Event::Start(id, _) if id.step == 0 => match source(id).entry {
                Entry::From(it) => vec![Event::Enter(visit(id), it), Event::Start(visit(id), it)],
                Entry::Running | Entry::Ended => Vec::new(),
            },
            Event::End(id, _) if id.step == 0 && source(id).entry == Entry::Ended => Vec::new(),
            Event::Enter(id, from) => vec![Event::Enter(visit(id), origin(id, from))],
            Event::Start(id, from) => vec![Event::Start(visit(id), origin(id, from))],
            Event::End(id, ending) => vec![Event::End(visit(id), ending)],
            Event::Depart(id) => vec![Event::Depart(visit(id))],
            Event::Store(id) => vec![Event::Store(visit(id))],
            // The order of the work decides the changeovers and the down windows.
            _ => Vec::new(),
        }
    }
}
