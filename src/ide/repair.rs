//! From the repair of a diagnostic to an edit. Each is tried, and only one that cures its error is offered.

use super::{Analysis, Edit, Effort, edited};
use crate::syntax::{Cause, Code, Diagnostic, Repair, Span, Token as T, is_name_character};

/// Each takes one more analysis.
const MOST_TRIED: usize = 10;

pub struct Action<'a> {
    pub cures: &'a Diagnostic,
    pub edit: Edit,
}

impl Analysis {
    /// For the diagnostics that touch a span.
    pub fn repairs(&self, span: Span) -> Vec<Action<'_>> {
        let touching =
            self.diagnostics.iter().filter(|each| each.span.start <= span.end && span.start <= each.span.end);
        let actions = touching.filter_map(|cures| Some(Action { cures, edit: self.spaced(self.edit_for(cures)?) }));
        actions.take(MOST_TRIED).filter(|action| self.is_cure(action)).collect()
    }

    fn edit_for(&self, diagnostic: &Diagnostic) -> Option<Edit> {
        let tokens = &self.tokens;
        let span = diagnostic.span;
        let Some(repair) = diagnostic.repair.as_deref() else { return self.declared(diagnostic) };
        Some(match repair {
            Repair::Name(name) if name.contains('@') => Edit { span, text: name.clone() },
            Repair::Name(name) => Edit { span: tokens.span(tokens.first_name_in(span)?), text: name.clone() },
            Repair::Replace { span, text } => Edit { span: *span, text: text.clone() },
            Repair::Wrap { before, after } => {
                Edit { span, text: format!("{before}{}{after}", tokens.source.slice(span)) }
            }
            Repair::WriteOut => self.written_out(tokens.within(span).next()?)?,
            Repair::AddItem(item) => {
                let first = tokens.item_around(tokens.within(span).next()?).start;
                let mut start = tokens.span(first).start;
                // A comment stays with the item below it.
                let lines = (1..tokens.line(first)).rev().filter(|_| tokens.starts_line(first));
                if let Some(top) = lines.take_while(|&line| tokens.source.line(line).starts_with('#')).last() {
                    start = tokens.source.span_of_line(top).start;
                }
                Edit { span: Span { start, end: start }, text: format!("{item}\n\n") }
            }
        })
    }

    /// `x := 1` as `let x = 1`, for an unknown name in a program.
    fn declared(&self, diagnostic: &Diagnostic) -> Option<Edit> {
        let tokens = &self.tokens;
        let name = tokens.first_name_in(diagnostic.span)?;
        let is_declarable = matches!(diagnostic.cause.as_deref(), Some(Cause::UnknownName(_)))
            && tokens.kind(name + 1) == Some(T::Becomes)
            && tokens.kind_before(name) != Some(T::Comma)
            && matches!(tokens.keyword_around(name), "main" | "proc" | "process");
        is_declarable
            .then(|| Edit { span: tokens.span_of(&(name..name + 2)), text: format!("let {} =", tokens.text(name)) })
    }

    /// `x += 1` as `x := x + 1`, for the token of the sign.
    fn written_out(&self, sign: usize) -> Option<Edit> {
        let tokens = &self.tokens;
        let depth = tokens.depth(sign);
        let item = tokens.item_around(sign);
        let is_root =
            |&at: &usize| tokens.depth(at) == depth && tokens.is_name(at) && tokens.kind_before(at) != Some(T::Dot);
        let place = (item.start..sign).rev().find(is_root)?..sign;
        let is_past_value = |&at: &usize| {
            let is_apart = tokens.kind(at) == Some(T::Semicolon)
                || tokens.starts_line(at)
                    && tokens.is_name(at)
                    && tokens.kind_before(at).is_some_and(T::ends_expression);
            tokens.depth(at) < depth || tokens.depth(at) == depth && is_apart
        };
        let value = sign + 1..(sign + 1..item.end).find(is_past_value).filter(|&end| end > sign + 1)?;
        let is_operator = |at: usize| {
            tokens.depth(at) == depth
                && tokens.kind(at).is_some_and(|kind| !kind.ends_expression() && !kind.opens() && kind != T::Dot)
        };
        let operator = tokens.text(sign).trim_end_matches('=').replace("//", "/");
        let [place_text, value_text] = [&place, &value].map(|part| tokens.source.slice(tokens.span_of(part)));
        let text = if operator != "+" && value.clone().any(is_operator) {
            format!(":= {place_text} {operator} ({value_text})")
        } else {
            format!(":= {place_text} {operator} {value_text}")
        };
        Some(Edit { span: tokens.span_of(&(sign..value.end)), text })
    }

    /// Keeps a word apart from its neighbours, as where `and` takes the place of `&&`.
    fn spaced(&self, Edit { span, mut text }: Edit) -> Edit {
        let (before, after) = (&self.text()[..span.start as usize], &self.text()[span.end as usize..]);
        if before.ends_with(is_name_character) && text.starts_with(is_name_character) {
            text.insert(0, ' ');
        }
        if text.ends_with(is_name_character) && after.starts_with(is_name_character) {
            text.push(' ');
        }
        Edit { span, text }
    }

    fn is_cure(&self, Action { cures, edit }: &Action) -> bool {
        let mended = Analysis::new(edited(self.text(), std::slice::from_ref(edit)), &Effort::Quick);
        let end = edit.span.start + edit.text.len() as u32;
        let moved = match cures.span.start.checked_sub(edit.span.end) {
            Some(distance) => end + distance,
            None => cures.span.start.min(edit.span.start),
        };
        !mended.diagnostics.iter().any(|left| {
            let is_in_edit = (edit.span.start..end).contains(&left.span.start);
            // The name that was meant may yet be of the wrong type.
            let is_next_slip = cures.code == Code::Name && left.code == Code::Type;
            if is_in_edit {
                left.is_error() && !is_next_slip
            } else {
                left.code == cures.code && left.span.start == moved
            }
        })
    }
}
