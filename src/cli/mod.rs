//! The command line: arguments in, a call to the core, text or JSON out.

mod analysis;
mod arguments;
mod input;
mod progress;
mod reading;
mod run;
mod text;
mod warnings;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use crate::analysis::{Analysis, Limit};
use crate::formats::result::{self, Rejection};
use crate::formats::{NodeNames, export, import, json_schema, link};
use crate::library::{Options, Problem};
use crate::search::Budget;
use arguments::{Arguments, Command, NetFormat, ScheduleFormat, Solve, Source};
use input::Input;

/// Why a command did not do its job, as it is shown to the user.
enum Failure {
    /// Status 1. A command that has printed why has nothing to add.
    NoSchedule(Option<String>),
    /// Status 2.
    BadInput(String),
}

/// Runs the command that the process was started with.
pub fn run_command_line() -> ExitCode {
    let done = match Arguments::parse().command {
        Command::Solve(arguments) => solve(&arguments),
        Command::Net { source, json, to } => net(&source, json, to),
        Command::Check { source, result } => check(&source, result.as_deref()),
        Command::Analyse { source, json, time_limit } => analyse(&source, json, time_limit),
        Command::Run(arguments) => run::run(&arguments),
        Command::Link { source, base } => link(&source, base.as_deref()),
        Command::Schema => print(&json_schema()),
    };
    let (status, message) = match done {
        Ok(()) => (0, None),
        Err(Failure::NoSchedule(message)) => (1, message),
        Err(Failure::BadInput(message)) => (2, Some(message)),
    };
    message.iter().for_each(|message| tell(message));
    ExitCode::from(status)
}

fn solve(arguments: &Solve) -> Result<(), Failure> {
    let input = Input::load(&arguments.source)?;
    let Problem { scenario, net, .. } = &input.problem;
    warnings::of_solve(scenario, arguments);
    let mut options = Options::default().time_limit(arguments.time_limit).engine(arguments.engine);
    if let Some(threads) = arguments.threads {
        options = options.threads(threads.into());
    }
    let mut line = progress::ProgressLine::new();
    let solution = input.problem.solve_with(&options, |progress| line.update(progress));
    line.clear();
    let solution = solution.map_err(|error| input.failure(error.0))?;
    let outcome = &solution.outcome;
    let format = if arguments.json { ScheduleFormat::Json } else { arguments.to };
    match (format, &outcome.schedule) {
        (ScheduleFormat::Json, _) => print(&solution.to_json())?,
        (ScheduleFormat::Text, _) => print(&text::outcome(scenario, net, outcome))?,
        (ScheduleFormat::Csv, schedule) => {
            tell(text::summary(scenario, outcome).trim_end());
            schedule.iter().try_for_each(|it| print(&result::csv(scenario, net, it)))?;
        }
    }
    solution.value().map(drop).ok_or(Failure::NoSchedule(None))
}

fn net(source: &Source, json: bool, to: Option<NetFormat>) -> Result<(), Failure> {
    let Problem { scenario, net, .. } = &Input::load(source)?.problem;
    warnings::of_structure(source, "net");
    print(&match to {
        Some(NetFormat::Pnml) => warned(export::pnml(scenario, net)),
        Some(NetFormat::Dot) => export::dot(scenario, net),
        Some(NetFormat::Toml) => warned(export::as_drawn_net(scenario, net)),
        None if json => text::counts_as_json(net),
        None => text::net(scenario, net),
    })
}

fn warned(exported: export::Exported) -> String {
    exported.warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
    exported.text
}

fn check(source: &Source, result: Option<&Path>) -> Result<(), Failure> {
    let Problem { scenario, net, .. } = &Input::load(source)?.problem;
    let Some(path) = result else { return print(&text::valid_scenario(scenario)) };
    let name = input::display_name(path);
    let unreadable = |error: crate::scenario::Error| Failure::BadInput(error.report(&name));
    let json = import::text_of(&input::read(path, input::RESULT_BYTES)?).map_err(unreadable)?;
    match result::check(scenario, net, &json) {
        Ok(verdict) => print(&text::valid_schedule(scenario, verdict)),
        Err(Rejection::Unreadable(error)) => Err(unreadable(error)),
        Err(Rejection::Invalid(cause)) => {
            let error = crate::scenario::Error::new(format!("the result is not valid: {cause}"));
            Err(Failure::NoSchedule(Some(error.report(&name))))
        }
    }
}

fn analyse(source: &Source, json: bool, time: Option<std::time::Duration>) -> Result<(), Failure> {
    let input = Input::load(source)?;
    let Problem { scenario, net, imported } = &input.problem;
    warnings::of_structure(source, "analyse");
    net.refuse_hybrid("analysed").map_err(|error| input.failure(error))?;
    let found =
        Analysis::new(net, Budget::default().memory, time.map(Limit::of_time).unwrap_or_default());
    let names = NodeNames::new(scenario, net);
    print(&match json {
        true => analysis::json(imported.ids.as_ref().unwrap_or(&names), &found),
        false => analysis::text(net, &names, &found),
    })
}

fn link(source: &Source, base: Option<&str>) -> Result<(), Failure> {
    if source.storage.is_some() || source.batches.is_some() || source.objective.is_some() {
        let message = "error: a link holds the file as it is, so --storage, --batches and --objective do not apply";
        return Err(Failure::BadInput(message.to_owned()));
    }
    let address = base.and_then(|base| base.split('#').next()).unwrap_or_default();
    print(&format!("{address}#{}\n", link::encode(&Input::load(source)?.problem.imported.text)))
}

/// Writes to standard output. A reader that has seen enough, such as `head`, is no failure.
fn print(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::BadInput(format!("error: cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. It may quote a file, which must not steer the terminal.
fn tell(message: &str) {
    let message = message.replace(|c: char| c.is_control() && c != '\n', " ");
    writeln!(io::stderr(), "{message}").ok();
}
