//! What the worker does for `ui::explore`.

use serde::{Deserialize, Serialize};
use web_time::Duration;

use crate::net::compile;
use crate::scenario::{Error, Scenario};
use crate::search::Budget;
use crate::search::automata::Network;
use crate::search::teaching::{
    Contender, Entry, Strategy, Strength, Trace, Word, partial_words, trace,
};

/// The page reads this many words between two frames.
const WORDS_AT_ONCE: usize = 100;

#[derive(Debug, Serialize, Deserialize)]
pub struct Job {
    pub text: String,
    pub question: Question,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Question {
    Tree(Strategy, Strength),
    /// Each contender gets that many seconds.
    Compare(Vec<Contender>, u32),
    Automata,
    Words,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Report {
    Tree(Trace),
    /// That of the next contender, or why it cannot run.
    Entry(Result<Entry, String>),
    Automata(Network),
    Words(Vec<Word>),
    /// The last report of a job. An error says why there is no answer.
    Ended(Result<(), String>),
}

pub fn work(job: Job, post: &dyn Fn(&Report)) {
    post(&Report::Ended(answer(job, post).map_err(|error| error.to_string())));
}

fn answer(Job { text, question }: Job, post: &dyn Fn(&Report)) -> Result<(), Error> {
    let scenario = Scenario::parse(&text)?;
    let net = compile(&scenario)?;
    match question {
        Question::Tree(strategy, strength) => {
            post(&Report::Tree(trace(&scenario, &net, strategy, strength)?));
        }
        Question::Compare(contenders, seconds) => {
            let budget =
                Budget { time: Some(Duration::from_secs(seconds.into())), ..Budget::default() };
            for contender in contenders {
                post(&Report::Entry(contender.run(&text, budget).map_err(|it| it.to_string())));
            }
        }
        Question::Automata => post(&Report::Automata(Network::new(&net)?)),
        Question::Words => {
            for words in partial_words(&scenario, &net)?.chunks(WORDS_AT_ONCE) {
                post(&Report::Words(words.to_vec()));
            }
        }
    }
    Ok(())
}
