//! The tables that describe work: steps, their options, operations and tasks.

use super::Kind::{Amounts, Duration, Many, Name, Number, One, Rate, Records, Time};
use super::{Field, GIVES_NONE, Group, NAME, Noun, RUNS_WITHOUT, Record, field, group};

const UNITS: &[Noun] = &[Noun::Unit];
const MATERIALS: &[Noun] = &[Noun::Material];

const UNIT: Field =
    field("unit", "Unit", One(UNITS), "The unit that holds the batch").in_head().vital();
const TIME: Field = field("time", "Time", Duration, "How long it takes")
    .in_head()
    .required()
    .replaces(&["amount", "rate"]);

const OPTIONS: Field =
    field("options", "Options", Records(&OPTION), "Runs on one of several units")
        .vital()
        .replaces(&["unit", "time", "amount", "rate", "operation", "recipe"]);
const BY_OPERATION: Field = field(
    "operation",
    "Operations",
    Many(&[Noun::Operation]),
    "Runs as one of the plant's operations",
)
.vital()
.replaces(&["unit", "time", "amount", "rate", "options", "recipe"]);

pub const STEPS: Field = field("steps", "Steps", Records(&STEP), "Refines it into steps").vital();

const WORK: Group = group(
    "Work",
    &[
        field(
            "uses",
            "Uses",
            Amounts(&[Noun::Unit, Noun::Resource]),
            "Further units, or an operator",
        )
        .on_loss(RUNS_WITHOUT),
        field("transfer", "Transfer", Time, "Time to move the batch out"),
        field("takes", "Takes", Amounts(MATERIALS), "Materials, at the start")
            .on_loss(RUNS_WITHOUT),
        field("gives", "Gives", Amounts(MATERIALS), "Materials, at the end").on_loss(GIVES_NONE),
        field("amount", "Amount", Number, "The time is the amount over the rate")
            .with("rate")
            .replaces(&["time"]),
        field("rate", "Rate", Rate, "A number, or one that the solver sets")
            .with("amount")
            .on_loss("will need another rate")
            .replaces(&["time"]),
    ],
);

const COSTS: Group = group(
    "Costs",
    &[
        field("cost", "Cost", Number, "For each run"),
        field("cost_per_time", "Cost per time", Number, "Times the duration"),
        field("cost_per_rate", "Cost per rate", Number, "Times the rate"),
    ],
);

static OPTION: Record = Record {
    word: "option",
    noun: None,
    groups: &[group("", &[UNIT.required(), TIME]), WORK, COSTS],
};

static STEP: Record = Record {
    word: "step",
    noun: Some(Noun::Step),
    groups: &[
        group(
            "Recipe",
            &[
                field("name", "Name", Name, "For results, order and the mapping").in_head(),
                UNIT.required(),
                TIME,
                OPTIONS,
                field("max_wait", "Longest wait", Time, "From its end to the next step"),
                field("min_wait", "Shortest wait", Time, "From its end to the next step"),
                field("after", "After", Many(&[Noun::Step]), "The steps that must end first"),
                BY_OPERATION,
                field(
                    "recipe",
                    "Sub-recipe",
                    One(&[Noun::Recipe]),
                    "Runs all steps of a sub-recipe",
                )
                .vital()
                .replaces(&[
                    "unit",
                    "time",
                    "amount",
                    "rate",
                    "options",
                    "operation",
                ]),
            ],
        ),
        WORK,
        COSTS,
    ],
};

pub static OPERATION: Record = Record {
    word: "operation",
    noun: Some(Noun::Operation),
    groups: &[
        group(
            "Valves and devices",
            &[
                NAME,
                UNIT,
                TIME,
                field("open", "Open", Many(&[Noun::Valve]), "Valves that it needs open"),
                field("closed", "Closed", Many(&[Noun::Valve]), "Valves that it needs closed"),
                field("fills", "Fills", Many(UNITS), "Units that the batch holds from then on"),
                field("empties", "Empties", Many(UNITS), "Units that are free at its end"),
                field("cleans", "Cleans", One(UNITS), "Makes it the cleaning of a unit").vital(),
                STEPS.replaces(&["unit", "time", "amount", "rate"]),
            ],
        ),
        WORK,
        COSTS,
    ],
};

pub static TASK: Record = Record {
    word: "task",
    noun: Some(Noun::Task),
    groups: &[
        group(
            "Task",
            &[
                NAME,
                UNIT.required(),
                TIME,
                OPTIONS,
                BY_OPERATION,
                field("max_runs", "Most runs", Number, "How often it may run"),
            ],
        ),
        WORK,
        COSTS,
    ],
};
