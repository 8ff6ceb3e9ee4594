//! A condition with its values put in.

use crate::interpretation::compile::Probe;
use crate::interpretation::tree::{ExprId, ExprKind, Range};
use crate::interpretation::{Halt, Machine};
use crate::syntax::{Source, Span};
use crate::value::{escape_controls, shorten};

const VALUE_WIDTH: usize = 24;
const TEXT_WIDTH: usize = 200;

/// Its texts are one line each, without control characters.
#[derive(Clone, Debug, PartialEq)]
pub struct Tested {
    /// As in `xs[j] < xs[high]`.
    pub condition: String,
    /// As in `1 < 3`, with `…` for what was not evaluated. It is empty where that would say nothing new.
    pub values: String,
    pub answer: bool,
}

impl Tested {
    pub(super) fn of(probe: &Probe, condition: ExprId, answer: bool, source: &Source, machine: &mut Machine) -> Tested {
        let whole = probe.tree()[condition].span;
        let mut filler = Filler { probe, machine, fillings: vec![] };
        let is_filled = filler.condition(condition).is_ok() && filler.fillings.iter().all(|(span, _)| *span != whole);
        let condition = in_one_line(source.slice(whole));
        let values = filled(whole, &filler.fillings, source).filter(|values| is_filled && *values != condition);
        Tested { condition, values: values.unwrap_or_default(), answer }
    }
}

/// `None` unless the fillings lie one after another within the whole.
fn filled(whole: Span, fillings: &[(Span, String)], source: &Source) -> Option<String> {
    let mut text = String::new();
    let mut start = whole.range().start;
    for (span, filling) in fillings {
        text += source.text.get(start..span.range().start)?;
        // A value has spaces of its own, which must stay.
        text += &filling.replace(' ', "\0");
        start = span.range().end;
    }
    text += source.text.get(start..whole.range().end)?;
    Some(in_one_line(&text))
}

fn in_one_line(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().take(TEXT_WIDTH).collect();
    escape_controls(&shorten(&words.join(" ").replace('\0', " "), TEXT_WIDTH))
}

struct Filler<'a> {
    probe: &'a Probe<'a>,
    machine: &'a mut Machine,
    /// From left to right.
    fillings: Vec<(Span, String)>,
}

impl Filler<'_> {
    fn condition(&mut self, id: ExprId) -> Result<(), Halt> {
        let tree = self.probe.tree();
        match &tree[id].kind {
            &ExprKind::And { left, right } | &ExprKind::Or { left, right } => {
                self.condition(left)?;
                if self.probe.holds(left, self.machine)? == matches!(tree[id].kind, ExprKind::And { .. }) {
                    return self.condition(right);
                }
                self.fillings.push((tree[right].span, "…".into()));
                Ok(())
            }
            &ExprKind::Not { operand } => self.condition(operand),
            ExprKind::Compare { .. } | ExprKind::In { .. } | ExprKind::Call { .. } => {
                tree.children(id).into_iter().try_for_each(|operand| self.operand(operand))
            }
            _ => self.operand(id),
        }
    }

    fn operand(&mut self, id: ExprId) -> Result<(), Halt> {
        let expr = &self.probe.tree()[id];
        if let ExprKind::Range(Range { low, high, .. }) = expr.kind {
            return self.operand(low).and_then(|()| self.operand(high));
        }
        let value = self.probe.value(id, self.machine)?;
        self.fillings.push((expr.span, value.brief(&expr.ty.filled(), VALUE_WIDTH)));
        Ok(())
    }
}
