//! The options of a choice: listing and counting them.

use std::collections::HashSet;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use dashu_int::IBig;

use super::ways::{Tried, Way, Ways, try_picks};
use super::{Label, Scope, State, options};
use crate::algorithm::{Algorithm, Vertex, VertexId};
use crate::interpretation::{Candidates, Machine, Pick, ProcessId};
use crate::value::{Value, integer, shorten};

/// One option of a choice. Sessions keep it by its name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    /// `None` if there are none, which costs a search nothing to make or to drop.
    picks: Option<Box<[Pick]>>,
    /// Set where a vertex of a graph has several, unless the step faults.
    pub(super) successor: Option<VertexId>,
}

impl Choice {
    #[inline(always)]
    pub(super) fn new(picks: &[Pick], successor: Option<VertexId>) -> Choice {
        Choice { picks: (!picks.is_empty()).then(|| picks.into()), successor }
    }

    #[inline(always)]
    pub fn picks(&self) -> &[Pick] {
        self.picks.as_deref().unwrap_or_default()
    }

    pub fn name(&self, algorithm: &Algorithm) -> String {
        let picks =
            self.picks().iter().map(|pick| pick.site.name(&pick.value).expect("what is picked fits its pattern"));
        let successor = self.successor.map(|successor| algorithm.graph[successor].name.clone());
        picks.chain(successor).filter(|name| !name.is_empty()).collect::<Vec<_>>().join(" ")
    }

    /// The process that moves, where there are processes.
    pub fn process(&self, algorithm: &Algorithm) -> Option<ProcessId> {
        let site = &algorithm.schedule.as_ref()?.site;
        self.picks().first().filter(|pick| Arc::ptr_eq(&pick.site, site)).map(|pick| pick.value.to_usize().into())
    }

    /// The vertex that stands for it in a drawing, if one does.
    pub fn drawn_as(&self) -> Option<VertexId> {
        self.successor
    }
}

/// The options of one state, in the order in which a user sees them. Where the step picks, each question tries it on a
/// copy of the machine.
#[derive(Clone, Copy)]
pub struct Choices<'a> {
    pub(super) algorithm: &'a Algorithm,
    pub(super) state: &'a State,
    pub(super) machine: &'a Machine,
    /// If not, there are none.
    pub(super) is_pending: bool,
}

/// The names of the first options. It prints as in `1 take1, 2 take2`.
#[derive(Clone, Debug, PartialEq)]
pub struct ChoiceNames {
    pub names: Vec<String>,
    /// Whether a number is an option's position. If not, it is a value, and no positions are shown.
    pub are_numbered: bool,
}

/// Names that a message lists.
const MOST_NAMES: usize = 100;
/// Options that are listed where a step picks.
pub const MOST_LISTED: usize = 1_000;
/// For listing or counting options, which may be few among very many elements. It takes about a second.
const LISTING_WORK: u64 = 20_000_000;

impl fmt::Display for ChoiceNames {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let item = |(number, name): (usize, &String)| {
            if self.are_numbered { format!("{number} {name}") } else { name.clone() }
        };
        let items: Vec<String> = (1..).zip(&self.names).map(item).collect();
        f.write_str(&shorten(&items.join(", "), 600))
    }
}

impl<'a> Choices<'a> {
    pub(super) fn vertex(self) -> &'a Vertex {
        &self.algorithm.graph[self.state.control.vertex]
    }

    /// Whether they differ within the step. If not, they are the successors of a vertex.
    pub fn are_picks(self) -> bool {
        self.is_pending && self.vertex().may_pick()
    }

    /// Calls `visit` with each option that starts with `picks`, until it breaks or the machine is spent.
    pub(super) fn each(self, picks: &[Pick], machine: &mut Machine, mut visit: impl FnMut(Choice) -> ControlFlow<()>) {
        let _ = options(self.algorithm, self.state, Scope::StartingWith(picks), machine, |label, _, _| match label {
            Label::Choice(choice) => visit(choice),
            Label::Only | Label::Answer(_) | Label::Input(_) => ControlFlow::Break(()),
        });
        machine.undo();
    }

    fn machine_for_listing(self) -> Machine {
        let mut machine = self.machine.duplicate();
        machine.tighten(LISTING_WORK);
        machine
    }

    /// Up to `most`. There are fewer if finding more is interrupted, or takes too long.
    pub fn first(self, most: usize) -> Vec<Choice> {
        if !self.are_picks() {
            let successors = self.vertex().successors.iter().take(if self.is_pending { most } else { 0 });
            return successors.map(|&successor| Choice::new(&[], Some(successor))).collect();
        }
        let mut listed = vec![];
        self.each(&[], &mut self.machine_for_listing(), |choice| {
            listed.push(choice);
            if listed.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        listed.truncate(most);
        listed
    }

    /// Up to `most` options of a process that has not ended, even where the state has no other. `None` if finding them
    /// is interrupted, or takes too long.
    pub fn of_process(self, process: ProcessId, most: usize) -> Option<Vec<Choice>> {
        let site = self.algorithm.schedule.as_ref()?.site.clone();
        let mut machine = self.machine_for_listing();
        let mut listed = vec![];
        self.each(&[Pick { site, value: process.index().into() }], &mut machine, |choice| {
            listed.push(choice);
            if listed.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        (listed.len() == most || !machine.is_spent()).then_some(listed)
    }

    /// All successors, or the first `MOST_LISTED` picks.
    pub fn listed(self) -> Vec<Choice> {
        self.first(if self.are_picks() { MOST_LISTED } else { usize::MAX })
    }

    /// How many options a way has that leaves the successor open.
    fn successors(self) -> usize {
        if self.vertex().chooses_successor { self.vertex().successors.len() } else { 1 }
    }

    /// `None` if counting is interrupted, or takes too long.
    pub fn count(self) -> Option<IBig> {
        let Choices { algorithm, state, .. } = self;
        let successors = self.successors();
        if !self.are_picks() {
            return Some(if self.is_pending { successors.into() } else { IBig::ZERO });
        }
        let mut machine = self.machine_for_listing();
        let mut ways = Ways::starting_with(&[]);
        let mut count = IBig::ZERO;
        loop {
            let way = ways.next(|picks| match try_picks(algorithm, state, &mut machine, picks)? {
                Tried::Fork(fork) if fork.is_decisive && successors == 1 => {
                    count += distinct(&fork.candidates);
                    Ok(Tried::Blocked)
                }
                tried => Ok(tried),
            });
            match way.ok()? {
                Some(Way::Successors) => count += successors,
                Some(_) => count += 1,
                None => return Some(count),
            }
            machine.undo();
        }
    }

    /// Among picks, counted from 0. Integers that are one option each are skipped all at once.
    pub(super) fn at(self, index: usize) -> Option<Choice> {
        let Choices { algorithm, state, .. } = self;
        if !self.are_picks() || self.count().is_some_and(|count| count <= index.into()) {
            return None;
        }
        let mut machine = self.machine.duplicate();
        let mut ways = Ways::starting_with(&[]);
        let mut before = index;
        loop {
            let way = ways.next(|picks| {
                let mut tried = try_picks(algorithm, state, &mut machine, picks)?;
                if let Tried::Fork(fork) = &mut tried
                    && fork.is_decisive
                    && self.successors() == 1
                {
                    before -= skip(&mut fork.candidates, before);
                }
                Ok(tried)
            });
            let is_open = matches!(way.ok()??, Way::Successors) && self.vertex().chooses_successor;
            match before.checked_sub(if is_open { self.successors() } else { 1 }) {
                Some(fewer) => before = fewer,
                None => {
                    return Some(Choice::new(ways.picks(), is_open.then(|| self.vertex().successors[before])));
                }
            }
            machine.undo();
        }
    }

    pub fn names(self) -> ChoiceNames {
        let listed = self.first(MOST_NAMES);
        let names = listed.iter().map(|choice| choice.name(self.algorithm)).collect();
        ChoiceNames { names, are_numbered: super::answer::takes_positions(&listed) }
    }
}

/// Takes up to `most` from the start of a range, and returns how many.
fn skip(candidates: &mut Candidates, most: usize) -> usize {
    let Candidates::Range { low, count } = candidates else { return 0 };
    let skipped = usize::try_from(&*integer::to_big(count)).map_or(most, |count| count.min(most));
    *low = (&*integer::to_big(low) + skipped).into();
    *count = (&*integer::to_big(count) - skipped).into();
    skipped
}

fn distinct(candidates: &Candidates) -> IBig {
    match candidates {
        Candidates::Range { count, .. } => integer::to_big(count).into_owned(),
        Candidates::List(list) => list.elements().collect::<HashSet<Value>>().len().into(),
    }
}
