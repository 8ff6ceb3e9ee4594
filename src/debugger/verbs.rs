//! The commands, each declared once. Parsing, help and completion all read this table.

use std::fmt;
use std::path::PathBuf;

use super::command::{is_name_character, split_word};
use super::{AfterAnswer, Command, CommandError, Lookahead};
use crate::run::Step;
use crate::syntax::nearest;

#[derive(Debug)]
pub struct Verb {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub usage: Usage,
    pub(super) argument: Argument,
    pub summary: &'static str,
    /// It is given an argument only as `usage` allows.
    parse: fn(&str) -> Result<Command, CommandError>,
}

impl PartialEq for Verb {
    fn eq(&self, other: &Verb) -> bool {
        self.name == other.name
    }
}

/// Whether a command takes an argument, and what help calls that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Usage {
    Bare,
    Optional(&'static str),
    Required(&'static str),
}

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Usage::Bare => Ok(()),
            Usage::Optional(name) => write!(f, "[{name}]"),
            Usage::Required(name) => write!(f, "{name}"),
        }
    }
}

/// What completion offers after a command's name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Argument {
    Nothing,
    /// A number, or words of the user's own.
    Free,
    Choice,
    Value,
    OnOff,
    Odds,
    Mark,
    Place,
    Process,
    Expression,
    /// One that is evaluated at once, and so sees only the locals of the selected frame.
    ExpressionHere,
    Field,
    File,
    Command,
}

pub struct Group {
    pub heading: &'static str,
    pub verbs: &'static [Verb],
}

macro_rules! groups {
    ($($heading:literal {
        $($name:literal $(| $alias:literal)*, $usage:expr, $argument:ident, $summary:literal, $parse:expr;)*
    })*) => {
        &[$(Group {
            heading: $heading,
            verbs: &[$(Verb {
                name: $name,
                aliases: &[$($alias),*],
                usage: { use Usage::*; $usage },
                argument: Argument::$argument,
                summary: $summary,
                parse: $parse,
            }),*],
        }),*]
    };
}

/// A row has the name and its aliases, the usage, what to complete, the summary, and how to read the argument.
pub const GROUPS: &[Group] = groups! {
    "Forwards" {
        "step" | "s", Optional("N"), Free, "make algorithmic steps",
            |text| count_or(1, text).map(Command::Step);
        "next" | "n", Optional("N"), Free, "make computational steps, passing through predicates",
            |text| count_or(1, text).map(Command::Next);
        "continue" | "c", Optional("N"), Free, "go on until something stops the run, or to the Nth hit",
            |text| count_or(1, text).map(Command::Continue);
        "over", Optional("N"), Free, "step, passing over the calls of a `proc`",
            |text| count_or(1, text).map(Command::Over);
        "finish", Bare, Nothing, "go on until this call has returned",
            |_| Ok(Command::Finish);
        "round", Optional("N"), Free, "go round the loop of a counterexample, or back to it",
            |text| count_or(1, text).map(Command::Round);
        "choose", Required("N|OPTION"), Choice, "answer the pending choice",
            |text| Ok(Command::Choose(text.into()));
        "input", Optional("VALUE"), Value, "give the pending input",
            |text| Ok(Command::Input(text.into()));
        "random", Optional("N"), Free, "step, making open choices at random",
            |text| count_or(1, text).map(Command::Random);
        "auto", Required("on|off"), OnOff, "continue after every answer",
            auto;
    }
    "Backwards and sideways" {
        "back" | "reverse-step", Optional("N"), Free, "go back by steps; nothing is erased",
            |text| count_or(1, text).map(Command::Back);
        "rcontinue" | "rc" | "reverse-continue", Optional("N"), Free, "go back by hits, else to step 0",
            |text| count_or(1, text).map(Command::ReverseContinue);
        "rover", Optional("N"), Free, "go back by steps, passing over calls",
            |text| count_or(1, text).map(Command::ReverseOver);
        "rfinish", Bare, Nothing, "go back to just before this call",
            |_| Ok(Command::ReverseFinish);
        "goto", Required("N|MARK"), Mark, "go to a step of this branch, or to a mark",
            goto;
        "why", Required("FIELD"), Field, "go back to just after the field last changed",
            |text| Ok(Command::Why(text.into()));
        "restart", Bare, Nothing, "go back to before the first input",
            |_| Ok(Command::Restart);
        "branches", Bare, Nothing, "show the tree of everything tried",
            |_| Ok(Command::Branches);
        "switch", Required("N"), Free, "go to the end of a branch",
            |text| ordinal(text).map(Command::Switch);
    }
    "Stopping" {
        "break" | "b", Required("WHERE [if EXPR]"), Place, "stop on arriving there; `break if EXPR` stops anywhere",
            breakpoint;
        "watch", Required("EXPR"), Expression, "stop when the value changes",
            |text| Ok(Command::Watch(text.into()));
        "breakpoints", Bare, Nothing, "list the breakpoints and watches",
            |_| Ok(Command::Breakpoints);
        "delete", Required("N"), Free, "remove a breakpoint or a watch",
            |text| ordinal(text).map(Command::Delete);
    }
    "Looking" {
        "print" | "p", Required("EXPR"), ExpressionHere, "evaluate an expression now",
            |text| Ok(Command::Print(text.into()));
        "display", Required("EXPR"), Expression, "show an expression at every stop",
            |text| Ok(Command::Display(text.into()));
        "undisplay", Required("N"), Free, "stop showing one",
            |text| ordinal(text).map(Command::Undisplay);
        "state", Bare, Nothing, "show the whole state",
            |_| Ok(Command::State);
        "show", Optional("EXPR"), ExpressionHere, "draw the data, or one value, as lists, grids, tables and trees",
            |text| Ok(Command::Show(non_empty(text)));
        "pin", Required("NAME"), Field, "draw a field first and at every stop, or no longer",
            |text| Ok(Command::Pin(text.into()));
        "fold", Required("NAME"), Field, "draw only the name of a field, or all of it again",
            |text| Ok(Command::Fold(text.into()));
        "where", Bare, Nothing, "list the calls that have not returned, or the processes",
            |_| Ok(Command::Where);
        "calls", Optional("N"), Free, "show the tree of all calls so far, with their results",
            |text| count_or(40, text).map(as_index).map(Command::Calls);
        "up", Optional("N"), Free, "select the caller's frame, whose locals expressions then see",
            |text| count_or(1, text).map(as_index).map(Command::Up);
        "down", Optional("N"), Free, "select the frame that this one called",
            |text| count_or(1, text).map(as_index).map(Command::Down);
        "frame", Optional("N"), Free, "select a frame by its number in `where`",
            frame;
        "process", Optional("NAME"), Process, "select the process that expressions see, and that `over` moves",
            |text| Ok(Command::Process(non_empty(text)));
        "graph", Bare, Nothing, "draw the graph",
            |_| Ok(Command::Graph);
        "trace" | "bt", Optional("N"), Free, "show the last steps and what each changed",
            |text| count_or(10, text).map(Command::Trace);
        "io", Bare, Nothing, "show the inputs and outputs so far",
            |_| Ok(Command::Io);
        "source", Bare, Nothing, "show the current symbol's definition, or the lines around this one",
            |_| Ok(Command::Source);
        "loop", Bare, Nothing, "tell why this counterexample breaks its property",
            |_| Ok(Command::Loop);
        "outcomes", Optional("odds"), Odds, "show what each pending choice can still lead to, or how likely that is",
            outcomes;
        "find", Required("EXPR"), Expression, "follow the shortest way to a state where it holds",
            |text| Ok(Command::Find(text.into()));
    }
    "The session" {
        "mark", Required("NAME"), Free, "name this step, for `goto`",
            mark;
        "note", Required("TEXT"), Free, "attach a remark to this step",
            |text| Ok(Command::Note(text.into()));
        "reload", Bare, Nothing, "read the source again and keep the decisions",
            |_| Ok(Command::Reload);
        "save", Optional("FILE"), File, "write the session to a file",
            |text| Ok(Command::Save(non_empty(unquoted(text)).map(PathBuf::from)));
        "help", Optional("COMMAND"), Command, "list the commands, or explain one",
            |text| Ok(Command::Help(non_empty(text)));
        "quit" | "q", Bare, Nothing, "leave",
            |_| Ok(Command::Quit);
    }
};

/// These were answers before they were commands, as the options `up` and `down` of a lift are, and an answer stays one.
const YIELDING: &[&str] = &[
    "show", "pin", "fold", "over", "finish", "rover", "rfinish", "where", "up", "down", "frame", "process", "round",
    "loop", "calls",
];

/// What other debuggers call a command, and its name here.
const FOREIGN: [(&str, &str); 5] =
    [("list", "source"), ("locals", "state"), ("backtrace", "where"), ("thread", "process"), ("threads", "where")];

impl Verb {
    pub fn all() -> impl Iterator<Item = &'static Verb> {
        GROUPS.iter().flat_map(|group| group.verbs)
    }

    /// The one with exactly this name or alias.
    pub fn named(word: &str) -> Result<&'static Verb, CommandError> {
        if let Some(verb) = Verb::all().find(|verb| verb.name == word || verb.aliases.contains(&word)) {
            return Ok(verb);
        }
        let nearest_among = |yielding: bool| {
            let names = || Verb::all().filter(move |verb| verb.yields_to_answers() == yielding).map(|verb| verb.name);
            names().find(|name| word.len() > 2 && name.starts_with(word)).or_else(|| nearest(word, names()))
        };
        let meant = FOREIGN.iter().find(|(foreign, _)| *foreign == word).map(|&(_, name)| name);
        let nearest = meant.or_else(|| nearest_among(false)).or_else(|| nearest_among(true));
        Err(CommandError::Unknown { word: word.into(), nearest })
    }

    /// Whether a line that starts with its name is an answer, if it is a valid one.
    pub fn yields_to_answers(&self) -> bool {
        YIELDING.contains(&self.name)
    }

    /// As in `step [N]`.
    pub fn form(&self) -> String {
        if self.usage == Usage::Bare { self.name.into() } else { format!("{} {}", self.name, self.usage) }
    }

    pub(super) fn parse(&'static self, argument: &str) -> Result<Command, CommandError> {
        match self.usage {
            Usage::Bare if !argument.is_empty() => Err(CommandError::UnwantedArgument(self)),
            Usage::Required(_) if argument.is_empty() => Err(CommandError::MissingArgument(self)),
            Usage::Bare | Usage::Optional(_) | Usage::Required(_) => (self.parse)(argument),
        }
    }
}

fn non_empty(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.into())
}

fn unquoted(text: &str) -> &str {
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}

/// Far more steps than any run can make, and far from overflow. Larger numbers are read as this.
const FURTHEST: Step = 1 << 60;

fn number(text: &str) -> Option<Step> {
    let digits = text.replace('_', "");
    let is_number = text.starts_with(|c: char| c.is_ascii_digit()) && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| digits.parse().unwrap_or(FURTHEST).min(FURTHEST))
}

fn count(text: &str) -> Result<Step, CommandError> {
    number(text).filter(|&count| count > 0).ok_or_else(|| CommandError::NotACount(text.into()))
}

fn count_or(default: Step, text: &str) -> Result<Step, CommandError> {
    if text.is_empty() { Ok(default) } else { count(text) }
}

/// The number of a branch, a breakpoint or a display.
fn ordinal(text: &str) -> Result<usize, CommandError> {
    count(text).map(as_index)
}

fn as_index(number: Step) -> usize {
    usize::try_from(number).unwrap_or(usize::MAX)
}

fn frame(text: &str) -> Result<Command, CommandError> {
    match number(text) {
        None if !text.is_empty() => Err(CommandError::NotANumber(text.into())),
        number => Ok(Command::Frame(number.map(as_index))),
    }
}

fn auto(text: &str) -> Result<Command, CommandError> {
    match text {
        "on" => Ok(Command::Auto(AfterAnswer::Continue)),
        "off" => Ok(Command::Auto(AfterAnswer::Step)),
        _ => Err(CommandError::NeitherOnNorOff),
    }
}

fn outcomes(text: &str) -> Result<Command, CommandError> {
    match text {
        "" => Ok(Command::Outcomes(Lookahead::Outcomes)),
        "odds" => Ok(Command::Outcomes(Lookahead::Odds)),
        _ => Err(CommandError::NotOdds(text.into())),
    }
}

fn goto(text: &str) -> Result<Command, CommandError> {
    Ok(match number(text) {
        Some(step) => Command::Goto(step),
        None => Command::GotoMark(text.into()),
    })
}

fn mark(text: &str) -> Result<Command, CommandError> {
    match number(text) {
        Some(_) => Err(CommandError::NumberAsMark),
        None => Ok(Command::Mark(text.into())),
    }
}

fn after_if(text: &str) -> Option<&str> {
    text.strip_prefix("if").filter(|rest| !rest.starts_with(is_name_character))
}

/// `split_word`, where the word may be as in `P[(0, 1)]@wait`.
fn split_place(text: &str) -> (&str, &str) {
    let (word, rest) = split_word(text);
    let Some(key_end) = text.find("]@").filter(|_| text[word.len()..].starts_with('[')) else { return (word, rest) };
    let (place, rest) = split_word(&text[key_end..]);
    (&text[..key_end + place.len()], rest)
}

fn breakpoint(text: &str) -> Result<Command, CommandError> {
    let (place, rest) = if after_if(text).is_some() { ("", text) } else { split_place(text) };
    match after_if(rest).map(str::trim) {
        Some("") => Err(CommandError::IfWithoutCondition),
        None if !rest.is_empty() => Err(CommandError::ConditionWithoutIf),
        condition => Ok(Command::Break { place: non_empty(place), condition: condition.map(String::from) }),
    }
}
