//! The method of Ghaeli, Bahri and Lee (2005): first the batch schedule with the least idle time
//! at given rates, and then the best rates for that schedule.

use super::model::Model;
use super::program::{Kind, Program, Sum};
use super::together::{self, Ending, News};
use crate::scenario::Error;
use crate::search::Incumbent;

/// Returns why there is no schedule, if it knows.
pub fn solve(model: &Model, incumbent: &mut Incumbent) -> Result<Option<String>, Error> {
    together::raise_bound(model.program.plain_bound(), incumbent);
    let both = model.landscape(&model.program);
    let ending = together::search(model, &first_step(model), incumbent, &mut |news, incumbent| {
        if let News::Point(point) = news {
            let tuned = both.retune(point, incumbent);
            together::offer(model, tuned.as_deref().unwrap_or(point), incumbent);
        }
    })?;
    let cause = "no batch schedule fits the given rates, though the engine auto may find others";
    Ok(matches!(ending, Ending::Infeasible).then(|| cause.to_owned()))
}

fn first_step(model: &Model) -> Program {
    let (net, mut program) = (model.net, model.program.clone());
    for (id, speed) in net.continuous_transitions() {
        let halfway = (speed.min + speed.max).to_f64() / 2.0;
        let rate = speed.given.map_or(halfway, |given| given.to_f64());
        (1..=model.end()).for_each(|at| program.require(model.added(id, at), (rate, rate), at));
        let columns = program.columns.iter_mut().filter(|it| it.kind == Kind::Rates);
        columns.filter(|it| it.owner == id.index()).for_each(|it| it.step = (rate, rate));
    }
    // The time that tokens spend at work is time that their units are not idle.
    let work = net.transitions.iter_enumerated().flat_map(|(id, transition)| {
        let places = transition.outputs.iter().map(|arc| &net.places[arc.place]);
        let time: f64 = places.filter(|it| it.role.is_work()).map(|it| it.delay.to_f64()).sum();
        (0..=model.end()).map(move |instant| model.added(id, instant) * -time)
    });
    program.objective = work.sum::<Sum>();
    program
}
