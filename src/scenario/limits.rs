//! Limits on input, far above real use. Past them comes a refusal, never a hang.

use crate::time::Decimal;

/// The size of a file, and of a link's text once inflated.
pub const TEXT_BYTES: usize = 32 << 20;
/// The numbers, texts, lists and tables of a scenario.
pub const VALUES: usize = 4_000_000;
/// The ways to run each step or task, added up. Each takes three nodes of the net.
pub const OPTIONS: usize = NODES / 3;
/// Steps of all batches together, and counts such as tanks or batches.
pub const OPERATIONS: u32 = 100_000;
/// Any one time, amount or price.
pub const NUMBER: Decimal = Decimal::whole(1_000_000_000);
/// All times of a scenario added up.
pub const HORIZON: Decimal = Decimal::whole(1_000_000_000_000);
/// Tokens in one place, and the weight of an arc.
pub const TOKENS: u32 = 1_000_000_000;
/// Places and transitions of a net together.
pub const NODES: usize = 1_500_000;
/// Refinements within refinements.
pub const NESTING: usize = 32;
/// Ways to make one product, from choices between refined operations.
pub const ROUTES: usize = 256;
/// Uses of a unit between cleanings.
pub const USES: u32 = 1_000;
/// Named operations, and maximal sets of conflicting ones.
pub const CONFLICT_SETS: usize = 2_000;
/// The highest channel of a valve board. One Modbus request can set so many coils and one more.
pub const LAST_CHANNEL: u16 = 1_967;
/// Periods in a horizon, and those times the places and arcs of the net.
pub const PERIODS: i64 = 10_000;
pub const ARC_PERIODS: usize = 500_000;
