//! Checks that span several tables.

use super::expand::Fragment;
use super::field::Field;
use crate::scenario::*;
use crate::time::Ticks;

pub fn route(plant: &Plant, fragment: &Fragment) -> Result<(), Error> {
    let Fragment { route, written_at } = fragment;
    for stretch in route.stretches() {
        if let Err((step, misfit)) = route.fillings(&stretch) {
            return Err(misfit_error(plant, misfit, written_at[step]));
        }
        let Some(&last) = stretch.last().filter(|&&last| !route.steps[last].before.is_empty())
        else {
            continue;
        };
        for mode in &route.steps[last].options {
            let Some(unit) = mode.unit.filter(|unit| !mode.empties.contains(unit)) else {
                continue;
            };
            let unit = &plant.units[unit];
            if unit.storage != Storage::Unlimited || !mode.transfer.is_zero() {
                let error = written_at[last].fails(format!(
                    "is where the recipe forks or joins, so \"{}\" needs unlimited storage and no \
                     transfer time",
                    unit.name
                ));
                return Err(error.hint("or hold the unit with \"uses\", from start to end only"));
            }
        }
    }
    Ok(())
}

fn misfit_error(plant: &Plant, misfit: Misfit, at: Field) -> Error {
    let name = |unit: UnitId| &plant.units[unit].name;
    match misfit {
        Misfit::NotFilled(unit) => at
            .fails(format!("empties \"{}\", which its batch has not filled", name(unit)))
            .hint("an earlier step needs an operation that fills it"),
        Misfit::FilledTwice(unit) => {
            at.fails(format!("fills \"{}\", which its batch has not emptied", name(unit)))
        }
        Misfit::LeftFull(unit) => at
            .fails(format!("leaves \"{}\" full", name(unit)))
            .hint("a batch empties what it has filled before its recipe forks, joins or ends"),
        Misfit::TooManyWays => {
            at.fails(format!("leaves units filled in more than {} ways", limits::ROUTES))
        }
    }
}

/// A unit has a limit on its uses if and only if it can be cleaned.
pub fn cleanings(plant: &Plant, root: Field) -> Result<(), Error> {
    let mut cleanable = vec![false; plant.units.len()];
    plant.cleanings.iter().for_each(|cleaning| cleanable[cleaning.unit.index()] = true);
    let entries = root.optional("unit", Field::list)?.unwrap_or_default();
    for (entry, cleanable) in entries.into_iter().zip(cleanable) {
        match (entry.get("clean_after"), cleanable) {
            (Some(at), false) => {
                let hint = "give it a \"clean_time\", or add an operation that \"cleans\" it";
                return Err(at.error(format!("nothing cleans {}", entry.describe())).hint(hint));
            }
            (None, true) => {
                let hint = "say with \"clean_after\" how many uses it allows";
                return Err(entry.fails("has a cleaning that is never due").hint(hint));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Bounds the plant's times from above by running everything one after the other.
pub fn horizon(plant: &Plant, root: Field) -> Result<(), Error> {
    let longest = |mode: &Mode| mode.duration.limits(plant).1 + mode.transfer.times(2);
    let mut preparation: index_vec::IndexVec<UnitId, Ticks> = (plant.units.iter())
        .map(|unit| unit.changeovers.values().copied().max().unwrap_or_default())
        .collect();
    plant.cleanings.iter().for_each(|clean| preparation[clean.unit] += longest(&clean.mode));
    let prepared = |mode: &Mode| longest(mode) + mode.units().map(|unit| preparation[unit]).sum();
    let step =
        |step: &Step| step.min_wait + step.options.iter().map(prepared).max().unwrap_or_default();
    let product = |product: &Product| {
        let routes = product.routes.iter().map(|route| route.steps.iter().map(step).sum::<Ticks>());
        routes.max().unwrap_or_default().times(product.batches.into())
    };
    if plant.products.iter().map(product).sum::<Ticks>() > limits::HORIZON {
        let error = root.fails(format!("has times that add up to more than {}", limits::HORIZON));
        return Err(error.hint("use a larger time unit"));
    }
    Ok(())
}
