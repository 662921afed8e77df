//! The benchmark layouts for job shops, flow shops and flexible shops.
//!
//! All begin with a line `jobs machines`. What follows on that line tells them apart: nothing in
//! the OR-Library layout, an average in the flexible one, seeds and bounds in Taillard's.

mod flexible;
mod pairs;
mod taillard;
#[cfg(test)]
mod tests;

use super::numbers::{Line, Word, lines};
use super::recipes::{Recipe, Recipes, Step, check_operations};
use super::{Format, Imported, Options, Rows, choose};
use crate::formats::toml::Heading;
use crate::formats::{cited, counted};
use crate::scenario::Error;

/// The lines of one instance.
struct Instance<'a> {
    /// From a caption such as "instance abz5".
    name: Option<&'a str>,
    header: Line<'a>,
    jobs: usize,
    machines: usize,
    layout: Layout,
    rows: Vec<Line<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    Pairs,
    Flexible,
    TaillardFlow,
    TaillardJob,
}

/// The steps of each job, with machines as the file numbers them.
type Jobs = Vec<Vec<Step>>;

/// Whether the first line of numbers could be a header.
pub fn may_be_shop(text: &str) -> bool {
    let header = lines(text).find(|line| line.is_all_numbers());
    header.is_some_and(|header| (2..=6).contains(&header.len()))
}

/// Whether text that fails as a shop is rather a table with numbers for names: its first numbers
/// stand below a row of cells, or have tabs between them and a row of the same width below.
pub fn may_be_table(text: &str) -> bool {
    let lines: Vec<Line> = lines(text).take(100).collect();
    let Some(first) = lines.iter().position(|line| line.is_all_numbers()) else { return true };
    let has_cells = |line: &Line| line.text.trim().contains(['\t', ';']);
    let width = lines[first].len();
    let is_below_header = |above: &Line| has_cells(above) || above.len() == width;
    let is_like_first =
        |below: &Line| below.len() == width || below.len() == width + 1 && !below.is_all_numbers();
    let (above, below) = (lines[..first].last(), lines.get(first + 1));
    above.is_some_and(has_cells)
        || below.is_some_and(is_like_first)
            && (has_cells(&lines[first]) || above.is_some_and(is_below_header))
}

/// Whether the text is two counts above that many times, without machines or captions, and if so
/// what its rows are. That is clear only if the jobs come first, as usual, and are the larger count.
pub fn bare_times(text: &str) -> Option<Option<Rows>> {
    let mut lines = lines(text).skip_while(|line| !line.is_all_numbers());
    let counts =
        lines.next()?.words().map(|word| word.count("").ok()).collect::<Option<Vec<_>>>()?;
    let [first, second] = counts[..] else { return None };
    let width = |line: Line| line.is_all_numbers().then(|| line.len());
    let widths: Vec<usize> = lines.map(width).collect::<Option<_>>()?;
    let has_shape = |rows: usize, columns: usize| widths == vec![columns; rows];
    let rows = match () {
        () if has_shape(first, second) => Rows::Products,
        () if has_shape(second, first) => Rows::Units,
        () => return None,
    };
    Some((first > second).then_some(rows))
}

pub fn read(stem: &str, text: &str, options: &Options) -> Result<Imported, Error> {
    let instances = split(text)?;
    let chosen = choose(options, instances.len())?;
    let name = |(index, instance): (usize, &Instance)| match instance.name {
        Some(name) => name.to_owned(),
        None if instances.len() == 1 => stem.to_owned(),
        None => format!("{stem} no. {}", index + 1).trim_start().to_owned(),
    };
    let names: Vec<String> = instances.iter().enumerate().map(name).collect();
    Ok(instances[chosen].read(&names[chosen])?.among(names, chosen))
}

fn split(text: &str) -> Result<Vec<Instance<'_>>, Error> {
    let mut lines = lines(text).peekable();
    let mut instances: Vec<Instance> = Vec::new();
    let (mut name, mut has_caption) = (None, false);
    while let Some(line) = lines.next() {
        if is_caption(line) {
            name = line.text.trim().strip_prefix("instance ").map(str::trim).or(name);
            has_caption = true;
            continue;
        }
        if let Some(last) = instances.last()
            && (line.len() > if has_caption { 6 } else { last.header.len() } || line.len() < 2)
        {
            let jobs = counted(last.jobs, "job");
            return Err(line.error(format!("this line is one too many for the {jobs} declared")));
        }
        let has_times = lines.next_if(|next| is_caption(*next) && mentions(*next, "times"));
        let mut instance = Instance::begin(name.take(), line, has_times.is_some())?;
        instance.take_rows(&mut lines)?;
        instances.push(instance);
        has_caption = false;
    }
    Ok(instances)
}

/// Words, as opposed to numbers with a slip among them.
fn is_caption(line: Line) -> bool {
    2 * line.words().filter(|word| word.is_number()).count() < line.len()
        || line.text.trim_start().starts_with(char::is_alphabetic) && line.len() < 4
}

fn mentions(line: Line, word: &str) -> bool {
    line.text.to_lowercase().contains(word)
}

impl<'a> Instance<'a> {
    fn begin(name: Option<&'a str>, header: Line<'a>, has_times: bool) -> Result<Self, Error> {
        let words: Vec<Word> = header.words().take(7).collect();
        let layout = match words.len() {
            6 => Layout::TaillardJob,
            5 => Layout::TaillardFlow,
            2..=4 if has_times => Layout::TaillardFlow,
            3 => Layout::Flexible,
            2 => Layout::Pairs,
            _ => return Err(header.error("expected the numbers of jobs and machines".into())),
        };
        let jobs = words[0].count("the number of jobs")?;
        let machines = words[1].count("the number of machines")?;
        Ok(Self { name, header, jobs, machines, layout, rows: Vec::new() })
    }

    fn take_rows(&mut self, lines: &mut impl Iterator<Item = Line<'a>>) -> Result<(), Error> {
        let (wanted, each) = match self.layout {
            Layout::Pairs | Layout::Flexible => (self.jobs, "one for each job"),
            Layout::TaillardFlow => (self.machines, "one for each machine"),
            Layout::TaillardJob => (2 * self.jobs, "times and machines for each job"),
        };
        let is_divider = |line: &Line| line.text.trim().eq_ignore_ascii_case("machines");
        self.rows = lines.filter(|line| !is_divider(line)).take(wanted).collect();
        if let Some(word) = self.rows.iter().flat_map(|row| row.words()).find(|it| !it.is_number())
        {
            return Err(word.error(format!("{} is not a number", cited(word.text))));
        }
        if self.rows.len() < wanted {
            let (wanted, found) = (counted(wanted, "line"), self.rows.len());
            let message = format!("this header calls for {wanted}, {each}, but has {found}");
            return Err(self.header.error(message).hint("the file may be cut off"));
        }
        Ok(())
    }

    fn read(&self, name: &str) -> Result<Imported, Error> {
        let mut warnings = Vec::new();
        let (format, jobs, usual_first) = match self.layout {
            Layout::Pairs => match pairs::read(self, &mut warnings) {
                Ok(jobs) => (Format::JobShop, jobs, 0),
                Err(error) => {
                    let jobs = flexible::read(self).map_err(|_| error)?;
                    warnings = vec!["the header lacks its third number, but the lines only fit a flexible shop, and were read as one".into()];
                    (Format::FlexibleShop, jobs, 1)
                }
            },
            Layout::Flexible => (Format::FlexibleShop, flexible::read(self)?, 1),
            Layout::TaillardFlow => (Format::FlowShop, taillard::flow_shop(self)?, 1),
            Layout::TaillardJob => (Format::JobShop, taillard::job_shop(self)?, 1),
        };
        check_operations(jobs.iter().map(|steps| steps.len() as u64).sum())?;
        let first = self.first_machine(&jobs, usual_first)?;
        if first != usual_first {
            warnings.push(format!("the machines are counted from {first}, not from {usual_first}"));
        }
        let text = self.recipes(name, jobs, first).text()?;
        Ok(Imported { warnings, ..Imported::new(format, text) })
    }

    /// A machine's number. Whether they count from 0 or 1 shows only when all are read.
    fn machine(&self, word: Word) -> Result<usize, Error> {
        let number = word.whole("a machine's number", 0, i64::MAX).ok();
        number.filter(|&number| number <= self.machines as i64).map(|it| it as usize).ok_or_else(
            || {
                let (found, declared) = (cited(word.text), counted(self.machines, "machine"));
                word.error(format!("there is no machine {found}: the header declares {declared}"))
            },
        )
    }

    fn first_machine(&self, jobs: &Jobs, usual: usize) -> Result<usize, Error> {
        let job_on = |machine: usize| {
            let is_on = |step: &Step| step.options.iter().any(|&(unit, _)| unit == machine);
            jobs.iter().position(|steps| steps.iter().any(is_on))
        };
        match (job_on(0), job_on(self.machines)) {
            (None, None) => Ok(usual),
            (Some(_), None) => Ok(0),
            (None, Some(_)) => Ok(1),
            (Some(low), Some(high)) => {
                let (job, machine) = if usual == 0 { (high, self.machines) } else { (low, 0) };
                let row = self.rows[self.rows.len() - jobs.len() + job];
                let declared = counted(self.machines, "machine");
                Err(row.error(format!(
                    "there is no machine {machine}: the header declares {declared}, counted from {usual}"
                )))
            }
        }
    }

    fn recipes(&self, name: &str, jobs: Jobs, first: usize) -> Recipes {
        let product = |(mut steps, number): (Vec<Step>, usize)| {
            steps
                .iter_mut()
                .flat_map(|step| &mut step.options)
                .for_each(|(unit, _)| *unit -= first);
            Recipe { name: format!("j{number}"), steps, ..Recipe::default() }
        };
        Recipes {
            heading: Heading::named(name),
            units: (first..first + self.machines).map(|number| format!("m{number}")).collect(),
            products: jobs.into_iter().zip(1..).map(product).collect(),
        }
    }
}
