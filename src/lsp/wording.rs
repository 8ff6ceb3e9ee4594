//! The sentences that an editor shows.

use crate::ide::{Description, Edit, Hover, Kind, Unrenamable};
use crate::syntax::Diagnostic;
use crate::value::shorten;

/// A line for each built-in name: how it is written, then ` # ` and what it means.
const BUILT_IN: &str = include_str!("built_in.txt");
/// In characters, of code in the title of an action.
const TITLE_WIDTH: usize = 50;

/// What a hover shows.
pub struct Card {
    pub code: String,
    kind: String,
    pub comment: Option<String>,
}

impl Card {
    pub fn of(hover: &Hover) -> Card {
        match hover {
            Hover::BuiltIn(name) => Card::of_built_in(name),
            Hover::Defined(found) => {
                Card { code: found.code.clone(), kind: kind_of(found), comment: found.comment.clone() }
            }
        }
    }

    pub fn of_built_in(name: &str) -> Card {
        let mut entries = BUILT_IN.lines().filter_map(|line| line.split_once(" # "));
        let entry = entries.find(|(form, _)| form.split(['(', '<', ':']).next() == Some(name));
        Card {
            code: entry.map_or(name, |(form, _)| form).into(),
            kind: "built in".into(),
            comment: entry.map(|(_, meaning)| meaning.into()),
        }
    }

    pub fn plain(&self) -> String {
        [Some(&self.code), Some(&self.kind), self.comment.as_ref()]
            .into_iter()
            .flatten()
            .cloned()
            .collect::<Vec<_>>()
            .join("\n\n")
    }

    pub fn markdown(&self) -> String {
        // A string or a comment in the code may have backticks.
        let longest_run = self.code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(3.max(longest_run + 1));
        let comment = self.comment.as_ref().map(|comment| format!("\n\n---\n\n{}", as_markdown(comment)));
        format!("{fence}palg\n{}\n{fence}\n\n{}{}", self.code, self.kind, comment.unwrap_or_default())
    }
}

/// A comment is plain text, but for code between backticks. So `List<Int>` is no tag, and `a * b * c` no emphasis.
fn as_markdown(comment: &str) -> String {
    let escaped = |(index, part): (usize, &str)| match index % 2 {
        0 => part.replace('\\', r"\\").replace('<', r"\<").replace('*', r"\*"),
        _ => part.into(),
    };
    comment.split('`').enumerate().map(escaped).collect::<Vec<_>>().join("`")
}

fn kind_of(Description { kind, name, owner, .. }: &Description) -> String {
    let word = match kind {
        Kind::Algorithm => "algorithm",
        Kind::Section => "item",
        Kind::Field => "field",
        Kind::Constant => "constant",
        Kind::Alias | Kind::Enum => "type",
        Kind::Variant => "variant",
        Kind::Part => "part of a record",
        Kind::Function => "function",
        Kind::Procedure => "procedure",
        Kind::Main => "program",
        Kind::Process => "process",
        Kind::Parameter => "parameter",
        Kind::Local => "local",
        Kind::Label => "label",
        Kind::Operation => "operation",
        Kind::Predicate => "predicate, of type Bool",
        Kind::SpecialSymbol => "special symbol",
        Kind::ImplicitSymbol => "symbol without a definition",
        Kind::Vertex => return format!("vertex `{name}`"),
        Kind::Invariant => "invariant, of type Bool",
        Kind::Property => "property",
        Kind::View => "view",
    };
    owner.as_ref().map_or(word.into(), |owner| format!("{word} of `{owner}`"))
}

pub fn diagnostic(Diagnostic { message, fix, .. }: &Diagnostic) -> String {
    fix.as_ref().map_or_else(|| message.clone(), |fix| format!("{message}\nhelp: {fix}"))
}

/// The title of an edit of `text`.
pub fn action(edit: &Edit, text: &str) -> String {
    let [old, new] = [&text[edit.span.range()], &edit.text]
        .map(|code| shorten(code.trim().lines().next().unwrap_or(""), TITLE_WIDTH));
    match (old.is_empty(), new.is_empty()) {
        (true, _) => format!("Add `{new}`"),
        (_, true) => format!("Remove `{old}`"),
        _ => format!("Change `{old}` to `{new}`"),
    }
}

pub fn refusal(cause: &Unrenamable) -> String {
    match cause {
        Unrenamable::NothingHere => "there is no name of this file here".into(),
        Unrenamable::BuiltIn { name } => format!("`{name}` has its name from the language"),
        Unrenamable::NotAName { name } => {
            format!(
                "`{}` is not a name, which has letters, digits and `_`, and no digit first",
                shorten(name, TITLE_WIDTH)
            )
        }
        Unrenamable::Keyword { name } => format!("`{name}` is a word of the language"),
        Unrenamable::Unchecked { name, line } => {
            format!("an error hides what `{name}` means on line {line}: fix that first")
        }
        Unrenamable::Clash { message, line } => format!("that would make an error on line {line}: {message}"),
        Unrenamable::Capture { name, line } => format!("that would change what `{name}` means on line {line}"),
    }
}

#[test]
fn every_built_in_name_is_explained() {
    let names = crate::interpretation::built_in_names();
    assert_eq!(names.filter(|name| Card::of_built_in(name).comment.is_none()).collect::<Vec<_>>(), [""; 0]);
}
