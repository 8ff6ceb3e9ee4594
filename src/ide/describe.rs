//! What a definition says of itself: for a hover, and for the outline.

use std::ops::Range;

use foldhash::HashMap;

use super::Analysis;
use super::declarations::vertex_name;
use super::names::{Definition, DefinitionId, Kind, NameSpace, Reading};
use crate::interpretation::built_in_names;
use crate::syntax::{Span, Token as T};
use crate::value::shorten;

/// Of the text of a definition.
const MOST_LINES: usize = 12;
/// In characters, of each of those lines and of a value.
const WIDTH: usize = 160;

#[derive(Debug, PartialEq)]
pub struct Description {
    pub kind: Kind,
    pub name: String,
    /// In the language: its name and type, its heading, or all of a symbol or a claim.
    pub code: String,
    /// The name of the enum of a variant, or of the item of a label.
    pub owner: Option<String>,
    /// The comment above it, or else the one after it on its line. It has no `#`.
    pub comment: Option<String>,
}

#[derive(Debug, PartialEq)]
pub enum Hover {
    Defined(Description),
    BuiltIn(&'static str),
}

/// An entry of the outline.
pub struct Heading {
    pub kind: Kind,
    pub name: String,
    pub name_span: Span,
    pub span: Span,
    /// What follows the name in its definition, as far as that gives a type.
    pub detail: String,
    pub children: Vec<Heading>,
}

impl Analysis {
    /// With the span of the name.
    pub fn hover(&self, at: u32) -> Option<(Span, Hover)> {
        let token = self.tokens.word_at(at)?;
        let hover = match self.names.readings[token] {
            Reading::Means(id) | Reading::MayMean(id) => Hover::Defined(self.describe(id)),
            Reading::Undefined | Reading::Unseen => {
                let text = self.tokens.text(token);
                // `ask` and its kin start statements, which are no mentions.
                let is_used = self.tokens.kind(token + 1) == Some(T::OpenParen) || !is_function(text);
                Hover::BuiltIn(built_in_names().find(|&name| name == text).filter(|_| is_used)?)
            }
        };
        Some((self.tokens.span(token), hover))
    }

    pub(super) fn describe(&self, id: DefinitionId) -> Description {
        let definition = &self.names[id];
        let owner = definition.parent.filter(|_| definition.kind != Kind::Field);
        // A vertex does what its symbol does.
        let shown = match definition.kind {
            Kind::Vertex => self.names.find(NameSpace::Symbols, self.tokens.text_before(definition.token - 1)),
            _ => None,
        };
        let shown = shown.map_or(definition, |symbol| &self.names[symbol]);
        Description {
            kind: definition.kind,
            name: match definition.kind {
                Kind::Vertex => vertex_name(definition.token, &self.tokens),
                _ => self.tokens.text(definition.token).into(),
            },
            code: self.code_of(shown),
            owner: owner.map(|owner| self.tokens.text(self.names[owner].token).into()),
            comment: self.comment_of(shown),
        }
    }

    fn code_of(&self, definition: &Definition) -> String {
        let Definition { kind, token, extent, ty, value, .. } = definition;
        let name = self.tokens.text(*token);
        match (kind, ty, value) {
            (Kind::Constant, Some(ty), Some(value)) => format!("const {name}: {ty} = {}", value.brief(ty, WIDTH)),
            (Kind::Local | Kind::Parameter | Kind::Part, Some(ty), _) => format!("{name}: {ty}"),
            (Kind::Function | Kind::Procedure | Kind::Main | Kind::Process, ..) => {
                self.excerpt(self.heading_of(definition))
            }
            (Kind::Label, ..) => self.excerpt(
                *token..extent.clone().find(|&at| at > *token + 2 && self.tokens.starts_line(at)).unwrap_or(extent.end),
            ),
            _ => self.excerpt(extent.clone()),
        }
    }

    /// Its tokens before its body or its value.
    fn heading_of(&self, Definition { token, extent, .. }: &Definition) -> Range<usize> {
        let starts_body = |&at: &usize| {
            matches!(self.tokens.kind(at), Some(T::Is | T::OpenBrace))
                && self.tokens.depth(at) == self.tokens.depth(*token)
        };
        extent.start..(token + 1..extent.end).find(starts_body).unwrap_or(extent.end)
    }

    /// The text of some tokens, cut to a size that can be shown.
    fn excerpt(&self, tokens: Range<usize>) -> String {
        let mut lines = self.tokens.source.slice(self.tokens.span_of(&tokens)).lines();
        let mut shown: Vec<String> = lines.by_ref().take(MOST_LINES).map(|line| shorten(line, WIDTH)).collect();
        shown.extend(lines.next().map(|_| "…".into()));
        shown.join("\n")
    }

    fn comment_of(&self, definition: &Definition) -> Option<String> {
        let source = &self.tokens.source;
        let first = definition.extent.start;
        let line = self.tokens.line(first);
        let leader = self.tokens.within(source.span_of_line(line)).start;
        // The comment of a line is about what starts that line.
        let is_about_it = match definition.kind {
            Kind::ImplicitSymbol => false,
            Kind::Field => true,
            Kind::Local => matches!(self.tokens.text(leader), "let" | "for" | "choose"),
            _ => leader == first || self.tokens.text(leader) == "var" && leader + 1 == first,
        };
        if !is_about_it {
            return None;
        }
        let mut lines: Vec<&str> = (1..line).rev().map_while(|above| comment_in(source.line(above))).collect();
        lines.reverse();
        if lines.is_empty() {
            let last = self.tokens.within(source.span_of_line(line)).end - 1;
            lines.extend(comment_in(
                source.slice(Span { start: self.tokens.span(last).end, ..source.span_of_line(line) }),
            ));
        }
        Some(lines.join("\n")).filter(|comment| !comment.trim().is_empty())
    }

    /// The items in order, each with its fields, variants or labels.
    pub fn outline(&self) -> Vec<Heading> {
        let mut outline: Vec<Heading> = vec![];
        let mut positions: HashMap<DefinitionId, usize> = HashMap::default();
        for (id, definition) in self.names.definitions.iter_enumerated() {
            if matches!(
                definition.kind,
                Kind::Local | Kind::Parameter | Kind::Part | Kind::Vertex | Kind::ImplicitSymbol
            ) {
                continue;
            }
            let heading = self.heading(definition);
            match definition.parent {
                Some(parent) => outline[positions[&parent]].children.push(heading),
                None => {
                    positions.insert(id, outline.len());
                    outline.push(heading);
                }
            }
        }
        outline
    }

    fn heading(&self, definition: &Definition) -> Heading {
        let after_name = definition.token + 1..self.heading_of(definition).end;
        let detail = match (&definition.ty, definition.kind) {
            (Some(ty), _) => ty.to_string(),
            (None, Kind::Label | Kind::SpecialSymbol) => String::new(),
            _ if after_name.is_empty() => String::new(),
            _ => self.excerpt(after_name).trim_start_matches(':').split_whitespace().collect::<Vec<_>>().join(" "),
        };
        Heading {
            kind: definition.kind,
            name: self.tokens.text(definition.token).into(),
            name_span: self.tokens.span(definition.token),
            span: self.tokens.span_of(&definition.extent),
            detail,
            children: vec![],
        }
    }
}

/// Of the built-in names.
pub(super) fn is_function(name: &str) -> bool {
    name.starts_with(char::is_lowercase) && !matches!(name, "pi" | "ended")
}

/// What follows `#`, if the text is a comment and nothing else.
fn comment_in(text: &str) -> Option<&str> {
    let comment = text.trim().strip_prefix('#')?;
    Some(comment.strip_prefix(' ').unwrap_or(comment))
}
