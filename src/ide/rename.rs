//! Renaming. The renamed text is checked again, and every name in it must mean what it meant.

use foldhash::HashSet;

use super::names::{DefinitionId, Kind, Reading};
use super::{Analysis, Edit, Effort, edited};
use crate::syntax::text::normalise;
use crate::syntax::{Diagnostic, Span, Token as T, is_word_of_language, lex};

/// Lines count from 1.
#[derive(Debug, PartialEq)]
pub enum Unrenamable {
    NothingHere,
    /// The language gives it its name.
    BuiltIn {
        name: String,
    },
    NotAName {
        name: String,
    },
    Keyword {
        name: String,
    },
    /// The old or the new name stands where an error keeps the checker from seeing what it means.
    Unchecked {
        name: String,
        line: usize,
    },
    /// The renamed text would have this error.
    Clash {
        message: String,
        line: usize,
    },
    /// This name would mean something else.
    Capture {
        name: String,
        line: usize,
    },
}

impl Analysis {
    /// The name at a byte, if it is one that could be renamed.
    pub fn renamable(&self, at: u32) -> Result<Span, Unrenamable> {
        self.target(at).map(|(token, _)| self.tokens.span(token))
    }

    fn target(&self, at: u32) -> Result<(usize, DefinitionId), Unrenamable> {
        let token = self.tokens.word_at(at).ok_or(Unrenamable::NothingHere)?;
        let definition = self.names.meaning(token).ok_or(Unrenamable::NothingHere)?;
        let name = self.tokens.text(token);
        match self.names[definition].kind {
            Kind::Section | Kind::Main | Kind::SpecialSymbol => Err(Unrenamable::BuiltIn { name: name.into() }),
            Kind::ImplicitSymbol if is_word_of_language(name) => Err(Unrenamable::BuiltIn { name: name.into() }),
            _ => Ok((token, definition)),
        }
    }

    /// The edits are in order. `effort` is enough for a complete analysis.
    pub fn rename(&self, at: u32, new_name: &str, effort: &Effort) -> Result<Vec<Edit>, Unrenamable> {
        let (token, definition) = self.target(at)?;
        let (old_name, new_name) = (self.tokens.text(token), &*normalise(new_name.trim()));
        if new_name == old_name {
            return Ok(vec![]);
        }
        check_name(new_name, self.names[definition].kind)?;
        self.check_all_seen(definition, [old_name, new_name])?;
        let edit = |token| Edit { span: self.tokens.span(token), text: new_name.into() };
        let edits: Vec<Edit> = self.names.mentions_of(definition).map(edit).collect();
        self.check_same_meaning(&Analysis::new(edited(self.text(), &edits), effort))?;
        Ok(edits)
    }

    fn check_all_seen(&self, definition: DefinitionId, spellings: [&str; 2]) -> Result<(), Unrenamable> {
        if !self.diagnostics.iter().any(Diagnostic::is_error) && self.is_complete {
            return Ok(());
        }
        let own_item = self.tokens.item_around(self.names[definition].token);
        let may_see_it = |at: usize| {
            !self.names[definition].kind.is_local()
                || own_item.contains(&at)
                || matches!(self.tokens.keyword_around(at), "invariant" | "property" | "view")
        };
        let is_unseen = |at: usize| matches!(self.names.readings[at], Reading::Unseen | Reading::MayMean(_));
        let is_spelt_so = |at: usize| self.tokens.is_word(at) && spellings.contains(&self.tokens.text(at));
        match (0..self.tokens.len()).find(|&at| is_spelt_so(at) && is_unseen(at) && may_see_it(at)) {
            Some(at) => Err(Unrenamable::Unchecked { name: self.tokens.text(at).into(), line: self.tokens.line(at) }),
            None => Ok(()),
        }
    }

    /// The two texts differ only in the spelling of some tokens.
    fn check_same_meaning(&self, renamed: &Analysis) -> Result<(), Unrenamable> {
        let identity = |of: &Analysis, error: &Diagnostic| (error.code.name(), of.tokens.within(error.span).start);
        let known: HashSet<_> = self.diagnostics.iter().map(|error| identity(self, error)).collect();
        let is_new = |error: &&Diagnostic| error.is_error() && !known.contains(&identity(renamed, error));
        if let Some(error) = renamed.diagnostics.iter().find(is_new) {
            let line = renamed.tokens.source.line_of(error.span.start);
            return Err(Unrenamable::Clash { message: error.message.clone(), line });
        }
        match (0..self.tokens.len().min(renamed.tokens.len())).find(|&at| self.binding(at) != renamed.binding(at)) {
            Some(at) => Err(Unrenamable::Capture { name: renamed.tokens.text(at).into(), line: self.tokens.line(at) }),
            None => Ok(()),
        }
    }

    /// The tokens of the definition of a token, and of its leader. A part is found by the type of its record, so no
    /// other can capture it.
    fn binding(&self, token: usize) -> Option<[usize; 2]> {
        let Reading::Means(id) = self.names.readings[token] else { return None };
        let definition = &self.names[id];
        (definition.kind != Kind::Part).then(|| [definition.token, self.names[self.names.leader(id)].token])
    }
}

fn check_name(name: &str, kind: Kind) -> Result<(), Unrenamable> {
    let mut errors = vec![];
    let lexed = lex(name, &mut errors).filter(|lexed| errors.is_empty() && lexed.word(0) == name);
    match lexed.and_then(|lexed| lexed.tokens.first().copied()) {
        _ if is_word_of_language(name) => Err(Unrenamable::Keyword { name: name.into() }),
        Some(T::Name) if name != "_" => Ok(()),
        Some(T::Integer) if kind == Kind::Vertex => Ok(()),
        _ => Err(Unrenamable::NotAName { name: name.into() }),
    }
}
