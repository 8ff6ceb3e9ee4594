//! The client's breakpoints. It sends each group whole, and those that stay the same keep their place in the debugger.

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::client::{Client, Conventions, Error, Request};
use super::document::SourceName;
use super::launch::{Debuggee, Start};
use super::stack::frame_of;
use crate::debugger::{Command, Event};
use crate::words::ReplyText;

/// What one request replaces.
#[derive(Clone, PartialEq)]
enum Family {
    Lines(SourceName),
    Places,
    Data,
}

#[derive(Clone, PartialEq)]
enum Target {
    /// Counted from 1.
    Line(usize),
    Place(String),
    /// A `dataId`.
    Data(String),
}

#[derive(Clone, PartialEq)]
struct Wish {
    target: Target,
    condition: Option<String>,
}

impl Wish {
    fn new(target: Target, condition: Option<String>) -> Wish {
        Wish { target, condition: condition.filter(|text| !text.trim().is_empty()) }
    }
}

pub struct Group {
    family: Family,
    wishes: Vec<Wish>,
}

#[derive(Deserialize)]
struct Listed<T> {
    breakpoints: Vec<T>,
}

impl Group {
    pub fn read_lines(request: &Request, conventions: &Conventions) -> Result<Group, Error> {
        #[derive(Deserialize)]
        struct Arguments {
            source: SourceName,
            breakpoints: Option<Vec<OnLine>>,
            #[serde(default)]
            lines: Vec<usize>,
        }
        #[derive(Deserialize)]
        struct OnLine {
            line: usize,
            condition: Option<String>,
        }
        let Arguments { source, breakpoints, lines } = request.arguments()?;
        let plain = || lines.into_iter().map(|line| OnLine { line, condition: None }).collect();
        let wish = |OnLine { line, condition }| Wish::new(Target::Line(conventions.read_line(line)), condition);
        Ok(Group {
            family: Family::Lines(source),
            wishes: breakpoints.unwrap_or_else(plain).into_iter().map(wish).collect(),
        })
    }

    pub fn read_places(request: &Request) -> Result<Group, Error> {
        #[derive(Deserialize)]
        struct OnPlace {
            name: String,
            condition: Option<String>,
        }
        let Listed { breakpoints } = request.arguments()?;
        let wish = |OnPlace { name, condition }| Wish::new(Target::Place(name), condition);
        Ok(Group { family: Family::Places, wishes: breakpoints.into_iter().map(wish).collect() })
    }

    pub fn read_data(request: &Request) -> Result<Group, Error> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct OnData {
            data_id: String,
            condition: Option<String>,
        }
        let Listed { breakpoints } = request.arguments()?;
        let wish = |OnData { data_id, condition }| Wish::new(Target::Data(data_id), condition);
        Ok(Group { family: Family::Data, wishes: breakpoints.into_iter().map(wish).collect() })
    }
}

/// An expression, after the `id` of a frame if it needs the locals of one. No expression starts with `#`.
pub fn data_id(expression: &str, frame_id: Option<i64>) -> String {
    frame_id.map_or(expression.into(), |id| format!("#{id} {expression}"))
}

fn read_data_id(id: &str) -> (&str, Option<i64>) {
    let framed = id.strip_prefix('#').and_then(|rest| rest.split_once(' '));
    framed.map_or((id, None), |(frame_id, expression)| (expression, frame_id.parse().ok()))
}

#[derive(Clone, PartialEq)]
enum Outcome {
    Pending,
    /// `number` is the debugger's.
    Set {
        number: usize,
        location: Option<Location>,
    },
    Failed(String),
}

#[derive(Clone, PartialEq)]
struct Location {
    /// As the protocol has it.
    source: Json,
    line: usize,
}

struct Entry {
    id: usize,
    family: Family,
    wish: Wish,
    outcome: Outcome,
}

#[derive(Default)]
pub struct Breakpoints {
    entries: Vec<Entry>,
    last_id: usize,
}

impl Breakpoints {
    /// Returns the protocol's `Breakpoint` for each wish.
    pub fn replace(&mut self, group: Group, mut debuggee: Option<&mut Debuggee>, client: &mut Client) -> Vec<Json> {
        let Group { family, wishes } = group;
        let mut old: Vec<Entry> = self.entries.extract_if(.., |entry| entry.family.is_same(&family)).collect();
        let mut on_trial = match (&debuggee, &family) {
            (None, Family::Lines(source)) => source.file().and_then(|path| Debuggee::on_trial(&path)),
            _ => None,
        };
        let mut described = vec![];
        for wish in wishes {
            let is_kept = |entry: &Entry| entry.wish == wish && matches!(entry.outcome, Outcome::Set { .. });
            let entry = old.iter().position(is_kept).map(|index| old.swap_remove(index)).unwrap_or_else(|| {
                self.last_id += 1;
                let host = debuggee.as_deref_mut().or(on_trial.as_mut());
                let outcome = host.map_or(Outcome::Pending, |host| arm(&family, &wish, host, client));
                Entry { id: self.last_id, family: family.clone(), wish, outcome }
            });
            described.push(entry.describe(&client.conventions));
            self.entries.push(entry);
        }
        for entry in old {
            if let (Outcome::Set { number, .. }, Some(debuggee)) = (entry.outcome, debuggee.as_deref_mut()) {
                // It is refused only if the console has deleted it already.
                let _ = execute(Command::Delete(number), debuggee, client);
            }
        }
        described
    }

    /// Sets those that came before `launch`, and tells of each that turns out otherwise than the client was told.
    pub fn arm_all(&mut self, debuggee: &mut Debuggee, client: &mut Client) {
        for entry in &mut self.entries {
            let told = entry.describe(&client.conventions);
            entry.outcome = arm(&entry.family, &entry.wish, debuggee, client);
            let breakpoint = entry.describe(&client.conventions);
            if breakpoint != told {
                client.event("breakpoint", json!({ "reason": "changed", "breakpoint": breakpoint }));
            }
        }
    }

    /// The `id` of the debugger's breakpoint with this number, and the reason that the protocol has for a hit of it.
    pub fn identify(&self, wanted: usize) -> Option<(usize, &'static str)> {
        let entry = self
            .entries
            .iter()
            .find(|entry| matches!(entry.outcome, Outcome::Set { number, .. } if number == wanted))?;
        let reason = match entry.family {
            Family::Lines(_) => "breakpoint",
            Family::Places => "function breakpoint",
            Family::Data => "data breakpoint",
        };
        Some((entry.id, reason))
    }
}

impl Family {
    fn is_same(&self, other: &Family) -> bool {
        match (self, other) {
            (Family::Lines(own), Family::Lines(other)) => own.file() == other.file(),
            _ => self == other,
        }
    }
}

impl Entry {
    fn describe(&self, conventions: &Conventions) -> Json {
        let id = self.id;
        match &self.outcome {
            Outcome::Pending => json!({ "id": id, "verified": false, "reason": "pending" }),
            Outcome::Failed(message) => json!({ "id": id, "verified": false, "reason": "failed", "message": message }),
            Outcome::Set { location: None, .. } => json!({ "id": id, "verified": true }),
            Outcome::Set { location: Some(Location { source, line }), .. } => {
                json!({ "id": id, "verified": true, "source": source, "line": conventions.line(*line) })
            }
        }
    }
}

fn arm(family: &Family, wish: &Wish, debuggee: &mut Debuggee, client: &mut Client) -> Outcome {
    try_to_arm(family, wish, debuggee, client).unwrap_or_else(Outcome::Failed)
}

fn try_to_arm(family: &Family, wish: &Wish, debuggee: &mut Debuggee, client: &mut Client) -> Result<Outcome, String> {
    if debuggee.start == Start::WithoutDebugging {
        return Err("the run was launched without debugging".into());
    } else if matches!(family, Family::Lines(source) if !debuggee.document.is_named(source)) {
        return Err("this is not the text that is being debugged".into());
    }
    let condition = wish.condition.clone();
    let selection = debuggee.debugger.selection();
    let (command, location) = match &wish.target {
        Target::Line(line) => {
            let site = debuggee.document.site(*line).ok_or("no step starts on this line, or after it")?;
            let location = Location { source: debuggee.document.describe(&client.conventions), line: site.line };
            (Command::Break { place: Some(site.place), condition }, Some(location))
        }
        Target::Place(name) => (Command::Break { place: Some(name.clone()), condition }, None),
        Target::Data(_) if condition.is_some() => {
            return Err("a data breakpoint takes no condition; type `break if EXPR` in the console".into());
        }
        Target::Data(id) => {
            let (expression, frame_id) = read_data_id(id);
            let frame = frame_id.and_then(|id| frame_of(id, &debuggee.debugger).ok());
            debuggee.debugger.select(frame.unwrap_or_default());
            (Command::Watch(expression.into()), None)
        }
    };
    let events = execute(command, debuggee, client);
    debuggee.debugger.select(selection);
    match events?.first() {
        Some(Event::BreakpointSet(set)) => Ok(Outcome::Set { number: set.number, location }),
        _ => unreachable!("a breakpoint is set or refused"),
    }
}

/// Gives the events of the reply, or its refusal.
fn execute(command: Command, debuggee: &mut Debuggee, client: &mut Client) -> Result<Vec<Event>, String> {
    let debugger = &mut debuggee.debugger;
    let mut reply = debugger.execute(command);
    let events = std::mem::take(&mut reply.events);
    let ReplyText { refusal, notices, .. } = ReplyText::of(reply, debugger, 0);
    client.say(notices);
    refusal.map_or(Ok(events), Err)
}
