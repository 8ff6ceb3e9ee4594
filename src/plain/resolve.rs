//! Gives each local of a program a field, and renames its uses, so that what follows needs no scopes.

use std::collections::{HashMap, HashSet};

use super::fields::{Declared, Fields};
use super::first_await;
use crate::interpretation::Interpretation;
use crate::syntax::ast::{
    Arm, Clause, Expr, ExprKind, File, Generator, Head, Invariant, ItemKind, Let, Passing, Pattern, PatternKind,
    Procedure, Statement, StatementKind, TypeExpr,
};
use crate::syntax::{build, find_statement, print};
use crate::value::Type;

pub struct Program {
    /// All but `main`, the `proc`s and the invariants.
    pub items: Vec<ItemKind>,
    /// `main` is the first.
    pub routines: Vec<Routine>,
    /// `None` if `main` speaks first.
    pub pattern: Option<Pattern>,
    pub invariants: Vec<Invariant>,
    pub input: Declared,
    pub output: Declared,
    pub asks: bool,
    /// The field for what is printed, if that is the output.
    pub text: Option<String>,
}

#[derive(Default)]
pub struct Routine {
    pub name: Box<str>,
    pub parameters: Vec<(Passing, String)>,
    pub result: Option<String>,
    pub body: Vec<Statement>,
}

impl Routine {
    /// The variables that its caller reads when it has returned.
    pub fn outcome(&self) -> impl Iterator<Item = &String> {
        let by_var = self.parameters.iter().filter(|(passing, _)| *passing == Passing::Var);
        by_var.map(|(_, name)| name).chain(&self.result)
    }
}

/// What becomes of the names that a pattern binds.
#[derive(Clone, Copy, PartialEq)]
enum Lifetime {
    /// They stay locals.
    Step,
    /// They become fields, which a later block of the routine may use again.
    Block,
    /// They become fields of their own, as they may be read after their scope has ended.
    Expression,
}

struct Resolver<'r, 'a> {
    fields: &'r mut Fields<'a>,
    declared_fields: HashSet<Box<str>>,
    /// For the locals of this routine whose names are taken.
    prefix: String,
    /// The locals in scope with their new names, the innermost last.
    scope: Vec<(Box<str>, String)>,
    /// The variables of this routine, by the name and the type that the source gives them.
    reusable: HashMap<(Box<str>, String), Vec<String>>,
    invariants: Vec<Invariant>,
    resolved: HashSet<Box<str>>,
    /// Some `atomic` takes several steps, and changes something before the last.
    splits_a_change: bool,
}

pub fn resolve(file: File, fields: &mut Fields, interpretation: &Interpretation) -> Program {
    let mut program = Program {
        items: vec![],
        routines: vec![Routine { name: "main".into(), ..Routine::default() }],
        pattern: None,
        invariants: vec![],
        input: Declared::exact(&interpretation.input),
        output: Declared::exact(&interpretation.output),
        asks: interpretation.is_interactive(),
        text: interpretation.outputs_text.then(|| fields.new_name("text")),
    };
    let mut resolver = Resolver {
        fields,
        declared_fields: HashSet::new(),
        prefix: String::new(),
        scope: vec![],
        reusable: HashMap::new(),
        invariants: vec![],
        resolved: HashSet::new(),
        splits_a_change: false,
    };
    let mut procedures = vec![];
    for item in file.items {
        match &item.kind {
            ItemKind::Input { ty } => program.input.written = ty.clone(),
            ItemKind::Output { ty } => program.output.written = ty.clone(),
            ItemKind::State { fields } => resolver.declared_fields.extend(fields.iter().map(|it| it.name.text.clone())),
            _ => {}
        }
        match item.kind {
            ItemKind::Main(main) => (program.pattern, program.routines[0].body) = (main.input, main.body),
            ItemKind::Procedure(procedure) => procedures.push(procedure),
            ItemKind::Invariant(invariant) => resolver.invariants.push(invariant),
            // They speak of the steps and the labels of the program, which the graph does not keep.
            ItemKind::Property(_) | ItemKind::Fair(_) => {}
            // It may name locals, and counts for nothing in a run.
            ItemKind::View(_) => {}
            other => program.items.push(other),
        }
    }
    program.pattern.iter_mut().for_each(|pattern| resolver.declare(pattern, Lifetime::Block, None));
    resolver.body(&mut program.routines[0]);
    program.routines.extend(procedures.into_iter().map(|procedure| resolver.procedure(procedure)));
    program.invariants = resolver.finish_invariants();
    program
}

impl Resolver<'_, '_> {
    fn procedure(&mut self, Procedure { name, parameters, result, body }: Procedure) -> Routine {
        self.prefix = format!("{}_", name.text);
        let typing = self.fields.typing;
        let (types, result_type) = &typing.headings[&name.text];
        let mut routine = Routine { name: name.text, body, ..Routine::default() };
        for ((passing, parameter), ty) in parameters.into_iter().zip(types) {
            let field = self.fields.add_for_local(
                &self.prefix,
                &parameter.name.text,
                Declared { ty: ty.clone(), written: parameter.ty },
            );
            self.scope.push((parameter.name.text, field.clone()));
            routine.parameters.push((passing, field));
        }
        let declared = result_type.clone().zip(result).map(|(ty, written)| Declared { ty, written });
        routine.result = declared.map(|declared| self.fields.add(&format!("{}_result", routine.name), declared));
        self.body(&mut routine);
        routine
    }

    fn body(&mut self, routine: &mut Routine) {
        self.claims_at(&routine.name);
        self.block(&mut routine.body, Lifetime::Block);
        self.scope.clear();
        self.reusable.clear();
    }

    fn claims_at(&mut self, place: &str) {
        self.resolve_claims(|invariant| invariant.place.as_ref().is_some_and(|at| *at.symbol.text == *place));
    }

    fn resolve_claims(&mut self, is_here: impl Fn(&Invariant) -> bool) {
        let mut invariants = std::mem::take(&mut self.invariants);
        for invariant in invariants.iter_mut().filter(|invariant| is_here(invariant)) {
            if self.resolved.insert(invariant.name.text.clone()) {
                self.expr(&mut invariant.claim);
            }
        }
        self.invariants = invariants;
    }

    /// A claim about all states is dropped if the export has states in the middle of an `atomic`.
    fn finish_invariants(mut self) -> Vec<Invariant> {
        self.resolve_claims(|_| true);
        self.invariants.retain(|invariant| invariant.place.is_some() || !self.splits_a_change);
        self.invariants
    }

    fn scoped(&mut self, resolve: impl FnOnce(&mut Self)) {
        let outer = self.scope.len();
        resolve(self);
        self.scope.truncate(outer);
    }

    fn meaning(&self, name: &str) -> Option<&String> {
        self.scope.iter().rev().find(|(written, _)| **written == *name).map(|(_, renamed)| renamed)
    }

    fn declare(&mut self, pattern: &mut Pattern, lifetime: Lifetime, annotation: Option<&TypeExpr>) {
        let name = match &pattern.kind {
            PatternKind::Name(name) if !self.fields.is_variant(name) => name.clone(),
            _ => {
                for part in pattern.parts_mut() {
                    // The bounds of a part are then declared too.
                    let exact = annotation.map(|_| Declared::exact(&self.fields.type_of_pattern(part)).written);
                    self.declare(part, lifetime, exact.as_ref());
                }
                return;
            }
        };
        let ty = self.fields.type_of_pattern(pattern);
        let declared = match annotation {
            Some(written) => Declared { ty, written: written.clone() },
            None => self.fields.inferred(&ty),
        };
        let renamed = match lifetime {
            Lifetime::Step => self.fields.local_name(&name),
            Lifetime::Block => self.variable(&name, declared),
            Lifetime::Expression => self.fields.add(&name, declared),
        };
        pattern.kind = PatternKind::Name(renamed.as_str().into());
        self.scope.push((name, renamed));
    }

    fn variable(&mut self, name: &str, declared: Declared) -> String {
        let alike = self.reusable.entry((name.into(), print::type_expr(&declared.written))).or_default();
        if let Some(free) = alike.iter().find(|&field| self.scope.iter().all(|(_, in_use)| in_use != field)) {
            return free.clone();
        }
        let field = self.fields.add_for_local(&self.prefix, name, declared);
        alike.push(field.clone());
        field
    }

    /// As `declare`, but a name that is a variable or a field already stands for that.
    fn declare_chosen(&mut self, pattern: &mut Pattern) {
        match &pattern.kind {
            PatternKind::Name(name) if self.declared_fields.contains(name) => {}
            PatternKind::Name(name) => match self.meaning(name) {
                Some(renamed) => pattern.kind = PatternKind::Name(renamed.as_str().into()),
                None => self.declare(pattern, Lifetime::Block, None),
            },
            _ => pattern.parts_mut().iter_mut().for_each(|part| self.declare_chosen(part)),
        }
    }

    fn block(&mut self, statements: &mut [Statement], lifetime: Lifetime) {
        self.scoped(|resolver| statements.iter_mut().for_each(|statement| resolver.statement(statement, lifetime)));
    }

    fn statement(&mut self, statement: &mut Statement, lifetime: Lifetime) {
        match &mut statement.kind {
            StatementKind::Assign { places, values } => places.iter_mut().chain(values).for_each(|it| self.expr(it)),
            StatementKind::Let(binding) => self.binding(binding, lifetime),
            StatementKind::If { cases, otherwise } => {
                for case in cases {
                    self.expr(&mut case.condition);
                    self.block(&mut case.body, lifetime);
                }
                self.block(otherwise, lifetime);
            }
            StatementKind::For { generator, body } => self.scoped(|resolver| {
                resolver.generator(generator, lifetime);
                resolver.block(body, lifetime);
            }),
            StatementKind::Match { subject, arms } => {
                self.matching(subject, arms, lifetime, |resolver, body| resolver.block(body, lifetime))
            }
            StatementKind::Assert { condition } | StatementKind::Await { condition } => self.expr(condition),
            StatementKind::Choose(choose) => {
                self.expr(&mut choose.generator.collection);
                self.declare_chosen(&mut choose.generator.pattern);
                choose.condition.iter_mut().for_each(|condition| self.expr(condition));
            }
            StatementKind::Atomic { body } => self.atomic(body, lifetime),
            StatementKind::Either { arms } => arms.iter_mut().for_each(|arm| self.block(arm, lifetime)),
            StatementKind::While(case) => {
                self.expr(&mut case.condition);
                self.block(&mut case.body, lifetime);
            }
            StatementKind::Loop { body } => self.block(body, lifetime),
            StatementKind::Return { value } => value.iter_mut().for_each(|value| self.expr(value)),
            StatementKind::Call { arguments, .. } => arguments.iter_mut().for_each(|argument| self.expr(argument)),
            StatementKind::Labelled { label, statement } => {
                self.claims_at(&label.text);
                self.statement(statement, lifetime);
            }
            StatementKind::Skip | StatementKind::Break | StatementKind::Continue | StatementKind::Error => {}
        }
    }

    /// An `await` needs a predicate, so only what follows the last one stays a single step.
    fn atomic(&mut self, body: &mut Vec<Statement>, lifetime: Lifetime) {
        let Some(last) = body.iter().rposition(|each| first_await(std::slice::from_ref(each)).is_some()) else {
            return self.block(body, Lifetime::Step);
        };
        let rest = body.split_off(last + 1);
        let assigns = &mut |each: &Statement| matches!(each.kind, StatementKind::Assign { .. });
        self.splits_a_change |= find_statement(body, assigns).is_some();
        body.push(build::statement(StatementKind::Atomic { body: rest }));
        self.block(body, lifetime);
    }

    fn binding(&mut self, Let { pattern, ty, value, .. }: &mut Let, lifetime: Lifetime) {
        self.expr(value);
        self.declare(pattern, lifetime, ty.as_ref());
    }

    fn generator(&mut self, generator: &mut Generator, lifetime: Lifetime) {
        self.expr(&mut generator.collection);
        self.declare(&mut generator.pattern, lifetime, None);
    }

    fn matching<Body>(
        &mut self,
        subject: &mut Expr,
        arms: &mut [Arm<Body>],
        lifetime: Lifetime,
        body: impl Fn(&mut Self, &mut Body),
    ) {
        self.expr(subject);
        for arm in arms {
            self.scoped(|resolver| {
                resolver.declare(&mut arm.pattern, lifetime, None);
                arm.guard.iter_mut().for_each(|guard| resolver.expr(guard));
                body(resolver, &mut arm.body);
            });
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        let binds = matches!(expr.kind, ExprKind::Block { .. } | ExprKind::Match { .. });
        let lifetime = if binds && self.fields.is_taken_apart(expr) { Lifetime::Expression } else { Lifetime::Step };
        match &mut expr.kind {
            ExprKind::Name(name) => {
                if let Some(renamed) = self.meaning(name) {
                    *name = renamed.as_str().into();
                }
            }
            ExprKind::Block { bindings, result } => self.scoped(|resolver| {
                bindings.iter_mut().for_each(|binding| resolver.binding(binding, lifetime));
                resolver.expr(result);
            }),
            ExprKind::Match { subject, arms } => self.matching(subject, arms, lifetime, Self::expr),
            ExprKind::Comprehension { head, clauses } => self.scoped(|resolver| {
                for clause in clauses {
                    match clause {
                        Clause::For(generator) => resolver.generator(generator, Lifetime::Step),
                        Clause::If { condition } => resolver.expr(condition),
                    }
                }
                match &mut **head {
                    Head::List(element) | Head::Set(element) | Head::Bare(element) => resolver.expr(element),
                    Head::Map(entry) => [&mut entry.key, &mut entry.value].into_iter().for_each(|it| resolver.expr(it)),
                }
            }),
            other => other.each_child_mut(|child| self.expr(child)),
        }
    }
}

impl Program {
    /// Whether the output tells nothing, so that `fin` needs no definition.
    pub fn is_silent(&self) -> bool {
        self.output.ty == Type::unit()
    }
}
