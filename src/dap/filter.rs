//! What the adapter adds to a breakpoint of the debugger: a count of hits, a message in place of a stop, and a
//! condition on a data breakpoint. The debugger stops at each hit, and the adapter lets it go on.

use std::ops::RangeInclusive;

use super::adapter::Session;
use super::stack::thread_of;
use super::stop::PRINT_WIDTH;
use super::wishes::{Target, Wish};
use crate::debugger::{Command, Event, Hit, Reply, Sighting};
use crate::timeline::{Position, Timeline};
use crate::value::Type;

pub struct Filter {
    /// Only of a data breakpoint, as the debugger tests the others.
    condition: Option<String>,
    count: Option<HitCount>,
    /// An f-string.
    message: Option<String>,
}

/// The hits are numbered along the run, so one that is made again has the same number.
struct HitCount {
    wanted: Wanted,
    hits: Vec<Position>,
}

enum Wanted {
    Within(RangeInclusive<usize>),
    MultiplesOf(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Heading {
    Forwards,
    Backwards,
}

impl Wanted {
    fn read(text: &str) -> Option<Wanted> {
        let (sign, digits) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
        let number: usize = digits.trim().parse().ok()?;
        Some(match sign.trim() {
            "" | "=" | "==" => Wanted::Within(number..=number),
            ">=" => Wanted::Within(number..=usize::MAX),
            ">" => Wanted::Within(number.checked_add(1)?..=usize::MAX),
            "<=" => Wanted::Within(0..=number),
            "<" => Wanted::Within(0..=number.checked_sub(1)?),
            "%" if number > 0 => Wanted::MultiplesOf(number),
            _ => return None,
        })
    }

    fn has(&self, number: usize) -> bool {
        match self {
            Wanted::Within(range) => range.contains(&number),
            Wanted::MultiplesOf(factor) => number.is_multiple_of(*factor),
        }
    }
}

impl HitCount {
    /// For a hit in the current state. Going back, one that was never met on the way forwards has no number.
    fn is_wanted(&mut self, heading: Heading, timeline: &Timeline) -> bool {
        let here = timeline.position();
        let leads_here = |hit: Position| hit.step <= here.step && timeline.tree().passes_through(here.branch, hit);
        while self.hits.pop_if(|hit| !leads_here(*hit)).is_some() {}
        if self.hits.last().is_none_or(|last| last.step < here.step) {
            if heading == Heading::Backwards {
                return false;
            }
            self.hits.push(here);
        }
        self.wanted.has(self.hits.len())
    }
}

/// The message of a logpoint has the holes of an f-string, and quotes and backslashes that mean themselves.
fn f_string(message: &str) -> String {
    let mut text = String::from("f\"");
    let mut depth = 0usize;
    let mut is_in_string = false;
    let mut chars = message.chars().peekable();
    while let Some(c) = chars.next() {
        text.push(c);
        match c {
            '\\' if is_in_string => text.extend(chars.next()),
            '"' if depth > 0 => is_in_string = !is_in_string,
            _ if is_in_string => {}
            '{' if depth == 0 && chars.peek() == Some(&'{') => text.extend(chars.next()),
            '{' => depth += 1,
            '}' => depth = depth.saturating_sub(1),
            '"' | '\\' if depth == 0 => text.insert(text.len() - 1, '\\'),
            _ => {}
        }
    }
    text.replace('\n', r"\n") + "\""
}

impl Filter {
    /// `None` if the debugger can do all that is wished.
    pub fn of(Wish { target, terms }: &Wish) -> Result<Option<Filter>, String> {
        let read_count = |text: &str| match Wanted::read(text) {
            Some(wanted) => Ok(HitCount { wanted, hits: vec![] }),
            None => Err(format!("`{text}` is no hit count; write one such as `3`, `>= 3`, `< 3` or `% 3`")),
        };
        let condition = terms.condition.clone().filter(|_| matches!(target, Target::Data(_)));
        let count = terms.hit_condition.as_deref().map(read_count).transpose()?;
        let message = terms.log_message.as_deref().map(f_string);
        let is_needed = condition.is_some() || count.is_some() || message.is_some();
        Ok(is_needed.then_some(Filter { condition, count, message }))
    }

    pub fn is_logpoint(&self) -> bool {
        self.message.is_some()
    }
}

pub fn has_hit(reply: &Reply) -> bool {
    reply.events.iter().any(|event| matches!(event, Event::Hit(_)))
}

impl Session<'_> {
    /// Takes out the hits that are not to stop the run, and sends the messages of logpoints.
    pub fn sift(&mut self, reply: &mut Reply, heading: Heading) {
        reply.events.retain(|event| if let Event::Hit(hit) = event { self.stops_at(hit, heading) } else { true });
    }

    fn stops_at(&mut self, hit: &Hit, heading: Heading) -> bool {
        let number = hit.breakpoint.number;
        let Some(filter) = self.breakpoints.filter(number).filter(|_| hit.seen != Sighting::CallEnded) else {
            return true;
        };
        let (condition, message) = (filter.condition.clone(), filter.message.clone());
        let innermost_frame = thread_of(hit.process.or(self.debuggee.debugger.selected_process()));
        match condition.map(|condition| self.holds(&condition, innermost_frame)) {
            None | Some(Ok(true)) => {}
            Some(Ok(false)) => return false,
            Some(Err(cause)) => {
                self.client.say([format!("the condition of watch {number} cannot be tested: {cause}")]);
                return true;
            }
        }
        let count = self.breakpoints.filter_mut(number).and_then(|filter| filter.count.as_mut());
        if count.is_some_and(|count| !count.is_wanted(heading, self.debuggee.debugger.timeline())) {
            return false;
        }
        let Some(message) = message else { return true };
        self.log(&message, innermost_frame);
        false
    }

    fn holds(&mut self, condition: &str, frame_id: i64) -> Result<bool, String> {
        let typed = self.value_of(condition, Some(frame_id)).map_err(|error| error.text)?;
        if typed.ty == Type::Bool { Ok(typed.value.is_true()) } else { Err(format!("it is {}, not Bool", typed.ty)) }
    }

    fn log(&mut self, message: &str, frame_id: i64) {
        // What the run has printed comes first.
        self.say(Reply::default());
        let line = match self.value_of(message, Some(frame_id)) {
            Ok(typed) => typed.value.characters().take(PRINT_WIDTH).collect(),
            Err(error) => format!("the message of a logpoint has no value: {}", error.text),
        };
        self.client.say([line]);
    }

    /// For a motion that cannot go on after a hit, and so passes each breakpoint that has a filter.
    pub fn execute_unfiltered(&mut self, command: Command) -> Reply {
        let is_filtered = |number| self.breakpoints.filter(number).is_some();
        self.debuggee.debugger.passing(is_filtered, |debugger| debugger.execute(command))
    }
}
