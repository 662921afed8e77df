//! What the verifier says when it rejects a schedule.

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{detail} (rule: {})", rule.name())]
pub struct Violation {
    pub rule: Rule,
    /// Who broke it, where and when.
    pub detail: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Complete,
    Duration,
    Rate,
    Release,
    Order,
    Storage,
    Transfer,
    Wait,
    Uninterrupted,
    Filling,
    OneBatch,
    NoSwap,
    Tanks,
    Resources,
    Down,
    Changeover,
    Cleaning,
    Conflict,
    Stock,
    Capacity,
    Demand,
    Runs,
    Horizon,
    Firing,
    Goal,
    /// No rule is known to be broken, but the search for an order reached its limit.
    Undecided,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Self::Complete => "every step runs once",
            Self::Duration => "duration",
            Self::Rate => "rate limits",
            Self::Release => "release",
            Self::Order => "order of steps",
            Self::Storage => "storage",
            Self::Transfer => "transfer time",
            Self::Wait => "limits on waiting",
            Self::Uninterrupted => "uninterrupted",
            Self::Filling => "fills and empties",
            Self::OneBatch => "one batch at a time",
            Self::NoSwap => "no swaps",
            Self::Tanks => "number of tanks",
            Self::Resources => "shared resources",
            Self::Down => "down windows",
            Self::Changeover => "changeover",
            Self::Cleaning => "cleaning",
            Self::Conflict => "conflicting operations",
            Self::Stock => "stock",
            Self::Capacity => "capacity",
            Self::Demand => "demand",
            Self::Runs => "max_runs",
            Self::Horizon => "horizon and periods",
            Self::Firing => "firing",
            Self::Goal => "goal",
            Self::Undecided => "list operations in the order in which they start",
        }
    }

    pub(super) fn broken(self, detail: String) -> Violation {
        Violation { rule: self, detail }
    }
}

/// Returns a violation of the rule, with a formatted detail, unless the condition holds.
macro_rules! require {
    ($holds:expr, $rule:ident, $($detail:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err($crate::schedule::verify::Rule::$rule.broken(format!($($detail)+)));
        }
    };
}

/// The same for an upper limit on time, which a disturbed plant may have had to break.
macro_rules! require_in_time {
    ($listed:expr, $holds:expr, $rule:ident, $($detail:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            $listed.overrun($crate::schedule::verify::Rule::$rule.broken(format!($($detail)+)))?;
        }
    };
}

pub(super) use {require, require_in_time};
