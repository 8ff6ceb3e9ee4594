//! Checks the invariants of an algorithm in one state after another.

use super::{Control, DataAfter, FastForward, Guard, Interrupted, Observer, StopWhen};
use crate::algorithm::{Algorithm, Invariant, Place};
use crate::interpretation::{Breach, Expression, Halt, Machine, ProcessId};

/// An invariant that a state breaks.
#[derive(Clone, Debug, PartialEq)]
pub struct Broken {
    /// Its index in the algorithm.
    pub invariant: usize,
    /// `None` if finding out was interrupted.
    pub breach: Option<Breach>,
    /// For an invariant at a place, the first process there that breaks it.
    pub process: Option<ProcessId>,
}

impl Broken {
    /// The machine holds the data that breaks it, and has been shown where the run is.
    pub fn explained(invariant: usize, algorithm: &Algorithm, machine: &mut Machine) -> Broken {
        let Invariant { place, claim, .. } = &algorithm.invariants[invariant];
        let explain = |machine: &mut Machine| algorithm.interpretation.explain(claim, machine);
        let process = place.as_ref().and_then(|place| first_to_break(place, claim, machine).ok()?);
        let breach = match process {
            Some(process) => machine.as_process(process, explain),
            None => explain(machine),
        };
        Broken { invariant, breach, process }
    }

    pub fn name<'a>(&self, algorithm: &'a Algorithm) -> &'a str {
        &algorithm.invariants[self.invariant].name
    }
}

/// A fault in a claim breaks it.
fn is_broken(claim: &Expression, machine: &mut Machine) -> Result<bool, Interrupted> {
    match machine.holds(claim) {
        Ok(holds) => Ok(!holds),
        Err(Halt::Fault(_)) => Ok(true),
        Err(Halt::Interrupted) => Err(Interrupted),
    }
}

/// Among the processes that are at a place.
fn first_to_break(place: &Place, claim: &Expression, machine: &mut Machine) -> Result<Option<ProcessId>, Interrupted> {
    for process in machine.processes().ids() {
        if Control::of_process(process, machine).is_at(place)
            && machine.as_process(process, |machine| is_broken(claim, machine))?
        {
            return Ok(Some(process));
        }
    }
    Ok(None)
}

/// As an observer, it stops where one is broken.
pub struct Invariants<'a> {
    algorithm: &'a Algorithm,
    /// The indexes of those that it checks.
    watched: Vec<usize>,
    /// The indexes of those that the last state checked breaks.
    pub broken: Vec<usize>,
}

impl Invariants<'_> {
    pub fn new(algorithm: &Algorithm) -> Invariants<'_> {
        Invariants { algorithm, watched: (0..algorithm.invariants.len()).collect(), broken: vec![] }
    }

    /// Finds those that the machine's data breaks at `control`. Returns whether there is cause to stop, which an
    /// interrupt is too.
    #[inline(always)]
    pub fn check(&mut self, machine: &mut Machine, control: &Control) -> bool {
        !self.watched.is_empty() && self.check_each(machine, control.clone())
    }

    #[inline(never)]
    fn check_each(&mut self, machine: &mut Machine, control: Control) -> bool {
        self.broken.clear();
        for &index in &self.watched {
            let Invariant { place, claim, .. } = &self.algorithm.invariants[index];
            if claim.asks_whereabouts {
                control.show_to(self.algorithm, machine);
            }
            let found = match place {
                Some(place) if self.algorithm.graph[control.vertex].is_scheduled => {
                    first_to_break(place, claim, machine).map(|process| process.is_some())
                }
                Some(place) if !control.is_at(place) => continue,
                Some(_) | None => is_broken(claim, machine),
            };
            match found {
                Ok(false) => {}
                Ok(true) => self.broken.push(index),
                Err(Interrupted) => return true,
            }
        }
        !self.broken.is_empty()
    }

    /// Says why each is broken. The machine still holds the data that was checked.
    pub fn explain(&self, machine: &mut Machine) -> Vec<Broken> {
        self.broken.iter().map(|&invariant| Broken::explained(invariant, self.algorithm, machine)).collect()
    }

    /// Checks those that are broken no more.
    pub fn dismiss_broken(&mut self) {
        let broken = std::mem::take(&mut self.broken);
        self.watched.retain(|index| !broken.contains(index));
    }

    pub fn dismiss_all(&mut self) {
        self.watched.clear();
    }
}

impl Observer for Invariants<'_> {
    #[inline(always)]
    fn arrived(&mut self, machine: &mut Machine, control: &Control, _: DataAfter) -> bool {
        self.check(machine, control)
    }

    fn restrict<'a>(&'a self, fast_forward: &mut FastForward<'a>) {
        for &index in &self.watched {
            let invariant = &self.algorithm.invariants[index];
            fast_forward
                .guards
                .push(Guard { place: invariant.place.as_ref(), when: StopWhen::False(&invariant.claim) });
        }
    }
}
