//! Gathers the rows of a table into products, with their batches, steps and options.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::Row;
use super::sheet::Cell;
use super::spellings::{Names, folded};
use super::time_units::without_time_unit;
use super::times::is_number;
use super::vocabulary::Phrase;
use super::work::{Ways, Work};
use crate::formats::import::Role;
use crate::formats::import::recipes::{Recipe, Step, check_operations};
use crate::formats::names::UniqueNames;
use crate::formats::{cited, listed};
use crate::scenario::Error;
use crate::time::Decimal;

/// One batch or order of a product, or the product itself where the table has no others.
struct Job<'a> {
    product: usize,
    label: String,
    recipe: Recipe,
    items: Vec<Item<'a>>,
}

/// A step, or some of its options.
struct Item<'a> {
    /// Its cells in the columns of steps.
    keys: Vec<&'a Cell>,
    ways: Ways,
}

pub fn read(work: &mut Work, warnings: &mut Vec<String>) -> Result<Vec<Recipe>, Error> {
    let (table, roles) = (work.table, work.roles);
    let [names, labels, steps] = [Role::Product, Role::Batch, Role::Step]
        .map(|role| Vec::from_iter(roles.iter().positions(|it| *it == role)));
    let (mut products, mut jobs, mut positions) =
        (Names::default(), Vec::new(), FxHashMap::default());
    let (mut above, mut operations) = (vec![None; roles.len()], 0);
    let continues = work.has_one_step_a_row();
    for (row, number) in table.rows.iter().zip(1..) {
        // As a merged cell leaves it, an empty one continues the one above within its product.
        let mut is_new = !continues;
        let mut cells = |columns: &[usize]| {
            let cell = |&column: &usize| {
                let (own, old) = (row.value(column), above[column].filter(|_| !is_new));
                is_new |= own.is_some_and(|own| old.is_none_or(|old: &Cell| old.text != own.text));
                above[column] = own.or(old);
                above[column]
            };
            Vec::from_iter(columns.iter().filter_map(cell))
        };
        let (name, label, mut keys) = (cells(&names), cells(&labels), cells(&steps));
        // A step that only lacks a name is one of its own.
        let is_named = names.iter().any(|&column| row.value(column).is_some());
        if is_named && steps.iter().all(|&column| row.value(column).is_none()) {
            keys.retain(|cell| is_number(cell));
        }
        let text = |cells: &[&Cell]| cells.iter().map(|it| without_time_unit(&it.text).0).join(" ");
        let product = match name[..] {
            [] if names.is_empty() => {
                products.position(&format!("p{}", if continues { 1 } else { number }))
            }
            [] => {
                return Err(row.cells[0]
                    .1
                    .error(format!("row {} has no name in front", row.number)));
            }
            _ => products.position(&text(&name)),
        };
        let label = text(&label);
        let position = *positions.entry((product, folded(&label))).or_insert(jobs.len());
        if position == jobs.len() {
            let recipe = Recipe { name: products.spellings[product].clone(), ..Recipe::default() };
            jobs.push(Job { product, label, recipe, items: Vec::new() });
        } else if !continues {
            let hint = "give it a number under \"batches\", or add a column that names each row's batch or step";
            return Err(name[0].fails("names a product a second time").hint(hint));
        }
        let ways = work.steps(row)?;
        operations += if steps.is_empty() { ways.len() as u64 } else { 0 };
        check_operations(operations)?;
        jobs[position].items.extend(ways.into_iter().map(|ways| Item { keys: keys.clone(), ways }));
        properties(work, row, &mut jobs[position].recipe)?;
    }
    warnings.extend(products.warnings());
    let (jobs, idle): (Vec<_>, Vec<_>) = jobs.into_iter().partition(|job| !job.items.is_empty());
    if !idle.is_empty() {
        let names = Vec::from_iter(idle.iter().map(|job| &job.recipe.name));
        warnings.push(format!("left out, as they are not products with times: {}", listed(&names)));
    }
    recipes(jobs)
}

/// A list may repeat them in each row of the product.
fn properties(work: &mut Work, row: &Row, recipe: &mut Recipe) -> Result<(), Error> {
    fn changes<T: PartialEq + Copy>(slot: &mut Option<T>, new: T) -> bool {
        slot.replace(new).is_some_and(|old| old != new)
    }
    for &(column, cell) in row.cells.iter().filter(|(_, cell)| !cell.is_void()) {
        let has_changed = match work.roles[column] {
            Role::Batches => changes(&mut recipe.batches, work.times.count(cell)?),
            Role::Weight => changes(&mut recipe.weight, work.times.amount(cell)?),
            Role::Release => changes(&mut recipe.release, work.time(row, column, cell)?),
            Role::Due => changes(&mut recipe.due, work.time(row, column, cell)?),
            _ => false,
        };
        if has_changed {
            return Err(
                cell.fails(&format!("differs from an earlier row of {}", cited(&recipe.name)))
            );
        }
    }
    Ok(())
}

/// Jobs of one product that are all alike become its batches. Otherwise each is a product.
fn recipes(jobs: Vec<Job>) -> Result<Vec<Recipe>, Error> {
    let mut by_product = std::collections::BTreeMap::<usize, Vec<(String, Recipe)>>::new();
    for Job { product, label, recipe, items } in jobs {
        by_product
            .entry(product)
            .or_default()
            .push((label, Recipe { steps: steps(items)?, ..recipe }));
    }
    let (mut recipes, mut names) = (Vec::new(), UniqueNames::default());
    for mut jobs in by_product.into_values() {
        if jobs.len() > 1 && jobs.iter().map(|(_, recipe)| recipe).all_equal() {
            let each = jobs[0].1.batches.unwrap_or(1);
            jobs[0].1.batches = Some(each.saturating_mul(jobs.len() as u32));
            jobs.truncate(1);
        }
        let is_alone = jobs.len() == 1;
        recipes.extend(jobs.into_iter().map(|(label, recipe)| {
            let name =
                if is_alone { recipe.name.clone() } else { format!("{} {label}", recipe.name) };
            Recipe { name: names.claim(name.trim_end()), ..recipe }
        }));
    }
    Ok(recipes)
}

/// Numbered steps are put in order, and named ones stay as listed. Items of one step are options.
fn steps(mut items: Vec<Item>) -> Result<Vec<Step>, Error> {
    let as_number = |cell: &&Cell| cell.text.replace(',', ".").parse::<Decimal>().ok();
    let number = |item: &Item| item.keys.iter().find_map(as_number);
    // "Op 2" and "Op 10".
    let label = |item: &Item| item.keys.first().map(|cell| Phrase::new(&cell.text));
    let is_numbered = items.iter().all(|item| number(item).is_some());
    let first_number = items.iter().flat_map(|item| &item.keys).find(|it| as_number(it).is_some());
    if let Some(cell) = first_number.filter(|_| items[0].keys.is_empty()) {
        return Err(cell.fails("numbers a step, but the product's first step has no number"));
    }
    // "1st" and "20 Drill".
    let leading = |item: &Item| {
        item.keys.first()?.text.split(|it: char| !it.is_ascii_digit()).next()?.parse::<u64>().ok()
    };
    if is_numbered {
        items.sort_by_cached_key(number);
    } else if items.iter().all(|item| leading(item).is_some()) {
        items.sort_by_cached_key(leading);
    } else if items
        .iter()
        .all(|it| label(it).is_some_and(|it| it.names_a_step() && it.number.is_some()))
    {
        items.sort_by_cached_key(|item| label(item).and_then(|it| it.number));
    }
    let is_same = |a: &Item, b: &Item| match is_numbered {
        true => number(a) == number(b),
        false => {
            !a.keys.is_empty()
                && a.keys.iter().map(|it| &it.text).eq(b.keys.iter().map(|it| &it.text))
        }
    };
    let mut names = UniqueNames::default();
    let step = |items: &[Item]| {
        let (mut units, mut options) = (FxHashSet::default(), Ways::new());
        for (item, &way) in
            items.iter().flat_map(|item| item.ways.iter().map(move |way| (item, way)))
        {
            match item.keys.first() {
                _ if units.insert(way.0) => options.push(way),
                Some(cell) => return Err(cell.fails("lists this step on this unit a second time")),
                None => {}
            }
        }
        let name = items[0].keys.iter().find(|cell| as_number(cell).is_none());
        Ok(Step { name: name.map(|cell| names.claim(&cell.text)), options })
    };
    items.chunk_by(is_same).map(step).collect()
}
