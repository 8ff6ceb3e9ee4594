//! The command line, each flag declared once. Help, completions and the man page are derived from this.

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, StringValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use super::grade::Grade;
use crate::analysis::compare::Relation;
use crate::interpretation::Override;
use crate::load::examples;

/// Marks a path that is written. Any other path is read, so completions offer `example:NAME` for it.
pub const WRITTEN_FILE: ValueHint = ValueHint::FilePath;

pub const EXAMPLES: &str = "\
Examples:
  astep                                        pick a file, a session or a built-in example
  astep example:quicksort-tour                 follow a guided tour
  astep example:hanoi                          step through a program; the run is recorded
  astep run example:euclid --input '544, 119'  make one run, start to end
  astep explore example:philosophers --open    find the deadlock, and step through the run to it
  astep compare example:early example:late     ask whether two algorithms are the same
  astep examples hello > mine.palg             start a file of your own

Exit status: 0 success or yes; 1 no; 2 the command, a file or a value could not be used; 3 a budget ran out.";

/// A stepping debugger for algorithms: programs, flowcharts and processes that may choose and interact
#[derive(Parser)]
#[command(name = "astep", version, after_help = EXAMPLES, max_term_width = 110)]
#[command(override_usage = "astep [OPTIONS] [FILE]\n       astep <COMMAND> [OPTIONS] <FILE>...")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// A .palg or .fprg file, a session or example:NAME, to open in the TUI
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub debug: Debug,
    /// Print the machine form
    #[arg(long, global = true, help_heading = "Output")]
    pub json: bool,
    /// Draw with ASCII only
    #[arg(long, global = true, help_heading = "Output")]
    pub ascii: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// The line debugger; with piped input it runs the commands and exits
    #[command(after_help = "Example:\n  printf 'input 6, 4\\ncontinue\\ntrace\\n' | astep repl example:euclid")]
    Repl {
        /// A .palg or .fprg file, a session or example:NAME
        file: PathBuf,
        #[command(flatten)]
        debug: Debug,
    },
    /// Make one run from start to end, and print each output on a line, or the text as it comes
    #[command(
        after_help = "Examples:\n  astep run example:euclid --input '544, 119' --trace\n  seq 5 | astep run example:average"
    )]
    Run(Run),
    /// Run sessions again and check them against what they recorded
    #[command(after_help = "Example:\n  astep replay sessions/*.jsonl --against edited.palg")]
    Replay(Replay),
    /// Report diagnostics, the kind, and whether it is deterministic
    #[command(after_help = "Example:\n  astep check *.palg")]
    Check {
        /// The .palg or .fprg files
        #[arg(required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        constants: Constants,
    },
    /// Count all runs on a stream of inputs by their outputs, or give their exact odds
    #[command(
        after_help = "Examples:\n  astep runs example:queens --list 1\n  astep runs example:nim --length 2\n  astep runs example:monty --odds"
    )]
    Runs(Runs),
    /// Search all reachable states for outputs, divergence, faults, deadlocks, and broken invariants and properties
    #[command(
        after_help = "Examples:\n  astep explore example:lock --open\n  astep explore example:jugs --find 'big == 4' --record found.jsonl"
    )]
    Explore(Explore),
    /// Decide whether two algorithms are isomorphic, equivalent or simulated, and give the same results
    #[command(after_help = "Example:\n  astep compare example:early example:late --open")]
    Compare(Compare),
    /// Mark answers against a model by their results on generated inputs
    #[command(
        after_help = "Examples:\n  astep grade model.palg class/ --record feedback\n  astep grade model.palg class/ --loose --to csv > marks.csv"
    )]
    Grade(Grade),
    /// Write the graph, the state space or a session's run for another tool
    #[command(
        after_help = "Examples:\n  astep export example:nim --to svg > nim.svg\n  astep export example:euclid-tour --to csv"
    )]
    Export(Export),
    /// Print a Flowgorithm chart as a .palg program
    #[command(after_help = "Example:\n  astep import chart.fprg > chart.palg")]
    Import {
        /// The .fprg file
        file: PathBuf,
    },
    /// Serve an editor as a language server, on standard input and output
    Lsp {
        /// Some editors pass this. It changes nothing
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Serve an editor as a debug adapter, on standard input and output
    Dap,
    /// Lay out .palg files in the one style
    #[command(after_help = "Examples:\n  astep fmt *.palg\n  astep fmt --check *.palg\n  astep fmt - < mine.palg")]
    Fmt(Fmt),
    /// List the built-in examples, or print one
    #[command(after_help = "Example:\n  astep examples hello > mine.palg")]
    Examples {
        /// The one to print
        #[arg(value_parser = ExampleName, hide_possible_values = true)]
        name: Option<String>,
    },
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(astep completions bash)")]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Example:\n  astep man | man -l -")]
    Man,
}

// The groups of flags that commands share. A doc comment on one would become the description of those commands.

#[derive(Args, Default, PartialEq)]
pub struct Constants {
    /// Override a constant
    #[arg(long = "const", value_name = "NAME=EXPR", value_parser = constant)]
    pub overrides: Vec<Override>,
}

#[derive(Args, Default, PartialEq)]
pub struct Answers {
    /// The next input; repeat it for a stream
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    pub input: Vec<String>,
    /// Answers to the choices in order, by name, value or number
    #[arg(long, value_name = "a,b,2", allow_hyphen_values = true)]
    pub choose: Vec<String>,
    /// Make random choices repeatable
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
}

#[derive(Args, Default, PartialEq)]
pub struct Record {
    /// Where the session goes
    #[arg(long, value_name = "FILE", value_hint = WRITTEN_FILE, overrides_with = "no_record")]
    pub record: Option<PathBuf>,
    /// Record nothing
    #[arg(long)]
    pub no_record: bool,
}

// The flags of the TUI and the REPL.
#[derive(Args, Default, PartialEq)]
pub struct Debug {
    #[command(flatten)]
    pub constants: Constants,
    #[command(flatten)]
    pub answers: Answers,
    #[command(flatten)]
    pub record: Record,
    /// The budget of `outcomes` and `find`
    #[arg(long, value_name = "N", value_parser = amount)]
    pub max_states: Option<u64>,
}

#[derive(Args)]
pub struct Domain {
    /// A list or set whose values stand in for the input domain. Each `read` tries those that fit it
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub inputs: Option<String>,
    /// One input; repeat it for more
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, conflicts_with = "inputs")]
    pub input: Vec<String>,
}

#[derive(Args)]
pub struct Budgets {
    /// Stop after this many states [default: 30 million, and in `compare` 4 million a side]
    #[arg(long, value_name = "N", value_parser = amount)]
    pub max_states: Option<u64>,
    /// Follow runs for this many steps
    #[arg(long, value_name = "N", value_parser = amount)]
    pub max_steps: Option<u64>,
    /// Stop when the states take this many MiB [default: 1024]
    #[arg(long, value_name = "MIB", value_parser = amount)]
    pub max_memory: Option<u64>,
}

#[derive(Args)]
pub struct Run {
    /// A .palg or .fprg file or example:NAME. Without --input, inputs are read from standard input, one a line
    pub file: PathBuf,
    #[command(flatten)]
    pub constants: Constants,
    #[command(flatten)]
    pub answers: Answers,
    #[command(flatten)]
    pub record: Record,
    /// Stop at this step
    #[arg(long, value_name = "N", value_parser = amount)]
    pub max_steps: Option<u64>,
    /// Count computational steps, which pass over tests
    #[arg(long)]
    pub computational: bool,
    /// Take each line as it is, if the input type is Str
    #[arg(long)]
    pub verbatim: bool,
    /// Print each step and what it changed
    #[arg(long)]
    pub trace: bool,
}

#[derive(Args)]
pub struct Replay {
    /// The session files
    #[arg(required = true)]
    pub sessions: Vec<PathBuf>,
    /// Check the decisions and outputs against an edited algorithm
    #[arg(long, value_name = "FILE")]
    pub against: Option<PathBuf>,
    #[command(flatten)]
    pub constants: Constants,
    /// Exit with status 1 if a run breaks an invariant
    #[arg(long)]
    pub claims: bool,
    /// With --against: the most steps from one decision to the next
    #[arg(long, value_name = "N", value_parser = amount)]
    pub max_steps: Option<u64>,
}

#[derive(Args)]
pub struct Runs {
    /// A .palg or .fprg file or example:NAME. Each --input is the next of one stream
    pub file: PathBuf,
    #[command(flatten)]
    pub domain: Domain,
    /// Take every stream of up to N inputs
    #[arg(long, value_name = "N", conflicts_with = "input", value_parser = clap::value_parser!(u32).range(1..))]
    pub length: Option<u32>,
    /// Give the exact chances when every choice is made at random
    #[arg(long)]
    pub odds: bool,
    /// Print the N shortest runs
    #[arg(long, value_name = "N", value_parser = amount)]
    pub list: Option<u64>,
    /// Count computational steps, which pass over tests
    #[arg(long)]
    pub computational: bool,
    #[command(flatten)]
    pub constants: Constants,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
pub struct Explore {
    /// A .palg or .fprg file or example:NAME
    pub file: PathBuf,
    #[command(flatten)]
    pub domain: Domain,
    /// Look for the nearest state in which this holds. With --at it sees the locals there
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub find: Option<String>,
    /// Look for the nearest state at this vertex, line, label or proc
    #[arg(long, value_name = "WHERE")]
    pub at: Option<String>,
    /// Explore computational steps, which pass over tests
    #[arg(long)]
    pub computational: bool,
    /// Let a deadlock pass: it is still reported, but neither sets the exit status nor is recorded
    #[arg(long)]
    pub allow_deadlock: bool,
    /// Check this property and no others; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub property: Vec<String>,
    /// Open the finding in the TUI
    #[arg(long)]
    pub open: bool,
    #[command(flatten)]
    pub record: Record,
    #[command(flatten)]
    pub constants: Constants,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
pub struct Compare {
    /// The algorithm that is simulated
    pub a: PathBuf,
    /// The algorithm that simulates it
    pub b: PathBuf,
    #[command(flatten)]
    pub domain: Domain,
    /// From A's inputs to B's, as an expression in x
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub map_in: Option<String>,
    /// From B's outputs to A's, as an expression in x
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub map_out: Option<String>,
    /// Search for maps that work
    #[arg(long, conflicts_with_all = ["map_in", "map_out", "inputs", "input"])]
    pub any_map: bool,
    /// Let only a predicate step answer a predicate step
    #[arg(long)]
    pub strict: bool,
    /// The verdict that sets the exit status, and that is explained, recorded and opened first
    #[arg(long, value_name = "RELATION", value_parser = relation())]
    #[arg(default_value = Relation::AlgorithmicallyEquivalent.name())]
    pub require: Relation,
    /// Print the pairs of the required relation, if it holds
    #[arg(long)]
    pub relation: bool,
    /// Step through both side by side in the TUI
    #[arg(long)]
    pub open: bool,
    #[command(flatten)]
    pub record: Record,
    #[command(flatten)]
    pub constants: Constants,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// The graph, drawn with characters
    Text,
    /// The graph, for Graphviz
    Dot,
    /// The graph, as a Mermaid flowchart
    Mermaid,
    /// The graph, as a picture
    Svg,
    /// The graph, as a LaTeX document
    Tikz,
    /// A program as a plain proto-algorithm, with a graph
    Palg,
    /// The state space, in the Aldebaran format
    Aut,
    /// The same, with labels that mCRL2 and CADP read whatever the values
    AutStrict,
    /// A session's run, in the Informal Trace Format
    Itf,
    /// The same, with values and names that Apalache reads
    ItfStrict,
    /// A session's run, one state a row
    Csv,
    /// The same, so that Excel keeps all letters and digits
    CsvExcel,
    /// A session as a web page to step through, of up to 20,000 steps
    Html,
}

#[derive(Args)]
pub struct Fmt {
    /// The .palg files to rewrite, or - to copy standard input to standard output
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// Change nothing, but name each file that is not formatted, and fail if there is one
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Export {
    /// A .palg or .fprg file, a session or example:NAME
    pub file: PathBuf,
    /// The format
    #[arg(long, value_name = "FORMAT")]
    pub to: Format,
    /// text, svg, tikz: show each symbol's body in its box
    #[arg(long)]
    pub bodies: bool,
    /// text: one row a vertex
    #[arg(long, conflicts_with = "bodies")]
    pub compact: bool,
    /// aut, itf, csv and their other forms: computational steps
    #[arg(long)]
    pub computational: bool,
    /// csv-excel: put ; between cells, as Excel expects where numbers have a decimal comma
    #[arg(long)]
    pub semicolons: bool,
    /// html: start at this step
    #[arg(long, value_name = "STEP", value_parser = amount)]
    pub from: Option<u64>,
    /// html: end at this step
    #[arg(long, value_name = "STEP", value_parser = amount)]
    pub to_step: Option<u64>,
    #[command(flatten)]
    pub domain: Domain,
    #[command(flatten)]
    pub constants: Constants,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Debug, thiserror::Error)]
pub enum BadValue {
    #[error("write NAME=EXPR, as in N=8")]
    NoEqualsSign,
    #[error("expected a whole number")]
    NoWholeNumber,
}

fn constant(text: &str) -> Result<Override, BadValue> {
    let text = crate::syntax::text::normalise(text);
    let (name, value) = text.split_once('=').ok_or(BadValue::NoEqualsSign)?;
    Ok(Override { name: name.trim().into(), value: value.trim().into() })
}

/// Capped so that no later sum can overflow.
pub fn amount(text: &str) -> Result<u64, BadValue> {
    const CAP: u128 = 1 << 60;
    let amount: u128 = text.replace('_', "").parse().map_err(|_| BadValue::NoWholeNumber)?;
    Ok(amount.min(CAP) as u64)
}

/// A relation's name, which may also be spelled with `_`, as its JSON key is.
fn relation() -> impl TypedValueParser<Value = Relation> {
    let spellings =
        Relation::ALL.map(Relation::name).map(|name| PossibleValue::new(name).alias(name.replace('-', "_")));
    PossibleValuesParser::new(spellings).map(|spelling| {
        let name = spelling.replace('_', "-");
        Relation::ALL.into_iter().find(|relation| relation.name() == name).expect("clap lets only these through")
    })
}

/// Gives completions the names, but takes any word: the command has a better message for an unknown one.
#[derive(Clone)]
struct ExampleName;

impl TypedValueParser for ExampleName {
    type Value = String;

    fn parse_ref(&self, command: &clap::Command, arg: Option<&clap::Arg>, word: &OsStr) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, word)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(examples::ALL.iter().map(|example| PossibleValue::new(example.name))))
    }
}
