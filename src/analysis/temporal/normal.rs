//! Formulas in negation normal form, where equal parts are one node.

use foldhash::fast::FixedState;
use indexmap::IndexSet;

use super::set::Set;
use crate::index::index_type;
use crate::interpretation::{AtomId, Formula, FormulaKind};

index_type! { pub struct NodeId; }

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    Literal {
        atom: AtomId,
        value: bool,
    },
    All(Set<NodeId>),
    Any(Set<NodeId>),
    Always(NodeId),
    Eventually(NodeId),
    Until {
        meanwhile: NodeId,
        goal: NodeId,
    },
    /// `kept` holds for ever, or up to and in a state where `release` holds.
    Release {
        release: NodeId,
        kept: NodeId,
    },
}

#[derive(Default)]
pub struct Nodes(IndexSet<Node, FixedState>);

impl std::ops::Index<NodeId> for Nodes {
    type Output = Node;
    fn index(&self, node: NodeId) -> &Node {
        &self.0[node.index()]
    }
}

impl Nodes {
    /// A run breaks the formula exactly if one of these is true of it. They come in the order of the text.
    pub fn parts_of_negation(&mut self, formula: &Formula) -> Vec<NodeId> {
        let negation = self.having(formula, false);
        self.disjuncts(negation)
    }

    fn disjuncts(&mut self, node: NodeId) -> Vec<NodeId> {
        match self[node].clone() {
            Node::Any(operands) if self.is_temporal(node) => {
                operands.iter().flat_map(|operand| self.disjuncts(operand)).collect()
            }
            Node::Eventually(operand) => {
                self.disjuncts(operand).into_iter().map(|part| self.add(Node::Eventually(part))).collect()
            }
            _ => vec![node],
        }
    }

    fn is_temporal(&self, node: NodeId) -> bool {
        match &self[node] {
            Node::Literal { .. } => false,
            Node::All(operands) | Node::Any(operands) => operands.iter().any(|operand| self.is_temporal(operand)),
            Node::Always(_) | Node::Eventually(_) | Node::Until { .. } | Node::Release { .. } => true,
        }
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.0.insert_full(node).0.into()
    }

    /// The node that says that `formula` has this value.
    fn having(&mut self, formula: &Formula, value: bool) -> NodeId {
        let node = match (&formula.kind, value) {
            (&FormulaKind::Atom(atom), _) => Node::Literal { atom, value },
            (FormulaKind::Not(operand), _) => return self.having(operand, !value),
            (FormulaKind::All(operands), true) | (FormulaKind::Any(operands), false) => {
                let operands = operands.iter().map(|operand| self.having(operand, value)).collect();
                return self.conjunction(operands);
            }
            (FormulaKind::All(operands), false) | (FormulaKind::Any(operands), true) => {
                Node::Any(operands.iter().map(|operand| self.having(operand, value)).collect())
            }
            (FormulaKind::Implies { premise, conclusion }, _) => {
                let operands = vec![self.having(premise, !value), self.having(conclusion, value)];
                if !value {
                    return self.conjunction(operands);
                }
                Node::Any(operands.into_iter().collect())
            }
            (FormulaKind::Always(operand), true) | (FormulaKind::Eventually(operand), false) => {
                Node::Always(self.having(operand, value))
            }
            (FormulaKind::Always(operand), false) | (FormulaKind::Eventually(operand), true) => {
                Node::Eventually(self.having(operand, value))
            }
            (FormulaKind::Until { meanwhile, goal }, true) => {
                Node::Until { meanwhile: self.having(meanwhile, true), goal: self.having(goal, true) }
            }
            (FormulaKind::Until { meanwhile, goal }, false) => {
                Node::Release { release: self.having(meanwhile, false), kept: self.having(goal, false) }
            }
        };
        self.add(node)
    }

    /// What holds for ever from some point on can do so from the same point. Guessing a point for each would take
    /// exponentially many states.
    fn conjunction(&mut self, operands: Vec<NodeId>) -> NodeId {
        let flat = operands.into_iter().flat_map(|operand| match &self[operand] {
            Node::All(inner) => inner.iter().collect(),
            _ => vec![operand],
        });
        let (lasting, mut others): (Vec<_>, Vec<_>) = flat.partition(|&operand| self.lasting(operand).is_some());
        if lasting.len() > 1 {
            let together = self.conjunction(lasting.iter().filter_map(|&operand| self.lasting(operand)).collect());
            let always = self.add(Node::Always(together));
            others.push(self.add(Node::Eventually(always)));
        } else {
            others.extend(lasting);
        }
        if let [only] = others[..] { only } else { self.add(Node::All(others.into_iter().collect())) }
    }

    /// The f of `eventually(always(f))`.
    fn lasting(&self, node: NodeId) -> Option<NodeId> {
        let Node::Eventually(always) = self[node] else { return None };
        if let Node::Always(operand) = self[always] { Some(operand) } else { None }
    }

    /// It and all nodes below it, each once.
    pub fn within(&self, node: NodeId) -> impl ExactSizeIterator<Item = &Node> {
        let mut found = IndexSet::<NodeId, FixedState>::from_iter([node]);
        let mut next = 0;
        while let Some(&node) = found.get_index(next) {
            match &self[node] {
                Node::Literal { .. } => {}
                Node::All(operands) | Node::Any(operands) => found.extend(operands.iter()),
                Node::Always(operand) | Node::Eventually(operand) => found.extend([*operand]),
                Node::Until { meanwhile: left, goal: right } | Node::Release { release: left, kept: right } => {
                    found.extend([*left, *right])
                }
            }
            next += 1;
        }
        found.into_iter().map(|node| &self[node])
    }

    /// Whether it is true of a run that stays for ever in one state, whose atoms `holds` tells.
    pub fn holds_at_standstill(&self, node: NodeId, holds: &impl Fn(AtomId) -> bool) -> bool {
        match &self[node] {
            Node::Literal { atom, value } => holds(*atom) == *value,
            Node::All(operands) => operands.iter().all(|operand| self.holds_at_standstill(operand, holds)),
            Node::Any(operands) => operands.iter().any(|operand| self.holds_at_standstill(operand, holds)),
            Node::Always(operand)
            | Node::Eventually(operand)
            | Node::Until { goal: operand, .. }
            | Node::Release { kept: operand, .. } => self.holds_at_standstill(*operand, holds),
        }
    }

    /// Adds the nodes that are expanded in every state where `node` is.
    pub fn add_conjuncts(&self, node: NodeId, conjuncts: &mut Vec<NodeId>) {
        let mut add = |operand| {
            conjuncts.push(operand);
            self.add_conjuncts(operand, conjuncts);
        };
        match &self[node] {
            Node::All(operands) => operands.iter().for_each(add),
            Node::Always(operand) | Node::Release { kept: operand, .. } => add(*operand),
            Node::Literal { .. } | Node::Any(_) | Node::Eventually(_) | Node::Until { .. } => {}
        }
    }
}
