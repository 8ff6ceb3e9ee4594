//! What checking has found out about the text of `main` and each `proc`, by span.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::CheckedFile;
use super::check::is_irrefutable;
use super::tree::{BinaryBuiltin, Command, CommandKind, Conditional, ExprId, ExprKind, PatternKind, Start, Tree};
use crate::syntax::{Span, ast};
use crate::value::Type;

/// It has nothing on statements that no run reaches.
#[derive(Default)]
pub struct Typing {
    /// A constant is not here.
    pub exprs: BTreeMap<Span, ExprTyping>,
    /// The types of constants, though not of their parts.
    pub constants: BTreeMap<Span, Type>,
    pub patterns: BTreeMap<Span, PatternTyping>,
    /// Each call of a `proc`, `ask` or `read`.
    pub invocations: BTreeSet<Span>,
    /// The names of the locals that outlast a step.
    pub variables: HashSet<String>,
    /// The types of the parameters and of the result of each `proc`, by its name.
    pub headings: HashMap<Box<str>, (Vec<Type>, Option<Type>)>,
    /// Without one, the bounds of a type never decide whether a file checks.
    pub has_integer_pattern: bool,
}

pub struct ExprTyping {
    /// As written, before any conversion.
    pub ty: Type,
    /// The type that its value is checked against, if it may be outside that.
    pub bound: Option<Type>,
}

pub struct PatternTyping {
    /// For a name, that of the local.
    pub ty: Type,
    pub is_irrefutable: bool,
}

impl Typing {
    /// Needs a file without errors that has not been lowered.
    pub fn of(file: &CheckedFile) -> Typing {
        let mut typing = Typing::default();
        let variables = file.program.fields.iter().filter(|field| field.variable.is_some());
        typing.variables.extend(variables.map(|field| field.name.clone()));
        for (id, procedure) in file.procedures.iter_enumerated() {
            match &procedure.start {
                Start::Main { tree, .. } => typing.add_tree(tree),
                Start::Process { .. } => {}
                Start::Call { parameters } => {
                    let types = parameters.iter().map(|&field| file.program.fields[field].ty.clone()).collect();
                    typing
                        .headings
                        .insert(procedure.name.clone(), (types, file.program.definitions.result_of(id).cloned()));
                }
            }
            typing.add_commands(&procedure.body);
        }
        typing
    }

    /// The span that an expression is known by. Where a call or an f-string changes nothing, as with `str` of a string,
    /// the checker keeps only what is within.
    pub fn span_of(&self, expr: &ast::Expr) -> Span {
        match &expr.kind {
            _ if self.type_at(expr.span).is_some() => expr.span,
            ast::ExprKind::Call { arguments, .. } if arguments.len() == 1 => self.span_of(&arguments[0]),
            ast::ExprKind::Format { pieces } if pieces.len() == 1 => self.span_of(&pieces[0].value),
            _ => expr.span,
        }
    }

    /// `None` for a part of a constant.
    pub fn type_at(&self, span: Span) -> Option<&Type> {
        self.exprs.get(&span).map(|expr| &expr.ty).or_else(|| self.constants.get(&span))
    }

    fn add_commands(&mut self, commands: &[Command]) {
        for command in commands {
            match &command.kind {
                CommandKind::Simple { tree, .. }
                | CommandKind::Call { tree, .. }
                | CommandKind::Return { tree, .. } => self.add_tree(tree),
                CommandKind::Either { arms, .. } => arms.iter().for_each(|arm| self.add_commands(arm)),
                CommandKind::If { cases, otherwise } => {
                    cases.iter().for_each(|case| self.add_conditional(case));
                    self.add_commands(otherwise);
                }
                CommandKind::While { conditional, .. } => self.add_conditional(conditional),
                CommandKind::For { tree, body, .. } => {
                    self.add_tree(tree);
                    self.add_commands(body);
                }
                CommandKind::Match { tree, arms, .. } => {
                    self.add_tree(tree);
                    arms.iter().for_each(|arm| self.add_commands(&arm.body));
                }
                CommandKind::Loop { body } => self.add_commands(body),
                CommandKind::Break | CommandKind::Continue => {}
            }
        }
    }

    fn add_conditional(&mut self, conditional: &Conditional) {
        self.add_tree(&conditional.tree);
        self.add_commands(&conditional.body);
    }

    fn add_tree(&mut self, tree: &Tree) {
        // Several expressions may have one span. The outermost of them comes first, and tells of the others.
        let within: HashSet<ExprId> = (tree.exprs.keys())
            .flat_map(|id| tree.children(id).into_iter().filter(move |&child| tree[child].span == tree[id].span))
            .collect();
        for (id, expr) in tree.exprs.iter_enumerated() {
            if matches!(expr.kind, ExprKind::Invoke(_)) {
                self.invocations.insert(expr.span);
            }
            if !within.contains(&id) {
                self.add_expr(tree, id);
            }
        }
        for (id, pattern) in tree.patterns.iter_enumerated() {
            let ty = if let PatternKind::Bind(local) = pattern.kind { &tree[local].ty } else { &pattern.ty };
            self.has_integer_pattern |= matches!((&pattern.kind, ty), (PatternKind::Equal(_), Type::Int(_)));
            let typing = PatternTyping { ty: ty.clone(), is_irrefutable: is_irrefutable(tree, id) };
            self.patterns.insert(pattern.span, typing);
        }
    }

    fn add_expr(&mut self, tree: &Tree, outermost: ExprId) {
        let span = tree[outermost].span;
        // The `:.2` of an f-string has the span of the value before it.
        let mut written = match tree[outermost].kind {
            ExprKind::Binary { builtin: BinaryBuiltin::Fixed, left, .. } if tree[left].span == span => left,
            _ => outermost,
        };
        while let [only] = tree.children(written)[..]
            && tree[only].span == span
        {
            written = only;
        }
        let ty = tree[written].ty.clone();
        let bound = matches!(tree[outermost].kind, ExprKind::Bounded { .. }).then(|| tree[outermost].ty.clone());
        if tree[written].as_constant().is_some() && bound.is_none() {
            self.constants.insert(span, ty);
        } else {
            self.exprs.insert(span, ExprTyping { ty, bound });
        }
    }
}
