//! What the user can ask for. The comments here are the `--help` text.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};

use crate::control::LONGEST_HORIZON;
use crate::formats::import::{Role, Rows};
use crate::scenario::{Objective, StoragePolicy, limits};
use crate::search::EngineName;

const EXIT_STATUS: &str =
    "Exit status: 0 done; 1 no schedule, or one that fails the check; 2 bad input or usage.";

#[derive(Parser)]
#[command(name = "batchnet", version, about, after_help = EXIT_STATUS)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the best schedule. Ctrl-C prints the best so far
    Solve(Solve),
    /// Describe or export the timed Petri net
    Net {
        #[command(flatten)]
        source: Source,
        /// Print the counts of places, transitions, arcs and tokens as JSON
        #[arg(long, conflicts_with = "to")]
        json: bool,
        /// Print the net itself
        #[arg(long, value_name = "FORMAT", ignore_case = true)]
        to: Option<NetFormat>,
    },
    /// Validate a file, or verify a schedule for it
    Check {
        #[command(flatten)]
        source: Source,
        /// A result as `solve --json` prints it, or - for standard input
        result: Option<PathBuf>,
    },
    /// Find the reachable markings, deadlocks and invariants, with time ignored
    #[command(alias = "analyze")]
    Analyse {
        #[command(flatten)]
        source: Source,
        /// Print the findings as JSON
        #[arg(long)]
        json: bool,
        /// Stop after this long, with what is known by then [default: a fixed amount of work]
        #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
        time_limit: Option<Duration>,
    },
    /// Run the predictive controller on the simulated plant, with its events and noise
    Run(Run),
    /// Print the link that opens a file in the page
    Link {
        #[command(flatten)]
        source: Source,
        /// The address of the page
        #[arg(long, value_name = "URL")]
        base: Option<String>,
    },
    /// Print a JSON Schema of the scenario format, by which editors complete and check files
    Schema,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub source: Source,
    /// Print the result as JSON
    #[arg(long, conflicts_with = "to")]
    pub json: bool,
    /// How to print the schedule
    #[arg(long, value_name = "FORMAT", default_value = "text", ignore_case = true)]
    pub to: ScheduleFormat,
    /// Stop after this long, with the best schedule so far
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    #[arg(allow_negative_numbers = true)]
    pub time_limit: Duration,
    /// How many cores the engine auto may use [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
    /// The search method
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = engine())]
    pub engine: EngineName,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub source: Source,
    /// Look this many firings ahead, with the estimate of Lin et al.
    #[arg(long, value_name = "H", allow_negative_numbers = true)]
    #[arg(value_parser = value_parser!(u32).range(1..=i64::from(LONGEST_HORIZON)))]
    pub horizon: Option<u32>,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Source {
    /// A scenario, PNML net, benchmark file or table of times, or - for standard input
    pub file: PathBuf,
    /// Set the storage after every unit: unlimited, none, zero-wait or a number of tanks
    #[arg(long, value_name = "POLICY", help_heading = "Input", allow_negative_numbers = true)]
    pub storage: Option<StoragePolicy>,
    /// Set the number of batches of every product
    #[arg(long, value_name = "N", help_heading = "Input", allow_negative_numbers = true)]
    #[arg(value_parser = value_parser!(u32).range(1..=i64::from(limits::OPERATIONS)))]
    pub batches: Option<u32>,
    /// Set what is optimised
    #[arg(long, value_name = "NAME", help_heading = "Input", value_parser = objective())]
    #[arg(ignore_case = true)]
    pub objective: Option<Objective>,
    /// Which instance, sheet or net to read from a file of several, counted from 1
    #[arg(long, value_name = "N", help_heading = "Input")]
    pub instance: Option<NonZeroUsize>,
    /// Say what a column of a table holds, as in Priority=ignore. @3 stands for the third column
    #[arg(long, value_name = "HEADING=ROLE", help_heading = "Input", value_parser = column)]
    pub column: Vec<(String, Role)>,
    /// Say what the rows of a grid of times are
    #[arg(long, value_name = "WHAT", help_heading = "Input", value_parser = rows())]
    pub rows: Option<Rows>,
    /// Read a grid of times against its corner cell: without one, the rows are the units
    #[arg(long, help_heading = "Input", conflicts_with = "rows")]
    pub swap: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ScheduleFormat {
    Text,
    Json,
    Csv,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum NetFormat {
    Pnml,
    Dot,
    /// A scenario with a drawn net
    Toml,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn column(text: &str) -> Result<(String, Role), String> {
    let (heading, role) = text.rsplit_once('=').ok_or("expected HEADING=ROLE")?;
    Ok((heading.to_owned(), role.parse::<Role>().map_err(|error| error.to_string())?))
}

fn rows() -> impl TypedValueParser<Value = Rows> {
    PossibleValuesParser::new([Rows::Products, Rows::Units].map(Rows::name))
        .map(|name| if name == Rows::Units.name() { Rows::Units } else { Rows::Products })
}

fn objective() -> impl TypedValueParser<Value = Objective> {
    let named = |name: String| Objective::every().find(|it| it.name().eq_ignore_ascii_case(&name));
    PossibleValuesParser::new(Objective::every().map(Objective::name))
        .map(move |name| named(name).unwrap_or_default())
}

fn engine() -> impl TypedValueParser<Value = EngineName> {
    let named = |name: String| EngineName::every().find(|engine| engine.name() == name);
    PossibleValuesParser::new(EngineName::every().map(EngineName::name))
        .map(move |name| named(name).unwrap_or_default())
}
