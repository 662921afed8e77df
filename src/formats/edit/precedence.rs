//! Keeps the order of a recipe's steps through edits, whether `after` states it or the list does.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::references::references;
use super::schema::Noun;
use super::{Draft, Node, Path};

/// What `after` calls a step.
pub fn label(step: &Node) -> &str {
    step.get("name").or(step.get("recipe")).map_or("", Node::spelling)
}

/// The steps of one list, and which come directly before each.
struct Precedence<'a> {
    /// `None` for a label that several steps have.
    positions: FxHashMap<&'a str, Option<usize>>,
    predecessors: Vec<Vec<usize>>,
}

impl<'a> Precedence<'a> {
    fn of(steps: &'a [Node]) -> Self {
        let mut positions = FxHashMap::default();
        for (index, step) in steps.iter().enumerate().filter(|it| !label(it.1).is_empty()) {
            positions.entry(label(step)).and_modify(|it| *it = None).or_insert(Some(index));
        }
        let predecessors = (steps.iter().enumerate())
            .map(|(index, step)| match step.get("after") {
                Some(names) => names.names().iter().filter_map(|it| *positions.get(it)?).collect(),
                None => index.checked_sub(1).into_iter().collect(),
            })
            .collect();
        Self { positions, predecessors }
    }

    /// The steps before any of `from`, going on only past those that `passes` accepts.
    fn before(&self, from: &[usize], passes: impl Fn(usize) -> bool) -> BTreeSet<usize> {
        let (mut found, mut open) = (BTreeSet::new(), from.to_vec());
        while let Some(step) = open.pop() {
            open.extend(
                self.predecessors[step].iter().filter(|&&it| found.insert(it) && passes(it)),
            );
        }
        found
    }

    /// What `step` has to follow once the doomed are gone, with no new link that others imply.
    fn bypassing(&self, step: usize, is_doomed: &[bool]) -> Vec<usize> {
        let reached = self.before(&[step], |it| is_doomed[it]);
        let mut kept: Vec<usize> = reached.into_iter().filter(|&it| !is_doomed[it]).collect();
        if kept.len() > 1 {
            let implied = self.before(&kept, |_| true);
            kept.retain(|it| !implied.contains(it) || self.predecessors[step].contains(it));
        }
        kept
    }
}

impl Draft {
    /// Makes what follows a doomed step of `list` follow that step's predecessors instead.
    pub(super) fn bypass(&mut self, tree: &Node, list: &Path, is_doomed: &[bool]) {
        let steps = tree.at(list).map_or(&[][..], Node::items);
        let order = Precedence::of(steps);
        let mut labels: Vec<Option<String>> = (steps.iter().map(label))
            .map(|label| order.positions.get(label)?.map(|_| label.to_owned()))
            .collect();
        let mut last = None;
        for step in (0..steps.len()).filter(|&step| !is_doomed[step]) {
            let above = last.replace(step);
            let (after, path) = (steps[step].get("after"), list.index(step).key("after"));
            if after.is_some() && !order.predecessors[step].iter().any(|&it| is_doomed[it]) {
                continue;
            }
            let earlier = order.bypassing(step, is_doomed);
            let lacks_label = earlier.iter().any(|&it| labels[it].is_none());
            if earlier == above.as_slice() && (after.is_none() || lacks_label) {
                self.remove(&path);
                continue;
            }
            let mut names = Vec::new();
            for step in earlier {
                let name = labels[step].get_or_insert_with(|| self.label(tree, list, step));
                names.push(Node::text(name.as_str()));
            }
            // What names no single step is the user's to mend.
            let is_unclear = |name: &&str| order.positions.get(name).is_none_or(Option::is_none);
            names
                .extend(after.into_iter().flat_map(Node::names).filter(is_unclear).map(Node::text));
            self.set(&path, &if names.len() == 1 { names.remove(0) } else { Node::List(names) });
        }
    }

    /// Gives a step a name by which `after` can tell it from the others.
    fn label(&mut self, tree: &Node, list: &Path, index: usize) -> String {
        let steps = tree.at(list).map_or(&[][..], Node::items);
        let mut name = format!("step {}", index + 1);
        let is_mapped = |name: &str| tree.get("mapping").is_some_and(|it| it.get(name).is_some());
        while is_mapped(&name) || steps.iter().any(|step| label(step) == name) {
            name.push('\'');
        }
        // Renaming reads the whole document, and one deletion may name a step of each product.
        if steps[index].name().is_empty() && !self.has_events() {
            self.set(&list.index(index).key("name"), &Node::text(&name));
        } else {
            self.rename(&list.index(index), Noun::Step, &name);
        }
        name
    }

    /// Makes each `after` name the steps that it named in `before`, whatever they are called now.
    pub(super) fn follow_labels(&mut self, before: &Node) {
        let (now, mut orders) = (self.tree(), FxHashMap::default());
        for reference in references(before, &|noun, _| noun == Noun::Step) {
            let list = reference.path.parent().parent();
            let Some(Node::List(steps)) = before.at(&list) else { continue };
            let order = orders.entry(list.clone()).or_insert_with(|| Precedence::of(steps));
            for old in reference.node.names() {
                let position = order.positions.get(old).copied().flatten();
                let new = position.and_then(|index| now.at(&list.index(index))).map_or(old, label);
                if new != old {
                    reference.paths_to(old).iter().for_each(|at| self.set(at, &Node::text(new)));
                }
            }
        }
    }
}
