//! The edges that a flowchart draws from a vertex of a program, and what is written on them.

use foldhash::HashSet;
use smallvec::{SmallVec, smallvec};

use super::Lowered;
use crate::interpretation::tree::{
    Arm, End, ExprId, ExprKind, FieldId, Fragment, FragmentId, PlaceKind, StatementKind, SymbolId, Target, Tree, WayId,
};
use crate::syntax::Span;

/// Why a step takes an edge.
#[derive(Clone, Copy, PartialEq)]
pub enum Caption {
    /// Of a test, or of a `for` to whether an element is left.
    Answer(bool),
    /// The pattern and the guard of an arm.
    Arm(Span),
    /// The step enters a call, and the caller goes on at the end of the edge.
    Call,
}

pub struct Arrow {
    pub to: SymbolId,
    pub caption: Option<Caption>,
}

/// A truth value that the step has just stored. A skipped call leaves one, so the test after it has only one answer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Known {
    variable: FieldId,
    value: bool,
}

struct Path {
    target: Target,
    caption: Option<Caption>,
    known: Option<Known>,
}

fn truth(tree: &Tree, expr: ExprId, known: Option<Known>) -> Option<bool> {
    match &tree[expr].kind {
        ExprKind::Constant(value) => [false, true].into_iter().find(|&truth| *value == truth.into()),
        ExprKind::Field(field) => known.filter(|known| known.variable == *field).map(|known| known.value),
        ExprKind::Not { operand } => truth(tree, *operand, known).map(|value| !value),
        _ => None,
    }
}

fn known_after(Fragment { tree, statements, .. }: &Fragment, before: Option<Known>) -> Option<Known> {
    statements.iter().fold(before, |known, &statement| {
        let StatementKind::Assign { assignments } = &tree[statement].kind else { return None };
        let [only] = &assignments[..] else { return None };
        let PlaceKind::Field(variable) = tree[only.place].kind else { return None };
        Some(Known { variable, value: truth(tree, only.value, known)? })
    })
}

fn head_of(arm: &Arm<WayId>, tree: &Tree) -> Span {
    let pattern = tree[arm.pattern].span;
    arm.guard.map_or(pattern, |guard| pattern.to(tree[guard].span))
}

impl Lowered {
    /// Those of the step that starts with a fragment, in the order of the text. Several may lead to one vertex.
    /// `rounds` has the fragments that test whether a `for` has another element.
    pub(super) fn arrows(&self, start: FragmentId, rounds: &HashSet<FragmentId>) -> SmallVec<[Arrow; 2]> {
        let mut arrows = SmallVec::new();
        let mut seen = HashSet::default();
        let mut waiting = self.paths_from(start, None, None, rounds);
        waiting.reverse();
        while let Some(Path { target, caption, known }) = waiting.pop() {
            match target {
                Target::Vertex { vertex, answer } => {
                    arrows.push(Arrow { to: vertex, caption: answer.map(Caption::Answer).or(caption) })
                }
                Target::Ask { inp } => arrows.push(Arrow { to: inp, caption: Some(Caption::Call) }),
                Target::Call(call) => {
                    let resumed = self.arrows(self.calls[call].resume, rounds).into_iter();
                    arrows.extend(resumed.map(|arrow| Arrow { caption: Some(Caption::Call), ..arrow }));
                }
                Target::Fragment(id) if seen.insert((id, known)) => {
                    waiting.extend(self.paths_from(id, caption, known, rounds).into_iter().rev())
                }
                Target::Fragment(_) | Target::Return | Target::Finish | Target::Nowhere => {}
            }
        }
        arrows
    }

    fn paths_from(
        &self,
        id: FragmentId,
        caption: Option<Caption>,
        known: Option<Known>,
        rounds: &HashSet<FragmentId>,
    ) -> SmallVec<[Path; 4]> {
        let fragment = &self.flow.fragments[id];
        let known = known_after(fragment, known);
        let path = |way: WayId, caption| Path { target: self.flow.ways[way].to, caption, known };
        match &fragment.end {
            // Paths meet in the next fragment, so what sets this one apart ends here.
            End::Go { way, .. } if matches!(self.flow.ways[*way].to, Target::Fragment(_)) => {
                smallvec![path(*way, None)]
            }
            End::Go { way, .. } => smallvec![path(*way, caption)],
            End::Branch { condition, yes, no } => {
                let sure = known.and_then(|_| truth(&fragment.tree, *condition, known));
                let answers = [(true, *yes), (false, *no)].into_iter().filter(|(answer, _)| sure != Some(!answer));
                answers
                    .map(|(answer, way)| path(way, rounds.contains(&id).then_some(Caption::Answer(answer))))
                    .collect()
            }
            End::Match { arms, .. } => {
                arms.iter().map(|arm| path(arm.body, Some(Caption::Arm(head_of(arm, &fragment.tree))))).collect()
            }
            End::Either { arms, .. } => arms.iter().map(|&way| path(way, None)).collect(),
        }
    }
}
