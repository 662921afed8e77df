//! What a node is called in a picture. That is shorter than its name, since its row says the rest.

use super::grouping::{Group, mode_of};
use super::{Fold, Form, LABEL_SIZE, Node};
use crate::net::layout::{PLACE_SIZE, Part, TRANSITION_SIZE, point};
use crate::net::{Net, Phase, Place, PlaceId, Role, Setup};
use crate::scenario::{Duration, Load, Plant, Point, Scenario, Speed, UnitId};
use crate::time::Decimal;

const MINOR_PLACE_SIZE: Point = point(26.0, 26.0);
const STORAGE_SIZE: Point = point(52.0, 52.0);
const FLOW_SIZE: Point = point(14.0, 34.0);
const LONGEST_LABEL: usize = 28;

impl Node {
    fn new(form: Form, part: Part, size: Point, label: &str) -> Self {
        Self {
            form,
            part,
            at: Point::default(),
            size,
            label: label.to_owned(),
            note: String::new(),
            is_heading: false,
            is_busy: false,
            is_continuous: false,
            capacity: None,
            colour: None,
            per_token: Decimal::ONE,
            places: Vec::new(),
            transitions: Vec::new(),
            edges: Vec::new(),
        }
    }

    pub(super) fn for_transition(part: Part, label: &str) -> Self {
        Self::new(Form::Transition, part, TRANSITION_SIZE, label)
    }

    pub(super) fn for_flow(name: &str, speed: Speed) -> Self {
        let node = Self::new(Form::Transition, Part::Network, FLOW_SIZE, name);
        Self { is_continuous: true, note: speed.to_string(), ..node }
    }

    /// The node of a group, from the first of its places.
    pub(super) fn for_group(scenario: &Scenario, net: &Net, group: &Group, id: PlaceId) -> Self {
        let place = &net.places[id];
        let mut node = Self::new(Form::Place, Part::of(net, place.role), PLACE_SIZE, &place.name);
        node.note = timing(scenario, place);
        node.is_busy = !place.delay.is_zero();
        if let Some(plant) = scenario.plant() {
            node.describe_role(plant, net, place);
            node.describe_group(plant, net, group, place);
        }
        if let Some(level) = place.level {
            (node.is_continuous, node.size) = (true, STORAGE_SIZE);
            node.capacity = level.capacity.map(Decimal::to_f64);
            node.note = level.capacity.map(|most| format!("≤ {most}")).unwrap_or_default();
        }
        if let Some(most) = place.capacity {
            let gap = if node.note.is_empty() { "" } else { ", " };
            node.note += &format!("{gap}capacity {most}");
        }
        if group.is_box() {
            node.form = Form::Box;
        }
        node
    }

    /// Puts its words on one line, and makes a box wide enough for them.
    pub(super) fn fit_words(&mut self, has_whole_names: bool) {
        let longest = if has_whole_names { usize::MAX } else { LONGEST_LABEL };
        self.label = shortened(&self.label, longest);
        self.note = shortened(&self.note, longest);
        if self.form == Form::Box {
            let note_width = text_width(&self.note, LABEL_SIZE * 0.85);
            let width = (text_width(&self.label, LABEL_SIZE) * 1.1).max(note_width) + 16.0;
            self.size = point(width.max(64.0), 46.0);
        }
    }

    fn describe_role(&mut self, plant: &Plant, net: &Net, place: &Place) {
        self.colour = load_of(net, place.role).map(|load| colour_of(plant, load));
        self.label = role_label(plant, net, place.role).unwrap_or_else(|| place.name.clone());
        self.is_heading = matches!(place.role, Role::Ready(_));
        self.is_busy = matches!(
            place.role,
            Role::Step { phase: Phase::Running, .. } | Role::Task { .. } | Role::Cleaning(_)
        );
        if self.label.is_empty() {
            self.size = MINOR_PLACE_SIZE;
        }
        match (place.role, mode_of(plant, net, place.role).map(|mode| mode.duration)) {
            (Role::Stock { per_token, .. }, _) if per_token != Decimal::ONE => {
                self.note = format!("×{per_token}");
            }
            (_, Some(Duration::Paced { amount, rate })) if self.is_busy => {
                self.note = format!("{amount}/{}", plant.rates[rate].name);
            }
            _ => {}
        }
    }

    fn describe_group(&mut self, plant: &Plant, net: &Net, group: &Group, place: &Place) {
        let unit_name = |unit: UnitId| plant.units[unit].name.as_str();
        let mut relabel = |label: &str| (self.label, self.note) = (label.into(), String::new());
        match *group {
            Group::Alone(_)
            | Group::UsesLeft(_)
            | Group::Folded(Fold::UseCounts | Fold::StockLimits, _) => {}
            Group::Folded(Fold::Refinement(_, ref names), _) => {
                relabel(names.last().map_or("", String::as_str));
            }
            Group::Folded(Fold::Changeovers(unit), _) => {
                relabel("changeover");
                (self.part, self.note) = (Part::Equipment(Some(unit)), unit_name(unit).into());
            }
            Group::Step(lane, index) => {
                let lane = net.lanes[lane];
                let step = &plant.products[lane.product].routes[lane.route].steps[index];
                relabel(&step.name.clone().unwrap_or_else(|| format!("step {}", index + 1)));
            }
            Group::Task(task) => relabel(&plant.tasks[task].name),
            Group::After(..) => {
                relabel("");
                self.size = MINOR_PLACE_SIZE;
            }
            Group::Operation(operation) => self.label = plant.operations[operation].name.clone(),
            Group::Busy(unit) => relabel(&format!("{} busy", unit_name(unit))),
            Group::FullTank(tank) => relabel(&format!("in {}", plant.tanks[tank].name)),
            Group::Transfer(..) => relabel("transfer"),
            Group::WholeTask(task) => {
                relabel(&plant.tasks[task].name);
                let units = plant.tasks[task].options.iter().filter_map(|mode| mode.unit);
                self.note = units.map(unit_name).collect::<Vec<_>>().join(" / ");
            }
            Group::WholeProduct(product) => relabel(&plant.products[product].name),
            Group::Material(material) => {
                relabel(&plant.materials[material].name);
                let limit = plant.materials[material].capacity;
                self.note = limit.map(|most| format!("≤ {most}")).unwrap_or_default();
                if let Role::Stock { per_token, .. } = place.role {
                    self.per_token = per_token;
                }
            }
        }
        if let Group::Operation(_) | Group::Busy(_) | Group::FullTank(_) | Group::Transfer(..) =
            group
        {
            (self.part, self.colour, self.size) = (Part::Network, None, PLACE_SIZE);
        }
    }
}

/// `None` where the place's own name is best.
fn role_label(plant: &Plant, net: &Net, role: Role) -> Option<String> {
    let unit_name = |unit: UnitId| plant.units[unit].name.clone();
    let load_name = |load: Option<Load>| load.map_or("others", |load| plant.load_name(load));
    Some(match role {
        Role::Ready(product) => plant.products[product].name.clone(),
        Role::Done(_) => "done".into(),
        Role::Step { lane, step, phase: Phase::Running, .. } => {
            let (lane, mode) = (net.lanes[lane], mode_of(plant, net, role)?);
            let step = &plant.products[lane.product].routes[lane.route].steps[step];
            let operation = mode.operation.map(|id| plant.operations[id].name.clone());
            let (own, unit) = (step.name.clone(), mode.unit.map(unit_name));
            let (first, second) = if step.options.len() > 1 { (unit, own) } else { (own, unit) };
            operation.or(first).or(second).unwrap_or_default()
        }
        Role::Step { phase: Phase::InTank(_), .. } => "tank".into(),
        Role::Step { phase: Phase::Moving { .. }, .. } => "transfer".into(),
        Role::Step { phase: Phase::Timer, .. } => "wait".into(),
        Role::Step { .. } | Role::Begun { .. } | Role::Arriving(_) | Role::Wait(_) => String::new(),
        Role::Task { task, .. } if plant.tasks[task].options.len() == 1 => {
            plant.tasks[task].name.clone()
        }
        Role::Cleaning(cleaning) => plant.cleanings[cleaning].name.clone(),
        Role::Unit(unit) => unit_name(unit),
        Role::Tanks(tank) => plant.tanks[tank].name.clone(),
        Role::Resource(resource) => plant.resources[resource].name.clone(),
        Role::Monitor(index) => format!("m{}", index + 1),
        Role::Setup(unit, Setup::Initial) => format!("{} unused", unit_name(unit)),
        Role::Setup(_, Setup::After(load)) => format!("after {}", load_name(load)),
        Role::Setup(_, Setup::Changing(load)) => format!("to {}", load_name(Some(load))),
        Role::Setup(_, Setup::ReadyFor(load)) => format!("for {}", load_name(load)),
        Role::UsesLeft(_) => "uses left".into(),
        Role::Used(_) => "used".into(),
        Role::Stock { material, .. } => plant.materials[material].name.clone(),
        _ => return None,
    })
}

/// "3 h" for a delay, and "3–5 h" or "≤ 2 h" if a token must be gone by then.
fn timing(scenario: &Scenario, place: &Place) -> String {
    match place.max_wait.filter(|wait| !wait.is_zero()) {
        Some(wait) if place.delay.is_zero() => scenario.spell_time(format!("≤ {wait}")),
        Some(wait) => scenario.spell_time(format!("{}–{}", place.delay, place.delay + wait)),
        None if place.delay.is_zero() => String::new(),
        None => scenario.spell_time(place.delay),
    }
}

/// The product or task that the tokens in a place stand for.
pub fn load_of(net: &Net, role: Role) -> Option<Load> {
    match (role, Part::of(net, role)) {
        (Role::Task { task, .. }, _) => Some(Load::Task(task)),
        (_, Part::Product(product)) => Some(Load::Product(product)),
        _ => None,
    }
}

/// Products take the first colours, and tasks those after.
pub fn colour_of(plant: &Plant, load: Load) -> usize {
    match load {
        Load::Product(product) => product.index(),
        Load::Task(task) => plant.products.len() + task.index(),
    }
}

/// An amount to about three digits, for a reading that keeps changing.
pub fn rounded(amount: f64) -> String {
    let marks = 10_f64.powf((2.0 - amount.abs().max(1e-3).log10().floor()).max(0.0));
    Decimal::rounded((amount * marks).round() / marks).to_string()
}

fn shortened(label: &str, longest: usize) -> String {
    let mut letters = label.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut short: String = letters.by_ref().take(longest).collect();
    short.extend(letters.next().map(|_| '…'));
    short
}

/// About the width in Helvetica, and rather more than less. It needs no font, so that a picture
/// is the same in the page and in a file.
pub fn text_width(text: &str, size: f64) -> f64 {
    let ems = text.chars().map(|letter| match letter {
        'i' | 'j' | 'l' | '\'' | '|' => 0.24,
        ' ' | '.' | ',' | ':' | ';' | '!' | '/' | 'f' | 't' | 'I' | '·' => 0.29,
        'r' | '-' | '(' | ')' | '[' | ']' => 0.34,
        'm' | 'w' | 'M' | '%' | '&' => 0.85,
        'W' | '@' | '…' | '\u{2e80}'.. => 1.0,
        _ if letter.is_uppercase() => 0.73,
        _ => 0.57,
    });
    ems.sum::<f64>() * size
}
