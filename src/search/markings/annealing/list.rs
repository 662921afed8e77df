//! A run as a list of its work in order, with what held up each piece, and the ways to change it.

use fastrand::Rng;

use super::decoder::Decoder;
use super::kinds::{KindId, Kinds};
use crate::search::markings::model::{Model, Time};

#[derive(Clone, Copy)]
pub struct Entry {
    pub kind: KindId,
    /// Entries are played in the order of their times.
    pub time: Time,
    /// The same for all entries that one token passes through.
    pub batch: usize,
}

/// An event of the run.
#[derive(Clone, Copy, Default)]
struct Link {
    entry: usize,
    batch: usize,
    /// The event that it waited for, and the entry that had what it lacked.
    cause: usize,
    rival: Option<usize>,
}

#[derive(Default)]
pub struct ActivityList {
    pub entries: Vec<Entry>,
    links: Vec<Link>,
    /// The events that would lower the cost by being earlier.
    pressed: Vec<usize>,
    /// The entries of a critical path that had to wait, each with its rival, last first.
    clashes: Vec<(usize, usize)>,
}

fn any<T: Copy>(items: &[T], random: &mut Rng) -> Option<T> {
    (!items.is_empty()).then(|| items[random.u32(..items.len() as u32) as usize])
}

impl ActivityList {
    /// Copies the run that the decoder has just played.
    pub fn record(&mut self, model: &Model, decoder: &Decoder) {
        let (events, done) = (&decoder.game.events, &decoder.done);
        self.links.clear();
        self.links.push(Link::default());
        self.pressed.clear();
        let (mut entry, mut last) = (0, (0, 0));
        for (at, event) in events.iter().enumerate().skip(1) {
            entry += usize::from(entry + 1 < done.len() && at >= done[entry].end);
            let batch = if event.parent == 0 { at } else { self.links[event.parent].batch };
            let (cause, place) = event.cause;
            let rival = place.filter(|&it| !model.places[it].is_transient).and_then(|place| {
                let chain = std::iter::successors(Some(cause), |&it| Some(events[it].parent));
                let took = |&it: &usize| {
                    model.moves[events[it].id].takes.iter().any(|it| it.place == place)
                };
                let holder = chain.take(4).take_while(|&it| it > 0).find(took)?;
                Some(self.links[holder].entry).filter(|&it| it != entry)
            });
            self.links.push(Link { entry, batch, cause, rival });
            let each = &model.moves[event.id];
            if model.lateness(each).is_some_and(|late| event.time > late.due) {
                self.pressed.push(at);
            }
            last = last.max((event.time + model.span(each), at));
        }
        self.pressed.extend((model.time_price > 0).then_some(last.1));
        self.entries.clear();
        self.entries.extend(done.iter().map(|done| Entry {
            kind: done.kind,
            time: events[done.event].time,
            batch: self.links[done.event].batch,
        }));
    }

    /// Makes `trial` the entries with one change, in order.
    pub fn vary(&mut self, kinds: &Kinds, reach: Time, random: &mut Rng, trial: &mut Vec<Entry>) {
        trial.clone_from(&self.entries);
        let critical = self.follow_critical_path(random);
        let anywhere = random.u32(..trial.len() as u32) as usize;
        let clash = any(&self.clashes, random).filter(|_| random.u8(..16) > 0);
        let (late, early) = clash
            .unwrap_or_else(|| (anywhere, anywhere.saturating_sub(1 + random.u32(..16) as usize)));
        let chosen = if random.u8(..4) == 0 { anywhere } else { critical.unwrap_or(anywhere) };
        let kind = &kinds.all[trial[chosen].kind];
        let gap = trial[late].time - trial[early].time + 1;
        let scale = 1 << random.u8(..4);
        let spread = 1 + random.i64(0..=reach * scale);
        match random.u8(..100) {
            0..25 if kinds.families[kind.family].len() > 1 => {
                trial[chosen].kind =
                    any(&kinds.families[kind.family], random).unwrap_or(trial[chosen].kind);
            }
            25..60 if kind.is_optional => {
                trial.remove(chosen);
            }
            25..28 if !kinds.cleanings.is_empty() => {
                let next = trial[anywhere];
                trial.extend(any(&kinds.cleanings, random).map(|kind| Entry { kind, ..next }));
            }
            _ => match random.u8(..100) {
                ..45 => postpone(trial, early, gap),
                45..55 => postpone(trial, early, gap + spread),
                55..65 => hasten(trial, late, gap),
                65..75 => hasten(trial, late, gap + spread),
                75..82 => shift(trial, early, gap + spread),
                82..89 => shift(trial, late, -gap - spread),
                89..94 => {
                    shift(trial, chosen, if random.bool() { 4 * spread } else { -4 * spread })
                }
                94..97 => exchange(trial, early, late),
                _ => exchange(trial, chosen, anywhere),
            },
        }
        trial.sort_by_key(|entry| entry.time);
    }

    /// Lists the clashes on the way to one pressed event, and returns any entry on that way.
    fn follow_critical_path(&mut self, random: &mut Rng) -> Option<usize> {
        self.clashes.clear();
        let (mut at, mut picked) = (any(&self.pressed, random)?, None);
        // Wait limits can make causes go round in a circle.
        for count in 1..self.links.len() as u32 {
            let Link { entry, cause, rival, .. } = self.links[at];
            self.clashes.extend(rival.map(|rival| (entry, rival)));
            if random.u32(..count) == 0 {
                picked = Some(entry);
            }
            if cause == 0 {
                break;
            }
            at = cause;
        }
        picked
    }
}

/// Puts an entry off, and with it those of its batch that it would pass.
fn postpone(entries: &mut [Entry], at: usize, by: Time) {
    let (batch, time) = (entries[at].batch, entries[at].time + by);
    for entry in entries[at..].iter_mut().filter(|entry| entry.batch == batch) {
        entry.time = entry.time.max(time);
    }
}

fn hasten(entries: &mut [Entry], at: usize, by: Time) {
    let (batch, time) = (entries[at].batch, entries[at].time - by);
    for entry in entries[..=at].iter_mut().filter(|entry| entry.batch == batch) {
        entry.time = entry.time.min(time);
    }
}

/// Moves the whole batch of an entry.
fn shift(entries: &mut [Entry], at: usize, by: Time) {
    let batch = entries[at].batch;
    entries.iter_mut().filter(|entry| entry.batch == batch).for_each(|entry| entry.time += by);
}

/// Lets two batches trade their times, step by step.
fn exchange(entries: &mut [Entry], first: usize, second: usize) {
    let of = |at: usize| -> Vec<usize> {
        (0..entries.len()).filter(|&it| entries[it].batch == entries[at].batch).collect()
    };
    for (a, b) in of(first).into_iter().zip(of(second)) {
        (entries[a].time, entries[b].time) = (entries[b].time, entries[a].time);
    }
}
