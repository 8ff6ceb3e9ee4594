//! Finds the recursive enums and functions of a file from the names that they mention, before anything is checked.

use foldhash::HashMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::definitions::{Definitions, ItemId, Named};
use crate::sort::Sort;
use crate::syntax::ast::{Expr, ExprKind, Item, ItemKind, TypeExpr};

pub enum Cycle {
    /// In the order of the file.
    Functions(Vec<ItemId>),
    Types(TypeCycle),
}

/// At least one enum, and the enums and aliases that it holds itself through.
pub struct TypeCycle {
    /// Each comes after those that it mentions, if that can be.
    pub aliases: Vec<ItemId>,
    /// Each comes after those in its start value, if that can be.
    pub enums: Vec<ItemId>,
    /// The first enum whose start value needs itself.
    pub endless: Option<ItemId>,
}

pub struct Cycles {
    all: Vec<Cycle>,
    /// The position in `all` for each item of a cycle.
    of_items: HashMap<ItemId, usize>,
}

/// Which types within a type count.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    All,
    /// Collections start empty, and an enum as its first variant.
    StartValue,
}

/// Items that each lead to all the others.
struct Component {
    /// In the order of the file.
    members: Vec<ItemId>,
    is_cycle: bool,
}

/// The strongly connected components of `items`, which are sorted. Each comes after those that it leads to.
fn components(items: &[ItemId], mentions: impl Fn(ItemId) -> Vec<ItemId>) -> Vec<Component> {
    let mut graph = DiGraph::<ItemId, ()>::new();
    for &item in items {
        graph.add_node(item);
    }
    for (from, &item) in items.iter().enumerate() {
        for to in mentions(item).iter().filter_map(|mentioned| items.binary_search(mentioned).ok()) {
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
        }
    }
    let component = |nodes: Vec<NodeIndex>| {
        let mut members: Vec<ItemId> = nodes.iter().map(|&node| graph[node]).collect();
        members.order();
        Component { members, is_cycle: nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]) }
    };
    kosaraju_scc(&graph).into_iter().map(component).collect()
}

impl Cycles {
    pub fn of(items: &[Item], definitions: &Definitions) -> Cycles {
        let file = Mentions { items, definitions };
        let is_candidate = |item: &ItemId| {
            matches!(items[item.index()].kind, ItemKind::Function(_) | ItemKind::Enum(_) | ItemKind::Alias { .. })
        };
        let candidates: Vec<ItemId> = definitions.progress.keys().filter(is_candidate).collect();
        let mut cycles = Cycles { all: vec![], of_items: HashMap::default() };
        for Component { members, is_cycle } in components(&candidates, |item| file.of(item, Within::All)) {
            let cycle = match items[members[0].index()].kind {
                _ if !is_cycle => continue,
                ItemKind::Function(_) => Cycle::Functions(members.clone()),
                _ if members.iter().any(|&item| file.is_enum(item)) => Cycle::Types(file.type_cycle(&members)),
                // Aliases alone, which is an error.
                _ => continue,
            };
            cycles.of_items.extend(members.iter().map(|&item| (item, cycles.all.len())));
            cycles.all.push(cycle);
        }
        cycles
    }

    pub fn around(&self, item: ItemId) -> Option<&Cycle> {
        Some(&self.all[*self.of_items.get(&item)?])
    }
}

struct Mentions<'a> {
    items: &'a [Item],
    definitions: &'a Definitions,
}

impl Mentions<'_> {
    fn is_enum(&self, item: ItemId) -> bool {
        matches!(self.items[item.index()].kind, ItemKind::Enum(_))
    }

    fn type_cycle(&self, members: &[ItemId]) -> TypeCycle {
        let aliases: Vec<ItemId> = members.iter().copied().filter(|&item| !self.is_enum(item)).collect();
        let aliases = components(&aliases, |item| self.of(item, Within::All));
        let starts = components(members, |item| self.of(item, Within::StartValue));
        let endless = starts.iter().filter(|each| each.is_cycle).flat_map(|each| each.members.iter().copied());
        TypeCycle {
            endless: endless.filter(|&item| self.is_enum(item)).min(),
            aliases: aliases.into_iter().flat_map(|each| each.members).collect(),
            enums: starts.into_iter().flat_map(|each| each.members).filter(|&item| self.is_enum(item)).collect(),
        }
    }

    /// The functions that a function calls, or the types that a type names. The ends of ranges are left out: they are
    /// evaluated while they are checked, so they cannot be part of a cycle.
    fn of(&self, item: ItemId, within: Within) -> Vec<ItemId> {
        let mut found = vec![];
        match &self.items[item.index()].kind {
            ItemKind::Function(function) => self.add_calls(&function.body, &mut found),
            ItemKind::Alias { ty, .. } => self.add_types(ty, within, &mut found),
            ItemKind::Enum(enumeration) => {
                let count = if within == Within::All { usize::MAX } else { 1 };
                for ty in enumeration.variants.iter().take(count).flat_map(|variant| &variant.payload) {
                    self.add_types(ty, within, &mut found);
                }
            }
            _ => unreachable!("only functions and types are asked"),
        }
        found
    }

    fn add_types(&self, ty: &TypeExpr, within: Within, found: &mut Vec<ItemId>) {
        match ty {
            TypeExpr::Named { name, arguments } => {
                found.extend(self.definitions.type_item(&name.text));
                if within == Within::All {
                    arguments.iter().for_each(|argument| self.add_types(argument, within, found));
                }
            }
            TypeExpr::Tuple { parts, .. } => parts.iter().for_each(|part| self.add_types(&part.content, within, found)),
            TypeExpr::Range { .. } => {}
        }
    }

    fn add_calls(&self, expr: &Expr, found: &mut Vec<ItemId>) {
        if let ExprKind::Call { name, .. } = &expr.kind {
            found.extend(self.definitions.function(&name.text).filter(|_| !self.has_payload(&name.text)));
        }
        expr.kind.each_child(|child| self.add_calls(child, found));
    }

    /// Whether it names a variant with a payload, which hides a function.
    fn has_payload(&self, name: &str) -> bool {
        let Some(Named::Variant(variant)) = self.definitions.value(name) else { return false };
        let declaration = &self.items[variant.enumeration.index()].kind;
        matches!(declaration, ItemKind::Enum(sum) if !sum.variants[variant.number].payload.is_empty())
    }
}
