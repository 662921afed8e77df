//! A net's parts in words, for tables and tooltips.

use super::{Arc, Dose, Net, Place, Transition};

impl Net {
    /// What a transition takes, what it puts and what inhibits it, like "mixer, 2 × operator".
    pub fn sides_in_words(&self, transition: &Transition) -> [String; 3] {
        let side = |arcs: &[Arc], doses: &[Dose]| {
            let tokens = arcs.iter().map(|arc| (arc.weight.to_string(), arc.place));
            let amounts = doses.iter().map(|dose| (dose.amount.to_string(), dose.place));
            let named = tokens.chain(amounts).map(|(factor, place)| match factor.as_str() {
                "1" => self.places[place].name.clone(),
                _ => format!("{factor} × {}", self.places[place].name),
            });
            named.collect::<Vec<_>>().join(", ")
        };
        [
            side(&transition.inputs, &transition.draws),
            side(&transition.outputs, &transition.fills),
            side(&transition.inhibitors, &[]),
        ]
    }
}

impl Place {
    /// The most tokens that it may hold, or the greatest amount.
    pub fn capacity_in_words(&self) -> Option<String> {
        let amount = self.level.and_then(|level| level.capacity).map(|most| most.to_string());
        amount.or(self.capacity.map(|most| most.to_string()))
    }
}
