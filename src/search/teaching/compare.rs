//! Runs methods, or variants of the plant, one after the other on the same budget.

use serde::{Deserialize, Serialize};

use super::rules::{Rule, RuleFollower};
use super::tree::Strategy;
use crate::net::{Net, Run, compile};
use crate::scenario::{Error, Objective, Overrides, Plant, Scenario};
use crate::schedule::Status;
use crate::search::automata::{self, Immediate, NonLaziness, SleepSets, Switches};
use crate::search::markings::Factory;
use crate::search::markings::best_first::BestFirst;
use crate::search::markings::bound::Strength;
use crate::search::markings::depth_first::DepthFirst;
use crate::search::markings::model::Model;
use crate::search::{
    Budget, Engine, EngineName, Incumbent, Observer, Progress, check_goals, search,
};

/// Past this many points, a curve keeps every other one.
const LONGEST_CURVE: usize = 400;

/// What is varied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Study {
    #[default]
    Engines,
    Estimates,
    Reductions,
    Rules,
    Storage,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Contender {
    Engine(EngineName),
    /// The search alone, without the helpers that the engine of that name has.
    Estimate(Strategy, Strength),
    Reductions(Switches, Strength),
    Rule(Rule),
    /// A policy for all units, as `--storage` spells it, or `None` for the plant as written.
    Storage(Option<String>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub status: Status,
    /// It has used up its time.
    pub is_cut_short: bool,
    pub run: Option<Run>,
    /// The last point is the end of the search.
    pub curve: Vec<Progress>,
}

impl Study {
    /// `strength` is the estimate under which reductions are compared.
    pub fn contenders(self, scenario: &Scenario, strength: Strength) -> Vec<Contender> {
        match self {
            Self::Engines => EngineName::ALL.map(Contender::Engine).into(),
            Self::Estimates => {
                let strengths = [Strength::Blind, Strength::Work, Strength::Full];
                let of = |strategy| strengths.map(|it| Contender::Estimate(strategy, it));
                [of(Strategy::DepthFirst), of(Strategy::BestFirst)].concat()
            }
            Self::Reductions => reductions().map(|it| Contender::Reductions(it, strength)).into(),
            Self::Rules => {
                let has_dues = scenario.objective() == Objective::Tardiness;
                let rules = Rule::ALL.into_iter().filter(|&it| has_dues || it != Rule::EarliestDue);
                rules.map(Contender::Rule).chain([Contender::Engine(EngineName::Auto)]).collect()
            }
            Self::Storage if scenario.plant().is_none() => Vec::new(),
            Self::Storage => [None, Some("unlimited"), Some("1"), Some("none"), Some("zero-wait")]
                .map(|policy| Contender::Storage(policy.map(str::to_owned)))
                .into(),
        }
    }
}

/// The safe ones, and then the rows of the paper's Table 1 and its strict non-laziness.
fn reductions() -> [Switches; 9] {
    let zones = Switches::NONE;
    let points = Switches { immediate: Immediate::Everywhere, ..zones };
    [
        zones,
        Switches { laziness: NonLaziness::WhereSound, ..zones },
        Switches { sleep: SleepSets::Safe, ..zones },
        Switches::default(),
        points,
        Switches { laziness: NonLaziness::Ordinary, ..points },
        Switches { laziness: NonLaziness::Ordinary, sleep: SleepSets::Safe, ..points },
        Switches { sleep: SleepSets::Strict, ..points },
        Switches { laziness: NonLaziness::Strict, ..points },
    ]
}

impl Contender {
    /// The scenario that it solves, given the user's.
    pub fn scenario(&self, text: &str) -> Result<Scenario, Error> {
        let storage = match self {
            Self::Storage(Some(policy)) => Some(policy.parse()?),
            _ => None,
        };
        Scenario::parse_with(text, Overrides { storage, ..Overrides::default() })
    }

    pub fn run(&self, text: &str, budget: Budget) -> Result<Entry, Error> {
        let scenario = self.scenario(text)?;
        let is_policy = matches!(self, Self::Storage(Some(_)));
        let beyond = scenario.plant().filter(|_| is_policy).and_then(Plant::beyond_storage);
        if beyond.is_some_and(|beyond| beyond.is_all) {
            return Err(Error::unsupported("no effect on this plant"));
        }
        let net = compile(&scenario)?;
        check_goals(&net)?;
        let mut curve = Curve(Vec::new());
        let outcome = match *self {
            Self::Engine(name) => search(&scenario, &net, name, budget, &mut curve)?,
            Self::Storage(_) => search(&scenario, &net, EngineName::Auto, budget, &mut curve)?,
            _ => {
                let mut incumbent = Incumbent::new(&scenario, &net, budget, &mut curve);
                incumbent.run(self.start(&net, &budget)?.as_mut());
                incumbent.outcome()?
            }
        };
        let end = Progress::of(&outcome);
        curve.0.push(end);
        let is_cut_short = budget.time.is_some_and(|time| end.seconds >= time.as_secs_f64());
        Ok(Entry {
            status: outcome.status,
            is_cut_short,
            run: outcome.schedule.map(|it| it.run),
            curve: curve.0,
        })
    }

    fn start<'a>(&self, net: &'a Net, budget: &Budget) -> Result<Box<dyn Engine + 'a>, Error> {
        let plain = || Factory::exact(Model::plain(net), budget);
        Ok(match *self {
            Self::Engine(name) => name.start(net, budget)?,
            Self::Storage(_) => EngineName::Auto.start(net, budget)?,
            Self::Estimate(Strategy::DepthFirst, strength) => {
                Box::new(DepthFirst::new(plain()?.space(strength), budget.memory))
            }
            Self::Estimate(Strategy::BestFirst, strength) => {
                Box::new(BestFirst::new(plain()?.space(strength), budget.memory))
            }
            Self::Reductions(switches, strength) => {
                let factory = Factory::exact(Model::fused(net), budget)?.sharpened();
                Box::new(automata::search(&factory, switches, strength, budget))
            }
            Self::Rule(rule) => {
                let factory = Factory::new(Model::condensed(net, None), budget);
                Box::new(RuleFollower::new(&factory, rule, budget))
            }
        })
    }
}

struct Curve(Vec<Progress>);

impl Observer for Curve {
    fn progressed(&mut self, progress: Progress) {
        if self.0.len() >= LONGEST_CURVE {
            self.0 = self.0.iter().copied().step_by(2).collect();
        }
        self.0.push(progress);
    }
}
