//! What the portfolio asks of each way to search.

use super::model::Shop;
use super::plan::Best;

/// Effort, counted and never measured so that runs repeat. One unit is about a nanosecond.
pub type Work = u64;

#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    pub work: Work,
    /// Conflicts, moves or insertions tried.
    pub nodes: u64,
    /// The method has nothing more to give.
    pub is_spent: bool,
}

pub trait Method {
    /// Goes on from where it stopped, for about `budget` or until `best` is proven.
    fn run(&mut self, shop: &Shop, best: &mut Best, budget: Work) -> Effort;
}
