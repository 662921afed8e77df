//! The diagram of a scenario's net. A worker lays out a large one, which is blank until then.

use std::sync::Arc;

use leptos::prelude::*;

use super::derived;
use crate::net::view::{Diagram, View};
use crate::ui::preparer::Preparer;
use crate::ui::state::{AppState, Compiled};
use crate::ui::worker::prepare::Question;

pub fn diagram_of(
    compiled: Signal<Option<Arc<Compiled>>>,
    view: Signal<View>,
) -> Memo<Arc<Diagram>> {
    let app = expect_context::<AppState>();
    let preparer = Preparer::<Diagram>::new();
    let asked = StoredValue::new(None::<(Arc<Compiled>, View)>);
    let arrived = RwSignal::new(None::<(Arc<Compiled>, Arc<Diagram>)>);
    derived(move || {
        let Some(compiled) = compiled.get() else { return Arc::default() };
        let (view, is_it) = (view.get(), |other: &Arc<Compiled>| Arc::ptr_eq(other, &compiled));
        // A worker knows a net by its text, so it cannot have one that the page has altered.
        if !compiled.is_large() || !app.compiled.read_untracked().as_ref().is_some_and(is_it) {
            return Arc::new(Diagram::new(&compiled.scenario, &compiled.net, &view));
        }
        if !asked.read_value().as_ref().is_some_and(|it| is_it(&it.0) && it.1 == view) {
            asked.set_value(Some((compiled.clone(), view.clone())));
            let of = compiled.clone();
            preparer.ask(&compiled.text, &Question::LayOut(view), move |diagram| {
                preparer.stop();
                match diagram {
                    Ok(diagram) => arrived.set(Some((of, Arc::new(diagram)))),
                    Err(cause) => app.notify(format!("The net cannot be drawn: {cause}.")),
                }
            });
        }
        let known = arrived.get().filter(|(of, _)| is_it(of));
        known.map_or_else(|| Arc::new(Diagram::blank(&compiled.net)), |(_, diagram)| diagram)
    })
}
