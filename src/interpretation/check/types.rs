//! From written types to types.

use foldhash::HashMap;

use super::definitions::defined_twice;
use super::scope::Unknown;
use super::{Budget, Checker, Expected, Meaning, PartRole};
use crate::limits;
use crate::syntax::ast::{Expr, Name, Part, RangeEnd, TypeExpr};
use crate::syntax::{Code, Diagnostic, Span};
use crate::value::{Measure, Type, Value, integer};

pub const BUILT_IN: &[&str] = &["Int", "Nat", "Pos", "Bool", "Str", "List", "Set", "Map"];
pub const REAL: &str = "Real";

impl Checker<'_> {
    /// A hole, if it has an error.
    pub(super) fn type_of(&mut self, written: &TypeExpr) -> Type {
        match written {
            TypeExpr::Named { name, arguments } => {
                self.record_mention(name.span, Meaning::Type);
                self.record_expected(name.span, || Expected::Type);
                let ty = self.named_type(name, arguments);
                self.within_limits(ty, name.span)
            }
            TypeExpr::Tuple { parts, span } => {
                let types = parts.iter().map(|part| self.type_of(&part.content)).collect();
                self.product(parts, types, *span, PartRole::InType)
            }
            TypeExpr::Range { low, high, end } => self.range_type(low, high, *end),
        }
    }

    fn wrong_type(&mut self, span: Span, message: &str) -> Type {
        self.report(Diagnostic::new(Code::Type, span, message));
        Type::Hole
    }

    fn range_type(&mut self, low: &Expr, high: &Expr, end: RangeEnd) -> Type {
        let span = low.span.to(high.span);
        let (Some(low), Some(high)) = (self.range_end(low), self.range_end(high)) else { return Type::Hole };
        let high = match end {
            RangeEnd::Included => high,
            RangeEnd::Excluded => integer::offset(&high, -1),
        };
        let is_empty = low > high;
        let ty = Type::range(low, high);
        if is_empty { self.wrong_type(span, &format!("the range {ty} is empty")) } else { ty }
    }

    /// A range's end sees constants only, wherever the type is written.
    fn range_end(&mut self, end: &Expr) -> Option<Value> {
        let mut inner = Checker::new(self.definitions, None, self.evaluator);
        let end = inner.expect(end, &Type::INT);
        let value = inner.evaluate(end, Budget::RangeEnds);
        self.diagnostics.append(&mut inner.diagnostics);
        self.missing.append(&mut inner.missing);
        self.tainted |= inner.tainted;
        self.has_new_form |= inner.has_new_form;
        value
    }

    fn named_type(&mut self, name: &Name, arguments: &[TypeExpr]) -> Type {
        let arguments: Vec<Type> = arguments.iter().map(|argument| self.type_of(argument)).collect();
        match (&*name.text, &arguments[..]) {
            ("Int", _) => Type::INT,
            ("Nat", _) => Type::NAT,
            ("Pos", _) => Type::POS,
            ("Bool", _) => Type::Bool,
            ("Str", _) => Type::Str,
            ("List", [element]) => Type::list(element.clone()),
            ("Set", [element]) => Type::set(element.clone()),
            ("Map", [key, value]) => Type::map(key.clone(), value.clone()),
            ("Map", _) => self.wrong_type(name.span, "`Map` takes two types, as in `Map<Str, Int>`"),
            (text @ ("List" | "Set"), _) => {
                self.wrong_type(name.span, &format!("`{text}` takes one type, as in `{text}<Int>`"))
            }
            (text, _) => self.defined_type(text, name.span),
        }
    }

    fn defined_type(&mut self, name: &str, span: Span) -> Type {
        if let Some(item) = self.definitions.type_item(name) {
            return self.need_type(item, name, span).cloned().unwrap_or(Type::Hole);
        }
        // Unlike the types in `BUILT_IN`, it is hidden by one of the file's own.
        if name == REAL {
            self.note_new_form();
            return Type::Real;
        }
        let fix = match name.to_lowercase().as_str() {
            "string" | "char" | "text" => Some("write `Str`"),
            "integer" | "i32" | "i64" | "long" => Some("write `Int`"),
            "boolean" => Some("write `Bool`"),
            "float" | "real" | "double" | "f32" | "f64" | "decimal" => Some("write `Real`"),
            _ => None,
        };
        let known = BUILT_IN.iter().copied().chain([REAL]).chain(self.definitions.type_names());
        self.report_unknown(Unknown { kind: "type", name, span, fix }, known);
        Type::Hole
    }

    /// The type of a tuple or a record whose parts are `written` and have `types`.
    pub(super) fn product<T>(&mut self, written: &[Part<T>], types: Vec<Type>, span: Span, role: PartRole) -> Type {
        let mut seen = HashMap::default();
        let mut names = vec![];
        for name in written.iter().filter_map(|part| part.name.as_ref()) {
            if let Some(first) = seen.insert(&name.text, name.span) {
                self.report(defined_twice(name, first));
            }
            names.push(name.text.to_string());
        }
        let product = Type::product(names, types);
        written.iter().flat_map(|part| &part.name).for_each(|name| self.record_part(name.span, &product, role));
        self.within_limits(product, span)
    }

    /// Aliases and `let`s can build a type far larger than the text that writes it.
    pub(super) fn within_limits(&mut self, ty: Type, span: Span) -> Type {
        let Measure { size, depth } = ty.measure();
        let message = if depth > limits::DEPTH {
            "this type passes the limit of 1,000 levels of nesting"
        } else if size > limits::TYPE_SIZE {
            "this type passes the limit of 100,000 parts"
        } else {
            return ty;
        };
        self.report(Diagnostic::new(Code::Limit, span, message));
        Type::Hole
    }
}
