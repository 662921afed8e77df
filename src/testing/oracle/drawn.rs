//! Every engine against a brute force on tiny drawn nets.

use fastrand::Rng;

use super::brute::cheapest;
use super::judge::{Demands, Solver};
use super::seeds;
use crate::time::Decimal;

struct Sketch {
    places: Vec<Place>,
    transitions: Vec<Transition>,
    /// Each names places, with a count and whether it is exact.
    goals: Vec<Vec<(usize, usize, bool)>>,
}

struct Place {
    tokens: usize,
    release: i8,
    delay: i8,
    max_wait: Option<i8>,
    capacity: Option<usize>,
}

/// A place is listed once for each token.
struct Transition {
    from: Vec<usize>,
    to: Vec<usize>,
    unless: Vec<usize>,
}

/// For each place the times until its tokens are usable, in order. They go below 0 while a
/// `max_wait` runs.
type Tokens = Vec<Vec<i8>>;

fn sometimes<T>(rng: &mut Rng, odds: u8, value: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    (rng.u8(..odds) == 0).then(|| value(rng))
}

impl Sketch {
    /// No transition adds to the tokens, so the net is bounded. The goals are met somewhere on a
    /// random walk that ignores `max_wait`, so most can be reached and some cannot.
    fn random(rng: &mut Rng) -> Self {
        let count = rng.usize(3..=6);
        let place = |at: usize| {
            let tokens = if at < 2 { rng.usize(1..=2) } else { usize::from(rng.u8(..4) == 0) };
            Place {
                tokens,
                release: sometimes(rng, 5, |rng| rng.i8(1..=4)).filter(|_| tokens > 0).unwrap_or(0),
                delay: rng.i8(0..=3),
                max_wait: sometimes(rng, 5, |rng| rng.i8(0..=3)),
                capacity: sometimes(rng, 4, |rng| tokens.max(1) + rng.usize(..=1)),
            }
        };
        let places = (0..count).map(place).collect();
        let transitions = (0..rng.usize(3..=7)).map(|_| {
            let taken = rng.usize(1..=2);
            let (given, inhibitors) = (taken - usize::from(rng.u8(..6) == 0), rng.usize(..8) / 6);
            let [from, to, unless] = [taken, given, inhibitors]
                .map(|arcs| (0..arcs).map(|_| rng.usize(..count)).collect());
            Transition { from, to, unless }
        });
        let mut sketch = Self { places, transitions: transitions.collect(), goals: Vec::new() };
        for _ in 0..1 + usize::from(rng.u8(..4) == 0) {
            let mut tokens = sketch.initial();
            for _ in 0..20 {
                tokens.iter_mut().for_each(|place| place.fill(0));
                let transition = &sketch.transitions[rng.usize(..sketch.transitions.len())];
                tokens = sketch.fire(&tokens, transition).unwrap_or(tokens);
            }
            let named = (0..count).filter_map(|at| {
                let is_named = at == 0 || rng.u8(..4) > 0;
                is_named.then(|| (at, tokens[at].len(), tokens[at].is_empty() || rng.bool()))
            });
            sketch.goals.push(named.collect());
        }
        sketch
    }

    fn initial(&self) -> Tokens {
        self.places.iter().map(|place| vec![place.release; place.tokens]).collect()
    }

    fn fire(&self, tokens: &Tokens, transition: &Transition) -> Option<Tokens> {
        let mut next = tokens.clone();
        for &place in &transition.from {
            next[place].first().filter(|&&left| left <= 0)?;
            next[place].remove(0);
        }
        for &place in &transition.to {
            next[place].push(self.places[place].delay);
            next[place].sort_unstable();
        }
        let fits = (self.places.iter().zip(&next))
            .all(|(place, tokens)| place.capacity.is_none_or(|most| tokens.len() <= most));
        (fits && transition.unless.iter().all(|&place| tokens[place].is_empty())).then_some(next)
    }

    fn tick(&self, tokens: &Tokens) -> Option<Tokens> {
        let age = |place: &Place, left: i8| match place.max_wait {
            Some(limit) => (left > -limit).then_some(left - 1),
            None => Some((left - 1).max(0)),
        };
        (self.places.iter().zip(tokens))
            .map(|(place, tokens)| tokens.iter().map(|&left| age(place, left)).collect())
            .collect()
    }

    fn is_goal(&self, tokens: &Tokens) -> bool {
        self.goals.iter().any(|goal| {
            goal.iter().all(|&(place, count, exact)| {
                let tokens = &tokens[place];
                (tokens.len() == count || (!exact && tokens.len() > count))
                    && tokens.iter().all(|&left| left <= 0)
            })
        })
    }

    fn text(&self) -> String {
        let mut text = "format = 1\nplace = [\n".to_owned();
        for (at, place) in self.places.iter().enumerate() {
            let Place { tokens, release, delay, .. } = place;
            text += &format!("{{ name = \"p{at}\", tokens = {tokens}, delay = {delay}");
            text.extend((*release > 0).then(|| format!(", release = {release}")));
            text.extend(place.max_wait.map(|limit| format!(", max_wait = {limit}")));
            text.extend(place.capacity.map(|most| format!(", capacity = {most}")));
            text += " },\n";
        }
        text += "]\ntransition = [\n";
        for (at, Transition { from, to, unless }) in self.transitions.iter().enumerate() {
            let [from, to, unless] = [from, to, unless].map(|arcs| {
                let weight = |place| (place, arcs.iter().filter(|&&other| other == place).count());
                weights((0..self.places.len()).map(weight).filter(|&(_, weight)| weight > 0))
            });
            text +=
                &format!("{{ name = \"t{at}\", from = {from}, to = {to}, unless = {unless} }},\n");
        }
        text += "]\ngoal = [\n";
        for goal in &self.goals {
            let [exactly, at_least] = [true, false].map(|exact| {
                weights(goal.iter().filter(|want| want.2 == exact).map(|want| (want.0, want.1)))
            });
            text += &format!("{{ exactly = {exactly}, at_least = {at_least} }},\n");
        }
        text + "]\n"
    }
}

fn weights(weights: impl Iterator<Item = (usize, usize)>) -> String {
    let weights: Vec<_> = weights.map(|(place, weight)| format!("p{place} = {weight}")).collect();
    format!("{{ {} }}", weights.join(", "))
}

#[test]
fn engines_equal_brute_force_on_drawn_nets() {
    let (mut timed, mut infeasible) = (0, 0);
    for seed in seeds(400) {
        let sketch = Sketch::random(&mut Rng::with_seed(seed));
        let next = |tokens: &Tokens| {
            let fired =
                sketch.transitions.iter().filter_map(|it| Some((sketch.fire(tokens, it)?, 0)));
            fired.chain(sketch.tick(tokens).map(|later| (later, 1))).collect()
        };
        let Ok(best) = cheapest(vec![sketch.initial()], next, |tokens| sketch.is_goal(tokens))
        else {
            continue;
        };
        timed += usize::from(best > Some(0));
        infeasible += usize::from(best.is_none());
        let best = best.map(|best| Decimal::whole(best.into()).into());
        let (demands, text) = (Demands { best, all_prove: true, on_grid: false }, sketch.text());
        if let Some((_, complaint)) = demands.fault(&text, &Solver::all()) {
            panic!("seed {seed}, {complaint}\n{text}");
        }
    }
    assert!(timed > 100 && infeasible > 10, "{timed} nets took time, {infeasible} had no run");
}
