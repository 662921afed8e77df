//! The top of a document, and the tables that it lists.

use super::Kind::{
    Amounts, Flag, Line, Many, Mapping, Number, Objective, One, Paragraph, Position, Range,
    Records, Storage, Time, Windows,
};
use super::work::{OPERATION, STEPS, TASK};
use super::{Field, GIVES_NONE, NAME, Noun, RUNS_WITHOUT, Record, field, group};

const LOADS: &[Noun] = &[Noun::Product, Noun::Task];
const PLACES: &[Noun] = &[Noun::Place];

/// Each group is one part of the form.
pub static DOCUMENT: Record = Record {
    word: "scenario",
    noun: None,
    groups: &[
        group(
            "Title",
            &[
                field("name", "Title", Line, "").or("Untitled").usual(),
                field("description", "Description", Paragraph, "").or("Add a description").usual(),
            ],
        ),
        group(
            "Recipes",
            &[
                field("product", "Products", Records(&PRODUCT), "Made in batches, step by step")
                    .usual(),
                field("task", "Tasks", Records(&TASK), "Run as often as the demands need"),
                field(
                    "material",
                    "Materials",
                    Records(&MATERIAL),
                    "Stocks, capacities and demands",
                ),
                field("wait", "Waits", Records(&WAIT), "Limits on the time between tasks"),
                field("recipe", "Sub-recipes", Records(&RECIPE), "Steps that a step stands for"),
                field("mapping", "Mapping", Mapping, "The operations that can do a named step"),
            ],
        ),
        group(
            "Plant",
            &[
                field("unit", "Units", Records(&UNIT), "Each holds one batch at a time").usual(),
                field(
                    "continuous",
                    "Continuous units",
                    Records(&CONTINUOUS),
                    "Run at a rate, within a horizon",
                ),
                field("tank", "Shared tanks", Records(&TANK), "Storage for several units"),
                field("resource", "Resources", Records(&RESOURCE), "Pools, such as operators"),
                field(
                    "changeover",
                    "Changeovers",
                    Records(&CHANGEOVER),
                    "Time between two products",
                ),
                field(
                    "operation",
                    "Operations",
                    Records(&OPERATION),
                    "Named work, with its valves",
                ),
                field("rate", "Rates", Records(&RATE), "Set by the solver, within limits"),
                field("event", "Events", Records(&EVENT), "What happens during a controlled run"),
                field(
                    "valve",
                    "Piping",
                    Records(&VALVE),
                    "What each valve connects, for the picture",
                ),
                field(
                    "junction",
                    "Junctions",
                    Records(&JUNCTION),
                    "Supplies, drains and tees of the piping",
                ),
                field("output", "Outputs", Records(&OUTPUT), "The channels of a valve board"),
                field("input", "Inputs", Records(&INPUT), "Channels that say that work is done"),
            ],
        ),
        group(
            "Net",
            &[
                field("place", "Places", Records(&PLACE), "").usual(),
                field("transition", "Transitions", Records(&TRANSITION), "").usual(),
                field("goal", "Goals", Records(&GOAL), "").usual(),
            ],
        ),
        group(
            "Objective",
            &[
                field("objective", "Optimise", Objective, "").or("makespan").usual(),
                field("cost_per_time", "Cost per time", Number, "Times the makespan"),
            ],
        ),
        group(
            "Periods",
            &[
                field("horizon", "Horizon", Time, "How long a plant with continuous units runs"),
                field("period", "Period", Time, "Starts and changes of rate lie on this grid")
                    .or("1"),
                field("rate_penalty", "Rate penalty", Number, "For each change of a rate by 1"),
            ],
        ),
        group(
            "Notes",
            &[
                field("time_unit", "Time unit", Line, "Such as h or min").usual(),
                field("assumed", "Assumed", Paragraph, "Says which data are guesses"),
                field("noise", "Noise", Number, "In a controlled run, 0.1 varies durations by 10%"),
                field("seed", "Seed", Number, "Another seed gives other noise").or("0"),
            ],
        ),
    ],
};

/// A table whose fields need no headings.
macro_rules! record {
    ($word:literal, $noun:expr, $($field:expr),+ $(,)?) => {
        Record { word: $word, noun: $noun, groups: &[group("", &[$($field),+])] }
    };
}

static PRODUCT: Record = record!(
    "product",
    Some(Noun::Product),
    NAME,
    field("batches", "Batches", Number, "How often it is made").or("1").in_head().usual(),
    field("release", "Release", Time, "The earliest start of any batch"),
    field("due", "Due", Time, "A batch that ends later is tardy"),
    field("weight", "Weight", Number, "Of its tardiness").or("1"),
    field("uninterrupted", "Uninterrupted", Flag, "No gap between its steps"),
    STEPS.required(),
);

static RECIPE: Record = record!("sub-recipe", Some(Noun::Recipe), NAME, STEPS.required());

const STORAGE_HELP: &str =
    "Where a batch waits after it: unlimited (UIS), tanks (FIS), none (NIS) or zero wait (ZW)";

static UNIT: Record = record!(
    "unit",
    Some(Noun::Unit),
    NAME,
    field("storage", "Storage", Storage, STORAGE_HELP)
        .in_head()
        .usual()
        .on_loss("will have unlimited storage"),
    field("transfer", "Transfer", Time, "Time to move a batch out"),
    field("down", "Down", Windows, "Windows in which it is empty"),
    field("clean_after", "Clean after", Number, "Uses between cleanings").with("clean_time"),
    field("clean_time", "Cleaning time", Time, "If no operation cleans it").with("clean_after"),
);

const COUNT: Field = field("count", "Count", Number, "How many there are").in_head().required();
static TANK: Record = record!("tank", Some(Noun::Tank), NAME, COUNT);
static RESOURCE: Record = record!("resource", Some(Noun::Resource), NAME, COUNT);

static CHANGEOVER: Record = record!(
    "changeover",
    None,
    field("unit", "Unit", One(&[Noun::Unit]), "").in_head().required().vital(),
    field("from", "From", One(LOADS), "What leaves the unit")
        .or("(start)")
        .in_head()
        .usual()
        .vital(),
    field("to", "To", One(LOADS), "What comes in next").in_head().required().vital(),
    field("time", "Time", Time, "How long the unit stays empty").in_head().required(),
);

static RATE: Record = record!(
    "rate",
    Some(Noun::Rate),
    NAME,
    field("min", "Min", Number, "The lowest rate").in_head().required(),
    field("max", "Max", Number, "The highest rate").in_head().required(),
);

static MATERIAL: Record = record!(
    "material",
    Some(Noun::Material),
    NAME,
    field("initial", "Initial", Number, "The stock at the start").or("0").in_head().usual(),
    field("capacity", "Capacity", Number, "The most that can be stored"),
    field("demand", "Demand", Number, "The least stock at the end"),
    field("feed", "Feed", Number, "Arrives in each time unit, within a horizon"),
    PRICE,
);

const PRICE: Field = field("price", "Price", Number, "The worth of what it gains by the horizon");
const RATES: Field = field("rate", "Rate", Range, "An amount per time unit, or its limits");
const GIVEN_RATE: Field = field("given_rate", "Given rate", Number, "For the two-step method");

static CONTINUOUS: Record = record!(
    "continuous unit",
    Some(Noun::Continuous),
    NAME,
    RATES.in_head().required(),
    field("takes", "Takes", Amounts(&[Noun::Material]), "For each amount that runs through")
        .usual()
        .on_loss(RUNS_WITHOUT),
    field("gives", "Gives", Amounts(&[Noun::Material]), "For each amount that runs through")
        .usual()
        .on_loss(GIVES_NONE),
    GIVEN_RATE,
);

static WAIT: Record = record!(
    "wait",
    None,
    field("from", "From", Many(&[Noun::Task]), "The tasks that end").required().vital(),
    field("to", "To", Many(&[Noun::Task]), "The tasks that start").required().vital(),
    field("min", "At least", Time, "").or("0").in_head().usual(),
    field("max", "At most", Time, "").or("∞").in_head().usual(),
);

const DEVICES: &[Noun] = &[Noun::Unit, Noun::Valve];
const WORK: &[Noun] = &[Noun::Work];

static EVENT: Record =
    record!(
        "event",
        None,
        field("at", "At", Time, "When it happens").in_head().required(),
        field("rush", "Rush order", One(&[Noun::Product]), "More batches are ordered")
            .required()
            .vital()
            .replaces(&["operation", "time", "fail", "misread", "repair"]),
        field("batches", "Batches", Number, "How many more").or("1"),
        field("operation", "New duration", One(WORK), "It takes another time from then on")
            .vital()
            .with("time")
            .replaces(&["rush", "batches", "fail", "misread", "repair"]),
        field("time", "Time", Time, "The new duration"),
        field("fail", "Failure", One(DEVICES), "Nothing that needs it can start")
            .vital()
            .replaces(&["rush", "batches", "operation", "time", "misread", "repair"]),
        field("misread", "Sensor fault", One(&[Noun::Unit]), "Its sensor says the opposite")
            .vital()
            .replaces(&["rush", "batches", "operation", "time", "fail", "repair"]),
        field("repair", "Repair", One(DEVICES), "It works again").vital().replaces(&[
            "rush",
            "batches",
            "operation",
            "time",
            "fail",
            "misread"
        ]),
    );

const PIPE_ENDS: &[Noun] = &[Noun::Unit, Noun::Tank, Noun::Junction];

static VALVE: Record = record!(
    "piped valve",
    None,
    field("name", "Valve", One(&[Noun::Valve]), "").in_head().required().vital(),
    field("from", "From", One(PIPE_ENDS), "Where its pipe begins").in_head().usual(),
    field("to", "To", One(PIPE_ENDS), "Where its pipe ends").in_head().usual(),
);

static JUNCTION: Record = record!("junction", Some(Noun::Junction), NAME);

const CHANNEL: Field = field("channel", "Channel", Number, "A coil or a pin").in_head().required();
const INVERTED: Field = field("inverted", "Inverted", Flag, "The channel is active when low");

static OUTPUT: Record = record!(
    "output",
    None,
    CHANNEL,
    field("unit", "Unit", One(&[Noun::Unit]), "On while it works")
        .required()
        .vital()
        .replaces(&["valve"]),
    field("valve", "Valve", One(&[Noun::Valve]), "On while it is open").vital().replaces(&["unit"]),
    INVERTED,
);

static INPUT: Record = record!(
    "input",
    None,
    CHANNEL,
    field("operation", "Operation", One(WORK), "It runs until the input is on").required().vital(),
    INVERTED,
);

const LABEL: Field = field("label", "Label", Line, "Shown in place of the name");
const POSITION: Field = field("position", "Position", Position, "Where it is drawn");

static PLACE: Record = record!(
    "place",
    Some(Noun::Place),
    NAME,
    field("tokens", "Tokens", Number, "At the start").or("0").in_head().usual(),
    field("delay", "Delay", Time, "Until a token is usable").or("0").in_head().usual(),
    field("max_wait", "Longest wait", Time, "A usable token must be gone by then"),
    field("capacity", "Capacity", Number, "The most tokens that it holds"),
    field("release", "Release", Time, "When the first tokens are usable"),
    field("amount", "Amount", Number, "Makes it continuous").replaces(&["tokens", "delay"]),
    field("demand", "Demand", Number, "The least amount at the horizon"),
    PRICE,
    LABEL,
    POSITION,
);

static TRANSITION: Record = record!(
    "transition",
    Some(Noun::Transition),
    NAME,
    field("from", "From", Amounts(PLACES), "Takes tokens").usual().on_loss("can fire without {}"),
    field("to", "To", Amounts(PLACES), "Puts tokens").usual(),
    field("unless", "Unless", Amounts(PLACES), "Inhibitor arcs").on_loss("will not wait for {}"),
    RATES,
    GIVEN_RATE,
    LABEL,
    POSITION,
);

const UNASKED: &str = "will ask nothing of {}";

static GOAL: Record = record!(
    "goal",
    None,
    field("exactly", "Exactly", Amounts(PLACES), "Tokens at the end").required().on_loss(UNASKED),
    field("at_least", "At least", Amounts(PLACES), "Tokens at the end").on_loss(UNASKED),
);
