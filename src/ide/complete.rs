//! Completion. A mark is put at the cursor, so that there is a name there, and the checker says what it sees.

use foldhash::HashSet;

use super::declarations::kind_named_after;
use super::describe::is_function;
use super::mentions::definition_at;
use super::names::{Definition, DefinitionId, Kind, Reading};
use super::{Analysis, Description};
use crate::interpretation::{Expected, Reach, built_in_names};
use crate::sort::Sort;
use crate::syntax::{ITEM_WORDS, STATEMENT_WORDS, Token as T};
use crate::value::Type;

/// It makes a name of whatever word it is put in, and one that nobody writes.
const MARK: &str = "_cursor";
/// What may make a whole of the statement or the item that is being typed.
const ENDINGS: [&str; 4] = ["", " := 0", " {}", " = 0"];
const CONTROL_WORDS: &[&str] = &["while", "loop", "break", "continue", "return"];
const EXPRESSION_WORDS: [&str; 11] = ["if", "else", "match", "for", "in", "let", "and", "or", "not", "true", "false"];

#[derive(Debug)]
pub struct Completion {
    pub text: String,
    pub suggested: Suggested,
}

#[derive(Debug)]
pub enum Suggested {
    Defined(Description),
    /// Of a tuple or a record.
    Part(Type),
    BuiltIn(&'static str),
    Keyword,
}

impl Analysis {
    /// All that could stand in place of the word at a byte, whatever that starts with. The nearest come first.
    pub fn complete(&self, at: u32) -> Vec<Completion> {
        let (before, after) = self.text().split_at(at as usize);
        let probe = |ending: &str| Analysis::with_cursor(format!("{before}{MARK}{ending}{after}"), at);
        let plain = probe("");
        let Some(token) = plain.tokens.word_at(at).filter(|&token| plain.tokens.span(token).end > at) else {
            return vec![];
        };
        let is_number = plain.tokens.text(token).starts_with(|first: char| first.is_ascii_digit());
        if is_number && plain.tokens.kind_before(token) != Some(T::Tag) {
            return vec![];
        }
        let mut completions = plain.by_position(token).unwrap_or_else(|| {
            if plain.has_reached(token) {
                return plain.by_expectation(token);
            }
            let closers = plain.closers(token);
            let endings = ENDINGS.iter().map(|ending| closers.clone() + ending).filter(|ending| !ending.is_empty());
            let mended = endings.map(|ending| probe(&ending)).find(|mended| mended.has_reached(token));
            mended.as_ref().unwrap_or(&plain).by_expectation(token)
        });
        let mut seen = HashSet::default();
        completions
            .retain(|completion| completion.text != plain.tokens.text(token) && seen.insert(completion.text.clone()));
        completions
    }

    /// Whether checking came to this token itself, or nothing more is to be learnt from that.
    fn has_reached(&self, token: usize) -> bool {
        match self.expected {
            None => false,
            Some(Expected::Value { .. }) => {
                matches!(self.names.readings[token], Reading::Undefined | Reading::Means(_))
                    || self.starts_statement(token)
            }
            Some(_) => true,
        }
    }

    /// For the brackets that open before a token on its line, and are not closed on it.
    fn closers(&self, token: usize) -> String {
        let mut open = vec![];
        for at in self.tokens.within(self.tokens.source.span_of_line(self.tokens.line(token))) {
            match self.tokens.kind(at) {
                Some(T::OpenParen) => open.push(')'),
                Some(T::OpenBracket) => open.push(']'),
                Some(T::CloseParen | T::CloseBracket) => open.truncate(open.len().saturating_sub(1)),
                _ => {}
            }
        }
        open.into_iter().rev().collect()
    }

    /// Where the tokens around it say what can stand there.
    fn by_position(&self, token: usize) -> Option<Vec<Completion>> {
        let tokens = &self.tokens;
        let item = tokens.item_around(token);
        let keyword = tokens.keyword_of(&item);
        let follows_whole =
            tokens.kind_before(token).is_none_or(|before| before.ends_expression() || before == T::Greater);
        Some(match (tokens.text(keyword), tokens.text_before(token)) {
            _ if tokens.depth(token) == 0 && tokens.starts_line(token) && follows_whole => {
                keywords(ITEM_WORDS).collect()
            }
            (_, "@") => Some(self.tags_of(tokens.text_before(token - 1)))
                .filter(|tags| !tags.is_empty())
                .unwrap_or_else(|| if tokens.text(keyword) == "graph" { vec![] } else { self.places() }),
            ("graph", "-") => keywords(&["yes", "no"]).collect(),
            ("graph", _) => self.defined(is_symbol).chain(keywords(&["ini", "fin", "skip", "inp", "outp"])).collect(),
            (_, "strongly") if token == item.start + 1 => keywords(&["fair"]).collect(),
            ("fair", "fair") => {
                let is_fair = |kind| kind == Kind::Label || is_symbol(kind);
                self.defined(is_fair).chain(keywords(&["process"])).collect()
            }
            ("invariant", "at") if token == keyword + 3 => self.places(),
            ("invariant", _) if token == keyword + 2 => keywords(&["at"]).collect(),
            // A new name.
            (word, _) if token == keyword + 1 && kind_named_after(word).is_some() => vec![],
            (_, "let" | "for") => vec![],
            _ if self.starts_arm(token) => {
                self.defined(|kind| kind == Kind::Variant).chain(keywords(&["true", "false"])).collect()
            }
            _ => return None,
        })
    }

    fn by_expectation(&self, token: usize) -> Vec<Completion> {
        let locals = |spans: &[_]| {
            let mut ids: Vec<_> =
                spans.iter().filter_map(|&span| definition_at(span, &self.tokens, &self.names)).collect();
            ids.order_by(|&id| std::cmp::Reverse(self.names[id].token));
            ids.into_iter().map(|id| self.completion(id)).collect::<Vec<_>>()
        };
        match &self.expected {
            Some(Expected::PartOf(ty)) => parts_of(ty),
            Some(Expected::LocalOfProcess { locals: spans }) => locals(spans),
            _ if self.tokens.kind_before(token) == Some(T::Dot) => self.defined(|kind| kind == Kind::Part).collect(),
            Some(Expected::Type) => self.types(),
            Some(Expected::Value { locals: spans, reach }) => {
                locals(spans).into_iter().chain(self.guessed_locals(token)).chain(self.values(token, *reach)).collect()
            }
            None if self.looks_like_type(token) => self.types(),
            None => {
                let reach = match self.tokens.keyword_around(token) {
                    "main" | "proc" | "process" => Reach::Routine,
                    "invariant" | "property" | "view" => Reach::Claim,
                    "fn" | "const" | "state" => Reach::Constants,
                    _ => Reach::Fields,
                };
                self.guessed_locals(token).chain(self.values(token, reach)).collect()
            }
        }
    }

    /// For an item that does not parse.
    fn looks_like_type(&self, token: usize) -> bool {
        let is_in_heading =
            || (self.tokens.item_around(token).start..token).all(|at| !matches!(self.tokens.text(at), "=" | "{"));
        match (self.tokens.keyword_around(token), self.tokens.text_before(token)) {
            ("input" | "output" | "type" | "enum", _) | ("state", ":") => true,
            (_, "<") => matches!(self.tokens.text_before(token - 1), "List" | "Set" | "Map"),
            (_, ":" | "->") => is_in_heading(),
            _ => false,
        }
    }

    fn starts_statement(&self, token: usize) -> bool {
        let has_block = matches!(self.tokens.keyword_around(token), "main" | "proc" | "process" | "op" | "ini" | "inp");
        has_block && self.starts_element(token) && !self.is_in_hole(token)
    }

    /// Whether it would be the first token of one of the things that stand between braces.
    fn starts_element(&self, token: usize) -> bool {
        self.tokens.kind_before(token).is_some_and(|before| {
            matches!(before, T::OpenBrace | T::Semicolon) || before.ends_expression() && self.tokens.starts_line(token)
        })
    }

    fn is_in_hole(&self, token: usize) -> bool {
        let outer = self.tokens.opener(token).and_then(|brace| self.tokens.opener(brace));
        outer.is_some_and(|quote| self.tokens.kind(quote) == Some(T::FormatStart))
    }

    fn starts_arm(&self, token: usize) -> bool {
        let is_first = self.starts_element(token) || self.tokens.kind_before(token) == Some(T::Comma);
        is_first && self.tokens.opener(token).is_some_and(|brace| self.opens_arms(brace))
    }

    /// Whether a bracket is the brace of a `match`.
    fn opens_arms(&self, brace: usize) -> bool {
        let tokens = &self.tokens;
        let before = (tokens.item_around(brace).start..brace).rev();
        let on_line =
            before.take_while(|&at| tokens.line(at) == tokens.line(brace) && tokens.depth(at) >= tokens.depth(brace));
        let mut heading = on_line
            .filter(|&at| tokens.depth(at) == tokens.depth(brace))
            .take_while(|&at| !matches!(tokens.kind(at), Some(T::CloseBrace | T::Semicolon)));
        tokens.kind(brace) == Some(T::OpenBrace) && heading.any(|at| tokens.kind(at) == Some(T::Match))
    }

    /// Whether it is in a block that makes one step, which has no loop without an end and no jump.
    fn is_in_one_step(&self, token: usize) -> bool {
        let mut openers = std::iter::successors(self.tokens.opener(token), |&inner| self.tokens.opener(inner));
        matches!(self.tokens.keyword_around(token), "op" | "ini" | "inp")
            || openers.any(|brace| self.tokens.text_before(brace) == "atomic")
    }

    fn completion(&self, id: DefinitionId) -> Completion {
        Completion {
            text: self.tokens.text(self.names[id].token).into(),
            suggested: Suggested::Defined(self.describe(id)),
        }
    }

    fn defined(&self, is_wanted: impl Fn(Kind) -> bool) -> impl Iterator<Item = Completion> {
        self.matching(move |definition| is_wanted(definition.kind))
    }

    fn matching(&self, is_wanted: impl Fn(&Definition) -> bool) -> impl Iterator<Item = Completion> {
        self.names.definitions.keys().filter(move |&id| is_wanted(&self.names[id])).map(|id| self.completion(id))
    }

    /// Those that text of this item seems to declare, where that does not parse.
    fn guessed_locals(&self, token: usize) -> impl Iterator<Item = Completion> {
        let item = self.tokens.item_around(token);
        self.matching(move |local| local.kind.is_local() && local.ty.is_none() && item.contains(&local.token))
    }

    fn tags_of(&self, symbol: &str) -> Vec<Completion> {
        self.matching(|tag| tag.kind == Kind::Vertex && self.tokens.text_before(tag.token - 1) == symbol).collect()
    }

    fn places(&self) -> Vec<Completion> {
        let has_graph = self.tokens.items.iter().any(|item| self.tokens.text(item.start) == "graph");
        let is_place = |kind| match has_graph {
            true => is_symbol(kind) || kind == Kind::ImplicitSymbol,
            false => matches!(kind, Kind::Label | Kind::Procedure | Kind::Main),
        };
        self.defined(is_place).collect()
    }

    fn types(&self) -> Vec<Completion> {
        let built_in = built_in(|name| name.starts_with(char::is_uppercase));
        self.defined(|kind| matches!(kind, Kind::Alias | Kind::Enum)).chain(built_in).collect()
    }

    fn values(&self, token: usize, reach: Reach) -> impl Iterator<Item = Completion> {
        let is_statement = self.starts_statement(token);
        let is_in_property = self.tokens.keyword_around(token) == "property";
        let defined = self.defined(move |kind| match kind {
            Kind::Field => reach != Reach::Constants,
            Kind::Procedure => reach == Reach::Routine,
            Kind::Invariant | Kind::Process => reach == Reach::Claim,
            kind => matches!(kind, Kind::Constant | Kind::Variant | Kind::Function),
        });
        let built_in = built_in(move |name| match name {
            "print" | "write" => is_statement,
            "ask" | "read" => reach == Reach::Routine,
            "ended" => reach == Reach::Claim,
            "always" | "eventually" | "until" => is_in_property,
            name => is_function(name) || name == "pi",
        });
        let barred = if is_statement && self.is_in_one_step(token) { CONTROL_WORDS } else { &[] };
        let statement_words = keywords(if is_statement { STATEMENT_WORDS } else { &[] })
            .filter(move |word| !barred.contains(&&*word.text));
        defined.chain(statement_words).chain(keywords(&EXPRESSION_WORDS)).chain(built_in)
    }
}

fn is_symbol(kind: Kind) -> bool {
    matches!(kind, Kind::Operation | Kind::Predicate | Kind::SpecialSymbol)
}

fn keywords(words: &'static [&'static str]) -> impl Iterator<Item = Completion> {
    words.iter().map(|&word| Completion { text: word.into(), suggested: Suggested::Keyword })
}

fn built_in(is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Completion> {
    let wanted = built_in_names().filter(move |name| is_wanted(name));
    wanted.map(|name| Completion { text: name.into(), suggested: Suggested::BuiltIn(name) })
}

fn parts_of(ty: &Type) -> Vec<Completion> {
    let Type::Tuple(product) = ty else { return vec![] };
    let part =
        |(index, ty): (usize, &Type)| Completion { text: product.name(index), suggested: Suggested::Part(ty.clone()) };
    product.parts.iter().enumerate().map(part).collect()
}
