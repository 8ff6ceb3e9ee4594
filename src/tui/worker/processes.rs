//! Reading the `Roster`. Reasons to wait and locals are worked out only for the processes in sight.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use crate::algorithm::{Algorithm, VertexId};
use crate::debugger::Debugger;
use crate::interpretation::{Halt, ProcessId};
use crate::run::{Control, Progress, Readiness, SideEffects, Standing, Step, Stepper, Wait};
use crate::timeline::Cursor;
use crate::tui::roster::{Crowd, Detail, Idle, MOST_LANES, Roster, RosterWindow, Turn, Waiting};
use crate::value::escape_controls;
use crate::words::lanes;

/// Up to this many that cannot move are told one by one.
const TOLD_APART: usize = 12;
const MOST_IDLE_GROUPS: usize = 100;

const VALUE_WIDTH: usize = 24;

pub struct RosterReader {
    markers: Arc<[String]>,
    /// By the branch that first made the step, and the step.
    turns: HashMap<(usize, Step), Turn>,
}

impl RosterReader {
    pub fn new(algorithm: &Algorithm) -> RosterReader {
        RosterReader { markers: lanes::markers(algorithm).into(), turns: HashMap::new() }
    }

    /// All but the turns.
    pub fn roster(&self, stepper: &Stepper, window: &RosterWindow) -> Roster {
        if self.markers.is_empty() {
            return Roster::default();
        }
        let algorithm = &*stepper.algorithm;
        let begun = algorithm.processes().filter(|_| stepper.stage().has_data());
        let mut roster = Roster {
            markers: self.markers.clone(),
            readiness: stepper.readiness(),
            vertices: begun.map(|process| Control::of_process(process, &stepper.machine).current_vertex()).collect(),
            moved_last: stepper.last_step().and_then(|last| last.turn).map(|turn| turn.process),
            ..Roster::default()
        };
        if !stepper.stage().has_data() {
            return roster;
        }
        roster.crowds = crowds(algorithm.processes(), &roster);
        roster.idle = idle(&roster, algorithm);
        let in_sight = if roster.count() <= MOST_LANES { 0..MOST_LANES } else { window.clone() };
        let in_sight = in_sight.filter(|&index| index < roster.count()).map(ProcessId::from);
        let wanted: BTreeSet<ProcessId> = in_sight.chain(roster.idle.iter().map(|idle| idle.first)).collect();
        roster.details = details(&wanted, &roster, stepper);
        roster
    }

    /// Keeps the turn of a step if it is one. It leaves `scout` at the step.
    pub fn read_turn(&mut self, key: (usize, Step), debugger: &mut Debugger, scout: &mut Cursor) -> Result<(), Halt> {
        let (_, step) = key;
        debugger.send_scout(scout, step - 1)?;
        let before = Progress::of(&scout.stepper.machine);
        let readiness = if self.markers.len() <= MOST_LANES { scout.stepper.readiness() } else { vec![] };
        debugger.send_scout(scout, step)?;
        let stepper = &scout.stepper;
        if let Some(turn) = stepper.last_step().and_then(|last| last.turn) {
            let besides = SideEffects::since(before, &stepper.machine, &stepper.algorithm);
            let text = lanes::turn(stepper, &besides, VALUE_WIDTH);
            self.turns.insert(key, Turn { step, process: turn.process, text, readiness });
        }
        Ok(())
    }

    pub fn turn(&self, key: (usize, Step)) -> Option<Turn> {
        self.turns.get(&key).cloned()
    }

    pub fn forget_turns(&mut self) {
        self.turns.clear();
    }
}

fn crowds(processes: impl Iterator<Item = ProcessId>, roster: &Roster) -> Vec<Crowd> {
    let mut by_vertex: BTreeMap<VertexId, Vec<ProcessId>> = BTreeMap::new();
    for process in processes {
        by_vertex.entry(roster.vertices[process.index()]).or_default().push(process);
    }
    by_vertex.into_iter().map(|(vertex, processes)| Crowd { vertex, processes }).collect()
}

/// The blocked ones come first.
fn idle(roster: &Roster, algorithm: &Algorithm) -> Vec<Idle> {
    let blocked: Vec<ProcessId> = roster.that_are(Readiness::Blocked).collect();
    let mut groups: Vec<Vec<ProcessId>> = if blocked.len() <= TOLD_APART {
        blocked.into_iter().map(|process| vec![process]).collect()
    } else {
        crowds(blocked.into_iter(), roster).into_iter().take(MOST_IDLE_GROUPS).map(|crowd| crowd.processes).collect()
    };
    groups.push(roster.that_are(Readiness::Ended).collect());
    let idle = |group: &Vec<ProcessId>| {
        Some(Idle { first: *group.first()?, count: group.len(), names: lanes::names(group, algorithm) })
    };
    groups.iter().filter_map(idle).collect()
}

fn details(wanted: &BTreeSet<ProcessId>, roster: &Roster, stepper: &Stepper) -> Vec<Detail> {
    let algorithm = &*stepper.algorithm;
    let is_blocked = |process: &ProcessId| roster.readiness(*process) == Some(Readiness::Blocked);
    let blocked: Vec<ProcessId> = wanted.iter().copied().filter(is_blocked).collect();
    let mut standings = stepper.standings(blocked.into_iter()).into_iter();
    let waiting = |wait: &Wait| Waiting {
        condition: lanes::awaited(wait, algorithm),
        reason: wait.reason.as_deref().map(escape_controls),
    };
    let detail = |process: &ProcessId| Detail {
        process: *process,
        locals: lanes::locals(*process, stepper, VALUE_WIDTH),
        calls: lanes::calls(*process, stepper),
        waits: match is_blocked(process).then(|| standings.next()).flatten() {
            Some(Standing::Blocked(waits)) => waits.iter().map(waiting).collect(),
            Some(Standing::Ready | Standing::Ended) | None => vec![],
        },
    };
    wanted.iter().map(detail).collect()
}
