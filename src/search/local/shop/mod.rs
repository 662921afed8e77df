//! Methods for plants that are shops: batches that each pass through a sequence of units. They know
//! fewer features than the general methods, and are many times faster for it.

mod dispatch;
mod line;
mod method;
mod model;
mod multistage;
mod plan;
mod relaxation;
mod tabu;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use super::Annealing;
use crate::intervals::Intervals;
use crate::search::Engine;
use crate::search::random::Random;
use line::{Beam, Greedy, Kind, Line, Orders, Overtaking, Permutation, Tour};
use method::{Method, OnShop};
pub use model::Shop;
use multistage::Multistage;
use relaxation::Relaxation;
use tabu::Tabu;

/// The weight of the beam next to the greedy search.
const BEAM_WEIGHT: f64 = 0.7;

/// The heuristics that apply to `shop`, each with its weight.
pub fn heuristics<'a>(
    model: &'a Intervals,
    shop: &Rc<Shop>,
    random: &mut Random,
) -> Vec<(Box<dyn Engine + 'a>, f64)> {
    let mut methods: Vec<(Box<dyn Engine>, f64)> = Vec::new();
    let is_makespan = model.minimises_makespan();
    if is_makespan && shop.waits_freely() {
        methods.push((Box::new(OnShop::new(model, shop, Tabu::new(shop, random.fork()))), 1.0));
    }
    for is_mirrored in [false, true] {
        if let Some(decoder) = Multistage::new(model, shop, is_mirrored) {
            methods.push((Box::new(Annealing::new(model, decoder, random.fork())), 3.0));
        }
    }
    let Some(line) = Line::of(shop) else { return methods };
    if !is_makespan && line.kind == Kind::Unlimited && line.width() > 2 && shop.jobs.len() > 1 {
        methods.push((Box::new(Overtaking::new(model, shop, line, random.fork())), 20.0));
        return methods;
    }
    if !is_makespan {
        let decoder = Permutation::new(model, shop, line);
        methods.push((Box::new(Annealing::new(model, decoder, random.fork())), 3.0));
        return methods;
    }
    let weight = if line.needs_no_overtaking(shop) { 20.0 } else { 2.0 };
    let greedy = Greedy::new(shop, line.clone(), random.fork());
    methods.push((Box::new(OnShop::new(model, shop, greedy)), weight));
    if line.kind != Kind::Unlimited {
        let beam = Beam::new(shop, line, random.fork());
        methods.push((Box::new(OnShop::new(model, shop, beam)), weight * BEAM_WEIGHT));
    }
    methods
}

/// A search of the shop within a plant that has more features, or another objective.
pub fn relaxation<'a>(model: &'a Intervals, random: Random) -> Option<impl Engine + use<'a>> {
    let is_makespan = model.minimises_makespan();
    let shop = Shop::within(model).filter(|_| !(is_makespan && Shop::is_all_of(model)))?;
    let method: Box<dyn Method> = match Line::of(&shop) {
        Some(line) => Box::new(Greedy::new(&shop, line, random)),
        None if is_makespan && shop.waits_freely() => Box::new(Tabu::new(&shop, random)),
        None => return None,
    };
    Some(Relaxation::new(model, shop, method))
}

/// The search of all orders of the jobs, if `shop` is a line on which that is a proof.
pub fn line_proof<'a>(model: &'a Intervals, shop: &Rc<Shop>) -> Option<impl Engine + use<'a>> {
    let line =
        Line::of(shop).filter(|it| model.minimises_makespan() && it.needs_no_overtaking(shop))?;
    Some(match Tour::suits(shop, &line) {
        true => OnShop::new(model, shop, Tour::new(shop, line)),
        false => OnShop::new(model, shop, Orders::new(shop, line)?),
    })
}
