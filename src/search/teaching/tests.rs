use std::collections::BTreeSet;

use fastrand::Rng;

use super::order::latest_times;
use super::rules::Rule;
use super::trace::Step;
use super::*;
use crate::net::{Firing, Run};
use crate::schedule::Status;
use crate::search::{Budget, EngineName};
use crate::testing::oracle::{Feature, SHOP, Sample, any_mix, samples, some};
use crate::testing::{compiled, example, solved};
use crate::time::Value;

fn with_bounded_waits(rng: &mut Rng) -> Vec<Feature> {
    [some(rng, SHOP, 3), vec![Feature::MaxWait, Feature::ZeroWait]].concat()
}

#[test]
fn the_tree_of_the_introduction_has_the_values_of_the_paper() {
    let (scenario, net) = compiled(&example("gu-intro"));
    let trace = trace(&scenario, &net, Strategy::DepthFirst, Strength::Work).unwrap();
    let find = |marked: &[&str]| {
        let names = |node| trace.marking(&net, node).into_iter().map(|it| &*net.places[it.0].name);
        let marked: BTreeSet<&str> = marked.iter().copied().collect();
        let at =
            (0..trace.nodes.len()).find(|&node| names(node).collect::<BTreeSet<_>>() == marked);
        let node = &trace.nodes[at.unwrap_or_else(|| panic!("no node marks {marked:?}"))];
        let reason = trace.reason(&scenario, node.step.unwrap());
        (format!("{} {} {}", node.cost, node.estimate.unwrap(), node.sum().unwrap()), reason)
    };
    assert_eq!(find(&["p1 ready", "p2 ready", "p3 ready", "u1", "u2"]).0, "0 16 16");
    assert_eq!(find(&["p1 ready", "p2 ready", "after p3 on u1", "u1", "u2"]).0, "3 16 19");
    assert_eq!(find(&["p1 ready", "after p2 on u1", "p3 on u2", "u1"]).0, "7 12 19");
    let (values, reason) = find(&["p1 ready", "after p2 on u1", "p3 ready", "u1", "u2"]);
    assert_eq!(values, "4 16 20");
    assert_eq!(reason, "Cut: 4 + 16 = 20 h cannot beat the upper bound 19 h.");
    assert!(trace.is_complete);
}

#[test]
fn every_complete_tree_ends_at_the_optimum_and_every_node_is_a_run() {
    let (mut complete, mut pulled) = (0, 0);
    for Sample { seed, text, optimum } in
        samples(20, with_bounded_waits).chain(samples(30, any_mix))
    {
        let (scenario, net) = compiled(&text);
        let strategy = [Strategy::DepthFirst, Strategy::BestFirst][seed as usize % 2];
        let strength = [Strength::Blind, Strength::Work, Strength::Full][seed as usize % 3];
        let trace = trace(&scenario, &net, strategy, strength).unwrap();
        for (at, node) in trace.nodes.iter().enumerate() {
            let now = node.firing.map(|firing| firing.time).unwrap_or_default();
            assert!(net.replay_so_far(&trace.run(&net, at), now).is_ok(), "seed {seed}\n{text}");
            pulled += node.pulled.len();
        }
        let is_below = |step: &Step| optimum.is_none_or(|optimum| step.lower <= optimum);
        assert!(trace.steps.iter().all(is_below), "seed {seed}\n{text}");
        if trace.is_complete {
            assert_eq!(trace.upper(trace.steps.len()), optimum, "seed {seed}\n{text}");
            complete += 1;
        }
    }
    assert!(complete > 25 && pulled > 0);
}

#[test]
fn a_tree_stops_at_its_limit_and_says_so() {
    let (scenario, net) = compiled(&example("ft06"));
    let trace = trace(&scenario, &net, Strategy::BestFirst, Strength::Blind).unwrap();
    assert!(!trace.is_complete && (MOST_NODES..MOST_NODES + 10).contains(&trace.nodes.len()));
}

fn value(word: &Word) -> Option<Value> {
    word.timed.as_ref().map(|timed| timed.0)
}

#[test]
fn the_router_has_2964_partial_words_of_which_bounding_evaluates_few() {
    let (scenario, net) = compiled(&example("xy-router"));
    let words = partial_words(&scenario, &net).unwrap();
    assert_eq!(words.len(), 2964);
    let evaluated = || words.iter().filter(|word| word.is_evaluated);
    assert!(evaluated().count() * 60 <= words.len(), "{}", evaluated().count());
    assert_eq!(evaluated().filter_map(value).min(), "13".parse().ok());
    assert_eq!(words[0].timed.as_ref().unwrap().1.rates[0].to_string(), "1.5");
}

#[test]
fn two_units_for_three_products_give_six_times_six_words() {
    let (scenario, net) = compiled(&example("gu-intro"));
    let words = partial_words(&scenario, &net).unwrap();
    assert_eq!(words.len(), 36);
    // At worst the first product on u2 is the last on u1: 10 h, and then all 16 h of u2.
    assert_eq!((value(&words[0]), value(&words[35])), ("19".parse().ok(), "26".parse().ok()));
}

#[test]
fn the_best_word_is_the_optimum_and_bounding_finds_it() {
    let mut listed = 0;
    for Sample { seed, text, optimum } in
        samples(15, with_bounded_waits).chain(samples(15, any_mix))
    {
        let (scenario, net) = compiled(&text);
        if net.transitions.len() > 24 {
            continue;
        }
        let words = match partial_words(&scenario, &net) {
            Err(error) if error.to_string().contains("too many") => continue,
            words => words.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}")),
        };
        assert_eq!(words.first().and_then(value), optimum, "seed {seed}\n{text}");
        let evaluated = words.iter().filter(|word| word.is_evaluated);
        assert_eq!(evaluated.filter_map(value).min(), optimum, "seed {seed}\n{text}");
        listed += 1;
    }
    assert!(listed >= 10, "{listed}");
}

#[test]
fn a_net_with_endless_words_is_refused_in_words() {
    let (scenario, net) = compiled(
        "format = 1\n[[place]]\nname = 'a'\ntokens = 1\ndelay = 1\n\
         [[transition]]\nname = 't'\nfrom = 'a'\nto = 'a'\n[[goal]]\nexactly = { a = 1 }",
    );
    assert!(partial_words(&scenario, &net).unwrap_err().to_string().contains("too many"));
}

#[test]
fn slack_and_causes_follow_the_order_of_a_schedule() {
    // In the listed order u1 runs 0-3, 3-7, 7-10, and u2 runs 3-7, 7-12, 12-19. Only p3 on u1 can
    // wait, until it would end after 12.
    let (text, budget) = (example("gu-intro"), Budget::default());
    let run = Contender::Rule(Rule::AsListed).run(&text, budget).unwrap().run.unwrap();
    let (_, net) = compiled(&text);
    let tasks = partial_order(&net, &run, &net.replay(&run).unwrap());
    let name = |task: &Task| net.places[task.stay.place].name.clone();
    let describe = |task: &Task| {
        let after: BTreeSet<_> = task.after.iter().map(|&at| name(&tasks[at])).collect();
        format!("{} {} {:?}", name(task), task.slack, Vec::from_iter(after))
    };
    let expected = [
        r#"p1 on u1 0 []"#,
        r#"p1 on u2 0 ["p1 on u1"]"#,
        r#"p2 on u1 0 ["p1 on u1"]"#,
        r#"p2 on u2 0 ["p1 on u2", "p2 on u1"]"#,
        r#"p3 on u1 2 ["p2 on u1"]"#,
        r#"p3 on u2 0 ["p2 on u2", "p3 on u1"]"#,
    ];
    assert_eq!(Vec::from_iter(tasks.iter().map(describe).collect::<BTreeSet<_>>()), expected);
}

#[test]
fn a_run_that_uses_all_its_slack_is_still_a_run_of_the_same_length() {
    let mut moved = 0;
    for Sample { seed, text, .. } in samples(60, any_mix).filter(|it| it.optimum.is_some()) {
        let (_, net) = compiled(&text);
        let run = solved(&text, EngineName::Auto).schedule.unwrap().run;
        let replay = net.replay(&run).unwrap();
        let retimed = run.firings.iter().zip(latest_times(&net, &run, &replay));
        let mut firings: Vec<_> = retimed.map(|(&it, time)| Firing { time, ..it }).collect();
        assert!(firings.iter().zip(&run.firings).all(|(late, early)| late.time >= early.time));
        moved += usize::from(firings != run.firings);
        firings.sort_by_key(|firing| firing.time);
        let late = net.replay(&Run { firings, ..run }).map(|late| late.makespan);
        assert_eq!(late, Ok(replay.makespan), "seed {seed}\n{text}");
    }
    assert!(moved > 10);
}

fn results(name: &str, study: Study) -> Vec<(Status, String)> {
    let (text, budget) = (example(name), Budget { nodes: Some(2_000_000), ..Budget::default() });
    let result = |contender: Contender| {
        let entry = contender.run(&text, budget).unwrap();
        let best = entry.curve.last().unwrap().best;
        (entry.status, best.map(|best| best.to_string()).unwrap_or_default())
    };
    study.contenders(&compiled(&text).0, Strength::Blind).into_iter().map(result).collect()
}

#[test]
fn storage_policies_give_the_table_of_the_paper() {
    let expected = ["34.8", "34", "34", "34.8", "36"].map(|it| (Status::Optimal, it.to_owned()));
    assert_eq!(results("gu-case-1", Study::Storage), expected);
}

#[test]
fn a_storage_policy_that_changes_nothing_has_no_result() {
    let policy = Contender::Storage(Some("zero-wait".to_owned()));
    let refusal = policy.run(&example("beer"), Budget::default()).unwrap_err();
    assert_eq!(refusal.message, "no effect on this plant");
}

#[test]
fn every_estimate_proves_the_same_optimum() {
    assert_eq!(results("gu-case-2", Study::Estimates), vec![(Status::Optimal, "33".to_owned()); 6]);
}

#[test]
fn dispatch_rules_do_as_they_say_and_prove_nothing() {
    // u1 takes p1 p2 p3, p1 p3 p2, p2 p1 p3, p3 p2 p1 and p1 p2 p3. Only p2 first leaves u2 idle
    // for 4 h and not 3.
    let values = ["19", "19", "20", "19", "19"].map(|it| (Status::Feasible, it.to_owned()));
    assert_eq!(results("gu-intro", Study::Rules)[..5], values);
    // Starting both batches at once is a deadlock, which a rule has to take back.
    let text = example("cross-transfer");
    let entry = Contender::Rule(Rule::ShortestTime).run(&text, Budget::default()).unwrap();
    assert_eq!(entry.curve.last().unwrap().best, "12".parse().ok());
}
