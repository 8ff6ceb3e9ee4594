//! From the checked tree to closures over numbered slots. A scalar step allocates nothing and looks up no name.
//!
//! The slots are the fields, then the locals of each function, then those of the body that is running. Each function
//! owns its slots, and a recursive one sets them aside during a call.

// The macros of `operand` expand one body for operands that hold a value and for those that hold `()`.
#![allow(clippy::let_unit_value, clippy::unit_arg)]

mod assign;
mod bounds;
mod builtin;
mod chain;
mod comprehension;
mod expression;
mod flow;
mod growth;
mod operand;
mod pattern;
mod pick;
mod place;
mod probe;
mod real;
mod recursion;
mod scalar;
mod statement;
mod utility;
mod whereabouts;

use std::cell::Cell;
use std::sync::{Arc, Weak};

use typed_index_collections::TiVec;

use super::machine::{Machine, Stop};
use super::tree::{BlockBody, ExprBody, ExprId, ExprKind, FunctionId, Functions, LocalId, StatementId, Tree};
use crate::value::Value;

pub use place::Variable;
pub use probe::Probe;
use recursion::Cycle;
pub use recursion::OpenCalls;

pub type Code<T> = Box<dyn Fn(&mut Machine) -> Result<T, Stop> + Send + Sync>;

/// The code of a whole body.
pub struct Compiled<T> {
    pub code: Code<T>,
    /// How many a machine needs to run it.
    pub slots: usize,
}

/// A piece of a body.
#[derive(Clone, Copy)]
pub enum Excerpt {
    Expression(ExprId),
    Statement(StatementId),
}

/// The compiled functions of a file, which all other code is compiled against.
#[derive(Clone)]
pub struct Library {
    functions: TiVec<FunctionId, Callable>,
    /// The first slot that no field or function owns.
    free_slot: usize,
}

#[derive(Clone)]
enum Callable {
    Plain(Arc<Callee>),
    Recursive {
        cycle: Arc<Cycle>,
        member: usize,
    },
    /// A function of the cycle that is being compiled.
    Within {
        cycle: Weak<Cycle>,
        member: usize,
    },
}

struct Callee {
    /// The parameters come first.
    first_slot: usize,
    code: Code<Value>,
}

impl Library {
    pub fn new(field_count: usize) -> Library {
        Library { functions: TiVec::new(), free_slot: field_count }
    }

    pub fn has_all(&self, functions: &Functions) -> bool {
        self.functions.len() == functions.len()
    }

    /// Compiles those that it does not have yet. Other code must be compiled after this, as its slots follow theirs.
    pub fn extend(&mut self, functions: &Functions) {
        while let Some(function) = functions.get(self.functions.next_key()) {
            if let Some(recursion) = &function.recursion {
                self.add_cycle(&functions[recursion.cycle.clone()].raw);
                continue;
            }
            let Compiled { code, slots } = self.value(&function.body);
            self.functions.push(Callable::Plain(Arc::new(Callee { first_slot: self.free_slot, code })));
            self.free_slot = slots;
        }
    }

    /// Where a body finds its input, or its first parameter.
    pub fn argument_slot(&self) -> usize {
        self.free_slot
    }

    pub fn value(&self, body: &ExprBody) -> Compiled<Value> {
        let compiler = Compiler::new(self, &body.tree, self.argument_slot());
        compiler.finish(compiler.value(body.result), None)
    }

    /// For a body that gives a Boolean.
    pub fn condition(&self, body: &ExprBody) -> Compiled<bool> {
        let compiler = Compiler::new(self, &body.tree, self.argument_slot());
        compiler.finish(compiler.condition(body.result), None)
    }

    pub fn effect(&self, body: &BlockBody) -> Compiled<()> {
        let input_slot = self.argument_slot();
        let compiler = Compiler::for_statements(self, &body.tree);
        let statements = compiler.block(&body.statements);
        let Some(pattern) = body.input else { return compiler.finish(statements, None) };
        let binder = compiler.binder(pattern);
        let code: Code<()> = Box::new(move |m| {
            let input = m.slots[input_slot].share();
            binder.bind(&input, m)?;
            input.release();
            statements(m)
        });
        compiler.finish(code, (!body.tree[pattern].ty.is_scalar()).then_some(input_slot))
    }

    /// For the lane. The locals of the tree have slots from `first_local`, and the code may take
    /// more from `free_slot`. It leaves those of `bound` alone. A statement gives `()`.
    pub fn excerpt(
        &self,
        tree: &Arc<Tree>,
        excerpt: Excerpt,
        first_local: usize,
        free_slot: usize,
        bound: &[LocalId],
    ) -> Compiled<Value> {
        let compiler =
            Compiler { first_local, next_slot: Cell::new(free_slot), ..Compiler::for_statements(self, tree) };
        let code = match excerpt {
            Excerpt::Expression(id) => compiler.value(id),
            Excerpt::Statement(id) => {
                let statement = compiler.block(&[id]);
                Box::new(move |m: &mut Machine| statement(m).map(|()| Value::UNIT))
            }
        };
        let dead = compiler.heavy_locals().filter(|local| !bound.contains(local));
        compiler.emptying(code, dead.map(|local| compiler.local_slot(local)).collect())
    }
}

/// The compiler of one body.
struct Compiler<'a> {
    library: &'a Library,
    tree: &'a Tree,
    /// The same tree, if it may have an `assert` or an `await`, whose code keeps it.
    shared_tree: Option<&'a Arc<Tree>>,
    first_local: usize,
    /// After the locals come the slots that comprehensions gather in.
    next_slot: Cell<usize>,
}

impl<'a> Compiler<'a> {
    fn new(library: &'a Library, tree: &'a Tree, first_local: usize) -> Compiler<'a> {
        Compiler {
            library,
            tree,
            shared_tree: None,
            first_local,
            next_slot: Cell::new(first_local + tree.locals.len()),
        }
    }

    /// The locals follow the slot of the input.
    fn for_statements(library: &'a Library, tree: &'a Arc<Tree>) -> Compiler<'a> {
        Compiler { shared_tree: Some(tree), ..Compiler::new(library, tree, library.argument_slot() + 1) }
    }

    fn local_slot(&self, local: LocalId) -> usize {
        self.first_local + local.index()
    }

    /// The slot of an expression that is a field or a local.
    fn slot_of(&self, id: ExprId) -> Option<usize> {
        match self.tree[id].kind {
            ExprKind::Field(field) => Some(field.index()),
            ExprKind::Local(local) => Some(self.local_slot(local)),
            _ => None,
        }
    }

    fn new_slot(&self) -> usize {
        self.next_slot.replace(self.next_slot.get() + 1)
    }

    /// After the body, empties the slots of locals that are no scalars, and `input_slot` too. A dead local would keep
    /// a collection shared, and the next write to it would then copy it.
    fn finish<T: 'static>(&self, body: Code<T>, input_slot: Option<usize>) -> Compiled<T> {
        self.emptying(body, self.heavy_locals().map(|local| self.local_slot(local)).chain(input_slot).collect())
    }

    /// Those that have a slot of their own, and are no scalars.
    fn heavy_locals(&self) -> impl Iterator<Item = LocalId> {
        let locals = self.tree.locals.iter_enumerated();
        locals.filter(|(_, local)| !local.ty.is_scalar() && local.variable.is_none()).map(|(id, _)| id)
    }

    fn emptying<T: 'static>(&self, body: Code<T>, dead: Vec<usize>) -> Compiled<T> {
        let slots = self.next_slot.get();
        if dead.is_empty() {
            return Compiled { code: body, slots };
        }
        let code: Code<T> = Box::new(move |m| {
            let result = body(m);
            for &slot in &dead {
                m.set_local(slot, Value::UNIT);
            }
            result
        });
        Compiled { code, slots }
    }
}
