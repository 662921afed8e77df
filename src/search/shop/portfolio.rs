//! Picks the methods that suit a shop, and shares the effort between them.

use super::bound::lower_bound;
use super::exact::{Proof, Repair};
use super::insertion::Insertion;
use super::line::Greedy;
use super::method::{Effort, Method, Work};
use super::model::Shop;
use super::plan::Best;
use super::random::Random;
use super::tabu::Tabu;

/// Slices begin short, for shops that take microseconds, and grow to a few milliseconds.
const LONGEST_SLICE: Work = 2_000_000;
/// The most work that heuristics do before the proof has its first turn.
const LONGEST_HEAD_START: f64 = 1e8;
/// The proof's effort over that of all heuristics, which grows with time between these limits.
const LEAST_PROOF_SHARE: f64 = 0.04;
const GREATEST_PROOF_SHARE: f64 = 12.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Good schedules soon, and a proof in the end.
    Schedules,
    Proof,
}

struct Member {
    method: Box<dyn Method>,
    /// Its claim on the effort, next to the others'.
    weight: f64,
    /// Work done, over the weight. Whoever has least goes next.
    charged: f64,
}

pub struct Portfolio {
    pub best: Best,
    heuristics: Vec<Member>,
    proof: Option<Proof>,
    /// How far the proof is ahead of its share, in the heuristics' work.
    proof_lead: f64,
    /// The work after which the proof gets as much as all heuristics together.
    parity: f64,
    pub work: Work,
}

impl Portfolio {
    pub fn new(shop: &Shop, seed: u64, aim: Aim) -> Self {
        let best = Best::new(lower_bound(shop));
        let member = |(method, weight)| Member { method, weight, charged: 0.0 };
        let heuristics = heuristics(shop, Random::new(seed)).into_iter().map(member).collect();
        let parity = if aim == Aim::Proof { 1.0 } else { parity(shop) };
        let proof_lead = (parity * 0.1).min(LONGEST_HEAD_START).max(200.0 * shop.ops.len() as f64);
        Self { best, heuristics, proof: Some(Proof::default()), proof_lead, parity, work: 0 }
    }

    /// One slice of work by the method whose turn it is. A slice that gains is charged less.
    pub fn advance(&mut self, shop: &Shop) -> Effort {
        let budget = (self.work / 8).max(500 * shop.ops.len() as Work).min(LONGEST_SLICE);
        let before = self.best.makespan;
        let charge = |effort: Effort, best: &Best| {
            effort.work as f64 * if best.makespan < before { 0.25 } else { 1.0 }
        };
        let next = self.heuristics.iter_mut().min_by(|a, b| a.charged.total_cmp(&b.charged));
        let effort = match (&mut self.proof, next) {
            _ if self.best.is_proven() => Effort::default(),
            (Some(proof), _) if self.proof_lead <= 0.0 => {
                let effort = proof.run(shop, &mut self.best, budget);
                let share =
                    (self.work as f64 / self.parity).clamp(LEAST_PROOF_SHARE, GREATEST_PROOF_SHARE);
                self.proof_lead += charge(effort, &self.best) / share;
                self.proof.take_if(|_| effort.is_spent);
                effort
            }
            (_, Some(member)) => {
                let effort = member.method.run(shop, &mut self.best, budget);
                member.charged += charge(effort, &self.best) / member.weight;
                self.proof_lead -= charge(effort, &self.best);
                effort
            }
            (_, None) => Effort::default(),
        };
        self.work += effort.work;
        effort
    }
}

/// The heuristics that apply to `shop`, each with its weight.
pub fn heuristics(shop: &Shop, mut random: Random) -> Vec<(Box<dyn Method>, f64)> {
    let mut methods: Vec<(Box<dyn Method>, f64)> = Vec::new();
    let greedy = Greedy::new(shop, random.fork());
    if shop.waits_freely() {
        methods.push((Box::new(Tabu::new(shop, random.fork())), 1.0));
    } else {
        methods.push((Box::new(Insertion::new(shop, random.fork())), 0.15));
        if let Some(repair) = Repair::new(shop, random.fork()) {
            methods.push((Box::new(repair), 1.0));
        }
    }
    if let Some(greedy) = greedy {
        let weight = if greedy.covers_all_schedules(shop) { 20.0 } else { 2.0 };
        methods.push((Box::new(greedy), weight));
    }
    methods
}

/// A proof gets steeply harder with the number of pairs that compete for a machine.
fn parity(shop: &Shop) -> f64 {
    let mut is_used = vec![false; shop.machines.len()];
    shop.ops.iter().flat_map(|op| &op.modes).for_each(|mode| is_used[mode.machine] = true);
    let (ops, machines) =
        (shop.ops.len() as f64, is_used.iter().filter(|&&used| used).count() as f64);
    let size = ops * ops / machines / 1000.0;
    20.0 * 1e6 * (size * size) * (size * size)
}
