//! The plain plant that benchmark files and tables describe, and its scenario text.

use crate::formats::toml::{Document, Heading, quoted};
use crate::scenario::{Error, limits};
use crate::time::{Decimal, Ticks};

#[derive(Clone, Debug, Default)]
pub struct Recipes {
    pub heading: Heading,
    pub units: Vec<String>,
    pub products: Vec<Recipe>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Recipe {
    pub name: String,
    pub batches: Option<u32>,
    pub release: Option<Ticks>,
    pub due: Option<Ticks>,
    pub weight: Option<Decimal>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Step {
    pub name: Option<String>,
    /// Positions in `Recipes::units`, each with its time.
    pub options: Vec<(usize, Ticks)>,
}

impl Step {
    pub fn on(unit: usize, time: Ticks) -> Self {
        Self { name: None, options: vec![(unit, time)] }
    }
}

impl Recipes {
    pub fn text(&self) -> Result<String, Error> {
        let operations = |it: &Recipe| it.steps.len() as u64 * u64::from(it.batches.unwrap_or(1));
        check_operations(self.products.iter().map(operations).sum())?;
        let mut document = Document::new(&self.heading);
        let units: Vec<String> = self.units.iter().map(|name| quoted(name)).collect();
        self.check_length(&units)?;
        for name in &units {
            document.begin("unit");
            document.set("name", name);
        }
        for product in &self.products {
            document.begin("product");
            document.set("name", quoted(&product.name));
            document.set_some("batches", product.batches.filter(|&batches| batches != 1));
            document.set_some("release", product.release.filter(|time| !time.is_zero()));
            document.set_some("due", product.due);
            document.set_some("weight", product.weight);
            let steps: Vec<_> = product.steps.iter().map(|step| step_text(step, &units)).collect();
            document.set_list("steps", &steps);
        }
        Ok(document.finish())
    }

    /// Each step repeats its unit's name, so a small file could make a text of any length.
    fn check_length(&self, units: &[String]) -> Result<(), Error> {
        let options = self.products.iter().flat_map(|it| &it.steps).flat_map(|step| &step.options);
        let least = |&(unit, _): &(usize, Ticks)| {
            (units[unit].len() + "{ unit = , time = 0 }".len()) as u64
        };
        super::check_scenario_size(options.map(least).sum())
    }
}

pub fn check_operations(operations: u64) -> Result<(), Error> {
    if operations > limits::OPERATIONS.into() {
        let limit = limits::OPERATIONS;
        return Err(Error::new(format!("the plant has more than the limit of {limit} operations")));
    }
    Ok(())
}

fn step_text(step: &Step, units: &[String]) -> String {
    let keys = |&(unit, time): &(usize, Ticks)| format!("unit = {}, time = {time}", units[unit]);
    let name = step.name.as_ref().map(|name| format!("name = {}, ", quoted(name)));
    let work = match &step.options[..] {
        [only] => keys(only),
        options => {
            let options: Vec<_> = options.iter().map(|it| format!("{{ {} }}", keys(it))).collect();
            format!("options = [{}]", options.join(", "))
        }
    };
    format!("{{ {}{work} }}", name.unwrap_or_default())
}
