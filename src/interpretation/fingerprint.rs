//! Bodies with their names taken out, so that two files can be recognised as renamings of each other.
//!
//! A body is written out in prefix order, as pieces from which it could be read back. Types are left out where they
//! cannot change what the body does, and so is all that only messages use.

mod step;

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use indexmap::IndexSet;

use super::tree::{
    Arm, BinaryBuiltin, Case, Choose, Clause, Comparison, ExprBody, ExprId, ExprKind, Extreme, FieldId, FunctionId,
    Functions, Gather, Generator, LocalId, PatternId, PatternKind, PlaceId, PlaceKind, RangeEnd, StatementId,
    StatementKind, SymbolBody, SymbolId, Tree, UnaryBuiltin, Utility,
};
use super::{Interpretation, Symbol};
use crate::value::integer::Arithmetic;
use crate::value::{Type, Value};

/// Numbers bodies so that those equal up to the names of fields and locals get one number. Share one between files.
#[derive(Default)]
pub struct Fingerprints {
    bodies: IndexSet<Vec<Piece>>,
    /// So that a function is read once however often it is called.
    functions: HashMap<FunctionOfFile, usize>,
}

#[derive(PartialEq, Eq, Hash)]
struct FunctionOfFile {
    /// The address of its file's functions.
    file: usize,
    function: FunctionId,
}

/// A form without its children, which follow it. Where it has a count, that says how many follow.
#[derive(PartialEq, Eq, Hash)]
enum Piece {
    Constant(Value),
    /// Fields and locals are numbered in the order of their first mention.
    Field(usize),
    Local(usize),
    Arithmetic(Arithmetic),
    Compare(Comparison),
    Not,
    And,
    Or,
    Assert,
    Await,
    Choose {
        elements: Elements,
        assignments: usize,
    },
    Either {
        arms: usize,
    },
    Step(step::Piece),
    Print {
        texts: usize,
    },
    Range(RangeEnd),
    In(Elements),
    Index {
        collection: Type,
    },
    Part {
        index: usize,
    },
    /// A variant with a payload is the tuple of its number and that payload.
    Tuple {
        parts: usize,
    },
    List {
        elements: usize,
    },
    Set {
        elements: usize,
    },
    Map {
        entries: usize,
    },
    Comprehension {
        clauses: usize,
        gathered: Gathered,
    },
    Unary(UnaryBuiltin),
    Str {
        argument: Type,
    },
    Binary(BinaryBuiltin),
    Utility(Utility),
    Extreme {
        extreme: Extreme,
        candidates: usize,
    },
    Call {
        body: usize,
        arguments: usize,
    },
    /// Of a function in the same cycle. Those are numbered in the order of their first mention, and written out in turn.
    CallWithin {
        member: usize,
        arguments: usize,
    },
    Bounded {
        unproven: Type,
    },
    If {
        cases: usize,
    },
    Match {
        arms: usize,
    },
    Block {
        statements: usize,
    },
    Input,
    Let,
    For(Elements),
    Filter,
    Assign {
        places: usize,
        are_scalars: bool,
    },
    IgnorePattern,
    TuplePattern {
        parts: usize,
    },
    VariantPattern {
        number: usize,
        payload: usize,
    },
}

#[derive(PartialEq, Eq, Hash)]
enum Elements {
    Characters,
    Others,
}

#[derive(PartialEq, Eq, Hash)]
enum Gathered {
    List,
    Set,
    Map,
    Sum,
    SumOfReals,
    All,
    Any,
}

/// What a symbol does, apart from names.
pub struct Fingerprint {
    /// Two bodies have the same number if they differ only in names.
    pub body: usize,
    /// The fields that it mentions, in order.
    pub fields: Vec<usize>,
    /// The same for the vertices of a program that it leads to, each as its symbol.
    pub targets: Vec<SymbolId>,
}

impl Fingerprints {
    /// `symbol` is one of `interpretation`, which must live for as long as this is asked.
    pub fn of(&mut self, symbol: &Symbol, interpretation: &Interpretation) -> Fingerprint {
        let flow = || interpretation.flow.as_ref().expect("such a step is of a program");
        let tree = match &symbol.checked {
            SymbolBody::Effect(body) => &body.tree,
            SymbolBody::Flow(step) => &flow().fragments[step.start].tree,
            SymbolBody::Condition(body) | SymbolBody::Output(body) => &body.tree,
        };
        let mut writer = Writer::new(self, &symbol.functions, tree);
        let mut targets = vec![];
        match &symbol.checked {
            SymbolBody::Effect(body) => {
                if let Some(input) = body.input {
                    writer.pieces.push(Piece::Input);
                    writer.pattern(input);
                }
                writer.block(&body.statements);
            }
            SymbolBody::Condition(body) | SymbolBody::Output(body) => writer.expr(body.result),
            SymbolBody::Flow(step) => targets = writer.step(*step, flow(), &interpretation.layout),
        }
        let fields: Vec<usize> = writer.fields.iter().map(|field| field.index()).collect();
        Fingerprint { body: writer.finish(), fields, targets }
    }

    /// The number of a body that has no parameter and no field. Bodies with one number have one value.
    pub fn of_constant(&mut self, body: &ExprBody, functions: &Arc<Functions>) -> usize {
        let mut writer = Writer::new(self, functions, &body.tree);
        writer.expr(body.result);
        writer.finish()
    }

    fn of_function(&mut self, functions: &Arc<Functions>, function: FunctionId) -> usize {
        let key = FunctionOfFile { file: Arc::as_ptr(functions).addr(), function };
        if let Some(&number) = self.functions.get(&key) {
            return number;
        }
        let mut writer = Writer::new(self, functions, &functions[function].body.tree);
        writer.cycle = functions[function].recursion.as_ref().map(|recursion| recursion.cycle.clone());
        writer.members.insert(function);
        let mut written = 0;
        while let Some(&member) = writer.members.get_index(written) {
            let body = &functions[member].body;
            writer.tree = &body.tree;
            writer.locals = body.parameters.iter().copied().collect();
            writer.expr(body.result);
            written += 1;
        }
        let number = writer.finish();
        self.functions.insert(key, number);
        number
    }
}

/// Writes out one body.
struct Writer<'a> {
    fingerprints: &'a mut Fingerprints,
    functions: &'a Arc<Functions>,
    tree: &'a Tree,
    fields: IndexSet<FieldId>,
    locals: IndexSet<LocalId>,
    /// The cycle of the function that is being written, if it is recursive.
    cycle: Option<Range<FunctionId>>,
    /// That function, and those of its cycle that have been mentioned.
    members: IndexSet<FunctionId>,
    pieces: Vec<Piece>,
}

impl<'a> Writer<'a> {
    fn new(fingerprints: &'a mut Fingerprints, functions: &'a Arc<Functions>, tree: &'a Tree) -> Writer<'a> {
        Writer {
            fingerprints,
            functions,
            tree,
            fields: IndexSet::new(),
            locals: IndexSet::new(),
            cycle: None,
            members: IndexSet::new(),
            pieces: vec![],
        }
    }

    /// The number of the body.
    fn finish(self) -> usize {
        let (number, _) = self.fingerprints.bodies.insert_full(self.pieces);
        number
    }

    fn field(&mut self, field: FieldId) -> Piece {
        let (number, _) = self.fields.insert_full(field);
        Piece::Field(number)
    }

    fn local(&mut self, local: LocalId) -> Piece {
        if let Some(variable) = self.tree[local].variable {
            return self.field(variable);
        }
        let (number, _) = self.locals.insert_full(local);
        Piece::Local(number)
    }

    fn elements_of(&self, collection: ExprId) -> Elements {
        if self.tree.is_string(collection) { Elements::Characters } else { Elements::Others }
    }

    fn expr(&mut self, id: ExprId) {
        let tree = self.tree;
        let piece = match &tree[id].kind {
            ExprKind::Constant(value) => Piece::Constant(value.clone()),
            ExprKind::Field(field) => self.field(*field),
            ExprKind::Local(local) => self.local(*local),
            ExprKind::Arithmetic { operator, .. } => Piece::Arithmetic(*operator),
            ExprKind::Compare { comparison, .. } => Piece::Compare(*comparison),
            ExprKind::Not { .. } => Piece::Not,
            ExprKind::And { .. } => Piece::And,
            ExprKind::Or { .. } => Piece::Or,
            ExprKind::Range(range) => Piece::Range(range.end),
            ExprKind::In { collection, .. } => Piece::In(self.elements_of(*collection)),
            ExprKind::Index { collection, .. } => Piece::Index { collection: tree[*collection].ty.clone() },
            ExprKind::Part { index, .. } => Piece::Part { index: *index },
            ExprKind::Tuple { parts } => Piece::Tuple { parts: parts.len() },
            ExprKind::Variant { number, payload } => {
                self.pieces.push(Piece::Tuple { parts: 1 + payload.len() });
                Piece::Constant((*number).into())
            }
            ExprKind::List { elements } => Piece::List { elements: elements.len() },
            ExprKind::Set { elements } => Piece::Set { elements: elements.len() },
            ExprKind::Map { entries } => Piece::Map { entries: entries.len() },
            ExprKind::Unary { builtin: UnaryBuiltin::Str, argument } => {
                Piece::Str { argument: tree[*argument].ty.clone() }
            }
            ExprKind::Unary { builtin, .. } => Piece::Unary(*builtin),
            ExprKind::Binary { builtin, .. } => Piece::Binary(*builtin),
            ExprKind::Utility { utility, .. } => Piece::Utility(*utility),
            ExprKind::Extreme { extreme, candidates } => {
                Piece::Extreme { extreme: *extreme, candidates: candidates.len() }
            }
            ExprKind::Call { function, arguments } if self.cycle.as_ref().is_some_and(|all| all.contains(function)) => {
                let (member, _) = self.members.insert_full(*function);
                Piece::CallWithin { member, arguments: arguments.len() }
            }
            ExprKind::Call { function, arguments } => Piece::Call {
                body: self.fingerprints.of_function(self.functions, *function),
                arguments: arguments.len(),
            },
            ExprKind::Bounded { check, .. } => Piece::Bounded { unproven: check.unproven.clone() },
            ExprKind::If { cases, .. } => Piece::If { cases: cases.len() },
            // These have more below them than expressions.
            ExprKind::Comprehension { clauses, gather } => return self.comprehension(clauses, *gather),
            ExprKind::Match { subject, arms } => {
                return self.matching(*subject, arms, |writer, &body| writer.expr(body));
            }
            ExprKind::Block { statements, result } => {
                self.block(statements);
                return self.expr(*result);
            }
            ExprKind::Invoke(_) => unreachable!("lowering has taken it out"),
            ExprKind::Claim(_) | ExprKind::Whereabouts(_) => unreachable!("these stand in no step"),
            ExprKind::Error => unreachable!("a symbol has no error"),
        };
        self.pieces.push(piece);
        for child in tree.children(id) {
            self.expr(child);
        }
    }

    fn comprehension(&mut self, clauses: &[Clause], gather: Gather) {
        let gathered = match gather {
            Gather::List { .. } => Gathered::List,
            Gather::Set { .. } => Gathered::Set,
            Gather::Map(_) => Gathered::Map,
            Gather::Sum { term } if self.tree[term].ty == Type::Real => Gathered::SumOfReals,
            Gather::Sum { .. } => Gathered::Sum,
            Gather::All { .. } => Gathered::All,
            Gather::Any { .. } => Gathered::Any,
        };
        self.pieces.push(Piece::Comprehension { clauses: clauses.len(), gathered });
        for &clause in clauses {
            match clause {
                Clause::For(generator) => self.generator(generator),
                Clause::If { condition } => {
                    self.pieces.push(Piece::Filter);
                    self.expr(condition);
                }
            }
        }
        for operand in gather.operands() {
            self.expr(operand);
        }
    }

    fn generator(&mut self, Generator { pattern, collection }: Generator) {
        self.pieces.push(Piece::For(self.elements_of(collection)));
        self.pattern(pattern);
        self.expr(collection);
    }

    fn matching<Body>(&mut self, subject: ExprId, arms: &[Arm<Body>], mut write_body: impl FnMut(&mut Self, &Body)) {
        self.pieces.push(Piece::Match { arms: arms.len() });
        self.expr(subject);
        for arm in arms {
            self.pattern(arm.pattern);
            if let Some(guard) = arm.guard {
                self.pieces.push(Piece::Filter);
                self.expr(guard);
            }
            write_body(self, &arm.body);
        }
    }

    fn block(&mut self, statements: &[StatementId]) {
        self.pieces.push(Piece::Block { statements: statements.len() });
        for &statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, id: StatementId) {
        let tree = self.tree;
        match &tree[id].kind {
            StatementKind::Assign { assignments } => {
                let are_scalars = tree.assigns_only_scalars(assignments);
                self.pieces.push(Piece::Assign { places: assignments.len(), are_scalars });
                for assignment in assignments {
                    self.place(assignment.place);
                    self.expr(assignment.value);
                }
            }
            StatementKind::Let { pattern, value } => {
                self.pieces.push(Piece::Let);
                self.pattern(*pattern);
                self.expr(*value);
            }
            StatementKind::If { cases, otherwise } => {
                self.pieces.push(Piece::If { cases: cases.len() });
                for Case { condition, body } in cases {
                    self.expr(*condition);
                    self.block(body);
                }
                self.block(otherwise);
            }
            StatementKind::For { generator, body } => {
                self.generator(*generator);
                self.block(body);
            }
            StatementKind::Match { subject, arms } => self.matching(*subject, arms, |writer, body| writer.block(body)),
            StatementKind::Assert { condition } => {
                self.pieces.push(Piece::Assert);
                self.expr(*condition);
            }
            StatementKind::Await { condition } => {
                self.pieces.push(Piece::Await);
                self.expr(*condition);
            }
            StatementKind::Choose(choose) => self.choose(choose),
            StatementKind::Either { arms, .. } => {
                self.pieces.push(Piece::Either { arms: arms.len() });
                arms.iter().for_each(|arm| self.block(arm));
            }
            StatementKind::Print { texts, .. } => {
                self.pieces.push(Piece::Print { texts: texts.len() });
                texts.iter().for_each(|&text| self.expr(text));
            }
            StatementKind::Error => unreachable!("a symbol has no error"),
        }
    }

    fn choose(&mut self, Choose { pattern, collection, condition, assignments, .. }: &Choose) {
        self.pieces.push(Piece::Choose { elements: self.elements_of(*collection), assignments: assignments.len() });
        self.pattern(*pattern);
        self.expr(*collection);
        if let Some(condition) = *condition {
            self.pieces.push(Piece::Filter);
            self.expr(condition);
        }
        for assignment in assignments {
            self.place(assignment.place);
            self.expr(assignment.value);
        }
    }

    fn place(&mut self, id: PlaceId) {
        let piece = match self.tree[id].kind {
            PlaceKind::Field(field) => self.field(field),
            PlaceKind::Local(local) => self.local(local),
            PlaceKind::Index { collection, key } => {
                self.pieces.push(Piece::Index { collection: self.tree[collection].ty.clone() });
                self.place(collection);
                return self.expr(key);
            }
            PlaceKind::Part { tuple, index } => {
                self.pieces.push(Piece::Part { index });
                return self.place(tuple);
            }
            PlaceKind::Error => unreachable!("a symbol has no error"),
        };
        self.pieces.push(piece);
    }

    fn pattern(&mut self, id: PatternId) {
        let tree = self.tree;
        let (piece, parts) = match &tree[id].kind {
            PatternKind::Ignore => (Piece::IgnorePattern, &[][..]),
            PatternKind::Bind(local) => (self.local(*local), &[][..]),
            PatternKind::Equal(value) => (Piece::Constant(value.clone()), &[][..]),
            PatternKind::Tuple { parts } => (Piece::TuplePattern { parts: parts.len() }, &parts[..]),
            PatternKind::Variant { number, payload } => {
                (Piece::VariantPattern { number: *number, payload: payload.len() }, &payload[..])
            }
        };
        self.pieces.push(piece);
        for &part in parts {
            self.pattern(part);
        }
    }
}
