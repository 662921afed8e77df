//! A step without a name or a unit goes by its position, as in "red step 2". Events and inputs
//! must stay with it when it moves.

use rustc_hash::FxHashMap;

use super::references::references;
use super::schema::{DOCUMENT, Noun};
use super::{Draft, Node, Path};

const BEFORE_POSITION: &str = " step ";

/// What a step is called in the marked copy, its product, and which of its runs there it is.
type Identity = (String, String, usize);

/// The names by position before an edit, each with the new one if its step is left.
pub(super) type Moves = Vec<(String, Option<String>)>;

impl Draft {
    /// Does an edit that moves or adds tables.
    pub fn rearrange(&mut self, edit: impl Fn(&mut Self)) {
        let moves = self.moves(&edit);
        edit(self);
        self.follow_moves(moves);
    }

    /// Tries `edit` on a copy, and on another in which all steps have names to be known by.
    pub(super) fn moves(&mut self, edit: impl Fn(&mut Self)) -> Moves {
        let Some(tree) = self.has_events().then(|| self.tree()) else { return Moves::new() };
        let is_by_position =
            |noun, name: &str| noun == Noun::Work && name.contains(BEFORE_POSITION);
        if references(&tree, &is_by_position).is_empty() {
            return Moves::new();
        }
        let mut copies = [self.clone(), self.marked(&tree)];
        let before = identities(&mut copies);
        copies.iter_mut().for_each(edit);
        let Some((before, mut after)) = before.zip(identities(&mut copies)) else {
            return Moves::new();
        };
        before.into_iter().map(|(identity, old)| (old, after.remove(&identity))).collect()
    }

    pub(super) fn follow_moves(&mut self, moves: Moves) {
        let pairs = Vec::from_iter(moves.into_iter().filter_map(|(old, new)| Some((old, new?))));
        if !pairs.is_empty() {
            self.follow_work(&self.tree(), &pairs);
        }
    }

    fn marked(&self, tree: &Node) -> Self {
        let (mut marked, mut count) = (self.clone(), 0);
        DOCUMENT.walk(tree, &Path::default(), &mut |record, table, path| {
            let has_label =
                ["name", "recipe", "operation"].iter().any(|it| table.get(it).is_some());
            if record.noun == Some(Noun::Step) && !has_label {
                count += 1;
                marked.set(&path.key("name"), &Node::text(format!("mark {count} of a copy")));
            }
        });
        marked
    }
}

fn identities([plain, marked]: &mut [Draft; 2]) -> Option<FxHashMap<Identity, String>> {
    let (mut runs, mut names) = (FxHashMap::default(), FxHashMap::default());
    for (name, mark) in plain.work_names()?.into_iter().zip(marked.work_names()?) {
        if let Some((product, _)) = name.rsplit_once(BEFORE_POSITION).filter(|_| name != mark) {
            let run: &mut usize = runs.entry((mark.clone(), product.to_owned())).or_default();
            *run += 1;
            names.insert((mark, product.to_owned(), *run), name);
        }
    }
    Some(names)
}
