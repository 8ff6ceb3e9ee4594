//! The symbols of a file.

use foldhash::HashMap;
use typed_index_collections::TiVec;

use super::Definitions;
use super::definitions::defined_twice;
use crate::interpretation::tree::{BlockBody, Expr, ExprBody, ExprKind, SymbolBody, SymbolId, Tree};
use crate::syntax::ast::Name;
use crate::syntax::{Code, Diagnostic, Span};
use crate::value::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Role {
    Ini,
    Operation,
    Predicate,
    Outp,
    Inp,
    Fin,
}

pub struct Symbol {
    pub name: String,
    pub role: Role,
    /// The item that defines it; `None` for what the file leaves out.
    pub definition: Option<Span>,
    pub body: SymbolBody,
}

/// That of a graph has `ini`, `fin` and `skip` whether or not the file defines them. A program has one for each vertex.
#[derive(Default)]
pub struct Alphabet {
    pub symbols: TiVec<SymbolId, Symbol>,
    by_name: HashMap<String, SymbolId>,
}

fn start_value_of(ty: &Type) -> SymbolBody {
    let mut tree = Tree::default();
    let start = Expr { kind: ExprKind::Constant(ty.start_value()), ty: ty.clone(), span: Span::default() };
    let result = tree.exprs.push_and_get_key(start);
    SymbolBody::Output(ExprBody { tree: tree.into(), parameters: [].into(), result })
}

impl Alphabet {
    pub fn named(&self, name: &str) -> Option<SymbolId> {
        self.by_name.get(name).copied()
    }

    fn definition_of(&self, name: &str) -> Option<Span> {
        self.symbols[self.named(name)?].definition
    }

    /// Why a symbol cannot have this name.
    pub(super) fn objection(&self, name: &Name, role: Role) -> Option<Diagnostic> {
        if matches!(role, Role::Operation | Role::Predicate) && matches!(&*name.text, "ini" | "fin" | "inp" | "outp") {
            let fix = "choose another name, or write `ini(x) { … }`, `inp(x) { … }`, `outp = …` or `fin = …`";
            return Some(
                Diagnostic::new(Code::Name, name.span, format!("`{}` is a special symbol", name.text)).fix(fix),
            );
        }
        self.definition_of(&name.text).map(|first| defined_twice(name, first))
    }

    pub(super) fn add(&mut self, symbol: Symbol) {
        self.by_name.insert(symbol.name.clone(), self.symbols.next_key());
        self.symbols.push(symbol);
    }

    /// `ini` and `skip` do nothing, and `fin` gives the start value of the output type.
    pub(super) fn supply_defaults(&mut self, output: &Type) {
        self.supply("ini", Role::Ini, SymbolBody::Effect(BlockBody::default()));
        self.supply("skip", Role::Operation, SymbolBody::Effect(BlockBody::default()));
        self.supply("fin", Role::Fin, start_value_of(output));
    }

    /// In a file whose outputs are text, `outp` goes without saying.
    pub(super) fn supply_outp(&mut self) {
        if self.named("inp").is_some() {
            self.supply("outp", Role::Outp, start_value_of(&Type::unit()));
        }
    }

    fn supply(&mut self, name: &str, role: Role, body: SymbolBody) {
        if self.named(name).is_none() {
            self.add(Symbol { name: name.into(), role, definition: None, body });
        }
    }

    /// A file has both `inp` and `outp`, or neither.
    pub(super) fn check_interaction(&self, definitions: &Definitions, diagnostics: &mut Vec<Diagnostic>) {
        let mut require = |one: &str, other: &str, form: &str| {
            if let Some(span) = self.definition_of(one)
                && self.named(other).is_none()
                && !definitions.may_be_skipped(other)
            {
                diagnostics.push(
                    Diagnostic::new(Code::Name, span, format!("`{one}` is defined without `{other}`"))
                        .fix(format!("every output but the last is followed by an input: add `{form}`")),
                );
            }
        };
        require("inp", "outp", "outp = EXPR");
        require("outp", "inp", "inp(x) { … }");
    }
}
