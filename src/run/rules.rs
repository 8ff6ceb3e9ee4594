//! The step rules, once.
//!
//! `options` is the algorithmic step function δ of the paper's section on interactive proto-algorithms, with one arm
//! for each clause. A state is written (input, (vertex, data), output), with ⊥ for what it lacks.
//!
//! The paper applies a symbol once. Here a step may have several `ways` through its symbol, or none, and each is put
//! through the same clauses. A vertex of a program names its successor itself.
//!
//! `State::sure_need` and `shortcut` tell parts of the same answer without applying a symbol, and `plain_step` is
//! a quicker way to the commonest part. Property tests hold them to `options`.

use std::ops::ControlFlow;

use super::ways::{Way, Ways, try_picks};
use super::{Choice, Control, Decision, Stage, State};
use crate::algorithm::{Algorithm, VertexId};
use crate::interpretation::{Body, Halt, Machine, Pick, Role};
use crate::syntax::{Code, Diagnostic};
use crate::value::{Type, Value};

/// What tells one option of a state from the others.
#[derive(Clone, Debug, PartialEq)]
pub enum Label {
    /// There is no other.
    Only,
    /// What a predicate said. There is no other option.
    Answer(bool),
    /// Where a step picks, there may yet be no other.
    Choice(Choice),
    /// The index of the input among those that were offered.
    Input(usize),
}

/// Where an option leads. The data there is in the machine.
pub enum Outcome<'a> {
    Initial {
        input: &'a Value,
    },
    Internal {
        control: Control,
        data: Data,
    },
    /// The declared fields are as they were.
    Interaction {
        input: &'a Value,
        control: Control,
        output: &'a Value,
    },
    Final {
        output: &'a Value,
    },
    /// No state of the paper's: `outp` has its output, and no input was offered.
    Waiting {
        output: &'a Value,
    },
    /// No state either. The data is as it was.
    Fault(&'a Diagnostic),
}

/// How the data of a successor came about, so that a search need not look up what it has already.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Data {
    /// It is that of the state that the step leaves.
    Kept,
    /// The step built it or stored in it.
    Written,
    /// It is that of the option before this one.
    Shared,
}

/// Which options to visit.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    /// All of them, with these values as the input domain.
    All { inputs: &'a [Value] },
    /// The same, where each `read` tries only the lines of the offer for its type.
    Offering { lines: &'a [Value], offers: &'a [Offer] },
    /// Those whose first picks are these, going no further than an output.
    StartingWith(&'a [Pick]),
    /// The one that a decision picks. It must be of the kind that the state needs.
    Decided(&'a Decision),
}

/// The lines that a `read` of one type tries.
#[derive(Clone, Debug)]
pub struct Offer {
    pub ty: Type,
    /// Among the inputs of the scope. Each line fits the type.
    pub indexes: Vec<usize>,
}

impl Scope<'_> {
    /// All options, going no further than the output where a step would take an input.
    pub const WITHOUT_INPUTS: Scope<'static> = Scope::All { inputs: &[] };

    #[inline]
    fn inputs(&self) -> &[Value] {
        match self {
            Scope::All { inputs } | Scope::Offering { lines: inputs, .. } => inputs,
            Scope::StartingWith(_) => &[],
            Scope::Decided(Decision::Input(input)) => std::slice::from_ref(input),
            Scope::Decided(Decision::Choice(_)) => panic!("a choice was given where an input is needed"),
        }
    }

    /// The indexes of the inputs that are known to fit a `read` of this type, or else the inputs that may.
    #[inline]
    fn for_reading(&self, ty: Option<&Type>) -> (&[usize], &[Value]) {
        let Scope::Offering { offers, .. } = self else { return (&[], self.inputs()) };
        (offers.iter().find(|offer| Some(&offer.ty) == ty).map_or(&[], |offer| &offer.indexes), &[])
    }

    #[inline]
    fn picks(&self) -> &[Pick] {
        match self {
            Scope::All { .. } | Scope::Offering { .. } | Scope::Decided(Decision::Input(_)) => &[],
            Scope::StartingWith(picks) => picks,
            Scope::Decided(Decision::Choice(choice)) => choice.picks(),
        }
    }

    #[inline]
    fn successors<'a>(&'a self, all: &'a [VertexId]) -> &'a [VertexId] {
        match self {
            Scope::Decided(Decision::Choice(Choice { successor: Some(successor), .. })) => {
                std::slice::from_ref(successor)
            }
            Scope::All { .. }
            | Scope::Offering { .. }
            | Scope::StartingWith(_)
            | Scope::Decided(Decision::Choice(_)) => all,
            Scope::Decided(Decision::Input(_)) => panic!("an input was given where none is needed"),
        }
    }
}

/// The interrupt was raised, or the allowed work was spent. The data is as it was.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interrupted;

impl From<Interrupted> for Halt {
    fn from(_: Interrupted) -> Halt {
        Halt::Interrupted
    }
}

/// Visits each option of `state` within `scope`, in the order in which a user sees them.
///
/// `machine` must hold the data of `state`, or the start values if it has none yet. During a visit it holds the data
/// of that option, and its journal says what changed. A visit that breaks takes its option: the machine keeps that
/// data, and the value is returned. Otherwise the data is put back.
#[inline(always)]
pub fn options<Taken>(
    algorithm: &Algorithm,
    state: &State,
    scope: Scope,
    machine: &mut Machine,
    mut visit: impl FnMut(Label, Outcome, &mut Machine) -> ControlFlow<Taken>,
) -> Result<Option<Taken>, Interrupted> {
    match &state.stage {
        // Before the paper's runs begin: (dᵢₙ, ⊥, ⊥) for any input.
        Stage::Start => {
            machine.begin();
            let mut inputs = scope.inputs().iter().enumerate();
            let flow =
                inputs.try_for_each(|(index, input)| visit(Label::Input(index), Outcome::Initial { input }, machine));
            return Ok(flow.break_value());
        }
        // The paper lets a final state step to itself, which changes no run and no verdict.
        Stage::Final { .. } => return Ok(None),
        Stage::Initial { .. } | Stage::Interaction { .. } | Stage::Internal => {}
    }

    let vertex = &algorithm.graph[state.control.vertex];
    let mut ways = Ways::starting_with(scope.picks());
    while let Some(way) = ways.next(
        #[inline(always)]
        |picks| try_picks(algorithm, state, machine, picks),
    )? {
        let label = |successor: Option<VertexId>| match (ways.picks(), successor) {
            ([], None) => Label::Only,
            (picks, _) => Label::Choice(Choice::new(picks, successor)),
        };
        let has_written = vertex.role == Role::Ini || machine.has_written() || !ways.picks().is_empty();
        let mut data = if has_written { Data::Written } else { Data::Kept };
        let flow = match way {
            // δ(dᵢₙ, ⊥, ⊥)          ∋ (⊥, (v′, d), ⊥)   if l(r) = ini, (r, v′) ∈ E and I(ini)(dᵢₙ) = d
            // δ(⊥, (v, d), ⊥)       ∋ (⊥, (v′, d′), ⊥)  if l(v) is an operation, (v, v′) ∈ E and I(l(v))(d) = d′
            // δ(dᵢₙ, (v, d), dₒᵤₜ)  ∋ (⊥, (v′, d′), ⊥)  if l(v) = inp, (v, v′) ∈ E and I(inp)(d, dᵢₙ) = d′
            Way::Successors => scope.successors(&vertex.successors).iter().try_for_each(|&successor| {
                let label = label(vertex.chooses_successor.then_some(successor));
                let data = std::mem::replace(&mut data, Data::Shared);
                visit(label, Outcome::Internal { control: Control { vertex: successor }, data }, machine)
            }),
            // δ(⊥, (v, d), ⊥) ∋ (⊥, (v′, d), ⊥)  if l(v) is a predicate, (v, v′) ∈ E and I(l(v))(d) = l(v, v′)
            Way::To { vertex, answer } => {
                let label = answer.map_or_else(|| label(None), Label::Answer);
                visit(label, Outcome::Internal { control: Control { vertex }, data }, machine)
            }
            // δ(⊥, (v, d), ⊥) ∋ (dᵢₙ, (v′, d), dₒᵤₜ)  if l(v) = outp, (v, v′) ∈ E and I(outp)(d) = dₒᵤₜ, for any dᵢₙ
            Way::Asks { output, inp } => {
                let objection = |input: &Value| {
                    algorithm.interpretation.read_line(algorithm.graph[inp].reads.as_ref()?, input).err()
                };
                let (offered, unchecked) = scope.for_reading(algorithm.graph[inp].reads.as_ref());
                let offered = offered.iter().map(|&index| (index, &scope.inputs()[index]));
                let fitting = unchecked.iter().enumerate().filter(|(_, input)| objection(input).is_none());
                let mut inputs = offered.chain(fitting).peekable();
                match (inputs.peek(), scope) {
                    (Some(_), _) => inputs.try_for_each(|(index, input)| {
                        let control = Control { vertex: inp };
                        visit(Label::Input(index), Outcome::Interaction { input, control, output: &output }, machine)
                    }),
                    (None, Scope::Decided(Decision::Input(line))) => {
                        machine.undo();
                        let objection = objection(line).expect("the line does not fit").to_string();
                        visit(
                            Label::Only,
                            Outcome::Fault(&Diagnostic::new(Code::Fault, vertex.span, objection)),
                            machine,
                        )
                    }
                    (None, _) => visit(Label::Only, Outcome::Waiting { output: &output }, machine),
                }
            }
            // δ(⊥, (v, d), ⊥) ∋ (⊥, ⊥, dₒᵤₜ)  if l(v) = fin and I(fin)(d) = dₒᵤₜ
            Way::Ends { output } => visit(Label::Only, Outcome::Final { output: &output }, machine),
            Way::Fault(fault) => visit(label(None), Outcome::Fault(&fault), machine),
        };
        if let ControlFlow::Break(taken) = flow {
            return Ok(Some(taken));
        } else if machine.has_written() {
            machine.undo();
        }
    }
    Ok(None)
}

/// What picks among the options of a state, unless its step faults.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    Nothing,
    Choice,
    Input,
    /// The run is in a final state.
    Ended,
    /// It is not, and has no option.
    Deadlock,
}

impl State {
    /// `None` where it depends on the data.
    #[inline]
    pub fn sure_need(&self, algorithm: &Algorithm) -> Option<Need> {
        let vertex = &algorithm.graph[self.control.vertex];
        Some(match self.stage {
            Stage::Start => Need::Input,
            Stage::Final { .. } => Need::Ended,
            _ if vertex.is_dynamic => return None,
            _ if vertex.role == Role::Outp => Need::Input,
            _ if vertex.chooses_successor => Need::Choice,
            Stage::Initial { .. } | Stage::Internal | Stage::Interaction { .. } => Need::Nothing,
        })
    }

    /// The machine holds the data of this state, and is left as it was but for its journal.
    pub fn need(&self, algorithm: &Algorithm, machine: &mut Machine) -> Result<Need, Interrupted> {
        if let Some(need) = self.sure_need(algorithm) {
            return Ok(need);
        }
        let mut need = Need::Deadlock;
        options(algorithm, self, Scope::WITHOUT_INPUTS, machine, |_, outcome, _| {
            need = match (need, outcome) {
                (_, Outcome::Waiting { .. }) => Need::Input,
                (Need::Deadlock, _) => Need::Nothing,
                _ => Need::Choice,
            };
            if need == Need::Choice { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        machine.undo();
        Ok(need)
    }
}

/// A step from one internal state to another that never has a second option.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shortcut {
    Operation {
        next: VertexId,
    },
    Test {
        yes: VertexId,
        no: VertexId,
    },
    /// A step of a program that names its successor itself.
    Jump,
}

/// What `options` does in any internal state at `vertex`, where that is so simple.
pub(super) fn shortcut(algorithm: &Algorithm, vertex: VertexId) -> Option<Shortcut> {
    let body = &algorithm.symbol(vertex).body;
    let vertex = &algorithm.graph[vertex];
    match (vertex.role, body, &vertex.successors[..]) {
        _ if vertex.is_dynamic => None,
        (Role::Operation | Role::Predicate, Body::Flow(_), _) => (!vertex.may_end).then_some(Shortcut::Jump),
        (Role::Operation, _, &[next]) => Some(Shortcut::Operation { next }),
        (Role::Predicate, ..) => {
            Some(Shortcut::Test { yes: vertex.successor_for(true), no: vertex.successor_for(false) })
        }
        (Role::Operation | Role::Ini | Role::Outp | Role::Inp | Role::Fin, ..) => None,
    }
}

/// The step that `options` makes from an internal state, where the vertex is an operation or a predicate of a graph and
/// its symbol is applied just once. The machine then holds the data after it, until it is undone. Anywhere else, and
/// where the symbol halts, it is `None` and the data is as it was.
#[inline(always)]
pub fn plain_step(algorithm: &Algorithm, control: &Control, machine: &mut Machine) -> Option<PlainStep> {
    let from = control.vertex;
    let answer = match &algorithm.symbol(from).body {
        _ if algorithm.graph[from].is_dynamic => return None,
        Body::Effect(code) => machine.apply_code(&**code).map(|()| None),
        Body::Condition(code) => machine.apply_code(&**code).map(Some),
        Body::Output(_) | Body::Flow(_) => return None,
    };
    Some(PlainStep { from, answer: answer.ok()? })
}

#[derive(Clone, Copy)]
pub struct PlainStep {
    from: VertexId,
    /// Set for a predicate.
    answer: Option<bool>,
}

impl PlainStep {
    /// The control of each option.
    #[inline(always)]
    pub fn successors(self, algorithm: &Algorithm) -> impl ExactSizeIterator<Item = Control> + Clone {
        let all = &algorithm.graph[self.from].successors;
        let taken = self.answer.map_or(&all[..], |answer| &all[usize::from(!answer)..][..1]);
        taken.iter().map(|&vertex| Control { vertex })
    }
}
