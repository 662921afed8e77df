//! Events and inputs name work as results do, so "red on mixer" changes with either of its names.
//! The reader knows those names, and is asked before and after an edit.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::references::references;
use super::schema::Noun;
use super::{Draft, Node, Path};
use crate::scenario::{Key, Scenario};

const LISTS: [&str; 2] = ["event", "input"];

impl Draft {
    /// The names that an event or an input can have.
    pub(super) fn timed_work(&self) -> BTreeSet<String> {
        self.without_events().and_then(|it| Some(it.plant()?.timed_work())).unwrap_or_default()
    }

    /// Whether it has anything that may name work.
    pub(super) fn has_events(&mut self) -> bool {
        LISTS.iter().any(|list| self.has(&Path::default().key(list)))
    }

    /// A name for each way to do each piece of work, in an order that renaming does not change.
    /// `None` if nothing needs them, or the plant has an error.
    pub(super) fn work_names(&mut self) -> Option<Vec<String>> {
        let scenario = self.has_events().then(|| self.without_events())??;
        let (plant, mut names) = (scenario.plant()?, Vec::new());
        for (id, product) in plant.products.iter_enumerated() {
            for (route, written) in product.routes.iter().enumerate() {
                for (step, written) in written.steps.iter().enumerate() {
                    let options = 0..written.options.len();
                    names.extend(options.map(|option| plant.step_name(id, route, step, option)));
                }
            }
        }
        for task in &plant.tasks {
            names.extend(task.options.iter().map(|mode| plant.work_name(mode, task.name.clone())));
        }
        names.extend(plant.cleanings.iter().map(|cleaning| cleaning.name.clone()));
        Some(names)
    }

    /// Gives events and inputs the second name of each of `pairs` for the first. Where work that
    /// shared a name now has several, each gets a copy.
    pub(super) fn follow_work(&mut self, tree: &Node, pairs: &[(String, String)]) {
        if pairs.iter().all(|(old, new)| old == new) {
            return;
        }
        for reference in references(tree, &|noun, _| noun == Noun::Work).iter().rev() {
            let (old, path) = (reference.node.spelling(), reference.path.parent());
            let (Some(table), Some(&Key::Index(index))) = (tree.at(&path), path.last()) else {
                continue;
            };
            let names = pairs.iter().filter(|pair| pair.0 == old).map(|pair| &pair.1).unique();
            for (copy, name) in names.sorted_by_key(|name| *name != old).enumerate() {
                let own = path.parent().index(index + copy);
                if copy > 0 {
                    self.insert(&path.parent(), index + copy, table);
                }
                if name != old {
                    self.set(&own.key(reference.field.key), &Node::text(name));
                }
            }
        }
    }

    fn without_events(&self) -> Option<Scenario> {
        let mut plant = self.clone();
        LISTS.iter().for_each(|list| plant.remove(&Path::default().key(list)));
        Scenario::parse(&plant.to_string()).ok()
    }
}
