//! Keeps one slip in the text to one error.
//!
//! The parser takes the longest start of an item or a statement that makes sense, so of `a[0:1] == a` it makes `a`
//! and then an error. The lexer too guesses at what it has refused. What they made of damaged text is taken out of
//! the tree here, before anything is checked, and each stretch that did not parse keeps one error.

use super::ast::{File, Item, ItemKind, Procedure, Process, SkippedNames, Statement, StatementKind};
use super::failure::Failure;
use super::habits::{Level, Unparsed, is_foreign_definition};
use super::lexer::is_name_character;
use super::recovery::{Line, item_starts_at, line_at};
use super::string::string_content;
use super::{Diagnostic, Lexed, Span, Token as T, explain};
use crate::limits;
use crate::sort::Sort;

/// The items that a file is told to add. One that starts wrongly may have been meant as any of them.
const NEEDED: [T; 6] = [T::Input, T::Output, T::Graph, T::Fin, T::Inp, T::Outp];

struct Damage<'a> {
    lexed: &'a Lexed<'a>,
    /// Where the errors start that the lexer or the parser read past, in order.
    flaws: Vec<u32>,
    /// The text that did not parse, in order.
    stretches: Vec<Span>,
    /// The statements and items in it that the parser skipped, in order.
    unparsed: Vec<Unparsed>,
    skipped_names: SkippedNames,
}

/// The file without its damaged parts. `errors` has the lexer's, and is left with all that are to be reported.
pub fn contain(lexed: &Lexed, mut items: Vec<Item>, failures: &[Failure], errors: &mut Vec<Diagnostic>) -> File {
    if errors.is_empty() && failures.is_empty() {
        return File { items, skipped_names: SkippedNames::default(), damage: vec![] };
    }
    let complaints = failures.iter().filter_map(|failure| failure.complaint.as_deref());
    let mut damaged: Vec<Span> = errors.iter().chain(complaints).map(|error| error.span).collect();
    let (complaints, failures): (Vec<_>, Vec<_>) = failures.iter().partition(|failure| failure.complaint.is_some());
    errors.extend(
        complaints.iter().filter_map(|complaint| explain::explain(complaint, None, lexed)).take(limits::DIAGNOSTICS),
    );
    errors.order_by(|error| error.span.start);
    let flaws = errors.iter().map(|error| error.span.start).collect();
    let mut damage =
        Damage { lexed, flaws, stretches: vec![], unparsed: vec![], skipped_names: SkippedNames::default() };
    damage.items(&mut items);
    for failure in failures.iter().filter(|failure| failure.expects(T::Name)) {
        damage.lost_name(failure.at, &items);
    }
    let lacks_local = |failure: &&Failure| {
        // A pattern that a `}` could replace starts an arm.
        failure.expects(T::APattern)
            && !failure.expects(T::CloseBrace)
            && matches!(lexed.word(failure.at - 1), "let" | "for" | "choose" | "(" | ",")
    };
    damage.skipped_names.has_nameless_definition |= failures.iter().any(lacks_local);
    let explained = |failure: &&Failure| explain::explain(failure, damage.unparsed_around(failure), lexed);
    let unparsed = failures.iter().filter_map(explained).take(limits::DIAGNOSTICS);
    *errors = damage.one_for_each_stretch(std::mem::take(errors), unparsed);
    damaged.append(&mut damage.stretches);
    File { items, skipped_names: damage.skipped_names, damage: damaged }
}

impl Damage<'_> {
    fn items(&mut self, items: &mut [Item]) {
        for index in 0..items.len() {
            let (before, rest) = items.split_at_mut(index);
            let item = &mut rest[0];
            let is_flawed = match &mut item.kind {
                &mut ItemKind::Broken { first } => {
                    self.broken_item(first, item.span, before.last_mut());
                    continue;
                }
                ItemKind::Operation { name, body } => {
                    self.statements(body, Level::Symbol);
                    self.has_flaw(name.span)
                }
                ItemKind::Intake { input, body, .. } => {
                    self.statements(body, Level::Symbol);
                    self.has_flaw(input.span)
                }
                ItemKind::Main(main) => {
                    self.statements(&mut main.body, Level::Program);
                    main.input.as_ref().is_some_and(|input| self.has_flaw(input.span))
                }
                ItemKind::Procedure(Procedure { body, .. }) | ItemKind::Process(Process { body, .. }) => {
                    self.statements(body, Level::Program);
                    let end = body.first().map_or(item.span.end, |first| first.span.start);
                    self.has_flaw(Span { start: item.span.start, end })
                }
                _ => self.has_flaw(item.span),
            };
            if is_flawed {
                self.discard_item(item);
            }
        }
    }

    fn broken_item(&mut self, first: T, span: Span, previous: Option<&mut Item>) {
        self.skip_names(span);
        let tokens = self.lexed.tokens_in(span);
        let is_item = item_starts_at(self.lexed, tokens.start);
        if !is_item || matches!(first, T::Ini | T::Inp) {
            self.skipped_names.written.extend(NEEDED.map(|word| word.spelling().to_string()));
        }
        let starts_line = self.lexed.starts_line(tokens.start);

        let is_rest_of = |previous: &Item| match previous.kind {
            _ if is_item || (starts_line && first.starts_item()) => false,
            ItemKind::Operation { .. }
            | ItemKind::Intake { .. }
            | ItemKind::Main(_)
            | ItemKind::Procedure(_)
            | ItemKind::Process(_)
            | ItemKind::State { .. }
            | ItemKind::Enum(_)
            | ItemKind::Graph { .. } => {
                self.lexed.closes_too_much(tokens.clone()) || (!starts_line && self.has_stretch_from(previous.span))
            }
            _ => !starts_line || !first.is_name() || self.lexed.tokens[tokens.start - 1].starts_item(),
        };
        let mut whole = span;
        if let Some(previous) = previous.filter(|previous| is_rest_of(previous)) {
            self.discard_item(previous);
            whole = previous.span.to(span);
        }
        self.add_unparsed(span, whole, Level::Item);
    }

    /// Notes that the token `at` should have been a name.
    fn lost_name(&mut self, at: usize, items: &[Item]) {
        let Some(span) = self.lexed.spans.get(at) else { return };
        let before = &items[..items.partition_point(|item| item.span.start < span.start)];
        match before.last().map(|item| &item.kind) {
            Some(ItemKind::Broken { first: T::Op | T::Pred }) => self.skipped_names.has_nameless_symbol = true,
            Some(ItemKind::Broken { first: T::State | T::Const | T::Enum | T::Type | T::Fn }) => {
                self.skipped_names.has_nameless_definition = true
            }
            Some(ItemKind::Broken { .. }) if matches!(self.lexed.word(at - 1), "proc" | "process") => {
                self.skipped_names.has_nameless_definition = true
            }
            _ => {}
        }
    }

    fn discard_item(&mut self, item: &mut Item) {
        self.skip_names(item.span);
        item.kind = ItemKind::Broken { first: self.lexed.tokens[self.lexed.tokens_in(item.span).start] };
    }

    fn statements(&mut self, statements: &mut [Statement], level: Level) {
        for index in 0..statements.len() {
            let (before, rest) = statements.split_at_mut(index);
            let statement = &mut rest[0];
            if let StatementKind::Error = statement.kind {
                self.broken_statement(statement.span, before.last_mut(), level);
                continue;
            }
            for block in statement.blocks_mut() {
                self.statements(block, level);
            }
            if self.has_flaw_outside_blocks(statement) {
                self.discard_statement(statement);
            }
        }
    }

    fn has_flaw_outside_blocks(&self, statement: &Statement) -> bool {
        let in_pattern = match &statement.kind {
            StatementKind::For { generator, .. } => self.has_flaw(generator.pattern.span.to(generator.collection.span)),
            StatementKind::Match { arms, .. } => arms.iter().any(|arm| self.has_flaw(arm.pattern.span)),
            StatementKind::Labelled { label, .. } => self.has_flaw(label.span),
            _ => statement.blocks().is_empty() && self.has_flaw(statement.span),
        };
        in_pattern || statement.expressions().iter().any(|expr| self.has_flaw(expr.span))
    }

    fn broken_statement(&mut self, span: Span, previous: Option<&mut Statement>, level: Level) {
        self.skip_names(span);
        let first = self.lexed.tokens_in(span).start;
        let goes_on = match self.lexed.tokens[first - 1] {
            T::Semicolon => !self.lexed.tokens[first].starts_statement(),
            _ => line_at(self.lexed, first) == Line::Continuation,
        };
        // A brace may be missing in one that has a block, so that it ended early.
        let is_open =
            |previous: &Statement| previous.unlabelled().blocks().is_empty() || self.has_stretch_from(previous.span);
        let mut whole = span;
        if let Some(previous) = previous.filter(|previous| goes_on && is_open(previous)) {
            self.discard_statement(previous);
            whole = previous.span.to(span);
        }
        self.add_unparsed(span, whole, level);
    }

    fn discard_statement(&mut self, statement: &mut Statement) {
        self.skip_names(statement.span);
        statement.kind = StatementKind::Error;
    }

    fn has_flaw(&self, span: Span) -> bool {
        let next = self.flaws.partition_point(|&flaw| flaw < span.start);
        self.flaws.get(next).is_some_and(|&flaw| flaw < span.end)
    }

    fn has_stretch_from(&self, span: Span) -> bool {
        self.stretches.last().is_some_and(|stretch| stretch.start >= span.start)
    }

    /// `whole` is `span` with the statement or item that it is the rest of, if there is one.
    fn add_unparsed(&mut self, span: Span, whole: Span, level: Level) {
        let lead = self.lexed.tokens_in(whole).start;
        self.unparsed.push(Unparsed { tokens: self.lexed.tokens_in(span), lead, level });
        self.add_stretch(whole);
    }

    /// What the parser gave up for a failure. The token that did not fit may be the first of the next.
    fn unparsed_around(&self, failure: &Failure) -> Option<&Unparsed> {
        let is_at_start = failure.expects(T::AStatement) || failure.expects(T::AnItem);
        let end = failure.at + usize::from(is_at_start);
        self.unparsed[..self.unparsed.partition_point(|unparsed| unparsed.tokens.start < end)].last()
    }

    /// It ends after all the others, and takes in those that it overlaps.
    fn add_stretch(&mut self, mut span: Span) {
        while let Some(overlapped) = self.stretches.pop_if(|earlier| earlier.end > span.start) {
            span.start = span.start.min(overlapped.start);
        }
        self.stretches.push(span);
    }

    fn skip_names(&mut self, span: Span) {
        for at in self.lexed.tokens_in(span) {
            if matches!(self.lexed.word(at), "fn" | "proc") || is_foreign_definition(self.lexed, at) {
                self.skipped_names.routines.insert(self.lexed.word(at + 1).into());
            }
            // A string that is not closed has swallowed the rest of its line.
            if self.lexed.tokens[at].is_name() || self.is_wrong_string(at) {
                let words = self.lexed.word(at).split(|c| !is_name_character(c));
                self.skipped_names.written.extend(words.map(String::from));
            }
        }
    }

    fn is_wrong_string(&self, at: usize) -> bool {
        self.lexed.token(at) == Some(T::String) && string_content(self.lexed.word(at)).is_none()
    }

    /// The flaws in text that did parse, and the first error of each stretch. A wrong string comes before all others on its line,
    /// since a missing quote shows only at the end.
    fn one_for_each_stretch(
        &self,
        flaws: Vec<Diagnostic>,
        unparsed: impl Iterator<Item = Diagnostic>,
    ) -> Vec<Diagnostic> {
        let last_from = |error: &Diagnostic| {
            self.stretches.partition_point(|stretch| stretch.start <= error.span.start).checked_sub(1)
        };
        let mut kept = vec![];
        let mut candidates = vec![];
        for flaw in flaws {
            match last_from(&flaw).filter(|&stretch| flaw.span.start < self.stretches[stretch].end) {
                Some(stretch) => {
                    let is_string = self.is_wrong_string(self.lexed.tokens_in(flaw.span).start);
                    let line_start = || self.lexed.text[..flaw.span.start as usize].rfind('\n').unwrap_or(0) as u32;
                    candidates.push(Candidate {
                        stretch,
                        rank: if is_string { line_start() } else { flaw.span.start },
                        error: flaw,
                    });
                }
                None => kept.push(flaw),
            }
        }
        // The token that did not fit may come after the stretch.
        for error in unparsed {
            match last_from(&error) {
                Some(stretch) => candidates.push(Candidate { stretch, rank: error.span.start, error }),
                None => kept.push(error),
            }
        }
        candidates.order_by(|candidate| (candidate.stretch, candidate.rank));
        candidates.dedup_by_key(|candidate| candidate.stretch);
        kept.extend(candidates.into_iter().map(|candidate| candidate.error));
        kept
    }
}

/// An error of a stretch. The one of least rank is reported.
struct Candidate {
    stretch: usize,
    rank: u32,
    error: Diagnostic,
}
