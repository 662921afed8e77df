//! Runs further portfolios on threads, which tell each other what they find.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};

use super::{Budget, Flow, News};
use crate::search::{Observer, Problem, Search};

/// Each thread keeps schedules of its own, so a large problem gets fewer.
const MOST_NODES: usize = 500_000;

struct UntilSet<'a>(&'a AtomicBool);

impl Observer for UntilSet<'_> {
    fn wants_stop(&mut self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Ends the helpers also if the caller's observer panics, or the scope would wait for them.
struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Goes on with `search`, beside as many helpers as its budget has further threads.
pub fn run(problem: &Problem, search: &mut Search, budget: Budget) {
    let threads = budget.threads.min((MOST_NODES / problem.size()).max(2));
    let (senders, mut inboxes): (Vec<_>, Vec<_>) = (0..threads).map(|_| channel()).unzip();
    let (inbox, is_over) = (inboxes.remove(0), AtomicBool::new(false));
    std::thread::scope(|scope| {
        let _ending = SetOnDrop(&is_over);
        for (rank, inbox) in (1..).zip(inboxes) {
            let (senders, is_over) = (&senders, &is_over);
            let help = move || {
                let mut observer = UntilSet(is_over);
                if let Ok(mut helper) =
                    Search::new(problem, Budget { time: None, ..budget }, rank, &mut observer)
                {
                    exchange(&mut helper, rank, &inbox, senders);
                }
            };
            // Where the system has no more threads to give, those that it gave will do.
            std::thread::Builder::new().spawn_scoped(scope, help).ok();
        }
        exchange(search, 0, &inbox, &senders);
    });
    inbox.try_iter().for_each(|news| search.hear(news));
}

fn exchange(search: &mut Search, rank: u32, inbox: &Receiver<News>, senders: &[Sender<News>]) {
    let mut flow = Flow::Continue;
    loop {
        if let Some(news) = search.news() {
            let others = (0..).zip(senders).filter(|&(other, _)| other != rank);
            others.for_each(|(_, sender)| drop(sender.send(news.clone())));
        }
        if flow == Flow::Finished {
            return;
        }
        inbox.try_iter().for_each(|news| search.hear(news));
        flow = search.advance();
    }
}
