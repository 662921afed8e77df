//! Judges what a student has done.

use crate::net::{Net, Place, Role, Transition, compile};
use crate::scenario::{Overrides, Scenario, Storage, StoragePolicy};
use crate::time::{Ticks, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Task {
    /// Play to the goal, unaided, with this value at most.
    Finish {
        value: Value,
    },
    Deadlock,
    /// Choose an invariant which shows that these places are never marked together.
    Exclude([String; 2]),
    /// Give readings that blame this place alone.
    Suspect(String),
    /// Reach this optimum with one tank more.
    AddTank {
        value: Value,
    },
    /// Reach this optimum by taking at most `by` off the steps, and none off those on `spare`.
    Shorten {
        value: Value,
        by: Ticks,
        spare: String,
    },
}

/// What the page shows. Places go by their names.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Evidence {
    /// The value of a finished run by hand, and whether the page helped with it.
    pub finished: Option<(Value, bool)>,
    pub is_deadlocked: bool,
    /// The places of the chosen place invariant, and its sum.
    pub invariant: Option<(Vec<String>, u128)>,
    pub suspects: Vec<String>,
    /// Proven.
    pub optimum: Option<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Open,
    /// An attempt has failed, for this reason.
    Missed(String),
    Done,
}

impl Task {
    pub fn needs_editor(&self) -> bool {
        matches!(self, Self::AddTank { .. } | Self::Shorten { .. })
    }

    /// `original` is the lesson's scenario, and `text` that in the page.
    pub fn judge(&self, original: &str, text: &str, evidence: &Evidence) -> Verdict {
        let missed = |reason: &str| Verdict::Missed(reason.to_owned());
        let done_or = |is_done, reason: &str| if is_done { Verdict::Done } else { missed(reason) };
        let is_edited = original.replace("\r\n", "\n") != text;
        match (self, evidence) {
            _ if is_edited && !self.needs_editor() => {
                missed("This is no longer the scenario of the lesson. Start over to get it back.")
            }
            (Self::Finish { .. }, Evidence { finished: Some((_, true)), .. }) => {
                missed("That is how it ends. Now restart, and do it yourself.")
            }
            (Self::Finish { value }, Evidence { finished: Some((own, _)), .. }) => {
                done_or(own <= value, &format!("You took {own}, and {value} is possible."))
            }
            (Self::Deadlock, Evidence { is_deadlocked: true, .. }) => Verdict::Done,
            (Self::Deadlock, Evidence { finished: Some(_), .. }) => {
                missed("Everything got through. Restart, and be less careful.")
            }
            (Self::Exclude(pair), Evidence { invariant: Some((places, sum)), .. }) => done_or(
                *sum == 1 && pair.iter().all(|place| places.contains(place)),
                "This one leaves room for both at once.",
            ),
            (Self::Suspect(place), Evidence { suspects, .. }) if !suspects.is_empty() => {
                done_or(suspects == std::slice::from_ref(place), "Other places are suspects too.")
            }
            (
                Self::AddTank { value } | Self::Shorten { value, .. },
                Evidence { optimum: Some(optimum), .. },
            ) if is_edited => match self.allows(original, text) {
                Some(true) => {
                    done_or(optimum <= value, &format!("The optimum is still {optimum}."))
                }
                _ => missed("That changes more than the task allows."),
            },
            _ => Verdict::Open,
        }
    }

    fn allows(&self, original: &str, text: &str) -> Option<bool> {
        let Self::Shorten { by, spare, .. } = self else {
            let [old, new] = [original, text].map(storage);
            let ((old_kinds, old_tanks), (new_kinds, new_tanks)) = (old?, new?);
            let alike =
                Overrides { storage: Some(StoragePolicy::Unlimited), ..Overrides::default() };
            let [old, new] = [original, text].map(|text| net_of(text, alike));
            let is_same = cuts(&old?, &new?)?.iter().all(|(_, cut)| cut.is_zero());
            return Some(is_same && old_kinds == new_kinds && new_tanks <= old_tanks + 1);
        };
        let [old, new] = [original, text].map(|text| net_of(text, Overrides::default()));
        let (old, new) = (old?, new?);
        let cuts = cuts(&old, &new)?;
        let is_spared = |place: &Place| place.name.ends_with(&format!(" on {spare}"));
        let total: Ticks = cuts.iter().map(|&(_, cut)| cut.max(Ticks::ZERO)).sum();
        Some(total <= *by && cuts.iter().all(|&(place, cut)| cut.is_zero() || !is_spared(place)))
    }
}

/// Which units have unlimited storage, and how many tanks there are.
fn storage(text: &str) -> Option<(Vec<bool>, u32)> {
    let scenario = Scenario::parse(text).ok()?;
    let plant = scenario.plant()?;
    let unlimited = plant.units.iter().map(|unit| unit.storage == Storage::Unlimited);
    Some((unlimited.collect(), plant.tanks.iter().map(|tank| tank.count).sum()))
}

fn net_of(text: &str, overrides: Overrides) -> Option<Net> {
    compile(&Scenario::parse_with(text, overrides).ok()?).ok()
}

/// How much shorter each delay of `old` is in `new`, if the nets differ in nothing else.
fn cuts<'a>(old: &'a Net, new: &Net) -> Option<Vec<(&'a Place, Ticks)>> {
    let facts = |place: &Place| -> (Role, _, _, _) {
        (place.role, place.initial, place.release, place.max_wait)
    };
    let arcs = |it: &Transition| (it.inputs.clone(), it.outputs.clone());
    let is_alike = old.places.iter().map(facts).eq(new.places.iter().map(facts))
        && old.transitions.iter().map(arcs).eq(new.transitions.iter().map(arcs))
        && old.makespan_weight == new.makespan_weight;
    let cuts = old.places.iter().zip(&new.places).map(|(old, new)| (old, old.delay - new.delay));
    is_alike.then(|| cuts.collect())
}
