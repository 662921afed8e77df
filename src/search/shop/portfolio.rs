//! Picks the methods that suit a shop, and shares the effort between them.

use super::bound::lower_bound;
use super::exact::{Floor, Proof, Repair};
use super::insertion::Insertion;
use super::line::{Beam, Greedy, Kind, Line, Orders, Tour};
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
/// The proofs for lines soon get their full share, since they find good schedules as well.
const LINE_PARITY: f64 = 1e7;
/// Raising the bound waits until the heuristics have had this much work, and takes little.
const FLOOR_DELAY: f64 = 3e8;
const FLOOR_SHARE: f64 = 0.1;
/// The weights of the beam next to the greedy search, and of insertion next to repair.
const BEAM_WEIGHT: f64 = 0.7;
const INSERTION_WEIGHT: f64 = 0.15;
/// For a job shop of ten by ten.
const USUAL_PARITY: f64 = 2e7;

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
    /// The last is at work, and the others wait for it to give up.
    proofs: Vec<Box<dyn Method>>,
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
        let mut heuristics: Vec<Member> =
            heuristics(shop, Random::new(seed)).into_iter().map(member).collect();
        let total: f64 = heuristics.iter().map(|member| member.weight).sum();
        heuristics.push(Member {
            method: Box::new(Floor::default()),
            weight: FLOOR_SHARE * total,
            charged: FLOOR_DELAY / total,
        });
        let mut proofs: Vec<Box<dyn Method>> = vec![Box::new(Proof::default())];
        let parity = if aim == Aim::Proof {
            1.0
        } else if let Some(proof) = line_proof(shop) {
            proofs.push(proof);
            parity(shop).min(LINE_PARITY)
        } else {
            parity(shop)
        };
        let proof_lead = (parity * 0.1).min(LONGEST_HEAD_START).max(200.0 * shop.ops.len() as f64);
        Self { best, heuristics, proofs, proof_lead, parity, work: 0 }
    }

    /// One slice of work by the method whose turn it is. A slice that gains is charged less.
    pub fn advance(&mut self, shop: &Shop) -> Effort {
        let budget = (self.work / 8).max(500 * shop.ops.len() as Work).min(LONGEST_SLICE);
        let before = self.best.makespan;
        let charge = |effort: Effort, best: &Best| {
            effort.work as f64 * if best.makespan < before { 0.25 } else { 1.0 }
        };
        let next = self.heuristics.iter_mut().min_by(|a, b| a.charged.total_cmp(&b.charged));
        let effort = match (self.proofs.last_mut(), next) {
            _ if self.best.is_proven() => Effort::default(),
            (Some(proof), _) if self.proof_lead <= 0.0 => {
                let effort = proof.run(shop, &mut self.best, budget);
                let share =
                    (self.work as f64 / self.parity).clamp(LEAST_PROOF_SHARE, GREATEST_PROOF_SHARE);
                self.proof_lead += charge(effort, &self.best) / share;
                self.proofs.pop_if(|_| effort.is_spent);
                effort
            }
            (_, Some(member)) => {
                let effort = member.method.run(shop, &mut self.best, budget);
                member.charged += charge(effort, &self.best) / member.weight;
                if effort.is_spent {
                    member.charged = f64::INFINITY;
                }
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
    if shop.waits_freely() {
        methods.push((Box::new(Tabu::new(shop, random.fork())), 1.0));
    } else {
        methods.push((Box::new(Insertion::new(shop, random.fork())), INSERTION_WEIGHT));
        if let Some(repair) = Repair::new(shop, random.fork()) {
            methods.push((Box::new(repair), 1.0));
        }
    }
    if let Some(line) = Line::of(shop) {
        let weight = if line.needs_no_overtaking(shop) { 20.0 } else { 2.0 };
        methods.push((Box::new(Greedy::new(shop, line.clone(), random.fork())), weight));
        if line.kind != Kind::Unlimited {
            methods.push((Box::new(Beam::new(shop, line, random.fork())), weight * BEAM_WEIGHT));
        }
    }
    methods
}

/// The search of all orders of the jobs, if `shop` is a line on which that is a proof.
pub fn line_proof(shop: &Shop) -> Option<Box<dyn Method>> {
    let line = Line::of(shop).filter(|line| line.needs_no_overtaking(shop))?;
    if Tour::suits(shop, &line) {
        return Some(Box::new(Tour::new(shop, line)));
    }
    Some(Box::new(Orders::new(shop, line)?))
}

/// A proof gets steeply harder with the number of pairs that compete for a machine.
fn parity(shop: &Shop) -> f64 {
    let mut is_used = vec![false; shop.machines.len()];
    shop.ops.iter().flat_map(|op| &op.modes).for_each(|mode| is_used[mode.machine] = true);
    let (ops, machines) =
        (shop.ops.len() as f64, is_used.iter().filter(|&&used| used).count() as f64);
    let modes: usize = shop.ops.iter().map(|op| op.modes.len()).sum();
    let size = ops * modes as f64 / machines / 1000.0;
    USUAL_PARITY * (size * size) * (size * size)
}
