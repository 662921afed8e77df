//! Finds all that has to go with one table, before anything is removed.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Report;
use crate::formats::edit::names::{Declaration, declarations, is_mapped};
use crate::formats::edit::references::{Reference, references};
use crate::formats::edit::schema::{DOCUMENT, Kind, MAPPED, Noun, Record};
use crate::formats::edit::{Node, Path, title};
use crate::scenario::Key;

pub struct Cascade<'a> {
    tree: &'a Node,
    asked: &'a Path,
    declarations: Vec<Declaration<'a>>,
    doomed: FxHashSet<Path>,
    /// Tables that lose a constraint, and what that means.
    loosened: Vec<(Path, String)>,
}

impl<'a> Cascade<'a> {
    pub fn new(tree: &'a Node, asked: &'a Path) -> Self {
        let (declarations, doomed) = (declarations(tree), FxHashSet::from_iter([asked.clone()]));
        let mut cascade = Self { tree, asked, declarations, doomed, loosened: Vec::new() };
        let mut handled = FxHashSet::default();
        loop {
            let [lost, left] = cascade.names();
            if lost.is_subset(&handled) {
                break;
            }
            for reference in references(tree, &|noun, name| lost.contains(&(noun, name))) {
                let nouns = reference.field.kind.nouns();
                let is_gone = |name: &&str| {
                    nouns.iter().any(|&noun| lost.contains(&(noun, *name)))
                        && !nouns.iter().any(|&noun| left.contains(&(noun, *name)))
                };
                let gone: Vec<&str> = reference.node.names().into_iter().filter(is_gone).collect();
                let is_unit = |name: &&str| lost.contains(&(Noun::Unit, *name));
                let lacks_unit = nouns.contains(&Noun::Unit) && gone.iter().any(is_unit);
                cascade.cut(&reference, &gone, lacks_unit);
            }
            cascade.doom_emptied(&DOCUMENT, tree, &Path::default());
            handled = lost;
        }
        cascade.waive_cleanings();
        cascade
    }

    /// Dooms the events and inputs whose work is in the first of `names` and not in the second.
    /// Without those lists it goes by the names that are declared.
    pub fn lose_work(&mut self, names: Option<[Vec<String>; 2]>) {
        let names = names.unwrap_or_else(|| {
            let is_work =
                |it: &(Noun, &str)| matches!(it.0, Noun::Step | Noun::Operation | Noun::Task);
            self.names().map(|all| all.into_iter().filter(is_work).map(|it| it.1.into()).collect())
        });
        let [before, after] = names.map(FxHashSet::from_iter);
        let is_lost =
            |noun, name: &str| noun == Noun::Work && before.contains(name) && !after.contains(name);
        self.doomed.extend(references(self.tree, &is_lost).iter().map(|it| it.path.parent()));
    }

    /// Whether `path` goes, by itself or with something around it.
    pub fn covers(&self, path: &Path) -> bool {
        (1..=path.len()).any(|depth| self.doomed.contains(&path[..depth]))
    }

    /// What goes and is in nothing else that does, in order and by the table or list around it.
    pub fn by_holder(&self) -> BTreeMap<Path, Vec<&Path>> {
        let mut all = BTreeMap::<Path, Vec<&Path>>::new();
        for path in self.doomed.iter().filter(|path| !self.covers(&path.parent())).sorted() {
            all.entry(path.parent()).or_default().push(path);
        }
        all
    }

    /// What happens beside what was asked for.
    pub fn report(&self) -> Report {
        let mut report = Report::default();
        DOCUMENT.walk(self.tree, &Path::default(), &mut |record, table, path| {
            if self.covers(path) && !path.starts_with(self.asked) {
                report.add_gone(record.word, table.name());
            }
        });
        for (table, effect) in self.loosened.iter().unique().filter(|it| !self.covers(&it.0)) {
            report.add_looser(title(self.tree, table), effect);
        }
        report
    }

    /// The names that only doomed tables declare, and the rest.
    fn names(&self) -> [FxHashSet<(Noun, &'a str)>; 2] {
        let (mut lost, mut left) = (FxHashSet::default(), FxHashSet::default());
        for Declaration { noun, name, path, .. } in &self.declarations {
            (if self.covers(path) { &mut lost } else { &mut left }).insert((*noun, *name));
        }
        lost.retain(|name| !left.contains(name));
        [lost, left]
    }

    /// Takes the names `gone` out of a reference. No table can do without a unit that it names.
    fn cut(&mut self, reference: &Reference, gone: &[&str], lacks_unit: bool) {
        let Reference { field, node, path } = reference;
        let is_emptied = gone.len() == node.names().len();
        if gone.is_empty() || field.key == "after" {
            return;
        } else if lacks_unit || (is_emptied && field.vital) {
            self.doomed.insert(path.parent());
        } else if is_emptied {
            self.doomed.insert(path.clone());
        } else {
            self.doomed.extend(gone.iter().flat_map(|name| reference.paths_to(name)));
        }
        if is_emptied
            && field.key == MAPPED.key
            && let Some(Key::Name(step)) = path.last()
        {
            let mapped = self.declarations.iter().filter(|it| it.name == step);
            let mapped = mapped.filter(|it| is_mapped(it.noun, it.table));
            self.doomed.extend(mapped.map(|it| it.path.clone()));
        }
        if !field.loss.is_empty() {
            let effects = gone.iter().map(|name| (path.parent(), field.loss.replace("{}", name)));
            self.loosened.extend(effects);
        }
    }

    /// Dooms each table that is left with none of its steps or options, or with nothing at all.
    fn doom_emptied(&mut self, record: &Record, table: &Node, path: &Path) {
        for (key, node) in table.entries() {
            let Node::List(items) = node else { continue };
            let Some(field) = record.field(key) else { continue };
            let Kind::Records(inner) = field.kind else { continue };
            let (list, mut is_emptied) = (path.key(key), !items.is_empty());
            for (index, item) in items.iter().enumerate() {
                let own = list.index(index);
                self.doom_emptied(inner, item, &own);
                is_emptied &= self.doomed.contains(&own);
            }
            // Who deletes a last step may be about to add another.
            if field.vital && is_emptied && list != self.asked.parent() {
                self.doomed.insert(path.clone());
            }
        }
        let mut keys = table.entries().iter().map(|(key, _)| path.key(key)).peekable();
        if keys.peek().is_some() && keys.all(|key| self.doomed.contains(&key)) {
            self.doomed.insert(path.clone());
        }
    }

    /// A unit that loses its last cleaning can no longer have a limit on its uses.
    fn waive_cleanings(&mut self) {
        let operations = self.declarations.iter().filter(|it| it.noun == Noun::Operation);
        let cleanings = operations.filter_map(|it| Some((it.table.get("cleans")?.spelling(), it)));
        let cleanings = cleanings.into_group_map();
        for unit in self.declarations.iter().filter(|it| it.noun == Noun::Unit) {
            let all_go = |all: &Vec<&Declaration>| all.iter().all(|it| self.covers(&it.path));
            let has = |key| unit.table.get(key).is_some();
            if cleanings.get(unit.name).is_some_and(all_go)
                && has("clean_after")
                && !has("clean_time")
            {
                self.doomed.insert(unit.path.key("clean_after"));
                self.loosened.push((unit.path.clone(), "can run without cleaning".to_owned()));
            }
        }
    }
}
