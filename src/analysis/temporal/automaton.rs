//! The automaton of a formula, by the tableau of Jean-Michel Couvreur, *On-the-fly verification of linear temporal
//! logic* (1999). It is built one letter at a time, so only the letters that some state has cost anything.
//!
//! A state is the set of formulas that the rest of the run must satisfy. A move that puts off an `eventually` or an
//! `until` carries it as a promise, and a run is accepted unless some promise stays on all of its moves from some point.

use foldhash::fast::FixedState;
use hashbrown::HashMap;
use indexmap::IndexSet;
use petgraph::graphmap::DiGraphMap;
use typed_index_collections::TiVec;

use super::Doubt;
use super::letters::{Letter, Letters};
use super::normal::{Node, NodeId, Nodes};
use super::set::Set;
use crate::analysis::{Budget, Cut};
use crate::index::index_type;
use crate::interpretation::AtomId;
use crate::interrupt::Interrupt;
use crate::sort::Sort;

index_type! {
    /// A state of the automaton.
    pub struct Obligations;
}
index_type! { pub struct Promises; }
index_type! { pub struct ReactionId; }

/// What one state does on one letter.
pub struct Reaction {
    from: Obligations,
    pub moves: Box<[Move]>,
    /// Whether the formula is now true, whatever follows.
    pub settles: bool,
    /// Whether it is true if this letter repeats for ever.
    pub accepts_standstill: bool,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub to: Obligations,
    pub promises: Promises,
}

/// One way to satisfy a formula, given the current letter.
#[derive(Clone, Default)]
struct Way {
    next: Set<NodeId>,
    promises: Set<NodeId>,
}

/// Each letter that is new to an automaton allows this much more work for each node of its formula, so that the limit
/// stops only those that grow exponentially.
const WORK_A_NODE: u64 = 100;

pub struct Automaton<'a> {
    nodes: &'a Nodes,
    letters: &'a Letters,
    interrupt: &'a Interrupt,
    size: u64,
    atoms: Set<AtomId>,
    /// For each letter, the first that was met with the same values of `atoms`.
    representatives: TiVec<Letter, Option<Letter>>,
    by_values: HashMap<Box<[u8]>, Letter>,
    states: IndexSet<Set<NodeId>, FixedState>,
    promises: IndexSet<Set<NodeId>, FixedState>,
    pub reactions: TiVec<ReactionId, Reaction>,
    known: HashMap<(Obligations, Letter), ReactionId>,
    pub work_left: u64,
    pub bytes: usize,
}

impl<'a> Automaton<'a> {
    /// Without a formula it accepts every run, and is never settled.
    pub fn new(
        formula: Option<NodeId>,
        nodes: &'a Nodes,
        letters: &'a Letters,
        work_left: u64,
        budget: &'a Budget,
    ) -> Automaton<'a> {
        let within: Vec<&Node> = formula.into_iter().flat_map(|formula| nodes.within(formula)).collect();
        let atom = |node: &&Node| if let Node::Literal { atom, .. } = node { Some(*atom) } else { None };
        Automaton {
            nodes,
            letters,
            interrupt: &budget.interrupt,
            size: within.len() as u64 + 1,
            atoms: within.iter().filter_map(atom).collect(),
            representatives: vec![None; letters.count()].into(),
            by_values: HashMap::new(),
            states: IndexSet::from_iter([formula.into_iter().collect()]),
            promises: IndexSet::default(),
            reactions: TiVec::new(),
            known: HashMap::new(),
            work_left,
            bytes: 4 * letters.count(),
        }
    }

    pub fn start(&self) -> Obligations {
        Obligations::from(0)
    }

    pub fn promises(&self, promises: Promises) -> &Set<NodeId> {
        &self.promises[promises.index()]
    }

    #[inline]
    pub fn react(&mut self, state: Obligations, letter: Letter) -> Result<ReactionId, Doubt> {
        let letter = self.representatives[letter].unwrap_or_else(|| self.represent(letter));
        match self.known.get(&(state, letter)) {
            Some(&reaction) => Ok(reaction),
            None => self.add_reaction(state, letter),
        }
    }

    fn represent(&mut self, letter: Letter) -> Letter {
        let mut values = vec![0; self.atoms.len().div_ceil(8)];
        for (index, atom) in self.atoms.iter().enumerate() {
            values[index / 8] |= u8::from(self.letters.holds(letter, atom)) << (index % 8);
        }
        let representative = *self.by_values.entry(values.into()).or_insert(letter);
        if representative == letter {
            self.work_left += WORK_A_NODE * self.size;
            self.bytes += 56 + self.atoms.len() / 8;
        }
        *self.representatives[letter].insert(representative)
    }

    #[inline(never)]
    fn add_reaction(&mut self, from: Obligations, letter: Letter) -> Result<ReactionId, Doubt> {
        let owed = self.states[from.index()].clone();
        let mut ways = self.conjunction(&owed, letter)?;
        for way in &mut ways {
            let mut implied = vec![];
            way.next.iter().for_each(|node| self.nodes.add_conjuncts(node, &mut implied));
            self.spend(implied.len())?;
            let implied: Set<NodeId> = implied.into_iter().collect();
            way.next.retain(|node| !implied.contains(node));
        }
        let ways = self.least(ways)?;
        let settles = !owed.is_empty() && ways.iter().any(|way| way.next.is_empty());
        let holds = |atom| self.letters.holds(letter, atom);
        let accepts_standstill = owed.iter().all(|node| self.nodes.holds_at_standstill(node, &holds));
        self.bytes += 80;
        let as_move = |Way { next, promises }| {
            let sizes = [&next, &promises].map(|set: &Set<NodeId>| 56 + 4 * set.len());
            let (to, is_new_state) = self.states.insert_full(next);
            let (promises, are_new) = self.promises.insert_full(promises);
            self.bytes += size_of::<Move>() + usize::from(is_new_state) * sizes[0] + usize::from(are_new) * sizes[1];
            Move { to: to.into(), promises: promises.into() }
        };
        let moves = ways.into_iter().map(as_move).collect();
        let reaction = self.reactions.push_and_get_key(Reaction { from, moves, settles, accepts_standstill });
        self.known.insert((from, letter), reaction);
        Ok(reaction)
    }

    fn spend(&mut self, work: usize) -> Result<(), Doubt> {
        if self.interrupt.is_raised() {
            return Err(Doubt::Cut(Cut::Interrupted));
        }
        self.work_left = self.work_left.saturating_sub(work as u64);
        if self.work_left == 0 { Err(Doubt::TooLarge) } else { Ok(()) }
    }

    fn expand(&mut self, node: NodeId, letter: Letter) -> Result<Vec<Way>, Doubt> {
        self.spend(1)?;
        let again = || Way { next: Set::of(node), promises: Set::default() };
        let later = || Way { next: Set::of(node), promises: Set::of(node) };
        let ways = match self.nodes[node] {
            Node::Literal { atom, value } if self.letters.holds(letter, atom) == value => vec![Way::default()],
            Node::Literal { .. } => vec![],
            Node::All(_) | Node::Any(_) => return self.junction(node, letter),
            Node::Always(operand) => {
                let now = self.expand(operand, letter)?;
                self.both(&now, &[again()])?
            }
            Node::Eventually(operand) => [self.expand(operand, letter)?, vec![later()]].concat(),
            Node::Until { meanwhile, goal } => {
                let waiting = self.expand(meanwhile, letter)?;
                [self.expand(goal, letter)?, self.both(&waiting, &[later()])?].concat()
            }
            Node::Release { release, kept } => {
                let afterwards = [self.expand(release, letter)?, vec![again()]].concat();
                let now = self.expand(kept, letter)?;
                self.both(&now, &afterwards)?
            }
        };
        self.least(ways)
    }

    fn junction(&mut self, node: NodeId, letter: Letter) -> Result<Vec<Way>, Doubt> {
        let nodes = self.nodes;
        match &nodes[node] {
            Node::All(operands) => self.conjunction(operands, letter),
            Node::Any(operands) => {
                let ways = operands.iter().map(|operand| self.expand(operand, letter));
                let ways: Vec<Vec<Way>> = ways.collect::<Result<_, _>>()?;
                self.least(ways.concat())
            }
            _ => unreachable!("the node is a junction"),
        }
    }

    fn conjunction(&mut self, operands: &Set<NodeId>, letter: Letter) -> Result<Vec<Way>, Doubt> {
        // The operands that leave no choice come first: one of them may be false, and they are joined in one go.
        let mut forced = vec![];
        let mut open = vec![];
        for operand in operands.iter() {
            let mut ways = self.expand(operand, letter)?;
            match ways.len() {
                0 => return Ok(ways),
                1 => forced.append(&mut ways),
                _ => open.push(ways),
            }
        }
        let next = forced.iter().flat_map(|way| way.next.iter()).collect();
        let mut ways = vec![Way { next, promises: forced.iter().flat_map(|way| way.promises.iter()).collect() }];
        for others in open {
            ways = self.both(&ways, &others)?;
            ways = self.least(ways)?;
        }
        Ok(ways)
    }

    fn both(&mut self, left: &[Way], right: &[Way]) -> Result<Vec<Way>, Doubt> {
        let mut ways = vec![];
        for (one, other) in left.iter().flat_map(|one| right.iter().map(move |other| (one, other))) {
            self.spend(10 + one.next.len() + other.next.len())?;
            ways.push(Way { next: one.next.union(&other.next), promises: one.promises.union(&other.promises) });
        }
        Ok(ways)
    }

    /// Without those that demand all that another does.
    fn least(&mut self, mut ways: Vec<Way>) -> Result<Vec<Way>, Doubt> {
        ways.order_by(|way| way.next.len() + way.promises.len());
        let mut kept: Vec<Way> = vec![];
        for way in ways {
            self.spend(kept.len() * (1 + way.next.len() / 8))?;
            if !kept.iter().any(|less| less.next.is_subset(&way.next) && less.promises.is_subset(&way.promises)) {
                kept.push(way);
            }
        }
        Ok(kept)
    }

    /// For each state, whether the moves so far have an accepting cycle through it.
    pub fn cycling_states(&self) -> TiVec<Obligations, bool> {
        let moves =
            || self.reactions.iter().flat_map(|reaction| reaction.moves.iter().map(|each| (reaction.from, each)));
        let graph: DiGraphMap<Obligations, ()> = moves().map(|(from, each)| (from, each.to)).collect();
        let components = petgraph::algo::kosaraju_scc(&graph);
        let mut component_of: TiVec<Obligations, Option<usize>> = vec![None; self.states.len()].into();
        for (number, members) in components.iter().enumerate() {
            members.iter().for_each(|&member| component_of[member] = Some(number));
        }
        // The promises that all moves within a component carry, once it has any move.
        let mut held: Vec<Option<Set<NodeId>>> = vec![None; components.len()];
        for (from, each) in moves().filter(|&(from, each)| component_of[from] == component_of[each.to]) {
            let promises = self.promises(each.promises);
            let held = &mut held[component_of[from].expect("it has a move")];
            held.get_or_insert_with(|| promises.clone()).retain(|promise| promises.contains(promise));
        }
        let accepts = |number: usize| held[number].as_ref().is_some_and(Set::is_empty);
        component_of.iter().map(|component| component.is_some_and(accepts)).collect()
    }
}
