//! Names the partial word of a path (Ito et al.): which move follows which through a shared place.
//!
//! All interleavings of one partial word get the same name, a hash of 128 bits.

use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::net::PlaceId;
use crate::search::markings::model::{Model, MoveId};

impl Model<'_> {
    pub fn word(&self, path: impl Iterator<Item = MoveId>) -> u128 {
        let mut last_at: FxHashMap<PlaceId, u128> = FxHashMap::default();
        let mut word: u128 = 0;
        for id in path {
            let each = &self.moves[id];
            let places =
                each.takes.iter().map(|it| it.place).chain(each.puts.iter().map(|it| it.place));
            let places = places.filter(|&place| !self.places[place].takers.is_empty());
            let causes = places.clone().filter_map(|place| last_at.get(&place));
            let event =
                hash(id, causes.fold(0, |all, cause| cause.wrapping_add(all.rotate_left(5))));
            last_at.extend(places.map(|place| (place, event)));
            word = word.wrapping_add(event);
        }
        word
    }
}

fn hash(id: MoveId, causes: u128) -> u128 {
    let mut hasher = DefaultHasher::new();
    (id.raw(), causes).hash(&mut hasher);
    let low = hasher.finish();
    hasher.write_u8(1);
    u128::from(hasher.finish()) << 64 | u128::from(low)
}
