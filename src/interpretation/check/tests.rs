//! The checked tree of small files: its forms, its types, and the definitions that names lead to.

use std::sync::Arc;

use super::{Budget, CheckedFile, Evaluator, Override, OverrideError, Unevaluated, check_file};
use crate::interpretation::tree::{ExprBody, ExprKind, Functions, PlaceKind, StatementKind, SymbolBody, Tree};
use crate::syntax::{Code, Span, parse_file};
use crate::value::Value;

/// Takes the place of a back end. Every constant that is not folded is 7.
#[derive(Default)]
struct Seven {
    asked: Vec<Budget>,
}

impl Evaluator for Seven {
    fn evaluate(&mut self, _: &ExprBody, _: &Arc<Functions>, budget: Budget) -> Result<Value, Unevaluated> {
        self.asked.push(budget);
        Ok(Value::Int(7))
    }
}

fn check_with(text: &str, overrides: &[(&str, &str)], evaluator: &mut Seven) -> Result<CheckedFile, OverrideError> {
    let mut diagnostics = vec![];
    let file = parse_file(text, &mut diagnostics).unwrap();
    let overrides: Vec<_> =
        overrides.iter().map(|&(name, value)| Override { name: name.into(), value: value.into() }).collect();
    let checked = check_file(&file, &overrides, None, evaluator, &mut diagnostics);
    assert_eq!(diagnostics, []);
    checked
}

fn check(text: &str) -> CheckedFile {
    check_with(text, &[], &mut Seven::default()).unwrap()
}

fn tree_of<'a>(file: &'a CheckedFile, symbol: &str) -> &'a Tree {
    let alphabet = &file.program.alphabet;
    match &alphabet.symbols[alphabet.named(symbol).unwrap()].body {
        SymbolBody::Effect(body) => &body.tree,
        SymbolBody::Flow(_) => panic!("`{symbol}` is of a graph"),
        SymbolBody::Condition(body) | SymbolBody::Output(body) => &body.tree,
    }
}

/// Each expression as `TEXT: TYPE`, the operands first.
fn types(text: &str, tree: &Tree) -> Vec<String> {
    tree.exprs.iter().map(|expr| format!("{}: {}", &text[expr.span.range()], expr.ty)).collect()
}

#[test]
fn every_expression_has_its_type_and_span() {
    let text = r#"state { m: Map<Str, (low: Nat, high: Int)> } pred p = 2 * 3 in [m[k].low for k in m if k != "a"]"#;
    let expected = [
        "2 * 3: 6..6",
        "m: Map<Str, (low: Nat, high: Int)>",
        "k: Str",
        r#""a": Str"#,
        r#"k != "a": Bool"#,
        "m: Map<Str, (low: Nat, high: Int)>",
        "k: Str",
        "m[k]: (low: Nat, high: Int)",
        "m[k].low: Nat",
        r#"[m[k].low for k in m if k != "a"]: List<Nat>"#,
        r#"2 * 3 in [m[k].low for k in m if k != "a"]: Bool"#,
    ];
    assert_eq!(types(text, tree_of(&check(text), "p")), expected);
}

#[test]
fn a_use_leads_to_its_definition() {
    let text = "state { a: Int, b: Int }
        fn other() -> Int = 0
        fn twice(n: Int) -> Int = n + n
        op f { let x = true; if x { let x = b; a := twice(x) }; let y = x }";
    let file = check(text);
    let tree = tree_of(&file, "f");
    let functions = file.program.definitions.function_bodies();
    let from = |span: Span| text[span.start as usize..].chars().take(5).collect::<String>();
    let definitions = tree.exprs.iter().filter_map(|expr| match expr.kind {
        ExprKind::Local(local) => Some(format!("{} of type {}", from(tree[local].span), tree[local].ty)),
        ExprKind::Field(field) => Some(format!("field {}", file.program.fields[field].name)),
        ExprKind::Call { function, .. } => {
            let body = &functions[function].body;
            Some(format!("function {}", from(body.tree[body.result].span)))
        }
        _ => None,
    });
    let expected = ["x = t of type Bool", "field b", "x = b of type Int", "function n + n", "x = t of type Bool"];
    assert_eq!(definitions.collect::<Vec<_>>(), expected);
}

#[test]
fn a_bounds_check_stands_where_the_types_leave_doubt() {
    let text = "state { n: Nat, xs: List<0..9> } op f { n := len(xs); n := n - 1; xs[0], n := n, xs[1] }";
    let file = check(text);
    let tree = tree_of(&file, "f");
    let mut stores = vec![];
    for statement in &tree.statements {
        let StatementKind::Assign { assignments } = &statement.kind else { panic!("expected an assignment") };
        for assignment in assignments {
            let place = if let PlaceKind::Field(_) = tree[assignment.place].kind { "whole" } else { "part" };
            let check = match &tree[assignment.value].kind {
                ExprKind::Bounded { check, .. } => {
                    format!("{} for {}", check.unproven, check.destination.as_ref().unwrap())
                }
                _ => "no check".into(),
            };
            stores.push(format!("{}: {place}, {check}", &text[statement.span.range()]));
        }
    }
    let expected = [
        "n := len(xs): whole, no check",
        "n := n - 1: whole, Nat for `n`",
        "xs[0], n := n, xs[1]: part, 0..9 for a part of `xs`",
        "xs[0], n := n, xs[1]: whole, no check",
    ];
    assert_eq!(stores, expected);
}

#[test]
fn only_a_local_that_is_assigned_and_has_no_written_type_loses_its_bounds() {
    let file = check("op f { let kept = 1; let free = 1; let bound: 0..3 = 1; free, bound := 2, 2 }");
    let locals: Vec<_> =
        tree_of(&file, "f").locals.iter().map(|local| format!("{}: {}", local.name, local.ty)).collect();
    assert_eq!(locals, ["kept: 1..1", "free: Int", "bound: 0..3"]);
}

#[test]
fn constants_that_are_not_folded_come_from_the_evaluator() {
    let mut evaluator = Seven::default();
    let file =
        check_with("const A = 1 + 2  const B = abs(A)  state { n: A..abs(A) = B }", &[], &mut evaluator).unwrap();
    let field = &file.program.fields.raw[0];
    assert_eq!((field.ty.to_string().as_str(), &field.start), ("3..7", &Value::Int(7)));
    assert_eq!(evaluator.asked, [Budget::Shared, Budget::RangeEnds]);
}

#[test]
fn a_wrong_override_says_what_is_wrong_with_it() {
    let overriding = |name, value| check_with("const SIZE = 3", &[(name, value)], &mut Seven::default());
    assert_eq!(
        overriding("SIZE", "2 + 2").unwrap().program.overridden,
        [Override { name: "SIZE".into(), value: "4".into() }]
    );
    let Err(OverrideError::UnknownConstant { name, nearest }) = overriding("size", "1") else {
        panic!("it is unknown")
    };
    assert_eq!((name.as_str(), nearest.as_deref()), ("size", Some("SIZE")));
    let Err(OverrideError::InvalidReplacement { cause, .. }) = overriding("SIZE", "true") else {
        panic!("it is no Int")
    };
    assert_eq!((cause.code, cause.message.as_str()), (Code::Type, "expected Int, found Bool"));
}
