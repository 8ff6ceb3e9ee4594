//! The flowcharts of programs, which the paper's rules on graphs do not bind.

use super::flowcharts::readable;
use crate::algorithm::Algorithm;
use crate::diagram::{Diagram, Form, Marks, chart, export};

const ODD: &str = r#"algorithm odd
state { n: Int }
proc test(k: Int) -> Bool { return k > 0 }
main {
  while n < 0 { }
  if n > 0 { }
  n := 1
  n := 1
  if n > 1 and test(n) { print("<b>\\n&amp; *漢* #1; `x` _y_") }
  for s in ["a"] {
    match s { "a" if n > 0 => { skip } "\"" => { break } _ => { } }
  }
  while true { spin() }
}
proc spin() { loop { if n == 2 { } } }"#;

pub fn with_body(body: &str) -> String {
    format!(
        "algorithm a state {{ n: Int }}
        proc test(k: Int) -> Bool {{ return k > 0 }}
        main {{\n{body}\n}}"
    )
}

#[test]
fn an_edge_says_why_it_is_taken() {
    let edges = |body: &str| {
        let algorithm = Algorithm::of(&with_body(body));
        let graph = &algorithm.graph;
        let of_first = chart::edges(graph).filter(|edge| edge.from == 1);
        of_first.map(|edge| format!("{}: {}", edge.caption.unwrap_or(""), graph[edge.to].name)).collect::<Vec<_>>()
    };
    assert_eq!(edges("while true { skip }"), ["yes: skip"]);
    assert_eq!(edges("if n > 0 { }"), ["yes: fin", "no: fin"]);
    assert_eq!(edges("for k in 0..n { skip }"), ["yes: skip", "no: fin"]);
    assert_eq!(edges("match n { 0 => { } k if k > 1 => { skip } _ => { } }"), ["0, _: fin", "k if k > 1: skip"]);
    assert_eq!(edges("if n > 0 and test(n) { skip }"), ["call: if n > 0 and test(n)", "no: fin"]);
    assert_eq!(edges("if not (n > 0 or test(n)) { skip }"), ["no: fin", "call: if not (n > 0 or test(n))"]);
    assert_eq!(edges("let t = test(n)"), [": fin"]);
}

#[test]
fn an_odd_program_in_every_format() {
    let algorithm = Algorithm::of(ODD);
    let [boxes, compact] = [Form::Boxes, Form::Compact].map(|form| Diagram::lay_out(&algorithm, form).unwrap());
    readable(&compact, &algorithm);
    insta::assert_snapshot!("odd_text", compact.text(&Marks::default()).collect::<Vec<_>>().join("\n"));
    insta::assert_snapshot!("odd_dot", export::dot(&algorithm).join("\n"));
    insta::assert_snapshot!("odd_mermaid", export::mermaid(&algorithm).join("\n"));

    // Two tests have both edges to one place, the two vertices of the `for` share theirs, and each heading has one.
    let lines = algorithm.graph.edges().count() - 2 - 2 + 2;
    let svg = export::svg(&algorithm, &boxes).join("\n");
    assert_eq!(svg.matches("<polyline").count(), lines);
    assert!(svg.contains(">proc spin<") && svg.contains(r#"print("&lt;b&gt;\\n&amp;amp; *漢*"#), "{svg}");
    let tikz = export::tikz(&boxes).join("\n");
    assert_eq!(tikz.matches(r"\draw[->]").count(), lines);
    assert!(tikz.contains(r"\strut proc~spin}"), "{tikz}");
}
