//! The client's breakpoints. It sends each group whole, and those that stay the same keep their place in the debugger.

use serde_json::{Value as Json, json};

use super::client::{Client, Conventions};
use super::filter::Filter;
use super::launch::{Debuggee, Start};
use super::stack::frame_of;
use super::wishes::{Family, Group, Target, Wish, read_data_id};
use crate::debugger::{BreakpointKind, Command, Event};
use crate::words::ReplyText;

enum Outcome {
    Pending,
    Set(Set),
    Failed(String),
}

struct Set {
    /// The debugger's.
    number: usize,
    location: Option<Location>,
    filter: Option<Filter>,
}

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
        let mut on_trial = None;
        match (&mut debuggee, &family) {
            (None, Family::Lines(source)) => on_trial = source.file().and_then(|path| Debuggee::on_trial(&path)),
            (Some(debuggee), Family::Lines(_)) => debuggee.document.look_for_edits(),
            (_, Family::Places | Family::Data) => {}
        }
        let mut described = vec![];
        for wish in wishes {
            let is_edited = |line| debuggee.as_ref().is_some_and(|debuggee| debuggee.document.is_edited(line));
            let may_keep = !matches!(wish.target, Target::Line(line) if is_edited(line));
            let is_kept = |entry: &Entry| may_keep && entry.wish == wish && entry.set().is_some();
            let entry = old.iter().position(is_kept).map(|index| old.swap_remove(index)).unwrap_or_else(|| {
                self.last_id += 1;
                let host = debuggee.as_deref_mut().or(on_trial.as_mut());
                let outcome = host.map_or(Outcome::Pending, |host| arm(&family, &wish, host, client));
                Entry { id: self.last_id, family: family.clone(), wish, outcome }
            });
            described.push(entry.describe(&client.conventions));
            self.entries.push(entry);
        }
        if let Some(debuggee) = debuggee {
            old.iter().filter_map(Entry::set).for_each(|set| set.delete(debuggee, client));
        }
        described
    }

    /// Sets those that came before `launch`.
    pub fn arm_all(&mut self, debuggee: &mut Debuggee, client: &mut Client) {
        self.update(client, |entry, client| entry.outcome = arm(&entry.family, &entry.wish, debuggee, client));
    }

    /// After a reload, those that the debugger has carried over go with their lines, and the others are tried again.
    pub fn follow_reload(&mut self, debuggee: &mut Debuggee, client: &mut Client) {
        self.update(client, |Entry { family, wish, outcome, .. }, client| match outcome {
            Outcome::Set(set) if set.is_armed(debuggee) => {
                // The hits that it has counted are positions in the old run.
                set.filter = Filter::of(wish).unwrap_or_default();
                if let (Some(location), Some(line)) = (&mut set.location, line_of(set.number, debuggee)) {
                    *location = Location { source: debuggee.document.describe(&client.conventions), line };
                    wish.target = Target::Line(line);
                }
            }
            _ => *outcome = arm(family, wish, debuggee, client),
        });
    }

    /// Tells the client of each that is otherwise afterwards.
    fn update(&mut self, client: &mut Client, mut change: impl FnMut(&mut Entry, &mut Client)) {
        for entry in &mut self.entries {
            let told = entry.describe(&client.conventions);
            change(entry, client);
            let breakpoint = entry.describe(&client.conventions);
            if breakpoint != told {
                client.event("breakpoint", json!({ "reason": "changed", "breakpoint": breakpoint }));
            }
        }
    }

    /// Tells the client of those that the console has deleted.
    pub fn forget_deleted(&mut self, debuggee: &Debuggee, client: &mut Client) {
        for entry in self.entries.extract_if(.., |entry| entry.set().is_some_and(|set| !set.is_armed(debuggee))) {
            let breakpoint = json!({ "id": entry.id, "verified": false });
            client.event("breakpoint", json!({ "reason": "removed", "breakpoint": breakpoint }));
        }
    }

    /// A session keeps no filters, so it would stop at each hit of these.
    pub fn delete_filtered(&self, debuggee: &mut Debuggee, client: &mut Client) {
        let filtered = self.entries.iter().filter_map(Entry::set).filter(|set| set.filter.is_some());
        filtered.for_each(|set| set.delete(debuggee, client));
    }

    /// That of the debugger's breakpoint with this number.
    pub fn filter(&self, number: usize) -> Option<&Filter> {
        self.entries.iter().filter_map(Entry::set).find(|set| set.number == number)?.filter.as_ref()
    }

    pub fn filter_mut(&mut self, number: usize) -> Option<&mut Filter> {
        self.entries.iter_mut().find_map(|entry| match &mut entry.outcome {
            Outcome::Set(set) if set.number == number => set.filter.as_mut(),
            _ => None,
        })
    }

    /// The `id` of the debugger's breakpoint with this number, and the reason that the protocol has for a hit of it.
    pub fn identify(&self, number: usize) -> Option<(usize, &'static str)> {
        let entry = self.entries.iter().find(|entry| entry.set().is_some_and(|set| set.number == number))?;
        let reason = match entry.family {
            Family::Lines(_) => "breakpoint",
            Family::Places => "function breakpoint",
            Family::Data => "data breakpoint",
        };
        Some((entry.id, reason))
    }
}

impl Entry {
    fn set(&self) -> Option<&Set> {
        if let Outcome::Set(set) = &self.outcome { Some(set) } else { None }
    }

    fn describe(&self, conventions: &Conventions) -> Json {
        let id = self.id;
        match &self.outcome {
            Outcome::Pending => json!({ "id": id, "verified": false, "reason": "pending" }),
            Outcome::Failed(message) => json!({ "id": id, "verified": false, "reason": "failed", "message": message }),
            Outcome::Set(Set { location: None, .. }) => json!({ "id": id, "verified": true }),
            Outcome::Set(Set { location: Some(Location { source, line }), .. }) => {
                json!({ "id": id, "verified": true, "source": source, "line": conventions.line(*line) })
            }
        }
    }
}

impl Set {
    fn is_armed(&self, debuggee: &Debuggee) -> bool {
        debuggee.debugger.breakpoints().any(|each| each.number == self.number)
    }

    fn delete(&self, debuggee: &mut Debuggee, client: &mut Client) {
        // It is refused only if it is gone already.
        let _ = execute(Command::Delete(self.number), debuggee, client);
    }
}

/// Of the debugger's breakpoint with this number.
fn line_of(number: usize, debuggee: &Debuggee) -> Option<usize> {
    let site = debuggee.debugger.breakpoint_sites().into_iter().find(|site| site.number == number)?;
    Some(debuggee.document.line(site.vertex))
}

fn arm(family: &Family, wish: &Wish, debuggee: &mut Debuggee, client: &mut Client) -> Outcome {
    try_to_arm(family, wish, debuggee, client).map_or_else(Outcome::Failed, Outcome::Set)
}

fn try_to_arm(family: &Family, wish: &Wish, debuggee: &mut Debuggee, client: &mut Client) -> Result<Set, String> {
    if debuggee.start == Start::WithoutDebugging {
        return Err("the run was launched without debugging".into());
    } else if matches!(family, Family::Lines(source) if !debuggee.document.is_named(source)) {
        return Err("this is not the text that is being debugged".into());
    }
    let filter = Filter::of(wish)?;
    let (place, location) = match &wish.target {
        &Target::Line(line) if debuggee.document.is_edited(line) => {
            return Err("the file has changed here since it was read; type `reload` in the debug console".into());
        }
        &Target::Line(line) => {
            let site = debuggee.document.site(line).ok_or("no step starts on this line, or after it")?;
            (site.place, Some(Location { source: debuggee.document.describe(&client.conventions), line: site.line }))
        }
        Target::Place(name) => (name.clone(), None),
        Target::Data(id) => return Ok(Set { number: watch(id, debuggee, client)?, location: None, filter }),
    };
    let (place, condition) = (Some(place), wish.terms.condition.clone());
    let kind = BreakpointKind::Break { place: place.clone(), condition: condition.clone() };
    let inherited = if filter.is_none() { debuggee.take_inherited(&kind) } else { None };
    let number = inherited.map_or_else(|| add(Command::Break { place, condition }, debuggee, client), Ok)?;
    Ok(Set { number, location, filter })
}

fn watch(data_id: &str, debuggee: &mut Debuggee, client: &mut Client) -> Result<usize, String> {
    let (expression, frame_id) = read_data_id(data_id);
    let selection = debuggee.debugger.selection();
    let frame = frame_id.and_then(|id| frame_of(id, &debuggee.debugger).ok());
    debuggee.debugger.select(frame.unwrap_or_default());
    let number = add(Command::Watch(expression.into()), debuggee, client);
    debuggee.debugger.select(selection);
    number
}

/// Gives the number of the new breakpoint.
fn add(command: Command, debuggee: &mut Debuggee, client: &mut Client) -> Result<usize, String> {
    match execute(command, debuggee, client)?.first() {
        Some(Event::BreakpointSet(set)) => Ok(set.number),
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
