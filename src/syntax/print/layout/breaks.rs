//! Which words start a line: those that the author chose, and those that follow from them.

use super::Document;
use super::outline::{Brackets, Branching, Group, GroupKind, Links, Role};

/// For each word, whether it starts a line.
pub struct Breaks(Vec<bool>);

impl Breaks {
    /// Those at points, and those that a comment needs.
    pub fn of_author(Document { words, outline }: &Document) -> Breaks {
        let mut breaks = Breaks(words.iter().map(|word| word.gap.has_comment()).collect());
        let has_plain_end = |at: usize| words[at].gap.has_line_end && !words[at].gap.has_comment();
        for (at, joint) in outline.joints.iter().enumerate() {
            breaks.0[at] |= match joint.role {
                Role::Fixed => false,
                Role::Item => true,
                Role::Point(id) => match &outline.groups[id] {
                    group @ Group { kind: GroupKind::Brackets(_), .. } => has_plain_end(at) && !group.is_empty(),
                    // A break on the wrong side of a sign is moved.
                    Group { kind: GroupKind::Definition, .. } => has_plain_end(at) || has_plain_end(at - 1),
                    Group { kind: GroupKind::Chain(chain), .. } => {
                        let is_sign = chain.links != Links::Sequence || !words[at].gap.has_comma;
                        let after_sign = (at + 1..).find(|&next| !outline.continues_sign(next)).filter(|_| is_sign);
                        has_plain_end(at) || after_sign.is_some_and(has_plain_end)
                    }
                    Group { kind: GroupKind::Branches { .. }, .. } => has_plain_end(at),
                },
            };
        }
        breaks
    }

    pub fn at(&self, word: usize) -> bool {
        self.0[word]
    }

    pub fn any(&self, words: &[usize]) -> bool {
        words.iter().any(|&word| self.0[word])
    }

    /// Whether a line ends after this opening bracket.
    pub fn is_open(&self, bracket: usize) -> bool {
        self.0[bracket + 1]
    }

    pub fn add(&mut self, words: impl IntoIterator<Item = usize>) {
        words.into_iter().for_each(|word| self.0[word] = true);
    }

    /// Makes each group consistent. No rule puts a break within a group that had none, but for the other blocks of an
    /// `if`, so one pass is enough.
    pub fn complete(&mut self, document: &Document) {
        let groups = &document.outline.groups;
        let breaks: Vec<usize> = (0..self.0.len()).filter(|&at| self.0[at]).collect();
        let has_break = |after: usize, last: usize| {
            breaks.get(breaks.partition_point(|&at| at <= after)).is_some_and(|&next| next <= last)
        };
        for group in groups {
            if let GroupKind::Brackets(brackets) = group.kind
                && (self.any(&[group.first + 1, group.last])
                    || brackets.is_spaced() && has_break(group.anchor, group.last))
            {
                self.open(group);
            }
        }
        for group in groups {
            let GroupKind::Branches { of, blocks } = &group.kind else { continue };
            let is_any_open = blocks.iter().any(|&block| self.is_open(block));
            // The arms of an `either` are a list of options, so a long one leaves the others as they are.
            let opens_all = is_any_open && *of != Branching::Either;
            if opens_all {
                blocks.iter().flat_map(|block| document.outline.group_at(block + 1)).for_each(|block| self.open(block));
            }
            if is_any_open || self.any(&group.points) {
                for (&keyword, beside) in group.points.iter().zip(blocks.windows(2)) {
                    let follows_brace = opens_all || beside.iter().all(|&block| self.is_open(block));
                    self.0[keyword] = !follows_brace || document.words[keyword].gap.has_comment();
                }
            }
        }
    }

    fn open(&mut self, brackets: &Group) {
        match brackets.kind {
            _ if brackets.is_empty() => {}
            GroupKind::Brackets(Brackets::Block | Brackets::Arms) => self.add(brackets.points.iter().copied()),
            _ => self.add([brackets.first + 1, brackets.last]),
        }
    }
}
