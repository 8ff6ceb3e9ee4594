//! The command line: arguments in; text, JSON and an exit status out.

mod arguments;
mod check;
mod commas;
mod compare;
mod explore;
mod export;
mod feed;
mod flags;
mod fmt;
mod grade;
mod import;
mod listing;
mod manual;
mod odds;
mod open;
mod properties;
mod replay;
mod run;
mod runs;
mod teletype;

use std::path::PathBuf;

use clap::Parser;

use crate::console::{Console, Failure, OutputForm, Status, signals};
use arguments::{Arguments, Command};
use flags::read;
use open::FrontEnd;

type Ended = Result<Status, Failure>;

pub fn main() -> Status {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) => return misused(&error),
    };
    let mut console = Console::new(OutputForm { json: arguments.json, ascii: arguments.ascii });
    signals::survive_size_limit();
    let status = dispatch(arguments, &mut console).unwrap_or_else(|failure| console.fail(&failure));
    console.finish(status)
}

/// clap gives `--help` and `--version` as errors too.
fn misused(error: &clap::Error) -> Status {
    if !error.use_stderr() {
        let _ = error.print();
        return Status::Yes;
    }
    let json = std::env::args_os().any(|word| word == "--json");
    let mut console = Console::new(OutputForm { json, ascii: false });
    if let Some(meant) = std::env::args_os().nth(1).and_then(|first| open::meant_command(&PathBuf::from(first))) {
        return console.fail(&format!("there is no such command; did you mean `astep {meant}`?").into());
    }
    let text = error.to_string();
    let first_paragraph = text.split("\n\n").next().map(|cause| cause.trim_start_matches("error: "));
    console.emit(|| serde_json::json!({ "error": first_paragraph }));
    let _ = error.print();
    console.finish(Status::Unusable)
}

fn dispatch(arguments: Arguments, console: &mut Console) -> Ended {
    let Some(command) = arguments.command else {
        return open::open(arguments.file.as_deref(), &arguments.debug, FrontEnd::best(console), console);
    };
    if arguments.file.is_some() || arguments.debug != Default::default() {
        return Err("the command comes first, before its file and its flags".into());
    }
    match command {
        Command::Repl { file, debug } => open::open(Some(&file), &debug, FrontEnd::Repl, console),
        Command::Run(run) => run::run(&run, console),
        Command::Replay(replay) => replay::replay(&replay, console),
        Command::Check { files, constants } => Ok(check::check(&files, &constants.overrides, console)),
        Command::Runs(runs) => runs::runs(&runs, console),
        Command::Explore(explore) => explore::explore(&explore, console),
        Command::Compare(compare) => compare::compare(&compare, console),
        Command::Grade(grade) => grade::grade(&grade, console),
        Command::Export(export) => export::export(&export, console),
        Command::Fmt(fmt) => fmt::fmt(&fmt, console),
        Command::Import { file } => import::import(&file, console),
        Command::Lsp { .. } => crate::lsp::serve(),
        Command::Dap => crate::dap::serve(),
        Command::Examples { name } => manual::examples(name.as_deref(), console),
        Command::Completions { shell } => Ok(manual::completions(shell, console)),
        Command::Man => Ok(manual::man(console)),
    }
}
