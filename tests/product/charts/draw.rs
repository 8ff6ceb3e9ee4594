//! Writes the XML of charts.

use crate::program::{Folder, Ran};

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;").replace('\n', "&#13;&#10;")
}

pub fn chart(functions: &[String]) -> String {
    format!("<?xml version=\"1.0\"?>\n<flowgorithm fileversion=\"4.2\">\n{}</flowgorithm>\n", functions.concat())
}

pub fn main(body: &[String]) -> String {
    function("Main", "", "None", body)
}

/// As in `function("Sum", "Integer[] xs, Real y", "Real total", …)`.
pub fn function(name: &str, parameters: &str, result: &str, body: &[String]) -> String {
    let parameter = |(ty, name): (&str, &str)| {
        let array = if ty.ends_with("[]") { "True" } else { "False" };
        format!("<parameter name=\"{name}\" type=\"{}\" array=\"{array}\"/>", ty.trim_end_matches("[]"))
    };
    let parameters: String = parameters.split(", ").filter_map(|each| each.split_once(' ')).map(parameter).collect();
    let (ty, variable) = result.split_once(' ').unwrap_or((result, ""));
    let heading = format!("<function name=\"{name}\" type=\"{ty}\" variable=\"{variable}\">");
    format!("{heading}<parameters>{parameters}</parameters><body>\n{}</body></function>\n", body.concat())
}

pub fn declare(ty: &str, names: &str) -> String {
    format!("<declare name=\"{names}\" type=\"{ty}\" array=\"False\" size=\"\"/>\n")
}

pub fn array(ty: &str, name: &str, size: &str) -> String {
    format!("<declare name=\"{name}\" type=\"{ty}\" array=\"True\" size=\"{size}\"/>\n")
}

pub fn assign(variable: &str, value: &str) -> String {
    format!("<assign variable=\"{variable}\" expression=\"{}\"/>\n", escaped(value))
}

pub fn input(variable: &str) -> String {
    format!("<input variable=\"{variable}\"/>\n")
}

pub fn output(value: &str) -> String {
    format!("<output expression=\"{}\" newline=\"True\"/>\n", escaped(value))
}

pub fn call(text: &str) -> String {
    format!("<call expression=\"{}\"/>\n", escaped(text))
}

pub fn comment(text: &str) -> String {
    format!("<comment text=\"{}\"/>\n", escaped(text))
}

pub fn branch(condition: &str, then: &[String], otherwise: &[String]) -> String {
    format!(
        "<if expression=\"{}\"><then>\n{}</then><else>{}</else></if>\n",
        escaped(condition),
        then.concat(),
        otherwise.concat()
    )
}

/// `kind` is `while` or `do`.
pub fn repeat(kind: &str, condition: &str, body: &[String]) -> String {
    format!("<{kind} expression=\"{}\">\n{}</{kind}>\n", escaped(condition), body.concat())
}

/// As in `count("i; 1; n; inc; 2", …)`.
pub fn count(head: &str, body: &[String]) -> String {
    let pairs = ["variable", "start", "end", "direction", "step"].into_iter().zip(head.split("; "));
    let attributes: String = pairs.map(|(name, value)| format!(" {name}=\"{value}\"")).collect();
    format!("<for{attributes}>\n{}</for>\n", body.concat())
}

/// Runs a command on a chart, which is called `a.fprg`.
pub fn given(functions: &[String], arguments: &str) -> Ran {
    Folder::new().write("a.fprg", chart(functions)).run(&format!("{arguments} a.fprg"))
}

/// The lines of a run that ends well and draws no warning.
pub fn printed(functions: &[String], flags: &str) -> Vec<String> {
    let ran = given(functions, &format!("run {flags}"));
    assert_eq!((ran.status, &*ran.errors), (0, ""), "{}", given(functions, "import").out);
    ran.out.lines().map(String::from).collect()
}
