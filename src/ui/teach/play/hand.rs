//! The run that the user is playing by hand.

use std::borrow::Cow;
use std::sync::Arc;

use leptos::prelude::*;

use crate::analysis::{Game, Standing};
use crate::net::{Net, ReplayError, Run};
use crate::schedule::Schedule;
use crate::time::Value;
use crate::ui::stage::derived;
use crate::ui::state::{AppState, Compiled, View};
use crate::ui::teach::with_net;

/// A longer run would make links too long to share.
const LINKED_FIRINGS: usize = 2_000;

#[derive(Clone)]
pub struct Round {
    /// The page's compiled scenario, and that with its net at the rates of the game.
    pub source: Arc<Compiled>,
    pub compiled: Arc<Compiled>,
    pub game: Game,
    pub standing: Standing,
    /// How many moves came before the page finished the run.
    helped_after: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Hand {
    /// An edit begins a new one.
    pub round: Memo<Option<Arc<Round>>>,
    played: RwSignal<Option<Arc<Round>>>,
}

impl Round {
    fn new(source: Arc<Compiled>, game: Game) -> Self {
        let compiled = match source.net.at_rates(&game.run.rates) {
            Cow::Borrowed(_) => source.clone(),
            Cow::Owned(net) => with_net(&source, net),
        };
        Self { standing: game.standing(&compiled.net), source, compiled, game, helped_after: None }
    }

    pub fn is_helped(&self) -> bool {
        self.helped_after.is_some()
    }

    /// That of a finished run, idle time included. An error says which check the run failed.
    pub fn value(&self) -> Option<Result<Value, String>> {
        let Compiled { scenario, net, .. } = &*self.source;
        (self.standing == Standing::Finished).then(|| {
            let schedule = Schedule::as_timed(scenario, net, self.game.run.clone())?;
            Ok(net.replay(&schedule.run).map_err(|error| error.to_string())?.value)
        })
    }
}

impl Hand {
    pub fn new(app: AppState) -> Self {
        let played = RwSignal::new(None::<Arc<Round>>);
        let round = derived(move || {
            let source = app.compiled.get()?;
            let current = played.get().filter(|round| Arc::ptr_eq(&round.source, &source));
            Some(current.unwrap_or_else(|| Arc::new(fresh(app, source))))
        });
        let hand = Self { round, played };
        hand.keep_in_links(app);
        hand
    }

    fn keep_in_links(self, app: AppState) {
        let unread = RwSignal::new(None::<String>);
        let spelled = move || {
            let round = (app.view.get() == View::Play).then(|| self.round.get())??;
            let is_linked =
                round.game.moves() > 0 && round.game.run.firings.len() <= LINKED_FIRINGS;
            is_linked.then(|| round.game.spelled())
        };
        app.link.bind("run", spelled, move |text| unread.set(text.map(str::to_owned)));
        Effect::new(move |_| {
            let (text, source) = (unread.get()?, app.compiled.get()?);
            unread.set(None);
            match Game::read(&source.net, &text) {
                Some(game) => self.played.set(Some(Arc::new(Round::new(source, game)))),
                None => {
                    app.notify("The run in this link does not fit its net, so play starts afresh.")
                }
            }
            Some(())
        });
    }

    /// Makes a move, or takes one back. An error leaves the game as it was.
    pub fn play(
        self,
        act: &dyn Fn(&mut Game, &Net) -> Result<(), ReplayError>,
    ) -> Option<ReplayError> {
        let mut round = Round::clone(&*self.round.get_untracked()?);
        if let Err(refusal) = act(&mut round.game, &round.compiled.net) {
            return Some(refusal);
        }
        round.standing = round.game.standing(&round.compiled.net);
        round.helped_after = round.helped_after.filter(|&moves| moves < round.game.moves());
        self.played.set(Some(Arc::new(round)));
        None
    }

    pub fn undo(self) {
        self.play(&|game, net| {
            game.undo(net);
            Ok(())
        });
    }

    pub fn finish_as(self, whole: &Run) {
        let moves = self.round.get_untracked().map(|round| round.game.moves());
        if self.play(&|game, net| game.follow(net, whole)).is_none() {
            self.played
                .update(|it| it.iter_mut().for_each(|it| Arc::make_mut(it).helped_after = moves));
        }
    }

    pub fn restart(self) {
        self.played.set(None);
    }
}

/// Rates cannot be played, so a game takes those of the best schedule.
fn fresh(app: AppState, source: Arc<Compiled>) -> Round {
    let best = (!source.net.rates.is_empty()).then(|| app.solution.get()).flatten();
    let rates = match best.filter(|best| Arc::ptr_eq(&best.compiled, &source)) {
        Some(best) => best.run.rates.clone(),
        None => source.net.rates.iter().map(|rate| rate.max).collect(),
    };
    let game = Game::new(&source.net, rates);
    Round::new(source, game)
}
