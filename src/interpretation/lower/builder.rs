//! Vertices, fragments and variables in the making, and a cursor among them.

use foldhash::HashSet;
use typed_index_collections::TiVec;

use super::Title;
use super::nesting::{Nest, Opening};
use crate::index::index_type;
use crate::interpretation::check::{Field, Role, Variable};
use crate::interpretation::layout::Member;
use crate::interpretation::tree::{
    Assignment, CallId, CallSite, Callee, End, Expr, ExprId, ExprKind, FieldId, FragmentId, Live, Passed, Pattern,
    PatternId, PatternKind, Place, PlaceKind, ProcedureId, ProcessId, RoutineKind, Statement, StatementId,
    StatementKind, SymbolId, Target, Tree, WayId,
};
use crate::syntax::{Diagnostic, Span};
use crate::value::Type;

index_type! { pub struct TreeId; }
index_type! {
    /// A point between two statements. It comes to stand for the vertex that a run meets next.
    pub struct JoinId;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Join {
    Open,
    SameAs(JoinId),
    Vertex(SymbolId),
}

pub struct DraftFragment {
    pub tree: TreeId,
    pub statements: Vec<StatementId>,
    pub end: Option<End>,
}

#[derive(Clone, Copy)]
pub struct DraftWay {
    pub from: Live,
    pub to: Destination,
}

#[derive(Clone, Copy)]
pub enum Destination {
    Join {
        join: JoinId,
        answer: Option<bool>,
    },
    /// `live` is what lives on.
    Known {
        target: Target,
        live: Live,
    },
}

pub struct DraftVertex {
    pub title: Title,
    pub span: Span,
    pub procedure: ProcedureId,
    pub live: Live,
    pub start: FragmentId,
    /// Set for `ini` and `inp`. The others have theirs from the ways that leave them.
    pub role: Option<Role>,
    pub receives: Option<FieldId>,
    pub reads: Option<Type>,
}

pub struct DraftRoutine {
    pub id: ProcedureId,
    pub name: Box<str>,
    pub span: Span,
    pub parameters: Box<[FieldId]>,
    pub kind: RoutineKind,
    pub entry: JoinId,
    /// Set once it is known that a process can end.
    pub end: Option<JoinId>,
}

#[derive(Clone, Copy)]
pub struct Loop {
    pub next_round: JoinId,
    pub exit: JoinId,
}

/// Where code is being added.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub procedure: ProcedureId,
    /// The vertex whose step this is.
    pub vertex: SymbolId,
    pub fragment: FragmentId,
    pub tree: TreeId,
    pub live: Live,
    /// Whether every step from the vertex comes here.
    pub is_certain: bool,
}

pub struct Lowering<'a> {
    pub fields: &'a mut TiVec<FieldId, Field>,
    /// For each variable, how many of it and those around it hold memory.
    heavy: TiVec<FieldId, u32>,
    pub trees: TiVec<TreeId, Tree>,
    pub fragments: TiVec<FragmentId, DraftFragment>,
    pub ways: TiVec<WayId, DraftWay>,
    pub joins: TiVec<JoinId, Join>,
    pub vertices: TiVec<SymbolId, DraftVertex>,
    pub calls: TiVec<CallId, CallSite>,
    pub routines: Vec<DraftRoutine>,
    pub members: TiVec<ProcessId, Member>,
    pub labels: Vec<(Box<str>, Vec<JoinId>)>,
    pub statements: Vec<(Span, Vec<JoinId>)>,
    pub nests: Vec<Nest>,
    pub openings: Vec<Opening<JoinId>>,
    pub loops: Vec<Loop>,
    /// The variables that the calls of the current head may change.
    pub passed_by_var: HashSet<Passed>,
    pub at: Cursor,
    pub diagnostics: &'a mut Vec<Diagnostic>,
}

impl<'a> Lowering<'a> {
    pub fn new(fields: &'a mut TiVec<FieldId, Field>, diagnostics: &'a mut Vec<Diagnostic>) -> Lowering<'a> {
        Lowering {
            heavy: vec![0; fields.len()].into(),
            fields,
            trees: vec![Tree::default()].into(),
            fragments: TiVec::new(),
            ways: TiVec::new(),
            joins: TiVec::new(),
            vertices: TiVec::new(),
            calls: TiVec::new(),
            routines: vec![],
            members: TiVec::new(),
            labels: vec![],
            statements: vec![],
            nests: vec![],
            openings: vec![],
            loops: vec![],
            passed_by_var: HashSet::default(),
            at: Cursor {
                procedure: 0.into(),
                vertex: 0.into(),
                fragment: 0.into(),
                tree: 0.into(),
                live: Live::default(),
                is_certain: true,
            },
            diagnostics,
        }
    }

    pub fn tree(&self) -> &Tree {
        &self.trees[self.at.tree]
    }

    pub fn tree_mut(&mut self) -> &mut Tree {
        &mut self.trees[self.at.tree]
    }

    /// Goes on with the tree of another head. The fragment must be empty.
    pub fn use_tree(&mut self, tree: Tree) {
        self.passed_by_var.clear();
        for expr in &tree.exprs {
            if let ExprKind::Invoke(call) = &expr.kind
                && let Callee::Procedure { by_var, .. } = &call.callee
            {
                self.passed_by_var.extend(by_var.iter().map(|argument| argument.passed));
            }
        }
        self.at.tree = self.trees.push_and_get_key(tree);
        self.fragments[self.at.fragment].tree = self.at.tree;
    }

    pub fn join(&mut self) -> JoinId {
        self.joins.push_and_get_key(Join::Open)
    }

    /// The last of the joins that it is the same as.
    pub fn follow(&self, mut join: JoinId) -> JoinId {
        while let Join::SameAs(other) = self.joins[join] {
            join = other;
        }
        join
    }

    pub fn fragment(&mut self) -> FragmentId {
        self.fragments.push_and_get_key(DraftFragment { tree: self.at.tree, statements: vec![], end: None })
    }

    /// Makes `join` a vertex, and moves to its first fragment.
    pub fn begin_vertex(&mut self, join: JoinId, title: Title, span: Span) {
        let start = self.fragment();
        let Cursor { procedure, live, .. } = self.at;
        let draft = DraftVertex { title, span, procedure, live, start, role: None, receives: None, reads: None };
        let vertex = self.vertices.push_and_get_key(draft);
        self.joins[join] = Join::Vertex(vertex);
        self.at = Cursor { vertex, fragment: start, is_certain: true, ..self.at };
    }

    pub fn way_to_join(&mut self, join: JoinId, answer: Option<bool>) -> WayId {
        self.ways.push_and_get_key(DraftWay { from: self.at.live, to: Destination::Join { join, answer } })
    }

    /// What is not in `live` dies on it.
    pub fn way_to(&mut self, target: Target, live: Live) -> WayId {
        self.ways.push_and_get_key(DraftWay { from: self.at.live, to: Destination::Known { target, live } })
    }

    pub fn end(&mut self, end: End) {
        self.at.is_certain &= matches!(end, End::Go { .. });
        let ended = self.fragments[self.at.fragment].end.replace(end);
        assert!(ended.is_none(), "a fragment ends once");
    }

    pub fn go(&mut self, way: WayId) {
        self.end(End::Go { values: [].into(), way });
    }

    /// Ends the step.
    pub fn arrive(&mut self, join: JoinId) {
        let way = self.way_to_join(join, None);
        self.go(way);
    }

    pub fn move_to(&mut self, fragment: FragmentId, live: Live) {
        self.at = Cursor { fragment, live, ..self.at };
    }

    /// Lets the variables die that are not in `live`.
    pub fn drop_to(&mut self, live: Live) {
        if self.frees_memory(self.at.live, live) {
            let next = self.fragment();
            let way = self.way_to(Target::Fragment(next), live);
            self.go(way);
            self.at.fragment = next;
        }
        self.at.live = live;
    }

    fn heavy_in(&self, live: Live) -> u32 {
        live.innermost.map_or(0, |field| self.heavy[field])
    }

    pub fn frees_memory(&self, from: Live, to: Live) -> bool {
        self.heavy_in(from) > self.heavy_in(to)
    }

    /// A new variable, which is not yet live.
    pub fn variable(&mut self, name: &str, ty: &Type, span: Option<Span>) -> FieldId {
        self.heavy.push(0);
        self.fields.push_and_get_key(Field::of_variable(name.into(), ty, Variable { outer: Live::default(), span }))
    }

    pub fn temporary(&mut self, ty: &Type) -> FieldId {
        self.variable("", ty, None)
    }

    /// Makes a variable live, within those that are.
    pub fn enter(&mut self, field: FieldId) {
        self.heavy[field] = self.heavy_in(self.at.live) + u32::from(!self.fields[field].ty.is_scalar());
        self.fields[field].variable.as_mut().expect("only a variable comes into being").outer = self.at.live;
        self.at.live = field.into();
    }

    /// Makes live the variables that a pattern has bound.
    pub fn enter_pattern(&mut self, pattern: PatternId) {
        for local in self.tree().bound_by(pattern) {
            if let Some(field) = self.tree()[local].variable {
                self.enter(field);
            }
        }
    }

    pub fn expr(&mut self, kind: ExprKind, ty: Type, span: Span) -> ExprId {
        self.tree_mut().exprs.push_and_get_key(Expr { kind, ty, span })
    }

    pub fn read(&mut self, field: FieldId, span: Span) -> ExprId {
        self.expr(ExprKind::Field(field), self.fields[field].ty.clone(), span)
    }

    /// The pattern `_`, for a value like this one.
    pub fn wildcard(&mut self, like: ExprId) -> PatternId {
        let Expr { ty, span, .. } = &self.tree()[like];
        let pattern = Pattern { kind: PatternKind::Ignore, ty: ty.clone(), span: *span };
        self.tree_mut().patterns.push_and_get_key(pattern)
    }

    pub fn emit(&mut self, statement: StatementId) {
        self.fragments[self.at.fragment].statements.push(statement);
    }

    pub fn emit_new(&mut self, kind: StatementKind, span: Span) {
        let statement = self.tree_mut().statements.push_and_get_key(Statement { kind, span });
        self.emit(statement);
    }

    pub fn assign(&mut self, field: FieldId, value: ExprId) {
        let span = self.tree()[value].span;
        let place = Place { kind: PlaceKind::Field(field), ty: self.fields[field].ty.clone(), span };
        let place = self.tree_mut().places.push_and_get_key(place);
        self.emit_new(StatementKind::Assign { assignments: [Assignment { place, value }].into() }, span);
    }

    /// As an assignment if it can be, since the back ends are quickest at those.
    pub fn bind(&mut self, pattern: PatternId, value: ExprId) {
        let tree = self.tree();
        match tree[pattern].kind {
            PatternKind::Bind(local) if let Some(field) = tree[local].variable => self.assign(field, value),
            _ => self.emit_new(StatementKind::Let { pattern, value }, tree[pattern].span),
        }
    }
}
