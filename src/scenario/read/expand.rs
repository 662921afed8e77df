//! Expands refinements into flat routes.

use super::Reader;
use super::field::Field;
use super::steps::WrittenStep;
use super::work::Work;
use crate::scenario::*;

/// A route or a part of one, with the place in the document of each step.
#[derive(Clone, Default)]
pub struct Fragment<'a> {
    pub route: Route,
    pub written_at: Vec<Field<'a>>,
}

/// What surrounds a list of steps.
#[derive(Clone, Copy, Default)]
pub struct Context<'w, 'a> {
    /// The work of the steps that it refines.
    outer: Option<&'w Work<'a>>,
    depth: usize,
    /// Another step follows it.
    goes_on: bool,
}

/// Expands all recipes of a plant within one allowance of steps and links between them, since a
/// few lines of nested refinements can stand for billions.
pub struct Expansion<'r, 'a> {
    reader: &'r Reader<'a>,
    allowance: usize,
    /// How many steps each refinement stands for, as far as that has been counted.
    lengths: Vec<Option<usize>>,
}

impl<'r, 'a> Expansion<'r, 'a> {
    pub fn new(reader: &'r Reader<'a>) -> Self {
        let lengths = vec![None; reader.refinements.len()];
        Self { reader, allowance: 20 * limits::OPERATIONS as usize, lengths }
    }

    /// The steps of its longest route. One that contains itself is refused elsewhere.
    fn length(&mut self, refinement: usize, depth: usize) -> usize {
        if let Some(length) = self.lengths[refinement].or((depth > limits::NESTING).then_some(0)) {
            return length;
        }
        self.lengths[refinement] = Some(0);
        let reader = self.reader;
        let steps = reader.refinements[refinement].steps.iter().map(|step| {
            step.ways.refinements.iter().map(|&it| self.length(it, depth + 1)).fold(1, usize::max)
        });
        let length = steps.fold(0, usize::saturating_add);
        *self.lengths[refinement].insert(length)
    }

    /// One fragment for each combination of choices between refinements.
    pub fn routes(
        &mut self,
        steps: &[WrittenStep<'a>],
        context: Context<'_, 'a>,
    ) -> Result<Vec<Fragment<'a>>, Error> {
        let mut goes_on = vec![context.goes_on; steps.len()];
        steps.iter().flat_map(|step| &step.after).for_each(|&earlier| goes_on[earlier] = true);
        let mut choices = Vec::new();
        let mut combinations = 1;
        for (step, goes_on) in steps.iter().zip(goes_on) {
            let ways = self.ways(step, Context { goes_on, ..context })?;
            combinations *= ways.len();
            if combinations > limits::ROUTES {
                let excess = format!("makes more than {} ways to make a product", limits::ROUTES);
                return Err(step.ways.common.at.fails(excess));
            }
            choices.push(ways);
        }
        let route = |mut combination: usize| {
            let chosen = choices.iter().map(|ways| {
                let way = &ways[combination % ways.len()];
                combination /= ways.len();
                way
            });
            self.join(steps, &chosen.collect::<Vec<_>>())
        };
        (0..combinations).map(route).collect()
    }

    fn ways(
        &mut self,
        step: &WrittenStep<'a>,
        Context { outer, depth, goes_on }: Context<'_, 'a>,
    ) -> Result<Vec<Fragment<'a>>, Error> {
        let (reader, at) = (self.reader, step.ways.common.at);
        let enclosed = |work: &Work<'a>| outer.map_or_else(|| work.clone(), |o| work.within(o));
        let mut ways = Vec::new();
        if !step.ways.options.is_empty() {
            self.spend(step.ways.options.len(), at)?;
            let options =
                step.ways.options.iter().map(|work| enclosed(work).finish(&reader.plant, goes_on));
            let options = options.collect::<Result<_, _>>()?;
            let only = Step { name: step.name.map(str::to_owned), options, ..Step::default() };
            ways.push(Fragment { route: Route { steps: vec![only] }, written_at: vec![at] });
        }
        for &refinement in &step.ways.refinements {
            if depth >= limits::NESTING {
                let error = at.fails(format!("is refined more than {depth} levels deep"));
                return Err(error.hint("does a recipe or an operation contain itself?"));
            }
            if self.length(refinement, depth) > limits::OPERATIONS as usize {
                return Err(excess(at));
            }
            let inner = &reader.refinements[refinement];
            let name = step.name.unwrap_or(inner.name);
            let common = enclosed(&step.ways.common);
            inner.at.mark_used();
            let context = Context { outer: Some(&common), depth: depth + 1, goes_on };
            for mut way in self.routes(&inner.steps, context)? {
                way.route.steps.iter_mut().for_each(|part| part.within.insert(0, name.to_owned()));
                ways.push(way);
            }
        }
        if goes_on {
            mark_waits(step, &ways, &reader.plant);
        }
        let parts = ways.iter_mut().flat_map(|way| &mut way.route.steps);
        for last in parts.filter(|part| part.before.is_empty()) {
            last.min_wait = last.min_wait.max(step.min_wait);
            last.max_wait = last.max_wait.into_iter().chain(step.max_wait).min();
        }
        Ok(ways)
    }

    /// Puts the first steps of each part after the last steps of the parts that it follows.
    fn join(
        &mut self,
        steps: &[WrittenStep<'a>],
        parts: &[&Fragment<'a>],
    ) -> Result<Fragment<'a>, Error> {
        let mut whole = Fragment::default();
        let (mut firsts, mut lasts) = (Vec::new(), Vec::new());
        for (step, part) in steps.iter().zip(parts) {
            self.spend(part.route.steps.len(), step.ways.common.at)?;
            let offset = whole.route.steps.len();
            let shifted = |positions: &[usize]| positions.iter().map(|p| p + offset).collect();
            let ends = |is_end: fn(&Step) -> bool| -> Vec<usize> {
                let numbered = (offset..).zip(&part.route.steps);
                numbered.filter(|(_, step)| is_end(step)).map(|(position, _)| position).collect()
            };
            firsts.push(ends(|step| step.after.is_empty()));
            lasts.push(ends(|step| step.before.is_empty()));
            whole.written_at.extend(&part.written_at);
            whole.route.steps.extend(part.route.steps.iter().map(|step| Step {
                after: shifted(&step.after),
                before: shifted(&step.before),
                ..step.clone()
            }));
        }
        for (step, firsts) in steps.iter().zip(&firsts) {
            for &last in step.after.iter().flat_map(|&earlier| &lasts[earlier]) {
                self.spend(firsts.len(), step.ways.common.at)?;
                whole.route.steps[last].before.extend(firsts);
                firsts.iter().for_each(|&first| whole.route.steps[first].after.push(last));
            }
        }
        Ok(whole)
    }

    fn spend(&mut self, size: usize, at: Field) -> Result<(), Error> {
        self.allowance = self.allowance.checked_sub(size).ok_or_else(|| excess(at))?;
        Ok(())
    }
}

/// Zero-wait storage leaves no longer limit on the wait anything to do.
fn mark_waits(step: &WrittenStep, ways: &[Fragment], plant: &Plant) {
    let at = step.ways.common.at;
    let may_wait = |mode: &Mode| {
        mode.operation.is_some()
            || mode.unit.is_none_or(|unit| plant.units[unit].storage != Storage::ZeroWait)
    };
    let mut modes = ways.iter().flat_map(|way| &way.route.steps).flat_map(|part| &part.options);
    let max_wait = at.get("max_wait").filter(|most| most.is_nothing() || modes.any(may_wait));
    max_wait.into_iter().chain(at.get("min_wait")).for_each(Field::mark_used);
}

fn excess(at: Field) -> Error {
    at.fails(format!("is past the limit of {} operations", limits::OPERATIONS))
}
