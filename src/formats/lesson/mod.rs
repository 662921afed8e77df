//! The guided lessons in `static/lessons`: a text, a scenario, and a task to check.

mod task;
#[cfg(test)]
mod tests;

use toml_edit::{Document, Item};

pub use task::{Evidence, Task, Verdict};

/// The names of the files in the order of the course, each with its title.
pub const LESSONS: [(&str, &str); 8] = [
    ("tokens", "What a token is"),
    ("choices", "A schedule is a run"),
    ("deadlock", "Deadlock"),
    ("storage", "What a tank is worth"),
    ("zero-wait", "When waiting is right"),
    ("invariants", "What never changes"),
    ("faults", "Finding a false reading"),
    ("optimal", "Why this schedule is optimal"),
];

#[derive(Clone, Debug, PartialEq)]
pub struct Lesson {
    /// Paragraphs, with an empty line between them.
    pub text: String,
    /// The task in words, and what to say once it is done.
    pub ask: String,
    pub moral: String,
    pub task: Task,
    /// The state in which the page opens, as in a link.
    pub view: String,
    pub scenario: String,
}

impl Lesson {
    pub fn parse(file: &str) -> Option<Self> {
        let document = Document::parse(file).ok()?;
        let text = |key: &str| Some(document.get(key)?.as_str()?.to_owned());
        Some(Self {
            text: text("text")?,
            ask: text("ask")?,
            moral: text("moral")?,
            task: task(document.get("task")?)?,
            view: text("view")?,
            scenario: text("scenario")?,
        })
    }
}

/// Numbers are written as text, which keeps them exact.
fn task(table: &Item) -> Option<Task> {
    let text = |key: &str| table.get(key)?.as_str();
    let name = |key: &str| text(key).map(str::to_owned);
    let value = || text("value")?.parse().ok();
    Some(match text("kind")? {
        "finish" => Task::Finish { value: value()? },
        "deadlock" => Task::Deadlock,
        "exclude" => Task::Exclude([name("place")?, name("other")?]),
        "suspect" => Task::Suspect(name("place")?),
        "add-tank" => Task::AddTank { value: value()? },
        "shorten" => {
            Task::Shorten { value: value()?, by: text("by")?.parse().ok()?, spare: name("spare")? }
        }
        _ => return None,
    })
}
