//! Processes and channels, as Promela, PlusCal and languages with threads have them.

use super::{BRACES, Site, no_such_word};
use crate::syntax::{Diagnostic, Token as T};

const FORMS: &str = "write `process P { … }`, or `process P(me in 0..<3) { … }` for several";

/// For an item that starts with a word of another language.
pub(super) fn foreign_item(site: Site) -> Option<Diagnostic> {
    let fix = match site.word(0) {
        "active" | "proctype" | "thread" | "task" | "spawn" | "Process" => FORMS,
        "init" if site.token(1) == Some(T::OpenBrace) => {
            "all processes start by themselves; set the fields up in `ini() { … }`"
        }
        "chan" | "channel" => {
            "a channel is a field of a list type: `await` room and add at its end, or `await` a message and `drop` it"
        }
        "ltl" | "never" => "write `property NAME = always(p -> eventually(q))`",
        "variables" | "variable" => "declare what processes share in `state { x: Int = 0 }`, and locals with `let`",
        "mtype" => "write `enum Message { Ping, Pong }`",
        _ => return None,
    };
    Some(no_such_word(site.lexed, site.start, fix))
}

/// For an item that has `process` among its first words.
pub(super) fn heading(site: Site) -> Option<Diagnostic> {
    let word =
        (0..4).take_while(|&at| site.head().contains(&(site.start + at))).find(|&at| site.word(at) == "process")?;
    let at = site.failure.at.checked_sub(site.start + word);
    match (site.word(0), at) {
        ("weak" | "weakly" | "strong" | "unfair", _) | ("fair" | "strongly", None | Some(0)) => site
            .blame_start("this is no kind of fairness", "write `process`, `fair process` or `strongly fair process`"),
        (_, None | Some(0)) => None,
        _ if site.failure.at > site.head().end => None,
        (_, Some(1)) => site.blame_found("a process needs a name", FORMS),
        (_, Some(2)) if site.lexed.starts_line(site.failure.at) => site.blame_found("this line needs a `{`", BRACES),
        (_, Some(2 | 3)) => site.blame_found("this is no heading of a process", FORMS),
        _ if site.failure.expects(T::In) => site.blame_found("the members of a family come from a collection", FORMS),
        _ if site.found() == Some(T::Comma) && site.failure.expects(T::CloseParen) => site.blame_found(
            "a family has one parameter",
            "take a tuple apart, as in `process P((i, j) in [(i, j) for i in 0..1 for j in 0..2])`",
        ),
        _ => None,
    }
}
