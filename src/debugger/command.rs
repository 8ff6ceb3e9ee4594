//! The commands, each declared once. Parsing, help and completion all read this table.

use std::path::PathBuf;

use crate::run::Step;
use crate::syntax::nearest;
use crate::value::shorten;

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Step(Step),
    Next(Step),
    Continue,
    Choose(String),
    Input(String),
    Auto(bool),
    Random(Step),
    Back(Step),
    ReverseContinue,
    Goto(Step),
    GotoMark(String),
    Restart,
    Branches,
    Switch(usize),
    Break { place: Option<String>, condition: Option<String> },
    Watch(String),
    Breakpoints,
    Delete(usize),
    Print(String),
    Display(String),
    Undisplay(usize),
    Why(String),
    State,
    Graph,
    Trace(Step),
    Io,
    Source,
    Mark(String),
    Note(String),
    Outcomes,
    Find(String),
    Reload,
    Save(Option<PathBuf>),
    Help(Option<String>),
    Quit,
}

/// What follows a command's name, for completion.
#[derive(Clone, Copy, PartialEq)]
pub enum Argument {
    Nothing,
    /// A number, or words of the user's own.
    Free,
    Choice,
    Value,
    OnOff,
    Mark,
    Place,
    Expression,
    Field,
    File,
    Command,
}

pub struct Verb {
    /// The name, then its other forms.
    pub names: &'static [&'static str],
    /// In brackets if it may be left out.
    pub usage: &'static str,
    pub argument: Argument,
    pub summary: &'static str,
    parse: fn(&str) -> Result<Command, String>,
}

macro_rules! verbs {
    ($($heading:literal { $($names:expr, $usage:literal, $argument:ident, $summary:literal, $parse:expr;)* })*) => {
        pub const GROUPS: &[(&str, &[Verb])] = &[$(($heading, &[
            $(Verb { names: &$names, usage: $usage, argument: Argument::$argument, summary: $summary, parse: $parse }),*
        ])),*];
    };
}

verbs! {
    "Forwards" {
        ["step", "s"], "[N]", Free, "make algorithmic steps", |text| count(text, 1).map(Command::Step);
        ["next", "n"], "[N]", Free, "make computational steps, passing through predicates", |text| count(text, 1).map(Command::Next);
        ["continue", "c"], "", Nothing, "go on until something stops the run", |_| Ok(Command::Continue);
        ["choose"], "N|VERTEX", Choice, "answer the pending choice", |text| Ok(Command::Choose(text.into()));
        ["input"], "[VALUE]", Value, "give the pending input", |text| Ok(Command::Input(text.into()));
        ["random"], "[N]", Free, "step, making open choices at random", |text| count(text, 1).map(Command::Random);
        ["auto"], "on|off", OnOff, "continue after every answer", on_or_off;
    }
    "Backwards and sideways" {
        ["back", "reverse-step"], "[N]", Free, "go back by steps; nothing is erased", |text| count(text, 1).map(Command::Back);
        ["rcontinue", "rc", "reverse-continue"], "", Nothing, "go back to the previous hit, else to step 0", |_| Ok(Command::ReverseContinue);
        ["goto"], "N|MARK", Mark, "go to a step of this branch, or to a mark", goto;
        ["why"], "FIELD", Field, "go back to just after the field last changed", |text| Ok(Command::Why(text.into()));
        ["restart"], "", Nothing, "go back to before the first input", |_| Ok(Command::Restart);
        ["branches"], "", Nothing, "show the tree of everything tried", |_| Ok(Command::Branches);
        ["switch"], "N", Free, "go to the end of a branch", |text| count(text, 1).map(|n| Command::Switch(n as usize));
    }
    "Stopping" {
        ["break", "b"], "WHERE [if EXPR]", Place, "stop on arriving there; `break if EXPR` stops anywhere", breakpoint;
        ["watch"], "EXPR", Expression, "stop when the value changes", |text| Ok(Command::Watch(text.into()));
        ["breakpoints"], "", Nothing, "list the breakpoints and watches", |_| Ok(Command::Breakpoints);
        ["delete"], "N", Free, "remove a breakpoint or a watch", |text| count(text, 1).map(|n| Command::Delete(n as usize));
    }
    "Looking" {
        ["print", "p"], "EXPR", Expression, "evaluate an expression now", |text| Ok(Command::Print(text.into()));
        ["display"], "EXPR", Expression, "show an expression at every stop", |text| Ok(Command::Display(text.into()));
        ["undisplay"], "N", Free, "stop showing one", |text| count(text, 1).map(|n| Command::Undisplay(n as usize));
        ["state"], "", Nothing, "show the whole state", |_| Ok(Command::State);
        ["graph"], "", Nothing, "draw the graph", |_| Ok(Command::Graph);
        ["trace", "bt"], "[N]", Free, "show the last steps and what each changed", |text| count(text, 10).map(Command::Trace);
        ["io"], "", Nothing, "show the inputs and outputs so far", |_| Ok(Command::Io);
        ["source"], "", Nothing, "show the definition of the current symbol", |_| Ok(Command::Source);
        ["outcomes"], "", Nothing, "show what each pending choice can still lead to", |_| Ok(Command::Outcomes);
        ["find"], "EXPR", Expression, "follow the shortest way to a state where it holds", |text| Ok(Command::Find(text.into()));
    }
    "The session" {
        ["mark"], "NAME", Free, "name this step, for `goto`", mark;
        ["note"], "TEXT", Free, "attach a remark to this step", |text| Ok(Command::Note(text.into()));
        ["reload"], "", Nothing, "read the source again and keep the decisions", |_| Ok(Command::Reload);
        ["save"], "[FILE]", File, "write the session to a file", save;
        ["help"], "[COMMAND]", Command, "list the commands, or explain one", |text| Ok(Command::Help(some(text)));
        ["quit", "q"], "", Nothing, "leave", |_| Ok(Command::Quit);
    }
}

fn some(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.into())
}

/// Far more steps than any run can make, and far from overflow.
const FURTHEST: Step = 1 << 60;

fn number(text: &str) -> Option<Step> {
    let digits = text.replace('_', "");
    let is_number = text.starts_with(|c: char| c.is_ascii_digit()) && digits.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| digits.parse().unwrap_or(FURTHEST).min(FURTHEST))
}

fn count(text: &str, default: Step) -> Result<Step, String> {
    let count = if text.is_empty() { Some(default) } else { number(text).filter(|&count| count > 0) };
    count.ok_or_else(|| format!("`{}` is not a whole number from 1", shorten(text, 40)))
}

fn on_or_off(text: &str) -> Result<Command, String> {
    matches!(text, "on" | "off")
        .then(|| Command::Auto(text == "on"))
        .ok_or_else(|| "say `auto on` or `auto off`".into())
}

fn goto(text: &str) -> Result<Command, String> {
    Ok(number(text).map_or_else(|| Command::GotoMark(text.into()), Command::Goto))
}

fn mark(text: &str) -> Result<Command, String> {
    number(text).map_or_else(
        || Ok(Command::Mark(text.into())),
        |_| Err("a mark cannot be a number, as `goto` would read it as a step".into()),
    )
}

fn save(text: &str) -> Result<Command, String> {
    let unquoted =
        ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text);
    let in_home = unquoted.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    Ok(Command::Save(in_home.or(some(unquoted).map(PathBuf::from))))
}

fn breakpoint(text: &str) -> Result<Command, String> {
    fn after_if(text: &str) -> Option<&str> {
        text.strip_prefix("if").filter(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || "_@".contains(c)))
    }
    let (place, rest) = if after_if(text).is_some() { ("", text) } else { split(text) };
    match after_if(rest).map(str::trim) {
        Some("") => Err("`if` needs a condition after it".into()),
        None if !rest.is_empty() => Err("a condition needs `if` before it, as in `break WHERE if EXPR`".into()),
        condition => Ok(Command::Break { place: some(place), condition: condition.map(String::from) }),
    }
}

/// The first word and the rest.
pub fn split(line: &str) -> (&str, &str) {
    let (word, rest) =
        line.split_at(line.find(|c: char| c.is_whitespace() || "([\"".contains(c)).unwrap_or(line.len()));
    (word, rest.trim())
}

impl Verb {
    pub fn all() -> impl Iterator<Item = &'static Verb> {
        GROUPS.iter().flat_map(|group| group.1)
    }

    pub fn named(name: &str) -> Result<&'static Verb, String> {
        Verb::all().find(|verb| verb.names.contains(&name)).ok_or_else(|| {
            let names = || Verb::all().map(|verb| verb.names[0]);
            let near =
                names().find(|known| name.len() > 2 && known.starts_with(name)).or_else(|| nearest(name, names()));
            let hint = near.map_or("`help` lists them".into(), |near| format!("did you mean `{near}`?"));
            format!("there is no command `{}`; {hint}", shorten(name, 40))
        })
    }

    pub fn form(&self) -> String {
        format!("{} {}", self.names[0], self.usage).trim_end().into()
    }

    pub fn parse(&self, argument: &str) -> Result<Command, String> {
        match (self.usage, argument) {
            ("", "") => {}
            ("", _) => return Err(format!("`{}` takes nothing after it", self.names[0])),
            (usage, "") if !usage.starts_with('[') => return Err(format!("say `{}`", self.form())),
            _ => {}
        }
        (self.parse)(argument)
    }
}

impl Command {
    /// Whether an empty line repeats it.
    pub fn is_motion(&self) -> bool {
        use Command::*;
        matches!(self, Step(_) | Next(_) | Continue | Random(_) | Back(_) | ReverseContinue)
    }
}
