use super::analysed;
use crate::ide::edited;
use crate::syntax::Span;

/// In each, `«old|new»` is what the repair changes. The file has no other error.
const CASES: &[&str] = &[
    "main { let count = 1; print((«cuont|count»)) }",
    "enum E { Push(Int) }  main { match Push(1) { «Psuh|Push»(n) => {} } }",
    "main { let r = (size: 1); print(r.«szie|size») }",
    "op swap {}  graph { ini -> «swpa|swap»@2 -> fin }",
    "op swap {}  graph { ini -> swap@2 -> fin }  invariant i at «swap@3|swap@2» = true",
    "graph { «start|ini» -> fin }",
    "«|op grow {}\n\n»# The graph.\ngraph { ini -> grow -> fin }",
    "pred p = true  graph { ini -> p -«true|yes»-> fin; p -no-> fin@2 }",
    "state { s: «string|Str» }  main {}",
    "state { a: Int«|,»\n b: Int }  main {}",
    "«stat|state» { a: Int }  main {}",
    "main { let n = 1; n «=|:=» 2 }",
    "main { let n = 1; if n «=|==» 2 {} }",
    "main { let n = 1; if n «<>|!=» 2 {} }",
    "main { let n = 1; n«++| := n + 1» }",
    "main { let n = [1]; n[0] «*= 2 + n[0]|:= n[0] * (2 + n[0])»\n print(n) }",
    "main { let n = (a: 1); n.a «+= 1|:= n.a + 1» }",
    "main { print(true«&&| and »false) }",
    "main { print(«!|not »true) }",
    "main { print(7 «mod|%» 2) }",
    "main { print(«'a'|\"a\"») }",
    "main { print(«length|len»([1])) }",
    "«//|#» A comment.\nmain {}",
    "main { «var|let» n = 1 }",
    "main { «total :=|let total =» 1; print(total) }",
    "main { print(len([1])«|)» }",
    "main {\n  let xs = [1, 2«|]» # Two.\n  let n = 1\n}",
    "main { if (1 > 2«|)» { skip } }",
    "main { if true {} «elif|else if» false {} }",
    "main { print(\"a\" ++ «1|str(1)») }",
    "main { let n = 1; while «n|n != 0» { break } }",
    "main {\n  if true {\n    skip # Yes.«|\n  }»\n}\nproc p() {}",
];

#[test]
fn a_repair_makes_the_edit_that_the_fix_describes() {
    for case in CASES {
        let (before, rest) = case.split_once('«').unwrap();
        let (change, after) = rest.split_once('»').unwrap();
        let (old, new) = change.split_once('|').unwrap();
        let (wrong, right) =
            (analysed(&format!("{before}{old}{after}")).0, analysed(&format!("{before}{new}{after}")).0);
        let actions = wrong.repairs(Span { start: 0, end: wrong.text().len() as u32 });
        let mended: Vec<String> = actions.into_iter().map(|action| edited(wrong.text(), &[action.edit])).collect();
        assert_eq!(mended, [right.text()], "{:?}", wrong.diagnostics);
        assert!(!right.diagnostics.iter().any(|each| each.is_error()), "{case}");
    }
}

#[test]
fn a_repair_that_would_not_cure_its_error_is_not_offered() {
    let (analysis, at) = analysed("main { match \"a\" { ‸1 => {} _ => {} } }");
    assert!(analysis.diagnostics[0].repair.is_some());
    assert_eq!(analysis.repairs(Span { start: at, end: at }).len(), 0);
}
