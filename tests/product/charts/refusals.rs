//! What is wrong with a chart is told by function and shape.

use super::draw::*;
use crate::program::Folder;

/// Each as `CODE: MESSAGE`.
fn diagnostics(text: &str) -> Vec<String> {
    let ran = Folder::new().write("a.fprg", text).run("check a.fprg --json");
    let text_of =
        |each: &serde_json::Value| format!("{}: {}", each["code"].as_str().unwrap(), each["message"].as_str().unwrap());
    ran.json()["diagnostics"].as_array().unwrap().iter().map(text_of).collect()
}

#[test]
fn each_bad_shape_gets_one_diagnostic() {
    let rows = [
        (assign("", ""), "unfinished", "(Assign): this shape is unfinished: it has no variable"),
        (branch("", &[], &[]), "unfinished", "(If): this shape is unfinished: it has no condition"),
        (array("Real", "xs", ""), "unfinished", "(Declare Real xs): this shape is unfinished: it has no size"),
        (assign("n", "\"a\""), "type", "(Assign n = \"a\"): `\"a\"` is a String, where an Integer is needed"),
        (output("1 + true"), "type", "(Output 1 + true): `true` is a Boolean, where a number is needed"),
        (output("n[0]"), "type", "(Output n[0]): `n` is no array"),
        (output("Len()"), "type", "(Output Len()): `Len` takes 1 argument, not 0"),
        (output("m"), "name", "(Output m): `m` is not declared before it is used"),
        (call("Go(n)"), "name", "(Call Go(n)): the chart has no function `Go`"),
        (output("(n"), "syntax", "(Output (n): expected `)`, found the end"),
        ("<forward expression=\"9\"/>".into(), "unsupported", "(Forward 9): turtle graphics are not supported"),
        ("<close/>".into(), "unsupported", "(Close): files are not supported"),
        (output("n"), "unassigned", "(Output n): `n` can be read before it has a value, and is then 0"),
        (
            count("n; 5; 1", &[]),
            "backward-range",
            "(For n = 5 to 1): this loop is increasing, so it makes no round if it starts above its end",
        ),
    ];
    for (shape, code, rest) in rows {
        let text = chart(&[main(&[call("Work")]), function("Work", "", "None", &[declare("Integer", "n"), shape])]);
        assert_eq!(diagnostics(&text), [format!("{code}: function Work, shape 2 {rest}")]);
    }
}

#[test]
fn a_fault_names_the_shapes_that_led_to_it() {
    let rest = function("Rest", "Integer n", "Integer n", &[assign("n", "7 % n")]);
    let ran = given(&[main(&[output("Rest(0)")]), rest], "run");
    let place = "function Rest, shape 1 (Assign n = 7 % n)";
    assert!(ran.errors.contains(&format!("--> a.fprg, {place}\n")), "{}", ran.errors);
    assert!(
        ran.errors.ends_with(&format!("  #0 {place}: n = 0\n  #1 function Main, shape 1 (Output Rest(0))\n")),
        "{}",
        ran.errors
    );
    assert!(!ran.errors.contains("line"), "{}", ran.errors);
}

#[test]
fn a_chart_that_is_cut_anywhere_says_so() {
    let whole = chart(&[main(&[output("1")])]);
    for length in (1..whole.trim_end().len()).step_by(7) {
        let said = diagnostics(&whole[..length]);
        assert!(
            matches!(&said[..], [only] if only.starts_with("syntax: the chart is cut short")),
            "{length}: {said:?}"
        );
    }
    assert_eq!(
        diagnostics(&whole[..whole.find("<output").unwrap()]),
        ["syntax: the chart is cut short, in function Main"]
    );
    assert_eq!(diagnostics(""), ["syntax: the chart is empty"]);
}

#[test]
fn other_xml_and_entities_are_refused() {
    assert_eq!(diagnostics("<svg/>"), ["syntax: this is XML, but no Flowgorithm chart: it starts with <svg>"]);
    assert_eq!(diagnostics("<flowgorithm/>"), ["no-root: the chart has no function Main"]);
    let entity = "<!DOCTYPE flowgorithm [<!ENTITY own SYSTEM \"a.fprg\">]><flowgorithm>&own;</flowgorithm>";
    assert_eq!(diagnostics(entity), ["unsupported: a chart has no <!DOCTYPE>, and entities are not read"]);
}

#[test]
fn limits_are_named() {
    let nested = |depth| (0..depth).fold(output("1"), |within, _| branch("true", &[within], &[]));
    assert_eq!(printed(&[main(&[nested(199)])], ""), ["1"]);
    let names: Vec<String> = (0..=1000).map(|number| format!("x{number}")).collect();
    for (shapes, limit) in [
        (nested(2000), "200 levels"),
        (output(&"(".repeat(100_000)), "200 levels"),
        (output(&["1"; 300].join("+")), "200 levels"),
        (declare("Real", &names.join(",")), "1,000 variables"),
        ("<more/>".repeat(20_000), "20,000 shapes"),
        (comment(&"x".repeat(4 << 20)), "4 MiB"),
    ] {
        let said = diagnostics(&chart(&[main(&[shapes])]));
        assert!(matches!(&said[..], [only] if only.starts_with("limit: ") && only.contains(limit)), "{said:?}");
    }
}
