//! Diagnostics as data, and their rendering beside the source line.

use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use foldhash::HashSet;

use super::Repair;
use crate::sort::Sort;
use crate::value::{escape_controls, shorten};

/// Bytes of the normalised source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

macro_rules! codes {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Code { $($variant),* }

        impl Code {
            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name),* }
            }
        }
    };
}

codes! {
    Syntax "syntax" Name "name" Type "type" Constant "constant" Recursion "recursion" Limit "limit" Fault "fault"
    UndefinedSymbol "undefined-symbol" NoRoot "no-root" TwoRoots "two-roots" EdgeIntoRoot "edge-into-root"
    NoPredecessor "no-predecessor" DeadEnd "dead-end" EdgeFromFin "edge-from-fin" LabelledEdge "labelled-edge"
    PredicateEdges "predicate-edges" SameTarget "same-target" PredicateCycle "predicate-cycle"
    OutpSuccessor "outp-successor" InpPredecessor "inp-predecessor"
    Unreachable "unreachable" UnusedSymbol "unused-symbol" DuplicateEdge "duplicate-edge"
    DuplicateTarget "duplicate-target" DuplicateKey "duplicate-key" NegativeIndex "negative-index"
    RefutablePattern "refutable-pattern" LateAwait "late-await" IntegerDivision "integer-division"
    BackwardRange "backward-range" Unfinished "unfinished" Unsupported "unsupported" Unassigned "unassigned"
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    /// Its definition may be what is misspelt, and then each use fails.
    UnknownName(Box<str>),
    UnknownPart(Box<str>),
    /// The `proc` of this name may lack its `-> TYPE`.
    NoResult(Box<str>),
    WorkOfRangeEnds,
    /// The file's `input` and `output` do not go with how it talks.
    Talk,
    /// The file has a graph and a `proc`.
    ProcedureInGraph,
    /// `main` takes an input, and the file declares none.
    NoInput,
    /// A line that was read as text is used as a number.
    UntypedRead,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub code: Code,
    pub span: Span,
    pub message: String,
    pub fix: Option<String>,
    /// The fix as an edit.
    pub repair: Option<Box<Repair>>,
    /// Another place that explains this one.
    pub related: Option<Related>,
    /// Errors that have one cause come from one slip, so a file reports only the first of them.
    pub cause: Option<Box<Cause>>,
}

/// Another place that has a part in a problem.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Related {
    pub span: Span,
    pub label: &'static str,
}

impl Diagnostic {
    /// Makes the message safe to print: short, and with no control characters.
    pub fn new(code: Code, span: Span, message: impl AsRef<str>) -> Diagnostic {
        Diagnostic {
            code,
            span,
            message: escape_controls(&shorten(message.as_ref(), 400)),
            fix: None,
            repair: None,
            related: None,
            cause: None,
        }
    }

    pub fn fix(mut self, fix: impl AsRef<str>) -> Diagnostic {
        self.fix = Some(escape_controls(&shorten(fix.as_ref(), 400)));
        self
    }

    pub fn suggest(self, name: Option<&str>) -> Diagnostic {
        match name {
            Some(name) => self.fix(format!("did you mean `{name}`?")).repair(Repair::Name(name.into())),
            None => self,
        }
    }

    pub fn related(self, span: Span, label: &'static str) -> Diagnostic {
        Diagnostic { related: Some(Related { span, label }), ..self }
    }

    pub fn caused_by(self, cause: Cause) -> Diagnostic {
        Diagnostic { cause: Some(Box::new(cause)), ..self }
    }

    pub fn is_error(&self) -> bool {
        !matches!(
            self.code,
            Code::Unreachable
                | Code::UnusedSymbol
                | Code::DuplicateEdge
                | Code::DuplicateTarget
                | Code::DuplicateKey
                | Code::NegativeIndex
                | Code::RefutablePattern
                | Code::LateAwait
                | Code::IntegerDivision
                | Code::BackwardRange
                | Code::Unassigned
        )
    }

    /// A graph that is still being drawn has these warnings, so they are told only to those who ask for a check.
    pub fn is_quiet(&self) -> bool {
        matches!(self.code, Code::Unreachable | Code::UnusedSymbol | Code::DuplicateEdge)
    }

    /// The message and the fix, for text that has no file to point into.
    pub fn one_line(&self) -> String {
        self.fix.as_ref().map_or_else(|| self.message.clone(), |fix| format!("{}; {fix}", self.message))
    }
}

/// Sorts them by position, and keeps the first of each cause.
pub fn keep_first_of_each_cause(diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.order_by(|diagnostic| diagnostic.span.start);
    let mut seen = HashSet::default();
    diagnostics.retain(|diagnostic| diagnostic.cause.as_ref().is_none_or(|cause| seen.insert(cause.clone())));
}

/// The known name that `name` is most likely a slip for. Letter case counts for nothing.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    nearest_of(name, &mut known.into_iter())
}

fn nearest_of<'a>(name: &str, known: &mut dyn Iterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let length = name.chars().count();
    // The caps keep a file with many unknown names linear.
    if length >= 64 {
        return None;
    }
    let close = known.take(2_000).filter(|known| *known != name && known.len().abs_diff(name.len()) < 8);
    let (distance, best) = close.map(|known| (strsim::osa_distance(&lower, &known.to_lowercase()), known)).min()?;
    (distance <= (length / 3).max(1)).then_some(best)
}

/// A file's normalised text, with what it takes to find a line in it.
#[derive(Debug)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    pub text: String,
    line_starts: Vec<u32>,
    /// In order, if the text was converted from a file of another kind. Diagnostics then point into that file.
    origins: Option<Vec<Origin>>,
}

/// What a stretch of converted text was made from.
#[derive(Clone, Debug)]
pub struct Origin {
    /// It may hold those of other origins.
    pub span: Span,
    /// As the author of the original would find it. It is safe to print.
    pub place: Arc<str>,
    /// Of the original file.
    pub line: usize,
}

/// Characters shown on each side of a span in a very long line.
const MARGIN: usize = 70;

/// Whether a rendered diagnostic has the escape sequences of colours.
#[derive(Clone, Copy, PartialEq)]
pub enum Colouring {
    Plain,
    Ansi,
}

impl Source {
    pub fn new(name: &str, text: String) -> Source {
        let breaks = text.bytes().enumerate().filter(|(_, byte)| *byte == b'\n').map(|(at, _)| at as u32 + 1);
        Source {
            name: escape_controls(name),
            line_starts: [0].into_iter().chain(breaks).collect(),
            text,
            origins: None,
        }
    }

    pub fn converted(name: &str, text: String, mut origins: Vec<Origin>) -> Source {
        origins.order_by(|origin| origin.span.start);
        Source { origins: Some(origins), ..Source::new(name, text) }
    }

    pub fn is_converted(&self) -> bool {
        self.origins.is_some()
    }

    /// The innermost one around the start of a span. `None` if the text is as its author wrote it, or if no one part of the original stands behind the span.
    pub fn origin(&self, span: Span) -> Option<&Origin> {
        let origins = self.origins.as_ref()?;
        let before = &origins[..origins.partition_point(|origin| origin.span.start <= span.start)];
        before.iter().rfind(|origin| span.start < origin.span.end)
    }

    /// Where the author of the file finds a span: as in `line 7`, or a place in the original.
    pub fn place(&self, span: Span) -> String {
        match self.origin(span) {
            Some(origin) => origin.place.to_string(),
            None if self.is_converted() => "a helper of the conversion".into(),
            None => format!("line {}", self.line_of(span.start)),
        }
    }

    /// With its origin in the message, for a report that is not rendered. A `position` says little about a converted file.
    pub fn placed(&self, diagnostic: &Diagnostic) -> Diagnostic {
        let place = self.origin(diagnostic.span).map(|origin| format!("{}: ", origin.place));
        Diagnostic { message: place.unwrap_or_default() + &diagnostic.message, ..diagnostic.clone() }
    }

    /// Counted from 1.
    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The line and the column where a span starts, both counted from 1. For converted text they are of the original.
    pub fn position(&self, span: Span) -> (usize, usize) {
        if self.is_converted() {
            return (self.origin(span).map_or(1, |origin| origin.line), 1);
        }
        let line = self.line_of(span.start);
        let before = self.text.get(self.line_starts[line - 1] as usize..span.start as usize).unwrap_or("");
        (line, before.chars().count() + 1)
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// Without its line end. `number` is from 1 to `line_count`.
    pub fn line(&self, number: usize) -> &str {
        let start = self.line_starts[number - 1] as usize;
        &self.text[start..self.line_starts.get(number).map_or(self.text.len(), |&next| next as usize - 1)]
    }

    /// Of `line`.
    pub fn span_of_line(&self, number: usize) -> Span {
        let start = self.line_starts[number - 1];
        Span { start, end: start + self.line(number).len() as u32 }
    }

    /// Empty for a span that is not of this text.
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or("")
    }

    /// The first line of a span, cut to a readable length, and the span within that.
    fn excerpt(&self, span: Span) -> (String, Range<usize>) {
        let number = self.line_of(span.start);
        let line = self.line(number);
        let start = line.floor_char_boundary((span.start - self.line_starts[number - 1]) as usize);
        let end = line.floor_char_boundary(start + span.range().len().min(MARGIN));
        let from = line.floor_char_boundary(if start > 2 * MARGIN { start - MARGIN } else { 0 });
        let safe = |text: &str| escape_controls(&text.replace('\t', "    "));
        let before = format!("{}{}", if from > 0 { "…" } else { "" }, safe(&line[from..start]));
        let marked = safe(&line[start..end]);
        let range = before.len()..before.len() + marked.len();
        (before + &marked + &safe(&shorten(&line[end..], MARGIN)), range)
    }

    pub fn render(&self, diagnostic: &Diagnostic, colouring: Colouring) -> String {
        let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
        let snippet = |span: Span, kind: AnnotationKind, label: Option<&'static str>| {
            let (text, range) = self.excerpt(span);
            Snippet::source(text)
                .line_start(self.line_of(span.start))
                .path(&self.name)
                .annotation(kind.span(range).label(label))
        };
        let title = level.primary_title(&diagnostic.message).id(diagnostic.code.name());
        let group = if self.is_converted() {
            let place = self.origin(diagnostic.span).map(|origin| format!(", {}", origin.place));
            title.element(annotate_snippets::Origin::path(self.name.clone() + &place.unwrap_or_default()))
        } else {
            let related =
                diagnostic.related.map(|other| snippet(other.span, AnnotationKind::Context, Some(other.label)));
            title.element(snippet(diagnostic.span, AnnotationKind::Primary, None)).elements(related)
        };
        let group = group.elements(diagnostic.fix.as_ref().map(|fix| Level::HELP.message(fix)));
        let renderer = match colouring {
            Colouring::Ansi => Renderer::styled(),
            Colouring::Plain => Renderer::plain(),
        };
        renderer.render(&[group])
    }
}
