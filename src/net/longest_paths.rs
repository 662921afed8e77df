//! The earliest times that keep a set of lags: the longest paths of a simple temporal network, by
//! the method of Bellman and Ford.

/// The event `later` is at least `gap` after `earlier`. Event 0 is the start of the run.
#[derive(Clone, Copy, Debug)]
pub struct Lag {
    pub earlier: usize,
    pub later: usize,
    pub gap: i64,
}

/// The least times of `count` events, none before the start at 0. `None` if the lags contradict
/// each other.
pub fn earliest_times(count: usize, lags: Vec<Lag>) -> Option<Vec<i64>> {
    earliest_times_within(count, lags, count + 1)
}

/// Also gives up after `passes`, each of which follows one more chain of lags backwards.
pub fn earliest_times_within(count: usize, mut lags: Vec<Lag>, passes: usize) -> Option<Vec<i64>> {
    // Yen's order: a pass follows any chain of forward lags, and then any chain of backward ones.
    lags.sort_by_key(|lag| match lag.earlier < lag.later {
        true => lag.later,
        false => usize::MAX - lag.later,
    });
    let mut times = vec![0_i64; count];
    for _ in 0..passes {
        let mut moved = false;
        for lag in &lags {
            let earliest = times[lag.earlier].checked_add(lag.gap)?;
            moved |= earliest > times[lag.later];
            times[lag.later] = times[lag.later].max(earliest);
        }
        if !moved || times[0] > 0 {
            return (times[0] == 0).then_some(times);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn times(lags: &[(usize, usize, i64)]) -> Option<Vec<i64>> {
        let lag = |&(earlier, later, gap)| Lag { earlier, later, gap };
        earliest_times(4, lags.iter().map(lag).collect())
    }

    #[test]
    fn a_wait_limit_pulls_earlier_events_along() {
        // Event 3 cannot be before 9, and follows event 2 within 1, which follows event 1 by 2.
        let lags = [(1, 2, 2), (2, 1, -2), (2, 3, 0), (3, 2, -1), (0, 3, 9)];
        assert_eq!(times(&lags), Some(vec![0, 6, 8, 9]));
    }

    #[test]
    fn a_positive_cycle_or_a_missed_deadline_has_no_times() {
        assert_eq!(times(&[(1, 2, 2), (2, 1, -1)]), None);
        assert_eq!(times(&[(0, 1, 5), (1, 0, -4)]), None);
    }
}
