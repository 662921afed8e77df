//! Deleting, so that no reference dangles and nothing gets looser without a word.

mod cascade;
mod report;

use rustc_hash::FxHashSet;

use super::{Draft, Node, Path};
use crate::scenario::Key;
use cascade::Cascade;
pub use report::Report;

impl Draft {
    /// Deletes a table or a list with every reference to it, and whatever cannot do without it.
    pub fn delete(&mut self, path: &Path) -> Report {
        let tree = self.tree();
        let cascade = Cascade::new(&tree, path);
        if self.keep_order(&tree, &cascade) {
            // Steps may have got names, which events and the mapping have followed.
            return self.carry_out(Cascade::new(&self.tree(), path));
        }
        self.carry_out(cascade)
    }

    /// Makes the steps that stay independent of those that go. Returns whether any had to be.
    fn keep_order(&mut self, tree: &Node, cascade: &Cascade) -> bool {
        let mut has_changed = false;
        for list in cascade.by_holder().into_keys() {
            let Some(Node::List(steps)) = tree.at(&list) else { continue };
            if steps.iter().any(|step| step.get("after").is_some()) {
                let is_doomed = (0..steps.len()).map(|step| cascade.covers(&list.index(step)));
                self.bypass(tree, &list, &is_doomed.collect::<Vec<_>>());
                has_changed = true;
            }
        }
        has_changed
    }

    fn carry_out(&mut self, mut cascade: Cascade) -> Report {
        let moves = self.moves(|draft| draft.remove_doomed(&cascade));
        if self.has_events() {
            // Which names of work go shows only once the rest has gone.
            let mut trial = self.clone();
            trial.remove_doomed(&cascade);
            let names = self.work_names().zip(trial.work_names());
            cascade.lose_work(names.map(|(before, mut after)| {
                // A name by position is left if its own step is, whichever has that position now.
                let by_position: FxHashSet<_> = moves.iter().map(|it| &it.0).collect();
                after.retain(|name| !by_position.contains(name));
                after.extend(moves.iter().filter(|it| it.1.is_some()).map(|it| it.0.clone()));
                [before, after]
            }));
        }
        let places = Path::default().key("place");
        let is_net = self.has(&places);
        self.remove_doomed(&cascade);
        self.follow_moves(moves);
        if is_net && !self.has(&places) {
            // Or it would no longer read as a net.
            self.set(&places, &Node::List(Vec::new()));
        }
        cascade.report()
    }

    fn remove_doomed(&mut self, cascade: &Cascade) {
        // From the back, so that the indices of the rest stay right.
        for (holder, paths) in cascade.by_holder().into_iter().rev() {
            let mut indices = Vec::new();
            for path in paths {
                match path.last() {
                    Some(Key::Index(index)) => indices.push(*index),
                    _ => self.remove(path),
                }
            }
            if !indices.is_empty() {
                self.remove_items(&holder, &indices);
                if !self.has(&holder.index(0)) {
                    self.remove(&holder);
                }
            }
        }
    }
}
