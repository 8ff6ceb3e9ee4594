//! Resolves the joins, and gives each vertex its symbol and its successors.

use std::sync::Arc;

use foldhash::HashSet;
use indexmap::IndexMap;
use smallvec::{SmallVec, smallvec};
use typed_index_collections::TiVec;

use super::builder::{Destination, DraftRoutine, DraftVertex, DraftWay, Join, JoinId, Lowering, TreeId};
use super::{Caption, Chart, Lowered, Nesting, Opening, Point, Title};
use crate::interpretation::check::{Alphabet, Role, Symbol};
use crate::interpretation::tree::{
    BlockBody, End, ExprBody, ExprKind, Flow, FlowStep, Fragment, FragmentId, Freedom, Release, Routine, RoutineKind,
    SymbolBody, SymbolId, Target, Tree, Way, WayId,
};
use crate::limits;
use crate::sort::Sort;
use crate::syntax::{Code, Diagnostic};

/// All that the step from one vertex may do.
#[derive(Default)]
struct Survey {
    freedom: Freedom,
    /// Where the step itself may end.
    targets: SmallVec<[Target; 4]>,
}

impl Lowering<'_> {
    /// `None` if it has too many edges.
    pub fn finish(mut self, alphabet: &mut Alphabet) -> Option<(Lowered, Chart)> {
        let ways = self.ways.iter().map(|&way| self.resolved(way)).collect();
        let trees: TiVec<TreeId, Arc<Tree>> = std::mem::take(&mut self.trees).into_iter().map(sealed).collect();
        let fragments = std::mem::take(&mut self.fragments).into_iter().map(|draft| Fragment {
            tree: trees[draft.tree].clone(),
            statements: draft.statements.into(),
            end: draft.end.expect("each fragment has been ended"),
        });
        let flow = Flow { fragments: fragments.collect(), ways };

        self.routines.order_by(|routine| routine.id);
        let routines = std::mem::take(&mut self.routines).into_iter().map(|routine| {
            let DraftRoutine { name, kind, parameters, entry, end, .. } = routine;
            let entry = self.vertex_of(entry).expect("each body makes a step, or has its end");
            Routine { name, kind, parameters, entry, end: end.and_then(|end| self.vertex_of(end)) }
        });
        let routines = routines.collect();
        let lowered = Lowered {
            flow,
            calls: std::mem::take(&mut self.calls),
            routines,
            members: std::mem::take(&mut self.members),
            lives: self.vertices.iter().map(|vertex| vertex.live).collect(),
        };

        let vertices = |joins: &[JoinId]| joins.iter().filter_map(|&join| self.vertex_of(join)).collect();
        let labels = self.labels.iter().map(|(name, joins)| (name.clone(), vertices(joins))).collect();
        let statements = self.statements.iter().map(|(span, joins)| (*span, vertices(joins))).collect();
        let openings = std::mem::take(&mut self.openings).into_iter().filter_map(|opening| {
            let Opening { either, label, span, leads_to } = opening;
            Some(Opening { either, label, span, leads_to: self.vertex_of(leads_to)? })
        });
        let nesting = Nesting { openings: openings.collect(), nests: self.nests };
        let rounds = self.vertices.iter().filter(|vertex| matches!(vertex.title, Title::Next(_)));
        let rounds = rounds.map(|vertex| vertex.start).collect();
        let mut points = TiVec::new();
        let mut edges = 0;
        for vertex in self.vertices {
            let point = lowered.point(vertex, &rounds, alphabet);
            edges += point.successors.len();
            if edges > limits::EDGES {
                return None;
            }
            points.push(point);
        }
        Some((lowered, Chart { points, labels, statements, nesting }))
    }

    fn vertex_of(&self, join: JoinId) -> Option<SymbolId> {
        if let Join::Vertex(vertex) = self.joins[self.follow(join)] { Some(vertex) } else { None }
    }

    fn resolved(&self, way: DraftWay) -> Way {
        let (target, live) = match way.to {
            Destination::Known { target, live } => (target, live),
            Destination::Join { join, answer } => match self.vertex_of(join) {
                Some(vertex) => (Target::Vertex { vertex, answer }, self.vertices[vertex].live),
                None => (Target::Nowhere, way.from),
            },
        };
        Way { release: self.frees_memory(way.from, live).then_some(Release { from: way.from, to: live }), to: target }
    }

    pub fn warn_of_unused(&mut self) {
        let calls_of_others = self.calls.iter().filter(|call| self.vertices[call.vertex].procedure != call.callee);
        let called: HashSet<_> = calls_of_others.map(|call| call.callee).collect();
        for routine in self
            .routines
            .iter()
            .filter(|routine| routine.kind == RoutineKind::Procedure)
            .filter(|routine| !called.contains(&routine.id))
        {
            let warning =
                Diagnostic::new(Code::UnusedSymbol, routine.span, format!("`{}` is never called", routine.name));
            self.diagnostics.push(warning.fix("call it, or remove it"));
        }
    }
}

/// Makes the uses of each local that has become a variable read its field.
fn sealed(mut tree: Tree) -> Arc<Tree> {
    for expr in &mut tree.exprs {
        if let ExprKind::Local(local) = expr.kind
            && let Some(field) = tree.locals[local].variable
        {
            expr.kind = ExprKind::Field(field);
        }
    }
    tree.shrink_to_fit();
    Arc::new(tree)
}

impl End {
    pub fn ways(&self) -> SmallVec<[WayId; 4]> {
        match self {
            End::Go { way, .. } => smallvec![*way],
            End::Branch { yes, no, .. } => smallvec![*yes, *no],
            End::Match { arms, .. } => arms.iter().map(|arm| arm.body).collect(),
            End::Either { arms, .. } => SmallVec::from_slice(arms),
        }
    }
}

impl Lowered {
    /// The targets come in the order of the text.
    fn survey(&self, start: FragmentId) -> Survey {
        let mut survey = Survey::default();
        let mut seen = HashSet::default();
        let mut waiting: SmallVec<[Target; 4]> = smallvec![Target::Fragment(start)];
        while let Some(target) = waiting.pop() {
            match target {
                // No way leads back to the first fragment, and most steps have no other.
                Target::Fragment(id) if id == start || seen.insert(id) => {
                    let Fragment { tree, statements, end } = &self.flow.fragments[id];
                    survey.freedom = survey.freedom.or(tree.freedom(statements));
                    survey.freedom.picks |= matches!(end, End::Either { .. });
                    waiting.extend(end.ways().into_iter().rev().map(|way| self.flow.ways[way].to));
                }
                Target::Fragment(_) | Target::Nowhere => {}
                _ => survey.targets.push(target),
            }
        }
        survey
    }

    /// Adds its symbol to the alphabet.
    fn point(&self, vertex: DraftVertex, rounds: &HashSet<FragmentId>, alphabet: &mut Alphabet) -> Point {
        let DraftVertex { title, span, procedure, live, start, role, receives, reads } = vertex;
        let Survey { freedom, targets } = self.survey(start);
        let tests = |target: &Target| matches!(target, Target::Vertex { answer: Some(_), .. });
        let asks = |target: &Target| matches!(target, Target::Ask { .. });
        let role = role.unwrap_or_else(|| match &targets[..] {
            [] => Role::Operation,
            all if all.iter().all(tests) => Role::Predicate,
            [Target::Ask { .. }] => Role::Outp,
            [Target::Finish] => Role::Fin,
            _ => Role::Operation,
        });
        let step = FlowStep { start, live, receives, freedom };
        let body = self.plain_body(step).filter(|_| role != Role::Ini).unwrap_or(SymbolBody::Flow(step));
        let name = if role == Role::Inp { "inp" } else { "" };
        alphabet.symbols.push(Symbol { name: name.into(), role, definition: Some(span), body });

        let (successors, captions) = self.edges(start, role, rounds);
        let returns = matches!(targets[..], [Target::Return]);
        let (may_test, may_ask) = (targets.iter().any(tests), targets.iter().any(asks));
        let may_end = targets.iter().any(|target| matches!(target, Target::Finish));
        Point {
            title,
            span,
            procedure: Some(procedure),
            live,
            successors,
            captions,
            returns,
            may_test,
            may_ask,
            may_end,
            reads,
        }
    }

    /// The successors, and the captions of each. Only a predicate may have two edges to one vertex.
    fn edges(&self, start: FragmentId, role: Role, rounds: &HashSet<FragmentId>) -> (Vec<SymbolId>, Vec<Vec<Caption>>) {
        let arrows = self.arrows(start, rounds).into_iter();
        if role == Role::Predicate || arrows.len() < 2 {
            return arrows.map(|arrow| (arrow.to, arrow.caption.into_iter().collect())).collect();
        }
        let mut edges = IndexMap::<SymbolId, Vec<Caption>>::new();
        for arrow in arrows {
            edges.entry(arrow.to).or_default().extend(arrow.caption);
        }
        edges.into_iter().collect()
    }

    /// The body that a graph would have for this step, if there is one. The back ends are quickest at those.
    fn plain_body(&self, step: FlowStep) -> Option<SymbolBody> {
        let Fragment { tree, statements, end } = &self.flow.fragments[step.start];
        let reached = |way: WayId| match self.flow.ways[way] {
            Way { release: None, to: Target::Vertex { vertex, answer } } => Some((vertex, answer)),
            _ => None,
        };
        match *end {
            _ if step.receives.is_some() => None,
            End::Go { way, .. } => {
                reached(way)?;
                Some(SymbolBody::Effect(BlockBody { tree: tree.clone(), input: None, statements: statements.clone() }))
            }
            End::Branch { condition, yes, no } => {
                let ((passed, answer), (failed, _)) = (reached(yes)?, reached(no)?);
                let body = ExprBody { tree: tree.clone(), parameters: [].into(), result: condition };
                (statements.is_empty() && answer.is_some() && passed != failed).then_some(SymbolBody::Condition(body))
            }
            End::Match { .. } | End::Either { .. } => None,
        }
    }
}
