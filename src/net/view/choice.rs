//! What a viewer can choose: the side of the model to see, and what to fold away.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::net::layout::WIDE;
use crate::net::{Net, PlaceId, Role};
use crate::scenario::{ProductId, Scenario, UnitId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Aspect {
    /// The whole net: recipes and plant, fused.
    #[default]
    Common,
    /// The recipes, whatever equipment runs them.
    Process,
    /// The equipment and its operations, whatever product they are run for.
    Plant,
    /// The resource-task network: tasks as boxes between materials.
    Materials,
    /// The common net, with room for `View::companion` beside it.
    MaterialsAndNet,
}

/// Places that can be shown in short.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Fold {
    /// A refined step as one box, by the names of those around it and its own.
    Refinement(ProductId, Vec<String>),
    /// The states of a unit's changeovers as one box.
    Changeovers(UnitId),
    /// A count of the uses left alone, and one start for each cleaning.
    UseCounts,
    /// A note on each stock, without the places that enforce it.
    StockLimits,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct View {
    pub aspect: Aspect,
    /// The folds that are not as they start: refinements open, and all others folded.
    toggled: BTreeSet<Fold>,
    /// The width over the height of the space that it is meant for, if that is known.
    shape: Option<f64>,
    /// Long names are not cut short.
    pub has_whole_names: bool,
}

impl Aspect {
    /// Those that a scenario has.
    pub fn all(scenario: &Scenario) -> Vec<Self> {
        let Some(plant) = scenario.plant() else { return vec![Self::Common] };
        let mut all = vec![Self::Common, Self::Process, Self::Plant];
        if !plant.materials.is_empty() || !plant.tasks.is_empty() {
            all.extend([Self::Materials, Self::MaterialsAndNet]);
        }
        all
    }
}

impl View {
    /// The whole net, place for place.
    pub fn unfolded(scenario: &Scenario, net: &Net) -> Self {
        Self::default().in_full(scenario, net)
    }

    /// With nothing folded but the refinements that the user has folded.
    pub fn in_full(mut self, scenario: &Scenario, net: &Net) -> Self {
        let folds = Fold::all(scenario, net).into_iter();
        self.toggled.extend(folds.filter(|fold| Self::default().is_folded(fold)));
        self
    }

    /// An edit can take away the side that was chosen.
    pub fn possible_for(self, scenario: &Scenario) -> Self {
        let aspect = Some(self.aspect).filter(|aspect| Aspect::all(scenario).contains(aspect));
        Self { aspect: aspect.unwrap_or_default(), ..self }
    }

    /// The view to show beside this one.
    pub fn companion(&self) -> Option<Self> {
        let network = Self { aspect: Aspect::Materials, ..Self::default() };
        (self.aspect == Aspect::MaterialsAndNet).then_some(network)
    }

    pub fn shaped(self, shape: Option<f64>) -> Self {
        Self { shape, ..self }
    }

    pub fn shape(&self) -> f64 {
        self.shape.unwrap_or(WIDE)
    }

    pub fn is_folded(&self, fold: &Fold) -> bool {
        matches!(fold, Fold::Refinement(..)) == self.toggled.contains(fold)
    }

    pub fn toggle(&mut self, fold: &Fold) {
        if !self.toggled.remove(fold) {
            self.toggled.insert(fold.clone());
        }
    }
}

impl Fold {
    /// The folds that a place is in, outermost first.
    pub fn around(scenario: &Scenario, net: &Net, place: PlaceId) -> Vec<Self> {
        match (net.places[place].role, scenario.plant()) {
            (Role::Setup(unit, _), _) => vec![Self::Changeovers(unit)],
            (Role::UsesLeft(_) | Role::Used(_), _) => vec![Self::UseCounts],
            (Role::Room(_) | Role::Arriving(_), _) => vec![Self::StockLimits],
            (Role::Stock { material, .. }, Some(plant)) => {
                plant.materials[material].capacity.iter().map(|_| Self::StockLimits).collect()
            }
            (Role::Step { lane, step, .. } | Role::Begun { lane, step }, Some(plant)) => {
                let lane = net.lanes[lane];
                let within = &plant.products[lane.product].routes[lane.route].steps[step].within;
                let fold = |depth| Self::Refinement(lane.product, within[..depth].to_vec());
                (1..=within.len()).map(fold).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn all(scenario: &Scenario, net: &Net) -> BTreeSet<Self> {
        net.places.indices().flat_map(|place| Self::around(scenario, net, place)).collect()
    }

    pub fn name(&self, scenario: &Scenario) -> String {
        match (self, scenario.plant()) {
            (Self::Refinement(product, names), Some(plant)) => {
                format!("{} of {}", names.join(" › "), plant.products[*product].name)
            }
            (Self::Changeovers(unit), Some(plant)) => {
                format!("changeovers of {}", plant.units[*unit].name)
            }
            (Self::UseCounts, _) => "counts of uses".to_owned(),
            _ => "stock limits".to_owned(),
        }
    }
}
