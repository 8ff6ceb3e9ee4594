//! Warns where a value is lost in silence: a place that one statement assigns twice, or a key that one map has twice.
//! An element that a set has twice loses nothing.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::Checker;
use crate::interpretation::tree::{
    Assignment, ExprId, ExprKind, FieldId, FunctionId, LocalId, PlaceId, PlaceKind, Tree, UnaryBuiltin,
};
use crate::syntax::{Code, Diagnostic, Span};
use crate::value::Value;
use crate::value::integer::Arithmetic;

/// A key in prefix order. Keys with one spelling have one value within a statement or a literal.
type Spelling = SmallVec<[Form; 1]>;

/// An expression without its operands.
#[derive(PartialEq, Eq, Hash)]
enum Form {
    Constant(Value),
    Field(FieldId),
    Local(LocalId),
    Arithmetic(Arithmetic),
    Index,
    Part { index: usize },
    Tuple { parts: usize },
    List { elements: usize },
    Variant { number: usize, parts: usize },
    Unary(UnaryBuiltin),
    Call(FunctionId),
}

/// Larger keys are not compared, which keeps the time linear in the text.
const MOST_FORMS: usize = 32;
/// The same for a constant, for each byte that writes it.
const MOST_WEIGHT: u64 = 1 << 10;

/// `None` for a key that is not compared.
fn spelling(tree: &Tree, key: ExprId) -> Option<Spelling> {
    let mut forms = Spelling::new();
    spell(tree, key, &mut forms)?;
    Some(forms)
}

fn spell(tree: &Tree, id: ExprId, forms: &mut Spelling) -> Option<()> {
    let id = tree.unbounded(id);
    let expr = &tree[id];
    let form = match &expr.kind {
        _ if forms.len() == MOST_FORMS => return None,
        ExprKind::Constant(value) if value.weight() <= MOST_WEIGHT * expr.span.range().len() as u64 => {
            Form::Constant(value.clone())
        }
        ExprKind::Field(field) => Form::Field(*field),
        ExprKind::Local(local) => Form::Local(*local),
        ExprKind::Arithmetic { operator, .. } => Form::Arithmetic(*operator),
        ExprKind::Index { .. } => Form::Index,
        ExprKind::Part { index, .. } => Form::Part { index: *index },
        ExprKind::Tuple { parts } => Form::Tuple { parts: parts.len() },
        ExprKind::List { elements } => Form::List { elements: elements.len() },
        ExprKind::Variant { number, payload } => Form::Variant { number: *number, parts: payload.len() },
        // What `str` gives depends on a type, and a spelling has none.
        ExprKind::Unary { builtin, .. } if *builtin != UnaryBuiltin::Str => Form::Unary(*builtin),
        ExprKind::Call { function, .. } => Form::Call(*function),
        _ => return None,
    };
    forms.push(form);
    tree.children(id).into_iter().try_for_each(|child| spell(tree, child, forms))
}

/// Numbers places, so that those which are sure to be one place get one number.
#[derive(Default)]
struct Places {
    numbers: HashMap<Step, usize>,
}

/// A variable, or the way from the place with the number `whole` to a part of it.
#[derive(PartialEq, Eq, Hash)]
enum Step {
    Field(FieldId),
    Local(LocalId),
    Part {
        whole: usize,
        index: usize,
    },
    Key {
        whole: usize,
        key: Spelling,
    },
    /// It is like no other.
    Unknown(PlaceId),
}

impl Places {
    /// Adds the numbers of the places that `id` is within to `wholes`, and gives its own.
    fn number(&mut self, tree: &Tree, id: PlaceId, wholes: &mut Vec<usize>) -> usize {
        let mut within = |whole| {
            let number = self.number(tree, whole, wholes);
            wholes.push(number);
            number
        };
        let step = match tree[id].kind {
            PlaceKind::Field(field) => Step::Field(field),
            PlaceKind::Local(local) => Step::Local(local),
            PlaceKind::Part { tuple, index } => Step::Part { whole: within(tuple), index },
            PlaceKind::Index { collection, key } => {
                let whole = within(collection);
                spelling(tree, key).map_or(Step::Unknown(id), |key| Step::Key { whole, key })
            }
            PlaceKind::Error => Step::Unknown(id),
        };
        let next = self.numbers.len();
        *self.numbers.entry(step).or_insert(next)
    }
}

impl Checker<'_> {
    pub(super) fn warn_of_duplicate_targets(&mut self, assignments: &[Assignment]) {
        if assignments.len() < 2 || self.tainted {
            return;
        }
        let mut places = Places::default();
        let mut assigned = HashMap::<usize, Span>::default();
        let mut partly_assigned = HashMap::<usize, Span>::default();
        for assignment in assignments {
            let span = self.tree[assignment.place].span;
            let mut wholes = vec![];
            let place = places.number(&self.tree, assignment.place, &mut wholes);
            let warning = |message| Diagnostic::new(Code::DuplicateTarget, span, message);
            if let Some(&earlier) = assigned.get(&place) {
                let twice =
                    warning("this place is assigned twice in one statement").related(earlier, "this value is lost");
                self.warn(twice.fix("remove one, or assign to another place"));
            } else if let Some(&part) = partly_assigned.get(&place) {
                let both =
                    warning("one statement assigns this place and a part of it").related(part, "this value is lost");
                self.warn(both.fix("assign the whole first, and the part in a statement after it"));
            } else if let Some(&whole) = wholes.iter().find_map(|whole| assigned.get(whole)) {
                let both = warning("one statement assigns this part and the whole of it").related(whole, "the whole");
                self.warn(both.fix("assign the part in a statement of its own"));
            }
            assigned.insert(place, span);
            partly_assigned.extend(wholes.into_iter().map(|whole| (whole, span)));
        }
    }

    pub(super) fn warn_of_duplicate_keys(&mut self, keys: impl Iterator<Item = ExprId>) {
        if self.tainted {
            return;
        }
        let mut seen = HashMap::<Spelling, Span>::default();
        for key in keys {
            let Some(spelling) = spelling(&self.tree, key) else { continue };
            let span = self.tree[key].span;
            let Some(earlier) = seen.insert(spelling, span) else { continue };
            if !self.takes_warnings() {
                return;
            }
            let twice = Diagnostic::new(Code::DuplicateKey, span, "this key is in the map twice");
            self.warn(twice.related(earlier, "its value here is lost").fix("remove one entry, or change its key"));
        }
    }
}
