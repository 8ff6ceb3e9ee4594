//! Where a line may break, and what stands between two words where it does not. Words are known by their indexes.

use typed_index_collections::TiVec;

use super::marks::Marks;
use super::words::Word;
use crate::index::index_type;
use crate::syntax::Token as T;

index_type! {
    pub struct GroupId;
}

/// It says nothing of how the text was laid out, so two texts that are read alike have equal ones.
#[derive(PartialEq)]
pub struct Outline {
    /// One before each word.
    pub joints: Vec<Joint>,
    pub groups: TiVec<GroupId, Group>,
}

/// The place between a word and the one before it.
#[derive(Clone, Default, PartialEq)]
pub struct Joint {
    pub spacing: Spacing,
    pub separator: Separator,
    pub role: Role,
    /// The first word of the item, statement or element that it is in.
    pub unit: usize,
    pub tab: Option<Tab>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Spacing {
    #[default]
    Space,
    Tight,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Separator {
    #[default]
    None,
    Always(T),
    /// Left out at the end of a line.
    WithinLine(T),
    /// The comma after the last element, if the bracket closes on another line.
    Trailing,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    /// Only a comment ends a line here.
    #[default]
    Fixed,
    /// A line always ends here.
    Item,
    /// A line may end here.
    Point(GroupId),
}

/// A joint that is padded, so that it lines up with those of its column in the lines around it.
#[derive(Clone, Copy, PartialEq)]
pub struct Tab {
    pub column: Column,
    /// The words that have to make up the line.
    pub first: usize,
    pub last: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Column {
    /// After `input`, `output` and `state`.
    Domain,
    Operation,
    Predicate,
    Enum,
    Arm,
}

/// Words whose breaks are decided together. Two groups are apart, or one is within the other.
#[derive(PartialEq)]
pub struct Group {
    pub kind: GroupKind,
    pub first: usize,
    pub last: usize,
    /// Its lines are indented from the line of this word.
    pub anchor: usize,
    /// The words that may start a line, in order.
    pub points: Vec<usize>,
}

#[derive(PartialEq)]
pub enum GroupKind {
    /// The points are the elements and the closing bracket. The brackets are *open* if a line ends after the first.
    Brackets(Brackets),
    Chain(Chain),
    /// The points are the `else`s of an `if`, or the `or`s of an `either`.
    Branches {
        of: Branching,
        /// The opening brace of each.
        blocks: Vec<usize>,
    },
    /// The one point is the value after a `=`, `:=` or `=>`.
    Definition,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Brackets {
    /// Statements, paths, the `let`s and the result of an expression, or the arms of a `match` statement.
    Block,
    /// Of a `match` expression.
    Arms,
    Fields,
    Variants,
    Round,
    /// A list, a set, a map or an index.
    Collection,
}

impl Brackets {
    /// Whether they have a space inside. Those are open as soon as any line ends within them.
    pub fn is_spaced(self) -> bool {
        !matches!(self, Brackets::Round | Brackets::Collection)
    }
}

/// Operands, with operators of one level between them.
#[derive(Clone, Copy, PartialEq)]
pub struct Chain {
    pub links: Links,
    /// The chain whose first operand it is.
    pub outer: Option<GroupId>,
    /// It stands before a block, from whose lines its own must stand out.
    pub is_heading: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Links {
    /// `and`, `or`, `->` and `where`.
    Logic,
    /// The other operators.
    Operators,
    /// Arrows and bars of a graph, and commas of an assignment.
    Sequence,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Branching {
    Statement,
    Either,
    Expression,
}

/// Brackets that have been opened.
struct Enclosing {
    /// `None` for the file, and for the `<` of a type.
    group: Option<GroupId>,
    unit: usize,
}

impl Outline {
    /// Adds what the tokens show by themselves: brackets, commas and most spaces.
    pub fn new(words: &[Word], mut marks: Marks) -> Outline {
        let mut enclosing = vec![Enclosing { group: None, unit: 0 }];
        for (at, word) in words.iter().enumerate() {
            let innermost = enclosing.last_mut().expect("the file encloses every word");
            let is_closing = word.token.closes() || marks.is_of_type(at, T::Greater);
            if at > 0 && is_tight(words, at, &marks) {
                marks.outline.joints[at].spacing = Spacing::Tight;
            }
            let listed = word.gap.has_comma.then_some(Separator::Always(T::Comma));
            let separator = marks.words[at].element.or(listed).filter(|_| !is_closing).unwrap_or_default();
            marks.outline.joints[at].separator = separator;
            if let Some(group) = innermost.group {
                let Group { kind, first, .. } = &marks.outline.groups[group];
                let is_listed = listed.is_some() && *kind != GroupKind::Brackets(Brackets::Block);
                if is_closing || is_listed || at == first + 1 || marks.words[at].element.is_some() {
                    marks.outline.add_to_brackets(group, at);
                    innermost.unit = at;
                }
            } else if marks.outline.joints[at].role == Role::Item {
                innermost.unit = at;
            }
            let unit = innermost.unit;
            marks.outline.joints[at].unit = unit;
            if is_closing {
                enclosing.pop();
            } else if word.token.opens() {
                enclosing.push(Enclosing { group: Some(marks.open_brackets(at)), unit });
            } else if marks.is_of_type(at, T::Less) {
                enclosing.push(Enclosing { group: None, unit });
            }
        }
        marks.outline
    }

    pub fn add(&mut self, group: Group) -> GroupId {
        let id = self.groups.next_key();
        group.points.iter().for_each(|&point| self.joints[point].role = Role::Point(id));
        self.groups.push_and_get_key(group)
    }

    /// An element, or the closing bracket.
    fn add_to_brackets(&mut self, id: GroupId, at: usize) {
        let group = &mut self.groups[id];
        let GroupKind::Brackets(brackets) = group.kind else { unreachable!("only brackets enclose") };
        let has_commas = || group.points.iter().any(|&at| self.joints[at].separator == Separator::Always(T::Comma));
        if at == group.first + 1 {
            self.joints[at].separator = Separator::None;
        } else if at == group.last && brackets != Brackets::Block && (brackets.is_spaced() || has_commas()) {
            self.joints[at].separator = Separator::Trailing;
        }
        if at == group.first + 1 || at == group.last {
            self.joints[at].spacing = if brackets.is_spaced() { Spacing::Space } else { Spacing::Tight };
        }
        self.joints[at].role = Role::Point(id);
        group.points.push(at);
    }

    /// Whether a word belongs to the sign before it, as in `>=` and `-yes->`.
    pub fn continues_sign(&self, at: usize) -> bool {
        self.joints[at].spacing == Spacing::Tight
    }

    /// The one that has a point at this word.
    pub fn group_at(&self, at: usize) -> Option<&Group> {
        if let Role::Point(id) = self.joints[at].role { Some(&self.groups[id]) } else { None }
    }
}

impl Group {
    pub fn is_empty(&self) -> bool {
        self.last == self.first + 1
    }

    /// Of brackets: the points between two elements.
    pub fn between_elements(&self) -> &[usize] {
        self.points.get(1..self.points.len() - 1).unwrap_or_default()
    }
}

fn is_tight(words: &[Word], at: usize, marks: &Marks) -> bool {
    let before = words[at - 1].token;
    let starts_part = marks.words[at].starts_part || words[at].gap.has_comma;
    match (before, words[at].token) {
        // `1.0` would be one number.
        (T::Integer, T::Dot) => words[at.saturating_sub(2)].token == T::Dot,
        (T::Dot | T::Through | T::Until, _) | (_, T::Dot | T::Through | T::Until | T::Colon) => true,
        (T::Minus, next) => !marks.words[at - 1].is_operator && next != T::Minus,
        _ if marks.is_of_type(at - 1, T::Less) => true,
        (_, T::Less | T::Greater) => !marks.words[at].is_operator,
        (_, T::OpenParen | T::OpenBracket) => before.ends_expression() && !starts_part,
        _ => false,
    }
}
