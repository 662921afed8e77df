//! The charts and nets that the views show, so that Export can save those.

use std::sync::Arc;

use leptos::prelude::*;

use crate::net::view::{self, Marking};
use crate::ui::link_state::Scope;
use crate::ui::state::{Compiled, Playback, View};

/// Provided as context.
#[derive(Clone, Copy)]
pub struct OnScreen {
    view: RwSignal<View>,
    charts: Shown<ShownChart>,
    nets: Shown<ShownNet>,
}

/// Each with its view, and a value that lasts as long as its component.
type Shown<T> = StoredValue<Vec<(View, StoredValue<T>)>>;

#[derive(Clone, Copy)]
pub struct ShownChart {
    pub label: Signal<String>,
    pub playback: Signal<Option<Arc<Playback>>>,
}

#[derive(Clone, Copy)]
pub struct ShownNet {
    pub compiled: Signal<Option<Arc<Compiled>>>,
    pub view: Signal<view::View>,
    pub marking: Signal<Arc<Marking>>,
}

impl OnScreen {
    pub fn new(view: RwSignal<View>) -> Self {
        Self { view, charts: StoredValue::default(), nets: StoredValue::default() }
    }

    pub fn view(self) -> View {
        self.view.get()
    }

    pub fn charts(self) -> Vec<ShownChart> {
        in_view(self.charts, self.view())
    }

    /// The last to appear, or that of the first view if the present one has none.
    pub fn net(self) -> Option<ShownNet> {
        [self.view(), View::Net].into_iter().find_map(|view| in_view(self.nets, view).pop())
    }
}

impl ShownChart {
    /// For as long as the component that calls this lasts.
    pub fn register(self) {
        register(expect_context::<OnScreen>().charts, self);
    }
}

impl ShownNet {
    pub fn register(self) {
        register(expect_context::<OnScreen>().nets, self);
    }
}

fn register<T: Send + Sync + 'static>(all: Shown<T>, shown: T) {
    let Some(Scope(view)) = use_context() else { return };
    let shown = StoredValue::new(shown);
    all.update_value(|all| {
        all.retain(|(_, other)| !other.is_disposed());
        all.push((view, shown));
    });
}

fn in_view<T: Clone + Send + Sync + 'static>(all: Shown<T>, view: View) -> Vec<T> {
    let all = all.get_value().into_iter();
    all.filter(|it| it.0 == view).filter_map(|(_, shown)| shown.try_get_value()).collect()
}
