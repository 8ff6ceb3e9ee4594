//! `astep export`.

mod apalache;
mod ascii;
mod aut;
mod columns;
mod csv;
mod excel;
mod html;
mod itf;
mod mcrl2;
mod trace;

use super::Ended;
use super::arguments::{Export, Format};
use super::flags::algorithm;
use crate::algorithm::Algorithm;
use crate::console::{Console, Failure, Status, to_ascii};
use crate::diagram::{self, Diagram, Form, Marks};
use crate::plain;
use crate::words::grouped;

/// What Mermaid draws unless the page that shows it raises `maxEdges` and `maxTextSize`. A diagram cannot.
const MERMAID_EDGES: usize = 500;
const MERMAID_CHARACTERS: usize = 50_000;

/// The two ways in which `aut` and `itf` are written.
#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    /// Close to how astep prints values.
    Plain,
    /// Within the grammar of the tools that define the format, whatever the values and names.
    Strict,
}

/// Where the lines of an export go: straight out, or under `--json` into one string.
struct Sink<'a> {
    console: &'a mut Console,
    kept: String,
}

impl Sink<'_> {
    fn line(&mut self, line: &str) {
        if self.console.json { self.kept.extend([line, "\n"]) } else { self.console.data(line) }
    }
}

pub fn export(arguments: &Export, console: &mut Console) -> Ended {
    let mut sink = Sink { console, kept: String::new() };
    let status = write(arguments, &mut sink)?;
    sink.console.emit(|| serde_json::json!({ "complete": status == Status::Yes, "text": sink.kept }));
    Ok(status)
}

fn write(arguments: &Export, sink: &mut Sink) -> Ended {
    if arguments.semicolons && arguments.to != Format::CsvExcel {
        return Err("--semicolons goes with --to csv-excel".into());
    }
    if arguments.from.or(arguments.to_step).is_some() && arguments.to != Format::Html {
        return Err("--from and --to-step go with --to html".into());
    }
    let mut load = || algorithm(&arguments.file, &arguments.constants, sink.console);
    let lines = match arguments.to {
        Format::Itf => return trace::write(itf::Itf { dialect: Dialect::Plain }, arguments, sink),
        Format::ItfStrict => return trace::write(itf::Itf { dialect: Dialect::Strict }, arguments, sink),
        Format::Csv => return trace::write(csv::Csv, arguments, sink),
        Format::CsvExcel => {
            let separator = if arguments.semicolons { ";" } else { "," };
            return trace::write(excel::Excel::new(separator), arguments, sink);
        }
        Format::Html => return html::write(arguments, sink),
        Format::Aut => return aut::write(&load()?, Dialect::Plain, arguments, sink),
        Format::AutStrict => return aut::write(&load()?, Dialect::Strict, arguments, sink),
        Format::Text => return text(&lay_out(&*load()?, arguments)?, sink),
        Format::Palg => palg(&*load()?)?,
        Format::Dot => diagram::export::dot(&*load()?),
        Format::Mermaid => mermaid(&*load()?, sink.console),
        Format::Tikz => diagram::export::tikz(&lay_out(&*load()?, arguments)?),
        Format::Svg => {
            let algorithm = load()?;
            diagram::export::svg(&algorithm, &lay_out(&algorithm, arguments)?)
        }
    };
    for line in lines {
        sink.line(&line);
    }
    Ok(Status::Yes)
}

fn palg(algorithm: &Algorithm) -> Result<Vec<String>, Failure> {
    let text = plain::export(algorithm).map_err(|refusal| crate::words::not_exported(&refusal, &algorithm.source))?;
    Ok(text.lines().map(String::from).collect())
}

fn mermaid(algorithm: &Algorithm, console: &mut Console) -> Vec<String> {
    let lines = diagram::export::mermaid(algorithm);
    let mut check = |count: usize, things: &str, limit: usize, setting: &str| {
        if count > limit {
            let [count, limit] = [count, limit].map(|number| grouped(number as u64));
            console.warn([format!(
                "the diagram has {count} {things}, and Mermaid refuses more than {limit}; \
                 raise its `{setting}`, or use --to dot or --to svg"
            )]);
        }
    };
    check(algorithm.graph.edges().count(), "edges", MERMAID_EDGES, "maxEdges");
    // As JavaScript counts them, with the line breaks.
    let characters = lines.iter().map(|line| line.encode_utf16().count() + 1).sum();
    check(characters, "characters", MERMAID_CHARACTERS, "maxTextSize");
    lines
}

fn lay_out(algorithm: &Algorithm, arguments: &Export) -> Result<Diagram, Failure> {
    let form = if arguments.compact && arguments.to == Format::Text {
        Form::Compact
    } else if arguments.bodies {
        Form::Bodies
    } else {
        Form::Boxes
    };
    Diagram::lay_out(algorithm, form).map_err(|cause| Failure::Refused(crate::words::too_large(cause)))
}

/// Row by row, as a large drawing is far more than memory holds.
fn text(diagram: &Diagram, sink: &mut Sink) -> Ended {
    for row in diagram.text(&Marks::default()) {
        if sink.console.interrupt.is_raised() || sink.console.is_closed() {
            break;
        }
        // Three dots would push the rest of the row aside.
        sink.line(&if sink.console.ascii { to_ascii(&row.replace('…', "~")) } else { row });
    }
    if sink.console.interrupt.is_raised() { Err(Failure::Interrupted) } else { Ok(Status::Yes) }
}
