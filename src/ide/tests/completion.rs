use super::analysed;
use crate::ide::Suggested;

const DEFINITIONS: &str = "\ntype R = (x: Int, y: Int)\nconst N = 1\nstate { r: R }\n";

/// The file's own names in order, and all others.
fn offered(marked: &str) -> (String, Vec<String>) {
    let (analysis, at) = analysed(&format!("{DEFINITIONS}{marked}"));
    let (own, others): (Vec<_>, Vec<_>) = analysis
        .complete(at)
        .into_iter()
        .partition(|each| matches!(each.suggested, Suggested::Defined(_) | Suggested::Part(_)));
    (
        own.into_iter().map(|each| each.text).collect::<Vec<_>>().join(" "),
        others.into_iter().map(|each| each.text).collect(),
    )
}

#[test]
fn the_names_in_scope_are_offered_while_the_text_is_unfinished() {
    for (marked, expected) in [
        ("main { let a = 1; if true { let gone = 1 }; let b = ‸; let later = 1 }", "a N r"),
        ("main {\n  let a = 1\n  for i in 1..2 {\n    pri‸\n  }\n}\nproc p() {}", "i a N r p"),
        ("main {\n  let a = 1\n  if a > ‸\n}", "a N r"),
        ("main {\n  let a = 1\n  print(len([in‸\n}", "a N r"),
        ("main {\n  let a = 1\n  print(f\"{‸}\")\n}", "a N r"),
        ("main(a) {\n  let b = 1\n  b := ‸", "a b N r"),
        ("fn f(a: Int) -> Int = sum(‸ for b in [a])", "b a N f"),
        ("main { r.‸ }", "x y"),
        ("main {\n  let t = (1, r)\n  while t.‸\n}", "0 1"),
        ("main {\n  let q = (z: 1)\n  print(q.‸\n}", "z"),
        ("process P { let a = 1; w: skip }\ninvariant i = P.‸", "a"),
        ("process P { let a = 1; w: skip }\ninvariant i = P@‸", "w"),
        ("main { let a = 1; w: skip }\ninvariant i at ‸", "main w"),
        ("main { let a = 1; w: skip }\ninvariant i at w = ‸", "a N r i"),
        ("op up {}\npred low = true\ngraph { ini -> ‸ }", "up low"),
        ("op up {}\ngraph { ini -> up@one -> up@‸ }", "one"),
        ("main { let a: ‸ }", "R"),
        ("enum E { A, B }\nmain {\n  match A {\n    A => { skip }\n    ‸\n  }\n}", "A B"),
        ("enum E { A, B }\nconst K = match A { A => N, ‸ }", "A B"),
        ("proc p(a: List<‸", "R"),
    ] {
        assert_eq!(offered(marked).0, expected, "{marked}");
    }
}

#[test]
fn the_words_of_the_language_are_offered_where_they_can_stand() {
    for (marked, wanted, unwanted) in [
        ("pro‸", "process", "while"),
        ("main {\n  wh‸\n}", "while", "process"),
        ("main { let a = ‸ }", "len", "while"),
        ("main { let a = ‸ }", "ask", "ended"),
        ("input ‸", "List", "len"),
        ("main { print(f\"a {‸}\") }", "len", "while"),
        ("op up { ‸ }", "await", "while"),
        ("main { atomic { if true { ‸ } } }", "await", "return"),
        ("main { match 1 { _ => { ‸ } } }", "while", "process"),
        ("graph { ini -> ‸ }", "fin", "len"),
    ] {
        let words = offered(marked).1;
        assert!(words.contains(&wanted.into()) && !words.contains(&unwanted.into()), "{marked}: {words:?}");
    }
}

#[test]
fn nothing_is_offered_in_prose_in_a_number_or_for_a_new_name() {
    for marked in
        ["# a ‸", "main { print(\"a ‸\") }", "main { print(1‸) }", "main { print(1.‸) }", "main { let ‸ }", "op u‸"]
    {
        assert_eq!(offered(marked), (String::new(), vec![]), "{marked}");
    }
}
