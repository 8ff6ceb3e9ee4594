//! The steps of processes. The first pick of each is the process that moves, and the rest is a step of its statement.

use super::ways::{Tried, Way};
use super::{Control, Interrupted};
use crate::algorithm::{Algorithm, Schedule, VertexId};
use crate::interpretation::{Attempt, Candidates, Exit, Fork, Machine, Pick, ProcessId, SymbolId};
use crate::value::Value;

pub(super) fn vertex_id(vertex: SymbolId) -> VertexId {
    vertex.index() as VertexId
}

impl Control {
    /// Where a process stands, as if it were the only one.
    #[inline]
    pub fn of_process(process: ProcessId, machine: &Machine) -> Control {
        Control { vertex: vertex_id(machine.processes().vertex(process)) }
    }

    /// That of a state in which `process` is the running one: its vertex, or `fin` if all have ended.
    #[inline]
    pub fn when_running(process: Option<ProcessId>, machine: &Machine) -> Control {
        let goes_on = |process| !machine.has_ended(process);
        match process.filter(|&process| goes_on(process) || machine.processes().ids().any(goes_on)) {
            Some(process) => Control::of_process(process, machine),
            None => Control { vertex: Schedule::FIN },
        }
    }
}

/// `try_picks` for a state in which some process has not ended.
#[inline(never)]
pub fn try_scheduled(algorithm: &Algorithm, machine: &mut Machine, picks: &[Pick]) -> Result<Tried, Interrupted> {
    if let Some((process, picks)) = picks.split_first() {
        return try_turn(algorithm, process.value.to_usize().into(), machine, picks);
    }
    machine.begin();
    let site = algorithm.schedule.as_ref().expect("the vertex is of a process").site.clone();
    let candidates = Candidates::Range { low: Value::Int(0), count: algorithm.processes().len().into() };
    Ok(Tried::Fork(Box::new(Fork { site, candidates, is_decisive: false })))
}

/// Makes the step of one process, as far as the picks of its statement take it.
#[inline]
pub fn try_turn(
    algorithm: &Algorithm,
    process: ProcessId,
    machine: &mut Machine,
    picks: &[Pick],
) -> Result<Tried, Interrupted> {
    if machine.has_ended(process) {
        machine.begin();
        return Ok(Tried::Blocked);
    }
    let Control { vertex } = Control::of_process(process, machine);
    machine.begin_turn(process);
    let (next, answer) = match machine.attempt(&algorithm.symbol(vertex).body, picks) {
        Attempt::Exit(Exit::Done) => (algorithm.graph[vertex].successors[0], None),
        Attempt::Exit(Exit::Answer(answer)) => (algorithm.graph[vertex].successor_for(answer), Some(answer)),
        Attempt::Exit(Exit::Arrives { vertex, answer }) => (vertex_id(vertex), answer),
        Attempt::Exit(Exit::Output(_) | Exit::Asks { .. } | Exit::Ends(_)) => unreachable!("a process gives no output"),
        Attempt::Fault(fault) => return Ok(Tried::Way(Way::Fault(fault))),
        Attempt::Blocked => return Ok(Tried::Blocked),
        Attempt::Fork(fork) => return Ok(Tried::Fork(fork)),
        Attempt::Interrupted => return Err(Interrupted),
    };
    machine.end_turn((next as usize).into(), answer);
    // No computational step conceals the test of a process, as others may move before and after it.
    Ok(Tried::Way(Way::To { vertex: Control::when_running(Some(process), machine).vertex, answer: None }))
}
