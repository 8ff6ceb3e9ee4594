//! Breakpoints, watchpoints and their hits.

use super::lines::{Lines, width};
use super::step::phrases;
use super::{Tone, stack};
use crate::algorithm::Algorithm;
use crate::debugger::{Breakpoint, BreakpointKind, Hit, Sighting};
use crate::value::{Change, ChangeKind, Part, contrast};

const CHANGES_IN_HIT: usize = 8;

/// What follows `break` or `watch`, as in `one if n > 3`.
fn argument(breakpoint: &Breakpoint) -> String {
    match &breakpoint.kind {
        BreakpointKind::Watch { expression, .. } => expression.clone(),
        BreakpointKind::Break { place: Some(place), condition: Some(condition) } => format!("{place} if {condition}"),
        BreakpointKind::Break { place: Some(place), condition: None } => place.clone(),
        BreakpointKind::Break { place: None, condition: Some(condition) } => format!("if {condition}"),
        BreakpointKind::Break { place: None, condition: None } => String::new(),
    }
}

/// The command that sets it, as in `break one if n > 3`.
pub fn command(breakpoint: &Breakpoint) -> String {
    match &breakpoint.kind {
        BreakpointKind::Break { place: None, condition: None } => "break".into(),
        BreakpointKind::Break { .. } => format!("break {}", argument(breakpoint)),
        BreakpointKind::Watch { .. } => format!("watch {}", argument(breakpoint)),
    }
}

/// As in `breakpoint 2: one if n > 3`.
pub fn title(breakpoint: &Breakpoint) -> String {
    let kind = match breakpoint.kind {
        BreakpointKind::Break { .. } => "breakpoint",
        BreakpointKind::Watch { .. } => "watch",
    };
    format!("{kind} {}: {}", breakpoint.number, argument(breakpoint))
}

/// As in ` (in sort, 2 calls deep)`, for a watch on the locals of one call.
pub fn scope(breakpoint: &Breakpoint) -> String {
    match &breakpoint.kind {
        BreakpointKind::Watch { call: Some(call), .. } => {
            format!(" ({})", stack::in_call(&call.procedure, call.depth, call.process.as_deref()))
        }
        BreakpointKind::Watch { call: None, .. } | BreakpointKind::Break { .. } => String::new(),
    }
}

pub fn hit(hit: &Hit, algorithm: &Algorithm) -> String {
    let text = sighting(title(&hit.breakpoint), &hit.seen);
    match (hit.process.map(|process| algorithm.process_name(process)), &hit.breakpoint.kind) {
        (None, _) => text,
        (Some(name), BreakpointKind::Break { .. }) => format!("{name} hits {text}"),
        (Some(name), BreakpointKind::Watch { .. }) => format!("{text}, by a step of {name}"),
    }
}

/// As in `watch 1: n went 3 → 4`, or for a long value `watch 1: grid[0] changed: [70] 0 → 5`.
pub fn sighting(title: String, seen: &Sighting) -> String {
    let seen = match seen {
        Sighting::Unspecified => return title,
        Sighting::Began(first) => {
            return format!("{title} starts as {}", first.value.brief(&first.ty, width::IN_CHANGE));
        }
        Sighting::CallEnded => return format!("{title} is out of scope, as its call has returned"),
        Sighting::Change(change) => change,
    };
    let Some(old) = &seen.old else {
        return format!("{title} went a fault → {}", seen.new.brief(&seen.ty, width::IN_CHANGE));
    };
    let mut changes = vec![];
    if !old.fits(&seen.ty, width::IN_CHANGE) || !seen.new.fits(&seen.ty, width::IN_CHANGE) {
        Part::whole(0).differences(old, &seen.new, &seen.ty, &mut changes);
    }
    match &changes[..] {
        [] => {}
        [Change { part, kind: ChangeKind::Replaced { .. } }] if part.path.is_empty() => {}
        _ => {
            let describe = |change: &Change, among: &[Change]| {
                change.describe("", &seen.ty, width::IN_CHANGE, among).trim_start().into()
            };
            return format!("{title} changed: {}", phrases(&changes, CHANGES_IN_HIT, describe).join(", "));
        }
    }
    format!("{title} went {}", contrast(old, &seen.new, &seen.ty, width::IN_CHANGE).join(" → "))
}

pub fn list(lines: &mut Lines, breakpoints: &[Breakpoint]) {
    if breakpoints.is_empty() {
        lines.say(Tone::Faint, "no breakpoints or watches");
    }
    for breakpoint in breakpoints {
        lines.say(Tone::Plain, format!("{}  {}{}", breakpoint.number, command(breakpoint), scope(breakpoint)));
    }
}
