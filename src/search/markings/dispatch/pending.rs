//! Hands in the runs of a local search.

use super::game::TokenGame;
use crate::search::Incumbent;
use crate::search::markings::model::{Cost, Model, MoveId, Time};
use crate::search::markings::space::Priced;

/// Verifying a run costs far more than playing it, so this much work for each of its moves comes
/// between two offers.
const WORK_BETWEEN_OFFERS: u64 = 500;

#[derive(Default)]
pub struct PendingRun {
    /// The work done when a run was last handed in, and a better one that has waited since.
    offered_at: u64,
    waiting: Option<(Cost, Vec<(MoveId, Time)>)>,
}

impl PendingRun {
    /// Keeps the run in the token game if it beats all so far.
    pub fn take(&mut self, model: &Model, game: &TokenGame, cost: Cost, incumbent: &Incumbent) {
        let is_best = self.waiting.as_ref().is_none_or(|waiting| cost < waiting.0);
        if is_best && cost < model.cutoff(incumbent.best_value()) {
            let moves = game.events[1..].iter().map(|event| (event.id, event.time));
            self.waiting = Some((cost, moves.collect()));
        }
    }

    pub fn deliver(&mut self, model: &Model, work: u64, incumbent: &mut Incumbent) {
        let Some((cost, moves)) = &self.waiting else { return };
        let is_due = work >= self.offered_at + WORK_BETWEEN_OFFERS * moves.len() as u64
            || incumbent.best_value().is_none()
            || model.value(*cost) <= incumbent.bound();
        let Some((_, mut moves)) = self.waiting.take_if(|_| is_due) else { return };
        self.offered_at = work;
        // In a token game a token can overtake another, which the net's own rule may not allow.
        let run = model.run(moves.iter().copied());
        if model.net.replay(&run).is_ok() {
            incumbent.offer(run);
        }
        if model.is_relaxed {
            moves.sort_by_key(|&(_, time)| time);
            let path: Vec<MoveId> = moves.into_iter().map(|(id, _)| id).collect();
            if let Priced::Run(run) = model.price(&path, 0) {
                incumbent.offer(run);
            }
        }
    }
}
