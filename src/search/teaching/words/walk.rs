//! Walks the partial words of a net and their prefixes, with time ignored.
//!
//! A move that has been tried sleeps until one that it does not commute with is made. So each
//! prefix is met through one of its interleavings, and nothing need be remembered.

use index_vec::IndexVec;

use crate::net::PlaceId;
use crate::search::markings::model::{Model, Move, MoveId};

const LONGEST_WORD: usize = 300;
/// How many moves may be looked at.
const PATIENCE: usize = 100_000_000;

pub enum Next {
    Extend,
    Back,
    GiveUp,
}

/// Hears each prefix, and whether it ends in a goal.
type Visitor<'v> = &'v mut dyn FnMut(&[MoveId], bool) -> Next;

struct Walk<'m> {
    model: &'m Model<'m>,
    tokens: IndexVec<PlaceId, u64>,
    path: Vec<MoveId>,
    patience: usize,
}

/// `None` if there are too many prefixes, or the visitor gives up.
pub fn walk(model: &Model, visit: Visitor) -> Option<()> {
    let tokens = model.places.iter().map(|facts| facts.initial.into()).collect();
    Walk { model, tokens, path: Vec::new(), patience: PATIENCE }.extend(Vec::new(), visit)
}

impl Walk<'_> {
    fn extend(&mut self, mut asleep: Vec<MoveId>, visit: Visitor) -> Option<()> {
        let model = self.model;
        self.patience = self.patience.checked_sub(20 + model.moves.len())?;
        match visit(&self.path, model.net.is_goal(|place| self.tokens[place])) {
            Next::Extend if self.path.len() < LONGEST_WORD => {}
            Next::Back => return Some(()),
            _ => return None,
        }
        for (id, each) in model.moves.iter_enumerated() {
            if !self.is_enabled(each) || asleep.contains(&id) {
                continue;
            }
            let sleepers = asleep.iter().copied();
            let still_asleep = sleepers.filter(|&it| commute(model, each, &model.moves[it]));
            self.shift(each, 1);
            self.path.push(id);
            self.extend(still_asleep.collect(), visit)?;
            self.path.pop();
            self.shift(each, -1);
            asleep.push(id);
        }
        Some(())
    }

    fn is_enabled(&self, each: &Move) -> bool {
        each.takes.iter().all(|take| self.tokens[take.place] >= take.count.into())
            && each.ceilings.iter().all(|arc| self.tokens[arc.place] < arc.weight.into())
    }

    /// Makes a move, or with a negative sign takes it back.
    fn shift(&mut self, each: &Move, sign: i64) {
        let takes = each.takes.iter().map(|take| (take.place, -i64::from(take.count)));
        for (place, change) in takes.chain(each.puts.iter().map(|it| (it.place, it.count.into()))) {
            self.tokens[place] = self.tokens[place].wrapping_add_signed(sign * change);
        }
    }
}

/// Whether two enabled moves give the same word, and the same queues of tokens, in either order.
fn commute(model: &Model, a: &Move, b: &Move) -> bool {
    let is_queue = |place: PlaceId| !model.places[place].takers.is_empty();
    let mut tested = touched(a).filter(|&place| model.places[place].is_tested);
    !a.takes.iter().any(|own| b.takes.iter().any(|other| own.place == other.place))
        && !(a.puts.iter())
            .any(|own| is_queue(own.place) && b.puts.iter().any(|other| own.place == other.place))
        && !tested.any(|own| touched(b).any(|other| own == other))
}

fn touched(each: &Move) -> impl Iterator<Item = PlaceId> {
    let changed = each.takes.iter().map(|it| it.place).chain(each.puts.iter().map(|it| it.place));
    changed.chain(each.ceilings.iter().map(|arc| arc.place))
}
