//! Why the debugger did not do something.

use super::{ending, processes};
use crate::algorithm::Algorithm;
use crate::debugger::{CommandError, NoValue, Obstacle, Refusal};
use crate::interpretation::hint_for;
use crate::value::{Type, shorten};

/// The most characters of what the user typed that are quoted back.
const QUOTED: usize = 40;

/// It can quote the user, so escape its control characters before showing it.
pub fn refusal(refusal: &Refusal, algorithm: &Algorithm) -> String {
    match refusal {
        Refusal::Command(error) => command_error(error),
        Refusal::Expression(diagnostic) => diagnostic.one_line(),
        Refusal::NoValue(cause) => no_value(cause),
        Refusal::Halted(halt) => halt.message(),

        Refusal::CannotGoOn(cause) => obstacle(cause, algorithm),
        Refusal::NoChoicePending(instead) => not_pending("choice", instead.as_ref(), algorithm),
        Refusal::NoInputPending(instead) => not_pending("input", instead.as_ref(), algorithm),
        Refusal::UnknownChoice(error) => error.to_string(),
        Refusal::UnfitInput(error) => error.to_string(),

        Refusal::NotBegun => "the run has not begun".into(),
        Refusal::AtInitialState { can_restart: false } => "this is step 0".into(),
        Refusal::AtInitialState { can_restart: true } => {
            "this is step 0; `restart` goes to before the first input".into()
        }
        Refusal::NoSuchStep { step, reached, obstacle: cause } => {
            format!("this branch has no step {step}. At step {reached} {}", obstacle(cause, algorithm))
        }
        Refusal::NoSuchMark { name, nearest } => {
            let advice = nearest.as_ref().map_or(String::new(), |nearest| format!("; did you mean `{nearest}`?"));
            format!("`{}` is no step and no mark{advice}", shorten(name, QUOTED))
        }
        Refusal::NoSuchBranch { number, last } => format!("there is no branch {number}; the last is {last}"),
        Refusal::WhyOfConstant { expression } => format!("`{expression}` has not changed: it reads no field"),
        Refusal::WhyBeforeData { expression } => format!("`{expression}` has not changed: it has no value yet"),

        Refusal::NothingToDraw { name, nearest } => {
            let guess = nearest.as_ref().map_or(String::new(), |nearest| format!("; did you mean `{nearest}`?"));
            format!("there is no field, local or view `{name}`{guess}")
        }
        Refusal::NoFrames => super::stack::no_frames(algorithm).into(),
        Refusal::NoSuchFrame { number, outermost } if algorithm.schedule.is_some() => {
            format!("there is no frame {number}; the innermost is 0, and the body of the process is {outermost}")
        }
        Refusal::NoSuchFrame { number, outermost } => {
            format!("there is no frame {number}; the innermost is 0, and `main` is {outermost}")
        }
        Refusal::AtOutermostFrame if algorithm.schedule.is_some() => {
            "this is the body of the process, the outermost frame".into()
        }
        Refusal::AtOutermostFrame => "this is the frame of `main`, the outermost".into(),
        Refusal::AtInnermostFrame => "this is frame 0, the innermost".into(),

        Refusal::NoProcesses if algorithm.schedule.is_some() => {
            "the processes have not begun, or the run has ended".into()
        }
        Refusal::NoProcesses => "this file has no processes".into(),
        Refusal::NoSuchProcess { name, nearest } => {
            let advice = match nearest {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None if algorithm.schedule.is_some() => "`where` lists them".into(),
                None => "this file has none".into(),
            };
            format!("there is no process `{}`; {advice}", shorten(name, QUOTED))
        }
        Refusal::CannotMove(peers) => processes::standing(peers, algorithm).join("; "),
        Refusal::SeveralOptions { process, options } => processes::several_options(*process, options, algorithm),
        Refusal::OnlyMover(process) => {
            format!("no choice is pending, as only {} can move; `step` moves it", algorithm.process_name(*process))
        }

        Refusal::NoSuchVertex(error) => error.to_string(),
        Refusal::NoSuchBreakpoint(number) => format!("there is no breakpoint {number}; `breakpoints` lists them"),
        Refusal::NoSuchDisplay(number) => format!("there is no display {number}"),
        Refusal::TraceTooLong => {
            "that passes the limit of a million rows; `astep export SESSION --to csv` writes a whole run".into()
        }

        Refusal::NoCounterexample => {
            "this session is no counterexample to a property; `astep explore FILE --open` opens one".into()
        }
        Refusal::NoLoop(lasso) => {
            format!("this counterexample has no loop: {}", ending(&lasso.examination, algorithm).unwrap_or_default())
        }
        Refusal::TooManyRounds { most } => {
            format!("that passes the limit of a million steps; `round {most}` is the most")
        }

        Refusal::NothingAhead => "the run has ended".into(),
        Refusal::TooManyFirstInputs => {
            format!("{} has too many values to try; give the first input", algorithm.interpretation.input)
        }
        Refusal::NotFound(cause) => cause.to_string(),

        Refusal::NoSourceFile => "this session does not name its source file".into(),
        Refusal::NotReloaded(cause) => format!("{cause}. The old version stays"),
        Refusal::NotSaved(error) => error.to_string(),
    }
}

pub fn no_value(cause: &NoValue) -> String {
    match cause {
        NoValue::NoDataYet => "there is no data before `ini` is applied".into(),
        NoValue::NoDataLeft => "a final state has no data; `back` returns to the last state that has".into(),
        NoValue::OutOfScope => "it names a local that is not in scope here; `where` lists those of each frame".into(),
        NoValue::Halted(halt) => halt.message(),
    }
}

fn obstacle(obstacle: &Obstacle, algorithm: &Algorithm) -> String {
    match obstacle {
        Obstacle::Fault(fault) => format!("fault: {}", fault.one_line()),
        Obstacle::Interrupted => "interrupted".into(),
        Obstacle::OpenChoice(names) => format!("a choice is open: {names}"),
        Obstacle::OpenInput(Type::Str) if algorithm.interpretation.reads_lines => {
            "an input is needed: any line, with `input` before it if it reads as a command".into()
        }
        Obstacle::OpenInput(ty) => format!("an input is needed: {}", hint_for(ty)),
        Obstacle::Ended => "the run has ended; `back` and `restart` go back".into(),
        Obstacle::Deadlock => "the run is in a deadlock; `back` and `restart` go back".into(),
    }
}

fn not_pending(answer: &str, instead: Option<&Obstacle>, algorithm: &Algorithm) -> String {
    match instead {
        None => format!("no {answer} is pending; `continue` goes on to the next decision"),
        Some(cause) => format!("no {answer} is pending: {}", obstacle(cause, algorithm)),
    }
}

fn command_error(error: &CommandError) -> String {
    match error {
        CommandError::Unknown { word, nearest } => {
            let advice = nearest.map_or("`help` lists them".into(), |nearest| format!("did you mean `{nearest}`?"));
            format!("there is no command `{}`; {advice}", shorten(word, QUOTED))
        }
        CommandError::NothingPending => "no input or choice is pending; `help` lists the commands".into(),
        CommandError::Assignment { target, value } => {
            let [target, value] = [target, value].map(|text| shorten(text, QUOTED));
            format!(
                "only a step changes the data, so that every run can be replayed. `find {target} == {value}` goes to \
                 such a state; or edit the file and `reload`"
            )
        }
        CommandError::UnwantedArgument(verb) => format!("`{}` takes nothing after it", verb.name),
        CommandError::MissingArgument(verb) => format!("say `{}`", verb.form()),
        CommandError::NotACount(text) => format!("`{}` is not a whole number from 1", shorten(text, QUOTED)),
        CommandError::NotANumber(text) => format!("`{}` is not a whole number from 0", shorten(text, QUOTED)),
        CommandError::NeitherOnNorOff => "say `auto on` or `auto off`".into(),
        CommandError::NotOdds(text) => format!("`outcomes` takes `odds` or nothing, not `{}`", shorten(text, QUOTED)),
        CommandError::NumberAsMark => "a mark cannot be a number, as `goto` would read it as a step".into(),
        CommandError::IfWithoutCondition => "`if` needs a condition after it".into(),
        CommandError::ConditionWithoutIf => "a condition needs `if` before it, as in `break WHERE if EXPR`".into(),
    }
}
