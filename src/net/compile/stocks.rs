//! Materials as tokens, each worth the largest amount that divides all that are moved.
//!
//! A capacity holds for the net change of an instant. So a delivery goes into stock at once and
//! leaves a token behind that has to claim the room before time passes.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::builder::{Builder, Effect, Window, draw, fill, give, give_many, take, take_many};
use crate::net::{Event, PlaceId, Role, Want};
use crate::scenario::{Error, Material, MaterialId, Mode, Objective, Plant, limits};
use crate::time::{Decimal, Ticks};

pub enum Stocks {
    Counted(IndexVec<MaterialId, Stock>),
    /// With a horizon, each material is a continuous place.
    Continuous(IndexVec<MaterialId, PlaceId>),
}

pub struct Stock {
    per_token: Decimal,
    stock: PlaceId,
    room: Option<PlaceId>,
    /// By the amount delivered. Empty without a capacity.
    arriving: BTreeMap<Decimal, PlaceId>,
}

#[derive(Clone, Default)]
struct Amounts {
    taken: BTreeSet<Decimal>,
    given: BTreeSet<Decimal>,
}

impl Stocks {
    pub fn new(plant: &Plant, net: &mut Builder) -> Result<Self, Error> {
        if plant.periods.is_some() {
            let places = plant.materials.indices().map(|id| storage(plant, id, net));
            return Ok(Self::Continuous(places.collect()));
        }
        let mut moved: IndexVec<MaterialId, _> =
            vec![Amounts::default(); plant.materials.len()].into();
        let cleanings = plant.cleanings.iter().map(|cleaning| &cleaning.mode);
        for mode in plant.loaded_modes().map(|(_, mode)| mode).chain(cleanings) {
            mode.takes.iter().for_each(|&(id, amount)| moved[id].taken.extend([amount]));
            mode.gives.iter().for_each(|&(id, amount)| moved[id].given.extend([amount]));
        }
        let stocks = plant.materials.iter_enumerated();
        stocks
            .map(|(id, m)| Stock::new(id, m, &moved[id], net))
            .collect::<Result<_, _>>()
            .map(Self::Counted)
    }

    pub fn place(&self, material: MaterialId) -> PlaceId {
        match self {
            Self::Counted(stocks) => stocks[material].stock,
            Self::Continuous(places) => places[material],
        }
    }

    pub fn draw(&self, mode: &Mode) -> Effect {
        let Self::Counted(stocks) = self else {
            return mode.takes.iter().map(|&(id, amount)| draw(self.place(id), amount)).sum();
        };
        let draw = |&(material, amount): &(MaterialId, Decimal)| {
            let stock = &stocks[material];
            let tokens = stock.tokens(amount);
            take_many(stock.stock, tokens) + stock.room.map(|room| give_many(room, tokens))
        };
        mode.takes.iter().map(draw).sum()
    }

    pub fn deliver(&self, mode: &Mode) -> Effect {
        let Self::Counted(stocks) = self else {
            let fills = mode.gives.iter().map(|&(id, amount)| fill(self.place(id), amount));
            return fills.sum::<Effect>().urgent_if(true);
        };
        let deliver = |&(material, amount): &(MaterialId, Decimal)| {
            let stock = &stocks[material];
            let arriving = stock.arriving.get(&amount).map(|&place| give(place).urgent_if(true));
            give_many(stock.stock, stock.tokens(amount)) + arriving
        };
        mode.gives.iter().map(deliver).sum()
    }
}

fn storage(plant: &Plant, id: MaterialId, net: &mut Builder) -> PlaceId {
    let (material, role) =
        (&plant.materials[id], Role::Stock { material: id, per_token: Decimal::ONE });
    let place = net.place(material.name.clone(), role, 0, Window::ANY);
    let level = net.edit(place).level.insert(material.level());
    if plant.objective != Objective::Value {
        level.price = Decimal::ZERO;
    }
    place
}

impl Stock {
    fn new(
        id: MaterialId,
        material: &Material,
        moved: &Amounts,
        net: &mut Builder,
    ) -> Result<Self, Error> {
        let Material { name, initial, capacity, demand, .. } = material;
        let amounts = || moved.taken.iter().chain(&moved.given).chain([initial]).copied();
        let per_token = Decimal::common_step(amounts());
        let largest = amounts().chain(*capacity).fold(*demand, Decimal::max);
        if largest.in_steps_of(per_token) >= limits::TOKENS.into() {
            let excess =
                format!("\"{name}\" needs more than {} tokens of {per_token}", limits::TOKENS);
            return Err(Error::new(excess).hint("round its amounts more coarsely"));
        }
        let tokens = |amount: Decimal| amount.in_steps_of(per_token) as u32;
        let role = Role::Stock { material: id, per_token };
        let stock = net.place(name.clone(), role, tokens(*initial), Window::ANY);
        if !demand.is_zero() {
            net.want(stock, Want::AtLeast(tokens(*demand - Decimal::from_millionths(1)) + 1));
        }
        // A stock that nothing adds to cannot outgrow its capacity.
        let room = capacity.filter(|_| !moved.given.is_empty()).map(|capacity| {
            net.place(
                format!("room for {name}"),
                Role::Room(id),
                tokens(capacity - *initial),
                Window::ANY,
            )
        });
        let mut arriving = BTreeMap::new();
        for (room, &amount) in
            room.into_iter().flat_map(|room| moved.given.iter().map(move |a| (room, a)))
        {
            let at_once = Window::exactly(Ticks::ZERO);
            let place =
                net.passage(format!("{amount} {name} arriving"), Role::Arriving(id), at_once);
            net.transition(
                format!("store {amount} {name}"),
                Event::Deliver(id, amount),
                take(place) + take_many(room, tokens(amount)),
            )?;
            arriving.insert(amount, place);
        }
        Ok(Self { per_token, stock, room, arriving })
    }

    fn tokens(&self, amount: Decimal) -> u32 {
        amount.in_steps_of(self.per_token) as u32
    }
}
