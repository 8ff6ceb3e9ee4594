//! The examples and guided tours that are built into the program.

use crate::syntax::nearest;

#[derive(Clone, Copy)]
pub struct Example {
    pub name: &'static str,
    /// A source or a session.
    pub text: &'static str,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Of a first course.
    Program,
    Processes,
    Graph,
    Tour,
}

macro_rules! built_in {
    ($($program:literal)* ; $($processes:literal)* ; $($graph:literal)* ; $($paired:literal)* ; $($tour:literal)*) => {
        &[
            $(built_in!(Program, $program, "examples/programs/", $program, ".palg"),)*
            $(built_in!(Processes, $processes, "examples/processes/", $processes, ".palg"),)*
            $(built_in!(Graph, $graph, "examples/", $graph, ".palg"),)*
            $(built_in!(Graph, $paired, "examples/compare/", $paired, ".palg"),)*
            $(built_in!(Tour, concat!($tour, "-tour"), "sessions/examples/", $tour, ".jsonl"),)*
        ]
    };
    ($kind:ident, $name:expr, $($path:literal),*) => {
        Example { name: $name, text: include_str!(concat!("../../", $($path),*)), kind: Kind::$kind }
    };
}

/// The gentlest of each kind first.
pub const ALL: &[Example] = built_in! {
    "hello" "secret" "newton" "hanoi" "quicksort" "mergesort" "tree" "bfs" "dijkstra" "edit" "nqueens" "noughts"
    "monty" "dice" "ruin" ;
    "lost-update" "philosophers" "peterson-lock" "dekker" "buffer" "readers" "alternating-bit" "commit" ;
    "euclid" "collatz" "search" "sort" "beaver" "subset" "queens" "river" "jugs"
    "guess" "vending" "average" "nim" "lock" "peterson" "abp" ;
    "gcd" "parity" "unrolled" "direct" "test" "idle" "constant" "early" "late" "before" "after" ;
    "hanoi" "quicksort" "nqueens" "euclid" "river" "guess" "nim" "lock" "philosophers" "readers"
};

#[derive(Debug)]
pub struct UnknownExample {
    pub name: String,
    pub nearest: Option<&'static str>,
}

/// The text of an example. Its name may end in `.palg`.
pub fn find(name: &str) -> Result<&'static str, UnknownExample> {
    let name = name.strip_suffix(".palg").unwrap_or(name);
    ALL.iter().find(|example| example.name == name).map(|example| example.text).ok_or_else(|| UnknownExample {
        name: name.into(),
        nearest: nearest(name, ALL.iter().map(|example| example.name)),
    })
}

/// Up to eight lines of the comment that a source starts with, as one.
pub fn opening_comment(text: &str) -> String {
    text.lines().map_while(|line| line.strip_prefix('#')).map(str::trim).take(8).collect::<Vec<_>>().join(" ")
}

/// The first sentence of a source's opening comment.
pub fn summary(text: &str) -> String {
    if crate::session::is_session(text) {
        return "A recorded run with notes, to step through.".into();
    }
    opening_comment(text).split_inclusive(". ").next().unwrap_or("").trim().into()
}
