//! A project in the `.sm` layout of PSPLIB (Kolisch and Sprecher 1997): one product whose steps fork
//! and join, on pools.

use super::numbers::{Line, Word, lines};
use super::{Format, Imported};
use crate::formats::toml::{Document, Heading};
use crate::scenario::{Error, limits};
use crate::time::Ticks;

const PRECEDENCES: &str = "PRECEDENCE RELATIONS";
const REQUESTS: &str = "REQUESTS/DURATIONS";
const AVAILABILITIES: &str = "RESOURCEAVAILABILITIES";

#[derive(Clone, Default)]
struct Job {
    time: Ticks,
    needs: Vec<i64>,
    after: Vec<usize>,
    before: Vec<usize>,
}

/// The lines of numbers under one title, and the line of headings above them.
struct Section<'a> {
    headings: Line<'a>,
    rows: Vec<Line<'a>>,
}

pub fn is_project(text: &str) -> bool {
    lines(text).any(|line| line.text.trim_start().starts_with(PRECEDENCES))
}

fn section<'a>(text: &'a str, title: &str) -> Result<Section<'a>, Error> {
    // The headings have a `#`, after which `lines` sees a comment, but begin with a word.
    let mut rest =
        lines(text).skip_while(|line| !line.text.trim_start().starts_with(title)).skip(1);
    let headings = rest.next().ok_or_else(|| Error::new(format!("the project has no {title}")))?;
    let rows = rest.take_while(|line| !line.text.starts_with('*'));
    Ok(Section { headings, rows: rows.filter(|line| !line.text.starts_with("--")).collect() })
}

/// The words after a job's number and its mode.
fn fields(line: Line<'_>, number: usize) -> Result<Vec<Word<'_>>, Error> {
    let words: Vec<Word> = line.words().collect();
    let [job, mode, _, ..] = words[..] else {
        return Err(line.error(format!("the line of job {number} is cut short")));
    };
    if job.count("a job's number")? != number {
        return Err(job.error(format!("job {number} should come here")));
    } else if mode.count("a job's mode")? != 1 {
        return Err(
            mode.error("batchnet opens only projects with one mode for each job".to_owned())
        );
    }
    Ok(words[2..].to_vec())
}

fn jobs(text: &str, pools: usize) -> Result<Vec<Job>, Error> {
    let (precedences, requests) = (section(text, PRECEDENCES)?, section(text, REQUESTS)?);
    let mut jobs = vec![Job::default(); precedences.rows.len()];
    let count = jobs.len();
    for (job, &line) in precedences.rows.iter().enumerate() {
        let words = fields(line, job + 1)?;
        if words[0].whole("the count of successors", 0, count as i64)? != words.len() as i64 - 1 {
            return Err(words[0].error(format!(
                "job {} lists {} successors",
                job + 1,
                words.len() - 1
            )));
        }
        for word in &words[1..] {
            let next = word.whole("a successor", 1, count as i64)? as usize - 1;
            jobs[next].after.push(job);
            jobs[job].before.push(next);
        }
    }
    if requests.rows.len() != count {
        let found = requests.rows.len();
        return Err(requests
            .headings
            .error(format!("{count} jobs have {found} lines of requests")));
    }
    for ((job, &line), number) in jobs.iter_mut().zip(&requests.rows).zip(1..) {
        let words = fields(line, number)?;
        if words.len() != 1 + pools {
            return Err(line.error(format!("job {number} needs a time and {pools} requests")));
        }
        job.time = words[0].time()?;
        let needs = words[1..].iter().map(|it| it.whole("a request", 0, limits::OPERATIONS.into()));
        job.needs = needs.collect::<Result<_, _>>()?;
    }
    Ok(jobs)
}

pub fn read(name: &str, text: &str) -> Result<Imported, Error> {
    let Section { headings, rows } = section(text, AVAILABILITIES)?;
    if headings.words().any(|word| word.text.starts_with(['N', 'D'])) {
        return Err(
            headings.error("batchnet opens only projects with renewable resources".to_owned())
        );
    }
    let sizes = rows.iter().flat_map(|line| line.words()).map(|word| word.count("an availability"));
    let sizes: Vec<usize> = sizes.collect::<Result<_, _>>()?;
    let jobs = jobs(text, sizes.len())?;
    // The source and the sink only mark the ends of the project.
    let is_dummy =
        |job: &Job| job.time.is_zero() && (job.after.is_empty() || job.before.is_empty());
    let step = |(job, number): (&Job, usize)| {
        let after = job.after.iter().filter(|&&earlier| !is_dummy(&jobs[earlier]));
        let after: Vec<_> = after.map(|earlier| format!("\"job {}\"", earlier + 1)).collect();
        let needs = job.needs.iter().zip(1..).filter(|&(&count, _)| count > 0);
        let needs: Vec<_> = needs.map(|(count, pool)| format!("R{pool} = {count}")).collect();
        let uses = if needs.is_empty() {
            String::new()
        } else {
            format!(", uses = {{ {} }}", needs.join(", "))
        };
        format!(
            "{{ name = \"job {number}\", time = {}, after = [{}]{uses} }}",
            job.time,
            after.join(", ")
        )
    };
    let mut document = Document::new(&Heading::named(name));
    for (size, pool) in sizes.iter().zip(1..) {
        document.begin("resource");
        document.set("name", format!("\"R{pool}\""));
        document.set("count", size);
    }
    document.begin("product");
    document.set("name", "\"project\"");
    let steps: Vec<_> = jobs.iter().zip(1..).filter(|(job, _)| !is_dummy(job)).map(step).collect();
    document.set_list("steps", &steps);
    Ok(Imported::new(Format::Project, document.finish()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::EngineName;
    use crate::testing::{optimum, public_data};

    /// Jobs 2 and 3 cannot share the pool, and 4 follows 2: 3 + 4 at best, with 4 beside 3.
    const PROJECT: &str = "PRECEDENCE RELATIONS:\njobnr. #modes #successors successors\n\
        1 1 2 2 3\n2 1 1 4\n3 1 1 5\n4 1 1 5\n5 1 0\n***\nREQUESTS/DURATIONS:\njobnr. mode duration R 1\n---\n\
        1 1 0 0\n2 1 3 2\n3 1 4 2\n4 1 2 1\n5 1 0 0\n***\nRESOURCEAVAILABILITIES:\nR 1\n3\n***\n";

    #[test]
    #[ignore = "needs BATCHNET_DATA"]
    fn a_project_is_one_product_on_pools() {
        for text in [PROJECT.to_owned(), PROJECT.replace('\n', "\r\n")] {
            assert_eq!(optimum(&read("p", &text).unwrap().text, EngineName::Auto), "7");
        }
    }

    #[test]
    fn what_is_wrong_or_cannot_be_read_is_refused_at_its_line() {
        for (from, to, line, words) in [
            ("2 1 1 4", "2 3 1 4", 4, "one mode"),
            ("2 1 1 4", "2 1 2 4", 4, "lists 1 successors"),
            ("2 1 1 4", "2 1 1 9", 4, "a successor"),
            ("3 1 4 2", "3 1 4", 14, "1 requests"),
            ("R 1\n3", "N 1\n3", 19, "renewable"),
        ] {
            let error = read("p", &PROJECT.replace(from, to)).unwrap_err();
            assert!(error.message.contains(words), "{error}");
            assert_eq!(error.position.map(|(line, _)| line), Some(line), "{error}");
        }
    }

    #[test]
    fn published_projects_have_their_published_optima() {
        let folder = public_data("benchmarks/rcpsp-j30");
        for (name, best) in
            [("j301_1", "43"), ("j309_2", "92"), ("j3025_1", "93"), ("j3045_6", "129")]
        {
            let text = std::fs::read_to_string(folder.join(format!("{name}.sm"))).unwrap();
            assert_eq!(optimum(&read(name, &text).unwrap().text, EngineName::Auto), best);
        }
    }
}
