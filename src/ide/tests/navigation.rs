//! References, renaming, hovers and the outline.

use super::{analysed, codes};
use crate::ide::{Edit, Effort, Heading, Hover, Kind, Unrenamable, edited};

/// The marked names are those of one thing. The cursor is at its definition.
const SOUND: &[&str] = &[
    "state { «‸n»: Int }  op n { «n» := («n») + 1 }  fn f(n: Int) -> Int = n  graph { ini -> n -> fin }",
    "state { n: Int }  op «‸n» { n := 1 }  graph { ini -> «n» -> «n»@n -> fin }  invariant i at «n»@ = @«n»@n",
    "op a {}  op b {}  graph { ini -> a@«‸1» -> b@1 -> a@«1» | fin }  invariant i at a@«1» = @a@«1» or @b@1",
    "pred «‸yes» = true  graph { ini -> «yes» -yes-> fin; «yes» -no-> fin@2 }",
    "main { «‸a»: a(); let a = 1 }  proc a() { skip }  invariant i at «a» = @«a»",
    "main { «p»() }  proc «‸p»() { «p»() }  invariant i at «p» = true",
    "main { let «‸x» = 1; if «x» > 0 { let x = «x»; print(x) }; a: print(f\"x{«x»:.2}\") }  invariant i at a = «x» > 0",
    "main { let «‸x» = 1; choose («x», y) in [(1, 2)] where «x» > y; print(«x») }",
    "state { «‸x»: Int }  main { choose «x» in 1..2 where «x» > 1 }",
    "main { p(1) }  proc p(«‸n»: Int) { let m = «n»; q(«n») }  proc q(var n: Int) { n := 1 }",
    "fn f(«‸x»: Int) -> Int = sum(x for x in [«x»]) + g(«x»)  fn g(x: Int) -> Int = x  main {}",
    "const «‸N» = 2  state { a: 0..«N» = «N» }  process P(i in 1..«N») { skip }",
    "type «‸T» = Int  const T: «T» = 1  fn f(x: List<«T»>) -> «T» = T  main {}",
    "enum E { «‸A»(Int), B }  main { match «A»(1) { «A»(_) => {} B => {} } }",
    "enum E { «‸A» }  fn A(n: Int) -> E = «A»  main { print(A(1)) }",
    "enum E { A }  fn «‸A»(n: Int) -> E = A  main { print(«A»(1)) }",
    "main { let r: R = («x»: 1, y: 2); r.«x» := (x: 1, z: r.«x»).x }  type R = («‸x»: Int, y: Int)",
    "process «‸P»(i in 0..1) { a: skip }  invariant i at «P» = «P»[0]@a or «P»[1].i == 1",
    "process P { if true { let «‸x» = 1; skip }; let «x» = 2; skip }  process Q { let x = 1 }  invariant i = P.«x» > 0",
    "main { let «‸x» = 1; p(«x») }  proc p(«x»: Int) { skip }  fn f(x: Int) -> Int = x  view x = [«x», f(«x»)]",
    "main {}  invariant «‸a» = true  invariant b = not «a»  property a = always(«a»)",
    "process P(i in 0..1) { a: skip }  property p = all(eventually(P[«i»]@a) for «‸i» in 0..1 if «i» > 0)",
    "process P { «‸a»: skip }  strongly fair «a»  property p = eventually(P@«a»)",
    "op «‸a» { either { «a»: skip } or { skip } }  graph { ini -> «a» -> fin }  fair «a»",
    "ini, inp(«‸x») { let y = «x» }  outp = ()  graph { ini -> outp -> inp -> outp }",
];

const DAMAGED: &[&str] = &[
    "state { «‸n»: Int }\nop a { «n» = «n» + }\ngraph { ini -> a -> fin }",
    "state { «‸n»: Int m: Int }\nmain { «n» := 1 }",
    "fn «‸f»(x: Int) -> Int = x +\nmain { print(«f»(1)) }",
    "fn f(«‸x»: Int) -> Int = «x» +\nmain { let x = 1 }",
    "main {\n  let «‸x» = 1\n  while «x» > {\n    print(«x»)\n  }\n",
    "op «‸a» {}\ngraph { ini -> «a» -> }",
];

#[test]
fn each_mention_leads_to_the_definition_and_to_all_others() {
    for marked in SOUND.iter().chain(DAMAGED) {
        let (analysis, at) = analysed(marked);
        assert_eq!(
            analysis.diagnostics.iter().any(|each| each.is_error()),
            DAMAGED.contains(marked),
            "{marked}: {:?}",
            analysis.diagnostics
        );
        let references = analysis.references(at);
        let mark = |span| Edit { span, text: format!("«{}»", analysis.tokens.source.slice(span)) };
        let marks: Vec<Edit> = references.iter().map(|reference| mark(reference.span)).collect();
        assert_eq!(edited(analysis.text(), &marks), format!("algorithm test\n{}", marked.replace('‸', "")));
        for reference in &references {
            assert_eq!(analysis.references(reference.span.end), references, "{marked}");
            let definition = analysis.definition(reference.span.start).unwrap();
            assert!(definition.start == at || reference.is_definition, "{marked}");
        }
    }
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    let capture = |name: &str| Unrenamable::Capture { name: name.into(), line: 2 };
    let clash = |message: &str| Unrenamable::Clash { message: message.into(), line: 2 };
    for (marked, name, refusal) in [
        ("state { ‸a: Int, b: Int }  main {}", "b", clash("`b` is defined twice")),
        ("state { ‸a: Int }  main { let b = 1 }", "b", clash("`b` is already a field")),
        ("main { let ‸a = 1 }", "A", clash("unknown variant `A`")),
        ("main { let a = 1; let ‸b = 2; print(a) }", "a", capture("a")),
        ("main { let a = 1; choose ‸b in 1..2 }", "a", capture("a")),
        ("fn ‸f(xs: Str) -> Int = 0  main { print(len(\"a\")) }", "len", capture("len")),
        ("const ‸E = 2.7  main { print(pi) }", "pi", capture("pi")),
        ("main { ‸a: p() }  proc p() { skip }  invariant i at p = true", "p", capture("p")),
        ("op a {}  graph { ini -> a@‸1 -> a@2 -> fin }", "2", capture("2")),
        ("main { let ‸a = 1 }", "if", Unrenamable::Keyword { name: "if".into() }),
        ("main { let ‸a = 1 }", "while", Unrenamable::Keyword { name: "while".into() }),
        ("main { let ‸a = 1 }", "a b", Unrenamable::NotAName { name: "a b".into() }),
        ("main { let ‸a = 1 }", "1", Unrenamable::NotAName { name: "1".into() }),
        ("main { let ‸a = 1 }", "", Unrenamable::NotAName { name: "".into() }),
        ("graph { ‸ini -> fin }", "a", Unrenamable::BuiltIn { name: "ini".into() }),
        ("main { print(‸len(\"\")) }", "a", Unrenamable::NothingHere),
        ("state { ‸a: Int }  main { a = 1 }", "b", Unrenamable::Unchecked { name: "a".into(), line: 2 }),
    ] {
        let (analysis, at) = analysed(marked);
        assert_eq!(analysis.rename(at, name, &Effort::Quick), Err(refusal), "{marked}");
    }
}

#[test]
fn an_error_elsewhere_does_not_stop_a_rename() {
    let (analysis, at) = analysed("main { let ‸a = 1; print(a, b) }\nproc p(a: Int) { a = 1 }");
    assert_eq!(codes(&analysis), ["name", "syntax"]);
    let renamed = edited(analysis.text(), &analysis.rename(at, "é", &Effort::Quick).unwrap());
    assert_eq!(renamed, "algorithm test\nmain { let é = 1; print(é, b) }\nproc p(a: Int) { a = 1 }");
}

#[test]
fn a_hover_has_the_type_and_the_comment() {
    for (marked, kind, code, comment) in [
        (
            "state {\n  # How many,\n  # so far.\n  n: Nat = 1,\n  m: Int }\nmain { ‸n := 1 }",
            Kind::Field,
            "n: Nat = 1",
            "How many,\nso far.",
        ),
        ("state {\n  m: Map<Int, Str>, # By key.\n}\nmain { print(‸m) }", Kind::Field, "m: Map<Int, Str>", "By key."),
        ("# Apart.\n\nconst ‸N = 2 ** 10\nmain {}", Kind::Constant, "const N: Int = 1024", ""),
        (
            "# Twice.\nfn f(x: Nat) -> Int = 2 * x\nmain { print(‸f(1)) }",
            Kind::Function,
            "fn f(x: Nat) -> Int",
            "Twice.",
        ),
        ("# Twice.\nfn f(x: Nat) -> Int = 2 * ‸x\nmain {}", Kind::Parameter, "x: Nat", ""),
        ("main {\n  # All.\n  let xs = [1, 2]\n  print(‸xs) }", Kind::Local, "xs: List<Int>", "All."),
        ("# Keys.\nenum K { Push(Nat), Pop }\nmain { print(‸Push(1)) }", Kind::Variant, "Push(Nat)", ""),
        ("type A = (x: Int)  type B = (x: Real)  fn f(b: B) -> Real = b.‸x  main {}", Kind::Part, "x: Real", ""),
        ("# Idles.\nop a { skip }\ngraph { ini -> a@‸2 -> fin }", Kind::Vertex, "op a { skip }", "Idles."),
        ("main {\n  # Spins.\n  a: loop {\n  skip } }\ninvariant i at ‸a = true", Kind::Label, "a: loop {", "Spins."),
    ] {
        let (analysis, at) = analysed(marked);
        let Some((_, Hover::Defined(found))) = analysis.hover(at) else { panic!("{marked}") };
        assert_eq!((found.kind, &*found.code, found.comment.as_deref().unwrap_or("")), (kind, code, comment));
    }
    let (analysis, at) = analysed("main { print(‸len(\"\")) }");
    assert_eq!(analysis.hover(at).unwrap().1, Hover::BuiltIn("len"));
}

#[test]
fn the_outline_has_the_items_that_do_not_parse_too() {
    fn shown(heading: &Heading) -> String {
        let children: String = heading.children.iter().map(|child| format!(" [{}]", shown(child))).collect();
        format!("{:?} {} {}", heading.kind, heading.name, heading.detail).trim().to_string() + &children
    }
    let text = "input Int\nstate { a: Int, b: Str = \"\" }\nenum E { A(Int), B }\nfn f(x: Int) -> Int = +\n\
        strongly fair process P { one: skip; if true { two: skip } }\nconst N = 1";
    assert_eq!(
        analysed(text).0.outline().iter().map(shown).collect::<Vec<_>>(),
        [
            "Algorithm test",
            "Section input Int",
            "Section state [Field a Int] [Field b Str]",
            "Enum E [Variant A (Int)] [Variant B]",
            "Function f (x: Int) -> Int",
            "Process P [Label one] [Label two]",
            "Constant N Int",
        ]
    );
}
