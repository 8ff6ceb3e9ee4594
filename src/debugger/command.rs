//! What the debugger can be asked to do, and how a typed line becomes that.

use super::Lookahead;
use std::path::PathBuf;

use super::{Debugger, Verb};
use crate::algorithm::Form;
use crate::run::{Need, Step};
use crate::syntax::text::normalise;
use crate::value::Type;

/// Counts, and the numbers of branches, breakpoints and displays, start at 1. Texts are as the user typed them.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Step(Step),
    Next(Step),
    /// To the hit with this number.
    Continue(Step),
    Over(Step),
    Finish,
    /// To the end of so many rounds of a counterexample's loop.
    Round(Step),
    Choose(String),
    Input(String),
    Auto(AfterAnswer),
    Random(Step),
    Back(Step),
    ReverseContinue(Step),
    ReverseOver(Step),
    ReverseFinish,
    Goto(Step),
    GotoMark(String),
    Restart,
    Branches,
    Switch(usize),
    Break {
        place: Option<String>,
        condition: Option<String>,
    },
    Watch(String),
    Breakpoints,
    Delete(usize),
    Print(String),
    Display(String),
    Undisplay(usize),
    /// `None` draws the whole state.
    Show(Option<String>),
    Fold(String),
    Pin(String),
    Why(String),
    Where,
    /// With the most rows to list.
    Calls(usize),
    Up(usize),
    Down(usize),
    /// Selects one. They count from 0, which is the innermost. `None` shows the selected one.
    Frame(Option<usize>),
    /// Selects one by its name. `None` shows the selected one.
    Process(Option<String>),
    State,
    Loop,
    Graph,
    Trace(Step),
    Io,
    Source,
    Mark(String),
    Note(String),
    Outcomes(Lookahead),
    Find(String),
    Reload,
    Save(Option<PathBuf>),
    Help(Option<String>),
    Quit,
}

/// What the run does once a choice or an input is given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AfterAnswer {
    Step,
    Continue,
}

/// Why a line is no command.
#[derive(Clone, Debug, PartialEq)]
pub enum CommandError {
    Unknown {
        word: String,
        /// The command that it may be a slip for.
        nearest: Option<&'static str>,
    },
    /// The line looks like an answer.
    NothingPending,
    /// The line would change the data, which only a step can.
    Assignment {
        target: String,
        value: String,
    },
    UnwantedArgument(&'static Verb),
    MissingArgument(&'static Verb),
    NotACount(String),
    NotANumber(String),
    NeitherOnNorOff,
    NotOdds(String),
    NumberAsMark,
    IfWithoutCondition,
    ConditionWithoutIf,
}

impl Command {
    /// Whether an empty line repeats it.
    pub fn is_repeatable(&self) -> bool {
        use Command::*;
        matches!(self, Step(_) | Next(_) | Continue(_) | Over(_) | Finish | Round(_) | Random(_))
            || matches!(self, Back(_) | ReverseContinue(_) | ReverseOver(_) | ReverseFinish | Up(_) | Down(_))
    }

    /// Whether it may take the run to another state.
    pub fn is_motion(&self) -> bool {
        use Command::*;
        self.is_repeatable() && !matches!(self, Up(_) | Down(_))
            || matches!(self, Choose(_) | Input(_) | Goto(_) | GotoMark(_) | Restart | Switch(_) | Why(_) | Find(_))
    }

    /// Whether the progress that it reports counts states rather than steps.
    pub fn is_search(&self) -> bool {
        matches!(self, Command::Outcomes(_) | Command::Find(_))
    }
}

/// The first word, and the rest without the space around it.
pub(super) fn split_word(line: &str) -> (&str, &str) {
    let end = line.find(|c: char| c.is_whitespace() || "([\"".contains(c)).unwrap_or(line.len());
    let (word, rest) = line.split_at(end);
    (word, rest.trim())
}

/// Whether it can be part of the name of a vertex or of anything in an expression.
pub(super) fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '@'
}

/// The error for a line such as `i := 3`, `a[0] = 1` or gdb's `set var i = 3`, if it is one.
fn assignment(line: &str) -> Option<CommandError> {
    let after = |text, word| matches!(split_word(text), (first, _) if first == word).then(|| split_word(text).1);
    let statement = after(line, "set").map(|rest| after(rest, "var").unwrap_or(rest)).unwrap_or(line);
    let printed = after(line, "print").or_else(|| after(line, "p")).filter(|rest| rest.contains(":="));
    let (target, value) = printed.filter(|rest| !rest.starts_with(":=")).unwrap_or(statement).split_once('=')?;
    let target = target.trim_end_matches([':', '+', '-', '*']).trim();
    let (name, selectors) = target.split_at(target.find(|c| !is_name_character(c)).unwrap_or(target.len()));
    let is_target = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && (selectors.is_empty() || selectors.starts_with(['[', '.']) && !selectors.ends_with(['<', '>', '!']));
    (is_target && !value.starts_with('='))
        .then(|| CommandError::Assignment { target: target.into(), value: value.trim().into() })
}

/// What a `read` of a `Str` gets of a line, with all its spaces. `None` if the line is another command.
fn line_for_read(typed: &str) -> Option<&str> {
    if let Some(text) = typed.trim_start().strip_prefix("input ") {
        return Some(text);
    }
    let (word, argument) = split_word(typed.trim());
    let is_command = Verb::named(word).is_ok_and(|verb| !verb.yields_to_answers() && verb.parse(argument).is_ok());
    (!is_command).then_some(typed)
}

impl Debugger {
    /// What a typed line means in this state: a command, a bare answer, or the last motion again.
    /// `None` if it asks for nothing.
    pub fn read_line(&self, line: &str) -> Result<Option<Command>, CommandError> {
        let typed = normalise(line);
        let line = typed.trim();
        let need = self.stepper().need();
        if line.starts_with('#') {
            return Ok(None);
        }
        if line.is_empty() {
            // Where the branch has an input already, Enter alone lets the last motion go on.
            let goes_on = typed.is_empty() && self.takes_any_line() && self.timeline().recorded().is_some();
            return Ok(self.blank_input(&typed).filter(|_| !goes_on).or_else(|| self.last_motion.clone()));
        }

        // A `read` may take any line, so a program has a way to say that a line is a command.
        let is_program = self.stepper().algorithm.form() != Form::Graph;
        if let Some((word, argument)) = line.strip_prefix(':').filter(|_| is_program).map(split_word)
            && let Ok(verb) = Verb::named(word)
        {
            return verb.parse(argument).map(Some);
        }

        let (word, argument) = split_word(line);
        if self.takes_any_line()
            && let Some(text) = line_for_read(&typed)
        {
            return Ok(Some(Command::Input(text.into())));
        }
        // A field may have the name of a command, as `n` and `s` have.
        if let Some(error) = assignment(line).filter(|_| !self.is_answer(line)) {
            return Err(error);
        }
        let unknown = match Verb::named(word) {
            Ok(verb) if verb.yields_to_answers() && self.is_answer(line) => {
                return Ok(Some(if need == Need::Choice {
                    Command::Choose(line.into())
                } else {
                    Command::Input(line.into())
                }));
            }
            Ok(verb) => return verb.parse(argument).map(Some),
            Err(unknown) => unknown,
        };
        if self.selected_process().is_some() && self.stepper().algorithm.process_named(line).is_some() {
            return Ok(Some(Command::Choose(line.into())));
        }
        // A word that is close to a command and is no answer is more likely a slip than a wrong answer.
        if matches!(unknown, CommandError::Unknown { nearest: Some(_), .. }) && !self.is_answer(line) {
            return Err(unknown);
        }
        match need {
            Need::Choice => Ok(Some(Command::Choose(line.into()))),
            Need::Input => Ok(Some(Command::Input(line.into()))),
            Need::Nothing | Need::Ended | Need::Deadlock if word.starts_with(char::is_alphabetic) => Err(unknown),
            Need::Nothing | Need::Ended | Need::Deadlock => Err(CommandError::NothingPending),
        }
    }

    /// `read_line` for an editor's console, where a line may also be an expression to print. An answer comes first,
    /// and a command by its full name. A variable such as `n` comes before the short name of a command.
    pub fn read_line_or_expression(&self, line: &str) -> Result<Option<Command>, CommandError> {
        let read = self.read_line(line);
        let text = line.trim();
        let (word, argument) = split_word(text);
        let verb = Verb::named(word).ok();
        let reads_state = || {
            self.compile(text, None, None).is_ok_and(|scoped| {
                scoped.readings.iter().any(|each| !each.expression.reads.is_empty() || each.expression.asks_whereabouts)
            })
        };
        let is_expression = match &read {
            Ok(None) | Err(CommandError::Assignment { .. }) => false,
            Ok(Some(Command::Choose(_) | Command::Input(_))) => !self.is_answer(text) && reads_state(),
            Ok(Some(_)) => verb.is_some_and(|verb| verb.name != word) && reads_state(),
            Err(CommandError::NothingPending) => true,
            Err(CommandError::Unknown { nearest: None, .. }) if !argument.is_empty() => true,
            Err(_) => self.compile(text, None, None).is_ok(),
        };
        if is_expression { Ok(Some(Command::Print(text.into()))) } else { read }
    }

    /// The input that a line gives, if it is blank and such a line is an input here.
    pub fn blank_input(&self, line: &str) -> Option<Command> {
        if !line.trim().is_empty() {
            return None;
        }
        if self.takes_any_line() {
            return Some(Command::Input(line.into()));
        }
        let stepper = self.stepper();
        let has_one_value = stepper.need() == Need::Input && stepper.wanted_type().cardinality() == Some(1);
        has_one_value.then(|| Command::Input(String::new()))
    }

    /// Whether a `read` waits for a `Str`.
    fn takes_any_line(&self) -> bool {
        let stepper = self.stepper();
        stepper.algorithm.interpretation.reads_lines
            && stepper.need() == Need::Input
            && *stepper.wanted_type() == Type::Str
    }

    fn is_answer(&self, text: &str) -> bool {
        let stepper = self.stepper();
        match stepper.need() {
            Need::Choice => stepper.choices().read(text).is_ok(),
            Need::Input => stepper.read_input(text).is_ok(),
            Need::Nothing | Need::Ended | Need::Deadlock => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_assignment_is_told_from_a_command_with_an_equals_sign() {
        for (line, target) in [
            ("i := 3", "i"),
            ("n=3", "n"),
            ("s += 3", "s"),
            ("a[i].x := 3", "a[i].x"),
            ("set var i = 3", "i"),
            ("print i := 3", "i"),
            ("p := 3", "p"),
        ] {
            assert_eq!(assignment(line), Some(CommandError::Assignment { target: target.into(), value: "3".into() }));
        }
        for line in ["print i == 3", "p a[0] <= 3", "note i := 3", "break if i = 3", "i == 3", "a[0] != 3", "3 = 3"] {
            assert_eq!(assignment(line), None, "{line}");
        }
    }
}
