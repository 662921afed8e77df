//! A grid of times. Each product visits the units in the order of the table.

use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::{Frame, Strip};
use super::headings::{Role, mentioned_time_unit, role, rows_by_corner, without_time_unit};
use super::sheet::{Sheet, address};
use super::{PREVIEW_COLUMNS, PREVIEW_ROWS, Preview, Reader};
use crate::formats::cited;
use crate::formats::import::recipes::{Recipe, Step, check_operations};
use crate::scenario::Error;

/// What one of the strips that cross the products holds.
#[derive(Clone, Copy)]
enum Content {
    TimesOn(usize),
    Property(Role),
    Nothing,
}

impl Reader {
    pub(super) fn read_grid(&mut self, sheet: &Sheet, swap: bool) -> Result<Preview, Error> {
        let Frame { corner, rows, columns, warnings } = Frame::find(sheet)?;
        self.warnings.extend(warnings);
        if let Some(corner) =
            corner.filter(|it| role(&it.text).is_some() || rows_by_corner(&it.text).is_some())
        {
            self.times.note_unit(corner, mentioned_time_unit(&corner.text))?;
        }
        let by_unit = (corner.and_then(|it| rows_by_corner(&it.text)) == Some(Role::Unit)) != swap;
        let (products, stages) = if by_unit { (columns, rows) } else { (rows, columns) };
        let contents = self.read_stages(&stages)?;
        let kept = self.read_products(&products, &contents)?;
        self.warn_of_gaps(&kept, &stages, &contents, by_unit);
        let summary = match by_unit {
            true => "Each column is a product and each row a unit",
            false => "Each row is a product and each column a unit",
        };
        Ok(self.grid_preview(summary, &kept, &stages, &contents))
    }

    fn read_stages(&mut self, stages: &[Strip]) -> Result<Vec<Content>, Error> {
        check_operations(stages.len() as u64)?;
        let mut units: FxHashMap<String, usize> = FxHashMap::default();
        let (mut contents, mut left_out, mut repeated) = (Vec::new(), Vec::new(), Vec::new());
        for (stage, number) in stages.iter().zip(1..) {
            let name = self.name_of(stage, format!("u{number}"))?;
            contents.push(match role(&name) {
                Some(role @ (Role::Batches | Role::Release | Role::Due)) => Content::Property(role),
                role if role == Some(Role::Aside) || stage.cells.is_empty() => {
                    left_out.push(name);
                    Content::Nothing
                }
                _ if units.contains_key(&name) => {
                    repeated.push(name.clone());
                    Content::TimesOn(units[&name])
                }
                _ => {
                    self.recipes.units.push(name.clone());
                    units.insert(name, units.len());
                    Content::TimesOn(units.len() - 1)
                }
            });
        }
        self.warn_of("left out, as they are not units with times", &left_out);
        self.warn_of("read as a further visit to the unit of the same name", &repeated);
        Ok(contents)
    }

    /// Returns the strips that have become products.
    fn read_products<'a>(
        &mut self,
        strips: &'a [Strip<'a>],
        contents: &[Content],
    ) -> Result<Vec<&'a Strip<'a>>, Error> {
        let (mut kept, mut left_out, mut names) = (Vec::new(), Vec::new(), FxHashSet::default());
        for (strip, number) in strips.iter().zip(1..) {
            let name = self.name_of(strip, format!("p{number}"))?;
            let mut product = Recipe { name, ..Recipe::default() };
            if role(&product.name) != Some(Role::Aside) {
                self.read_cells(&mut product, strip, contents)?;
            }
            if product.steps.is_empty() {
                left_out.push(product.name);
                continue;
            }
            if let Some(heading) = strip.heading.filter(|_| !names.insert(product.name.clone())) {
                let hint = "to make a product several times, give it a number under \"batches\"";
                return Err(heading.fails("names a product a second time").hint(hint));
            }
            self.recipes.products.push(product);
            kept.push(strip);
        }
        self.warn_of("left out, as they are not products with times", &left_out);
        Ok(kept)
    }

    fn read_cells(
        &mut self,
        product: &mut Recipe,
        strip: &Strip,
        contents: &[Content],
    ) -> Result<(), Error> {
        for &(stage, cell) in strip.cells.iter().filter(|(_, cell)| !cell.is_void()) {
            match contents[stage] {
                Content::TimesOn(unit) => {
                    product.steps.push(Step::on(unit, self.times.time(cell)?))
                }
                Content::Property(role) => self.set(product, role, cell)?,
                Content::Nothing => {}
            }
        }
        Ok(())
    }

    fn name_of(&mut self, strip: &Strip, numbered: String) -> Result<String, Error> {
        let Some(heading) = strip.heading else { return Ok(numbered) };
        let (name, unit) = without_time_unit(&heading.text);
        self.times.note_unit(heading, unit).map(|()| name.to_owned())
    }

    /// An empty cell or "n/a" may be an oversight, where a dash cannot be.
    fn warn_of_gaps(
        &mut self,
        products: &[&Strip],
        stages: &[Strip],
        contents: &[Content],
        by_unit: bool,
    ) {
        let is_timed = |&stage: &usize| matches!(contents[stage], Content::TimesOn(_));
        let timed: Vec<usize> = (0..stages.len()).filter(is_timed).collect();
        let gap = products.iter().find_map(|product| {
            let is_empty = |stage: &&usize| {
                let found = product.cells.binary_search_by_key(*stage, |it| it.0);
                let cell = found.ok().map(|index| product.cells[index].1);
                cell.is_none_or(|cell| cell.is_void() && cell.text.contains(char::is_alphabetic))
            };
            let (along, across) = (product.number, stages[*timed.iter().find(is_empty)?].number);
            Some(if by_unit { address(across, along) } else { address(along, across) })
        });
        self.warnings.extend(gap.map(|cell| {
            format!(
                "a cell without a time, such as {}, means that the product skips that unit",
                cited(&cell)
            )
        }));
    }

    fn grid_preview(
        &self,
        summary: &str,
        products: &[&Strip],
        stages: &[Strip],
        contents: &[Content],
    ) -> Preview {
        let title = |(index, content): (usize, &Content)| match *content {
            Content::TimesOn(unit) => Some((index, self.recipes.units[unit].clone())),
            Content::Property(_) => Some((index, stages[index].heading?.text.clone())),
            Content::Nothing => None,
        };
        let shown: Vec<_> =
            contents.iter().enumerate().filter_map(title).take(PREVIEW_COLUMNS).collect();
        let row = |(strip, product): (&&Strip, &Recipe)| {
            let mut steps = product.steps.iter().map(|step| step.options[0].1.to_string());
            let cells = shown.iter().map(|&(index, _)| {
                let cell = strip.cells.iter().find(|it| it.0 == index && !it.1.is_void());
                match (cell, contents[index]) {
                    (Some(_), Content::TimesOn(_)) => steps.next().unwrap_or_default(),
                    (Some((_, cell)), _) => cell.text.clone(),
                    (None, _) => String::new(),
                }
            });
            std::iter::once(product.name.clone()).chain(cells).collect()
        };
        let rows =
            products.iter().zip(&self.recipes.products).take(PREVIEW_ROWS).map(row).collect();
        let titles = shown.into_iter().map(|(_, title)| title);
        let header = std::iter::once("product".to_owned()).chain(titles).collect();
        Preview { summary: summary.to_owned(), can_swap: true, header, rows }
    }
}
