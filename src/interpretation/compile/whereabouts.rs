//! What asks where a run is.

use std::sync::Arc;

use super::{Code, Compiler};
use crate::interpretation::machine::{Machine, Stop};
use crate::interpretation::tree::{NamedPlace, NamedProcess, ProcessId, Whereabouts};
use crate::syntax::Span;
use crate::value::Value;

/// Whether a process, or else the run, is at a place or in a call made there.
fn is_within(place: &NamedPlace, process: Option<ProcessId>, m: &mut Machine) -> Result<bool, Stop> {
    let vertex = process.map_or(m.position.vertex, |process| m.processes.vertex(process));
    let calls = process.map_or(&m.calls, |process| m.calls_of(process));
    let found = place.contains(vertex) || calls.frames().any(|frame| place.contains(m.layout.calls[frame.call].vertex));
    m.charge(calls.depth())?;
    Ok(found)
}

fn is_anyone_within(place: &NamedPlace, m: &mut Machine) -> Result<bool, Stop> {
    for process in m.processes.ids() {
        if is_within(place, Some(process), m)? {
            return Ok(true);
        }
    }
    is_within(place, None, m)
}

fn holds_at(place: &NamedPlace, claim: &Code<bool>, m: &mut Machine) -> Result<bool, Stop> {
    let mut is_anyone_there = false;
    for process in m.processes.ids() {
        if place.contains(m.processes.vertex(process)) {
            is_anyone_there = true;
            if !m.as_process(process, claim)? {
                return Ok(false);
            }
        }
    }
    if is_anyone_there || !place.contains(m.position.vertex) { Ok(true) } else { claim(m) }
}

impl Compiler<'_> {
    pub(super) fn whereabouts(&self, asked: &Whereabouts, span: Span) -> Code<Value> {
        match asked {
            Whereabouts::Ended => Box::new(|m| Ok(m.position.is_end.into())),
            Whereabouts::At { process: None, place } => {
                let place = Arc::clone(place);
                Box::new(move |m| is_anyone_within(&place, m).map(Value::from))
            }
            Whereabouts::At { process: Some(process), place } => {
                let (process, place) = (self.process(process, span), Arc::clone(place));
                Box::new(move |m| is_within(&place, Some(process(m)?), m).map(Value::from))
            }
            Whereabouts::HoldsAt { claim, place } => {
                let (claim, place) = (self.claim(claim), Arc::clone(place));
                Box::new(move |m| holds_at(&place, &claim, m).map(Value::from))
            }
            Whereabouts::Local { process, name, variables } => {
                let (process, name, variables) = (self.process(process, span), name.clone(), variables.clone());
                Box::new(move |m| {
                    let process = process(m)?;
                    m.charge(m.calls_of(process).depth())?;
                    m.own_variable(process, &variables).ok_or_else(|| {
                        let why = if m.has_ended(process) { "has ended" } else { "stands where it is not in scope" };
                        m.fault(span, format!("`{name}` has no value, as `{}` {why}", m.layout.members[process].name))
                    })
                })
            }
        }
    }

    fn process(&self, named: &NamedProcess, span: Span) -> Code<ProcessId> {
        let family = named.family.clone();
        let known = named.key.map_or(Some(family.first), |key| family.member(self.tree[key].as_constant()?));
        match (known, named.key) {
            (Some(process), _) => Box::new(move |_| Ok(process)),
            (None, key) => {
                let key = self.value(key.expect("a process without a key is known"));
                Box::new(move |m| {
                    let key = key(m)?;
                    family
                        .member(&key)
                        .ok_or_else(|| m.fault(span, format!("there is no process `{}`", family.name_of(&key))))
                })
            }
        }
    }
}
