//! What a link says after its scenario: the view, the tab and the moment, as `&key=value`.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;

pub type Pairs = Vec<(String, String)>;

const VIEW_NAMES: [(View, &str); 4] = [
    (View::Play, "play"),
    (View::Search, "search"),
    (View::Analysis, "analysis"),
    (View::Control, "control"),
];
/// These say how one looks at a scenario, so they carry over to the next.
const LASTING_KEYS: [&str; 3] = ["view", "tab", "present"];

/// Provided as context inside a view. Keys bound there count only while it is shown.
#[derive(Clone, Copy)]
pub struct Scope(pub View);

#[derive(Clone, Copy)]
pub struct LinkState {
    pub view: RwSignal<View>,
    bindings: RwSignal<Vec<Arc<Binding>>>,
    /// What the latest link said, for as long as its view is shown.
    opened: RwSignal<(View, Pairs)>,
    /// False from when a link is followed until the page has heard it.
    is_settled: RwSignal<bool>,
    /// The fragment that a view has asked the page to open.
    pub requested: RwSignal<Option<String>>,
}

struct Binding {
    key: &'static str,
    scope: Option<View>,
    value: Box<dyn Fn() -> Option<String> + Send + Sync>,
}

impl LinkState {
    pub fn new() -> Self {
        let (view, bindings, opened, is_settled, requested) = Default::default();
        let state = Self { view, bindings, opened, is_settled, requested };
        Effect::new(move || {
            if state.view.get() != state.opened.read_untracked().0 {
                state.opened.update_untracked(|(_, pairs)| pairs.clear());
            }
        });
        state
    }

    /// Keeps `key` in links for as long as the calling component lasts.
    ///
    /// `value` is tracked, and gives letters, digits, `-`, `_` and `.` only. `None` leaves the key
    /// out. `restore` gets the link's value at first, and whenever another link is opened.
    pub fn bind(
        self,
        key: &'static str,
        value: impl Fn() -> Option<String> + Send + Sync + 'static,
        restore: impl Fn(Option<&str>) + 'static,
    ) {
        self.add(key, Box::new(value), Box::new(restore));
    }

    fn add(
        self,
        key: &'static str,
        value: Box<dyn Fn() -> Option<String> + Send + Sync>,
        restore: Box<Restore>,
    ) {
        let scope = use_context::<Scope>().map(|scope| scope.0);
        let binding = Arc::new(Binding { key, scope, value });
        self.bindings.write().push(binding.clone());
        on_cleanup(move || {
            self.bindings.try_update(|all| all.retain(|other| !Arc::ptr_eq(other, &binding)));
        });
        Effect::new(move || {
            let (view, pairs) = self.opened.get();
            let value = value_of(&pairs, key).filter(|_| scope.is_none_or(|own| own == view));
            untrack(|| restore(value));
        });
    }

    /// The state of the page now.
    fn pairs(self) -> Pairs {
        let view = self.view.get();
        let name = VIEW_NAMES.iter().find(|(own, _)| *own == view).map(|&(_, name)| name);
        let bindings = self.bindings.get();
        let shown = bindings.iter().filter(|binding| binding.scope.is_none_or(|own| own == view));
        let bound = shown.filter_map(|binding| Some((binding.key.to_owned(), (binding.value)()?)));
        name.map(|name| ("view".to_owned(), name.to_owned())).into_iter().chain(bound).collect()
    }

    /// What to put after the scenario in a link to this very moment.
    pub fn suffix(self) -> String {
        spelled(&self.pairs())
    }

    /// The part of the state that suits any scenario.
    pub fn lasting(self) -> Pairs {
        let mut pairs = untrack(|| self.pairs());
        let is_net = self.view.get_untracked() == View::Net;
        // The sides that a net can be seen from depend on the scenario.
        pairs.retain(|(key, _)| LASTING_KEYS.contains(&key.as_str()) && !(is_net && key == "tab"));
        pairs
    }

    pub fn is_settled(self) -> bool {
        self.is_settled.get()
    }

    /// Opens a link as a new entry of the history, so that Back returns.
    pub fn follow(self, fragment: String) {
        self.requested.set(Some(fragment));
    }

    /// Another link is being followed.
    pub fn leave(self) {
        self.is_settled.set(false);
    }

    /// That link has led nowhere.
    pub fn stay(self) {
        self.is_settled.set(true);
    }

    /// Shows what a link says, once its scenario is open.
    pub fn open(self, pairs: Pairs) {
        let named = VIEW_NAMES.iter().find(|&&(_, name)| Some(name) == value_of(&pairs, "view"));
        let view = named.map_or(View::Net, |&(view, _)| view);
        self.leave();
        self.opened.update_untracked(|(_, pairs)| pairs.clear());
        self.view.set(view);
        // Views start afresh for a new scenario, which must not undo what they restore.
        let restore = move || {
            self.opened.set((view, pairs));
            self.is_settled.set(true);
        };
        set_timeout(restore, Duration::ZERO);
    }
}

type Restore = dyn Fn(Option<&str>);

pub fn value_of<'a>(pairs: &'a Pairs, key: &str) -> Option<&'a str> {
    pairs.iter().find(|(own, _)| own == key).map(|(_, value)| value.as_str())
}

pub fn spelled(pairs: &Pairs) -> String {
    pairs.iter().map(|(key, value)| format!("&{key}={value}")).collect()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Net,
    Play,
    Search,
    Analysis,
    Control,
}

impl View {
    pub const ALL: [Self; 5] = [Self::Net, Self::Play, Self::Search, Self::Analysis, Self::Control];

    pub fn title(self) -> &'static str {
        match self {
            Self::Net => "Net",
            Self::Play => "By hand",
            Self::Search => "Search",
            Self::Analysis => "Analysis",
            Self::Control => "Control",
        }
    }
}
