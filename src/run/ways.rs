//! The ways through one step. Each is found by making the step again with one more pick, so a symbol is never
//! suspended, and a step with no pick is made once.

use std::collections::HashSet;

use super::turn::try_scheduled;
use super::{Control, Interrupted, Stage, State};
use crate::algorithm::{Algorithm, VertexId};
use crate::interpretation::{Attempt, Candidates, Exit, Fork, Machine, Pick, Role};
use crate::syntax::Diagnostic;
use crate::value::{Value, integer};

/// Where a way through a step leads. The data there is in the machine.
pub enum Way {
    /// To any successor of the vertex.
    Successors,
    /// With an answer, the step is a test.
    To {
        vertex: VertexId,
        answer: Option<bool>,
    },
    Asks {
        output: Value,
        inp: VertexId,
    },
    Ends {
        output: Value,
    },
    Fault(Box<Diagnostic>),
}

pub enum Tried {
    Way(Way),
    Blocked,
    Fork(Box<Fork>),
}

/// Makes the step from a state that has one, as far as these picks take it. Only a `Way` leaves the data changed.
#[inline(always)]
pub fn try_picks(
    algorithm: &Algorithm,
    state: &State,
    machine: &mut Machine,
    picks: &[Pick],
) -> Result<Tried, Interrupted> {
    let vertex = &algorithm.graph[state.control.vertex];
    if vertex.is_scheduled {
        return try_scheduled(algorithm, machine, picks);
    }
    machine.begin();
    match &state.stage {
        Stage::Interaction { input, .. } if algorithm.interpretation.outputs_text => {
            take_typed(algorithm, state, input, machine)
        }
        Stage::Initial { input } | Stage::Interaction { input, .. } => machine.give(input.share()),
        Stage::Internal => {}
        Stage::Start | Stage::Final { .. } => unreachable!("no symbol is applied there"),
    }
    let exit = match machine.attempt(&algorithm.symbol(state.control.vertex).body, picks) {
        Attempt::Exit(exit) => exit,
        Attempt::Fault(fault) => return Ok(Tried::Way(Way::Fault(fault))),
        Attempt::Blocked => return Ok(Tried::Blocked),
        Attempt::Fork(fork) => return Ok(Tried::Fork(fork)),
        Attempt::Interrupted => return Err(Interrupted),
    };
    let or_text = |output| {
        if algorithm.interpretation.outputs_text { Value::string(&machine.printed().pending()) } else { output }
    };
    Ok(Tried::Way(match exit {
        Exit::Done if algorithm.schedule.is_some() => {
            Way::To { vertex: Control::when_running(machine.processes().running(), machine).vertex, answer: None }
        }
        Exit::Done => Way::Successors,
        Exit::Answer(answer) => Way::To { vertex: vertex.successor_for(answer), answer: Some(answer) },
        Exit::Output(output) if vertex.role == Role::Outp => {
            Way::Asks { output: or_text(output), inp: vertex.successors[0] }
        }
        Exit::Output(output) | Exit::Ends(output) => Way::Ends { output: or_text(output) },
        Exit::Arrives { vertex, answer } => Way::To { vertex: vertex.index() as VertexId, answer },
        Exit::Asks { output, inp } => Way::Asks { output: or_text(output), inp: inp.index() as VertexId },
    }))
}

/// Takes an input where outputs are text: it is echoed, and the next output starts after it.
#[inline(never)]
fn take_typed(algorithm: &Algorithm, state: &State, input: &Value, machine: &mut Machine) {
    let interpretation = &algorithm.interpretation;
    match &algorithm.graph[state.control.vertex].reads {
        Some(ty) => {
            machine.echo(input.characters());
            machine.give(interpretation.read_line(ty, input).expect("the step before has refused any other line"));
        }
        None => {
            machine.echo(input.show(&interpretation.input).chars());
            machine.give(input.share());
        }
    }
}

/// Goes through the ways that start with some picks, in the order in which a user sees them.
pub struct Ways {
    /// `None` while there is no pick, which is how most steps stay.
    path: Option<Box<Path>>,
    has_begun: bool,
}

#[derive(Default)]
struct Path {
    picks: Vec<Pick>,
    forks: Vec<OpenFork>,
}

struct OpenFork {
    fork: Box<Fork>,
    /// How many picks come before its own.
    depth: usize,
    position: Value,
    seen: HashSet<Value>,
}

impl OpenFork {
    fn next_pick(&mut self) -> Option<Pick> {
        loop {
            let value = self.fork.candidates.get(&self.position)?;
            self.position = integer::offset(&self.position, 1);
            if matches!(self.fork.candidates, Candidates::Range { .. }) || self.seen.insert(value.clone()) {
                return Some(Pick { site: self.fork.site.clone(), value });
            }
        }
    }
}

impl Ways {
    #[inline(always)]
    pub fn starting_with(picks: &[Pick]) -> Ways {
        let path = (!picks.is_empty()).then(|| Box::new(Path { picks: picks.to_vec(), forks: vec![] }));
        Ways { path, has_begun: false }
    }

    /// Those of the way that was found last.
    #[inline(always)]
    pub fn picks(&self) -> &[Pick] {
        self.path.as_ref().map_or(&[], |path| &path.picks)
    }

    /// The data must be as it was when the first was asked for.
    #[inline(always)]
    pub fn next(
        &mut self,
        mut try_picks: impl FnMut(&[Pick]) -> Result<Tried, Interrupted>,
    ) -> Result<Option<Way>, Interrupted> {
        while !std::mem::replace(&mut self.has_begun, true) || self.path.as_mut().is_some_and(|path| path.advance()) {
            match try_picks(self.picks())? {
                Tried::Way(way) => return Ok(Some(way)),
                Tried::Blocked => {}
                Tried::Fork(fork) => self.open(fork),
            }
        }
        Ok(None)
    }

    #[inline(never)]
    fn open(&mut self, fork: Box<Fork>) {
        let path = self.path.get_or_insert_default();
        path.forks.push(OpenFork { fork, depth: path.picks.len(), position: Value::Int(0), seen: HashSet::new() });
    }
}

impl Path {
    /// Returns whether any picks are left to try.
    #[inline(never)]
    fn advance(&mut self) -> bool {
        while let Some(innermost) = self.forks.last_mut() {
            self.picks.truncate(innermost.depth);
            if let Some(pick) = innermost.next_pick() {
                self.picks.push(pick);
                return true;
            }
            self.forks.pop();
        }
        false
    }
}
