//! The states seen so far, of which it keeps for each marking those that no other dominates.
//!
//! Everything is held in pieces, so that growing never stalls a search.

use std::hash::BuildHasher;

use index_vec::define_index_type;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::pack::{Reader, pack_key, pack_times};
use super::{Space, State};
use crate::search::markings::model::{Model, MoveId, Time};

define_index_type! { pub struct NodeId = u32; }

const SHARDS: usize = 32;
const NODES_PER_PIECE: usize = 1 << 14;
const BYTES_PER_PIECE: usize = 1 << 20;
/// A slot of a hash map, at its emptiest.
const BYTES_PER_KEY: usize = 20;
const NONE: u32 = u32::MAX;

struct Node {
    now: Time,
    /// The times of all tokens added up. A state dominates only those with no lower sum.
    sum: Time,
    /// The piece of `Table::bytes` and the position in it.
    packed: (u32, u32),
    /// The next node whose key has the same hash.
    next: u32,
    parent: u32,
    last_move: MoveId,
    is_superseded: bool,
}

/// Where a state goes in the table.
pub struct Slot {
    shard: usize,
    hash: u32,
    sum: Time,
    next: u32,
}

#[derive(Default)]
pub struct Table {
    first_by_hash: [FxHashMap<u32, u32>; SHARDS],
    nodes: Vec<Vec<Node>>,
    bytes: Vec<Vec<u8>>,
    length: usize,
    memory: usize,
    packed: Vec<u8>,
    rival: State,
}

impl Table {
    /// The bytes in use.
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// Adds a state unless a known one dominates it, and supersedes those that it dominates.
    pub fn insert(
        &mut self,
        space: &mut Space,
        state: &State,
        from: Option<(NodeId, MoveId)>,
    ) -> Option<NodeId> {
        let slot = self.make_room(space, state)?;
        Some(self.fill(slot, state, from))
    }

    /// Supersedes the states that `state` dominates, or returns `None` if one dominates it. The
    /// slot may stay empty if the state turns out to lead to nothing better: nor do those then.
    pub fn make_room(&mut self, space: &mut Space, state: &State) -> Option<Slot> {
        self.packed.clear();
        pack_key(&space.model, state, &mut self.packed);
        let hash = FxBuildHasher.hash_one(&self.packed);
        let (shard, hash) = (hash as usize % SHARDS, (hash / SHARDS as u64) as u32);
        let first = self.first_by_hash[shard].get(&hash).copied().unwrap_or(NONE);
        let sum = sum_of_times(&space.model, state);
        space.work += 16 + state.size() as u64;
        let mut next = first;
        let is_new = self.sweep(&mut next, state, sum, &mut space.work);
        if next != first {
            self.first_by_hash[shard].insert(hash, next);
        }
        is_new.then_some(Slot { shard, hash, sum, next })
    }

    /// Adds the state that room was last made for.
    pub fn fill(&mut self, slot: Slot, state: &State, from: Option<(NodeId, MoveId)>) -> NodeId {
        pack_times(state, &mut self.packed);
        let packed = self.store_packed();
        let (parent, last_move) =
            from.map_or((NONE, MoveId::new(0)), |(parent, id)| (parent.raw(), id));
        let (now, Slot { shard, hash, sum, next }) = (state.now, slot);
        let id =
            self.push(Node { now, sum, packed, next, parent, last_move, is_superseded: false });
        if self.first_by_hash[shard].insert(hash, id.raw()).is_none() {
            self.memory += BYTES_PER_KEY;
        }
        id
    }

    /// Unlinks the nodes that `state` dominates. False if one of the chain dominates it.
    fn sweep(&mut self, first: &mut u32, state: &State, sum: Time, work: &mut u64) -> bool {
        let (mut previous, mut current) = (NONE, *first);
        while current != NONE {
            let &Node { now, sum: rival_sum, next, .. } = self.node(current);
            let may_win = now <= state.now && rival_sum <= sum;
            let may_lose = now >= state.now && rival_sum >= sum;
            *work += 4;
            let is_comparable = (may_win || may_lose) && self.load_rival(current, work);
            if is_comparable && may_win && self.rival.dominates(state) {
                return false;
            }
            if is_comparable && may_lose && state.dominates(&self.rival) {
                self.node_mut(current).is_superseded = true;
                *(if previous == NONE { &mut *first } else { &mut self.node_mut(previous).next }) =
                    next;
            } else {
                previous = current;
            }
            current = next;
        }
        true
    }

    /// Unpacks the times of a node, if its key is the one in `packed`.
    fn load_rival(&mut self, id: u32, work: &mut u64) -> bool {
        let &Node { now, packed: (piece, start), .. } = self.node(id);
        let bytes = &self.bytes[piece as usize][start as usize..];
        let Some(times) = bytes.strip_prefix(self.packed.as_slice()) else { return false };
        Reader(times).unpack_times(now, &mut self.rival);
        *work += self.rival.size() as u64;
        true
    }

    pub fn load(&self, id: NodeId, state: &mut State) {
        let &Node { now, packed: (piece, start), .. } = self.node(id.raw());
        let mut reader = Reader(&self.bytes[piece as usize][start as usize..]);
        reader.unpack_key(state);
        reader.unpack_times(now, state);
    }

    pub fn is_superseded(&self, id: NodeId) -> bool {
        self.node(id.raw()).is_superseded
    }

    /// The moves that lead to a node.
    pub fn path(&self, id: NodeId) -> Vec<MoveId> {
        let mut path = Vec::new();
        let mut node = self.node(id.raw());
        while node.parent != NONE {
            path.push(node.last_move);
            node = self.node(node.parent);
        }
        path.reverse();
        path
    }

    fn node(&self, id: u32) -> &Node {
        &self.nodes[id as usize / NODES_PER_PIECE][id as usize % NODES_PER_PIECE]
    }

    fn node_mut(&mut self, id: u32) -> &mut Node {
        &mut self.nodes[id as usize / NODES_PER_PIECE][id as usize % NODES_PER_PIECE]
    }

    fn push(&mut self, node: Node) -> NodeId {
        if self.length.is_multiple_of(NODES_PER_PIECE) {
            self.nodes.push(Vec::with_capacity(self.length.min(NODES_PER_PIECE)));
        }
        self.nodes[self.length / NODES_PER_PIECE].push(node);
        self.length += 1;
        self.memory += size_of::<Node>();
        NodeId::new(self.length - 1)
    }

    fn store_packed(&mut self) -> (u32, u32) {
        if self.bytes.last().is_none_or(|last| last.len() + self.packed.len() > last.capacity()) {
            let capacity = self.memory.clamp(256, BYTES_PER_PIECE).max(self.packed.len());
            self.bytes.push(Vec::with_capacity(capacity));
            self.memory += capacity;
        }
        let piece = self.bytes.len() - 1;
        let start = self.bytes[piece].len();
        self.bytes[piece].extend_from_slice(&self.packed);
        (piece as u32, start as u32)
    }
}

fn sum_of_times(model: &Model, state: &State) -> Time {
    let mut sum: Time = 0;
    state.for_all_tokens(|tokens| {
        if model.places[tokens.place].is_timed {
            sum = sum.saturating_add(tokens.ready.saturating_mul(tokens.count.into()));
        }
    });
    sum
}
