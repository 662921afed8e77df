//! What the worker does for `ui::preparer`: the page's own work, for a scenario so large that it
//! would hold the page up.

use std::cell::RefCell;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::parts::{Bulky, packed, unpacked};
use crate::formats::export::{Drawing, TextFile};
use crate::net::view::{Diagram, View};
use crate::net::{Net, Replay, Run, compile};
use crate::scenario::{Error, Scenario};
use crate::schedule::{Chart, Schedule};

thread_local! {
    /// The text of the last job, as it was read.
    static READ: RefCell<Option<(String, (Scenario, Net))>> = const { RefCell::new(None) };
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Job {
    text: String,
    /// As JavaScript objects, a long run would itself take the page too long to write.
    question: ByteBuf,
}

#[derive(Serialize, Deserialize)]
pub enum Question {
    Read,
    LayOut(View),
    Check(Run),
    Export(TextFile),
    Draw(Drawing),
}

#[derive(Serialize, Deserialize)]
pub enum Report {
    /// The answer with its long lists empty.
    Head(ByteBuf),
    /// More of the list with this number.
    Part(usize, ByteBuf),
    Done,
    Refused(Error),
}

impl Job {
    pub fn new(text: &str, question: &Question) -> Self {
        Self { text: text.to_owned(), question: packed(question).into() }
    }
}

pub fn read(text: &str) -> Result<(Scenario, Net), Error> {
    let scenario = Scenario::parse(text)?;
    let net = compile(&scenario)?;
    Ok((scenario, net))
}

/// An error says which check the run failed.
pub fn check(
    scenario: &Scenario,
    net: &Net,
    run: Run,
) -> Result<(Schedule, Replay, Chart), String> {
    let (schedule, replay) = Schedule::tightened(scenario, net, run)?;
    let chart = Chart::new(scenario, net, &schedule, &replay);
    Ok((schedule, replay, chart))
}

pub fn work(job: Job, post: &dyn Fn(&Report)) {
    post(&answer(job, post).map_or_else(Report::Refused, |()| Report::Done));
}

fn answer(Job { text, question }: Job, post: &dyn Fn(&Report)) -> Result<(), Error> {
    let known = READ.take().filter(|(known, _)| *known == text);
    let (scenario, net) = known.map_or_else(|| read(&text), |(_, read)| Ok(read))?;
    match unpacked(&question) {
        Question::Read => {
            send((scenario, net), post);
            return Ok(());
        }
        Question::LayOut(view) => send(Diagram::new(&scenario, &net, &view), post),
        Question::Check(run) => send(check(&scenario, &net, run).map_err(Error::new)?, post),
        Question::Draw(drawing) => send(drawing.scene(&scenario, &net), post),
        Question::Export(file) => send(file.write(&scenario, &net), post),
    }
    READ.set(Some((text, (scenario, net))));
    Ok(())
}

fn send(mut answer: impl Bulky, post: &dyn Fn(&Report)) {
    let lists: Vec<_> = answer.lists().into_iter().map(|list| list.take_parts()).collect();
    post(&Report::Head(packed(&answer).into()));
    for (list, parts) in lists.into_iter().enumerate() {
        parts.into_iter().for_each(|part| post(&Report::Part(list, part.into())));
    }
}
