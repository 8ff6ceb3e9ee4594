//! Processes: who has moved, who can, who waits, and the one that commands are about.

use indexmap::IndexMap;

use super::{CallStack, Debugger, Event, Narration, Refusal, Selection, StackRow};
use crate::algorithm::VertexId;
use crate::interpretation::ProcessId;
use crate::run::{Choice, Effect, Label, Need, Progress, Readiness, SideEffects, Standing, Stepper, Wait};
use crate::syntax::nearest;

/// Up to this many processes are told one by one: of those that cannot move at a stop, and of all in a whole listing.
const APART_AT_A_STOP: usize = 12;
const APART_IN_LISTING: usize = 100;

/// A step that a process has made.
#[derive(Clone, Debug, PartialEq)]
pub struct Move {
    pub process: ProcessId,
    pub from: VertexId,
    /// Set if the step was a decision.
    pub choice: Option<Choice>,
    /// Set if it was a test.
    pub answer: Option<bool>,
    /// Without the text.
    pub besides: SideEffects,
    pub ends_process: bool,
}

impl Move {
    /// The last step, if a process has made it. If a symbol has been tried since, it shows no call or return.
    pub fn last(stepper: &Stepper) -> Option<Move> {
        let Stepper { algorithm, machine, .. } = stepper;
        let last = stepper.last_step()?;
        let turn = last.turn?;
        let besides = || SideEffects::since(Progress::of(machine), machine, algorithm);
        Some(Move {
            process: turn.process,
            from: last.from.current_vertex(),
            choice: if let Label::Choice(choice) = &last.label { Some(choice.clone()) } else { None },
            answer: turn.answer,
            besides: (machine.turn() == Some(turn)).then(besides).unwrap_or_default(),
            ends_process: machine.has_ended(turn.process),
        })
    }
}

/// An option of a process, and what it would do.
#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    pub choice: Choice,
    /// Where the process stands.
    pub vertex: VertexId,
    /// `None` if there was no time to find out.
    pub effect: Option<Effect>,
    pub besides: SideEffects,
}

/// One process, or several that stand at one vertex and are equally ready.
#[derive(Clone, Debug, PartialEq)]
pub struct Peers {
    /// In order. There is at least one.
    pub processes: Vec<ProcessId>,
    pub vertex: VertexId,
    pub readiness: Readiness,
    /// What blocks the first.
    pub waits: Vec<Wait>,
}

/// An entry in the listing of all processes.
#[derive(Clone, Debug, PartialEq)]
pub struct ProcessRow {
    pub peers: Peers,
    /// Empty for several processes, and for one that has ended.
    pub stack: Vec<StackRow>,
}

/// Those that `is_wanted`, in a state with data. If they are more than `most_apart`, all but `apart` are grouped.
fn peers(
    stepper: &Stepper,
    is_wanted: impl Fn(ProcessId, Readiness) -> bool,
    most_apart: usize,
    apart: Option<ProcessId>,
) -> Vec<Peers> {
    let is_deadlock = stepper.need() == Need::Deadlock;
    let settled =
        |readiness| if readiness == Readiness::Unknown && is_deadlock { Readiness::Blocked } else { readiness };
    let all = stepper.algorithm.processes().zip(stepper.readiness().into_iter().map(settled));
    let wanted: Vec<_> = all.filter(|&(process, readiness)| is_wanted(process, readiness)).collect();

    let mut groups = IndexMap::new();
    for &(process, readiness) in &wanted {
        let vertex = stepper.control_of(Some(process)).current_vertex();
        let own = (wanted.len() <= most_apart || apart == Some(process)).then_some(process);
        let empty = Peers { processes: vec![], vertex, readiness, waits: vec![] };
        groups.entry((own, vertex, readiness as u8)).or_insert(empty).processes.push(process);
    }
    let mut groups: Vec<Peers> = groups.into_values().collect();
    let blocked: Vec<&mut Peers> = groups.iter_mut().filter(|peers| peers.readiness == Readiness::Blocked).collect();
    let standings = stepper.standings(blocked.iter().map(|peers| peers.processes[0]));
    for (peers, standing) in blocked.into_iter().zip(standings) {
        if let Standing::Blocked(waits) = standing {
            peers.waits = waits;
        }
    }
    groups
}

/// All processes that cannot move, in a state with data. A deadlock has more of them one by one.
pub fn idle_processes(stepper: &Stepper) -> Vec<Peers> {
    let most_apart = if stepper.need() == Need::Deadlock { APART_IN_LISTING } else { APART_AT_A_STOP };
    peers(stepper, |_, readiness| matches!(readiness, Readiness::Blocked | Readiness::Ended), most_apart, None)
}

impl Debugger {
    /// The one whose frames and locals commands see: the one that moved last, unless `process` has selected another.
    /// `None` in the other forms, and in a state without data.
    pub fn selected_process(&self) -> Option<ProcessId> {
        let stepper = self.stepper();
        self.here.process.or(stepper.machine.processes().running()).filter(|_| stepper.stage().has_data())
    }

    pub(super) fn process_named(&self, name: &str) -> Result<ProcessId, Refusal> {
        let algorithm = &self.stepper().algorithm;
        algorithm.process_named(name).ok_or_else(|| {
            let names = algorithm.processes().map(|process| algorithm.process_name(process));
            Refusal::NoSuchProcess { name: name.into(), nearest: nearest(name, names).map(String::from) }
        })
    }

    /// Without a name, it shows the selected one.
    pub(super) fn select_process(&mut self, name: Option<&str>) -> Result<(), Refusal> {
        let named = name.map(|name| self.process_named(name)).transpose()?;
        let selected = self.selected_process().ok_or(Refusal::NoProcesses)?;
        if named.is_some() {
            self.select(Selection { process: named, frame: 0 });
        }
        let process = named.unwrap_or(selected);
        let rows = self.rows_of(self.peers_of(process));
        self.tell(Event::Processes { rows, selected: process, frame: self.selected_frame() });
        if self.narration == Narration::Full {
            if let Some(frame) = self.frame() {
                self.tell(Event::Statement(frame.vertex()));
            }
            self.tell_displays();
        }
        Ok(())
    }

    /// After a motion, which has selected the process that moved last. `None` leaves it at that.
    pub(super) fn keep_selected(&mut self, process: Option<ProcessId>) {
        self.update_here();
        self.here.process = process.or(self.here.process);
    }

    fn peers_of(&self, process: ProcessId) -> Vec<Peers> {
        peers(self.stepper(), |each, _| each == process, 1, None)
    }

    /// How one process stands, in a state with data.
    pub fn standing_of(&self, process: ProcessId) -> Peers {
        self.peers_of(process).pop().expect("the state has the process")
    }

    fn rows_of(&self, all: Vec<Peers>) -> Vec<ProcessRow> {
        let row = |peers: Peers| {
            let stack = match peers.processes[..] {
                [only] if Some(only) == self.selected_process() => self.stack_rows(),
                [only] => CallStack::of(self.stepper(), Some(only)).rows(0),
                _ => vec![],
            };
            ProcessRow { peers, stack }
        };
        all.into_iter().map(row).collect()
    }

    /// `where`.
    pub(super) fn tell_whereabouts(&mut self) {
        let frame = self.selected_frame();
        self.tell(match self.selected_process() {
            None => Event::Stack { rows: self.stack_rows(), selected: frame },
            Some(selected) => {
                let all = peers(self.stepper(), |_, _| true, APART_IN_LISTING, Some(selected));
                Event::Processes { rows: self.rows_of(all), selected, frame }
            }
        });
    }

    /// The first `most` options of the processes, or the only one. There are none unless some process can move.
    pub fn offers(&mut self, most: usize) -> Vec<Offer> {
        let algorithm = self.algorithm();
        let stepper = self.stepper_mut();
        let choices = match stepper.need() {
            Need::Choice => stepper.choices().first(most),
            Need::Nothing if stepper.stage().has_data() => {
                let mut all = algorithm.processes().zip(stepper.readiness());
                let ready = all.find(|&(_, readiness)| readiness == Readiness::Ready);
                ready.and_then(|(process, _)| stepper.choices().of_process(process, 1)).unwrap_or_default()
            }
            Need::Nothing | Need::Input | Need::Ended | Need::Deadlock => vec![],
        };
        let offer = |choice: Choice| {
            Some(Offer {
                vertex: stepper.control_of(Some(choice.process(&algorithm)?)).current_vertex(),
                // The options are worth listing even if their previews are cut short.
                effect: stepper.preview_pick(choice.clone()).unwrap_or_default(),
                besides: stepper.preview_side_effects(Some(choice.clone())).unwrap_or_default(),
                choice,
            })
        };
        choices.into_iter().filter_map(offer).collect()
    }

    /// Who can move, and what the others wait for.
    pub(super) fn tell_schedule(&mut self, most: usize) {
        let offers = self.offers(most);
        match (self.stepper().need(), &offers[..]) {
            (Need::Deadlock, _) => self.tell(Event::Deadlock(vec![])),
            (Need::Choice, _) => {
                self.tell(Event::MoverNeeded { offers, recorded: self.next_decision() });
                self.tell_unlisted_choices(most);
            }
            (_, [only]) => self.tell(Event::OnlyMove(Box::new(only.clone()))),
            _ => {}
        }
        self.tell(Event::Idle(idle_processes(self.stepper())));
    }

    /// Why the name of a process is no answer here, if the text is one.
    pub(super) fn objection_to_process(&self, text: &str) -> Option<Refusal> {
        self.selected_process()?;
        let process = self.stepper().algorithm.process_named(text)?;
        let standing = self.standing_of(process);
        Some(match standing.readiness {
            Readiness::Blocked | Readiness::Ended => Refusal::CannotMove(standing),
            Readiness::Ready | Readiness::Unknown if self.stepper().need() == Need::Choice => {
                let options = self.stepper().choices().of_process(process, APART_AT_A_STOP).unwrap_or_default();
                Refusal::SeveralOptions { process, options }
            }
            Readiness::Ready | Readiness::Unknown => Refusal::OnlyMover(process),
        })
    }
}
