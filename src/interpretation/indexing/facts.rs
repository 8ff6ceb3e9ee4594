//! What the checked code says of indexes, before anything is concluded from it.

use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::{Collection, NamedConstant, Round};
use crate::interpretation::Interpretation;
use crate::interpretation::tree::{
    Assignment, BinaryBuiltin, Clause, End, ExprId, ExprKind, Generator, LocalId, PatternId, PatternKind, PlaceId,
    PlaceKind, Range, StatementKind, SymbolBody, Target, Tree, Utility,
};
use crate::value::Type;
use crate::value::integer::Arithmetic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Name {
    Field(usize),
    Constant(usize),
    /// One that ends with its step. The address of its tree tells it from those of other bodies.
    Local {
        tree: usize,
        local: LocalId,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Use {
    pub collection: Name,
    pub axis: usize,
    pub variable: Name,
}

#[derive(Clone, Copy)]
pub struct Passed {
    pub parameter: Name,
    pub argument: Name,
}

/// Those of its arguments that are a name, give or take a number.
pub type Call = Vec<Passed>;

#[derive(Default)]
pub struct Facts {
    /// With the number that is added to the variable.
    pub uses: Vec<(Use, i64)>,
    pub indexed: HashSet<Name>,
    /// The strings, and the lists that are no grids.
    pub lists: HashSet<Name>,
    /// Integers that are compared with each other, or assigned to each other.
    pub related: HashMap<Name, Vec<Name>>,
    pub calls: Vec<Call>,
    pub rounds: Vec<Round>,
    /// What each variable without a name is a copy of.
    pub copies: HashMap<usize, Name>,
    pub constants: IndexMap<String, NamedConstant>,
}

impl Name {
    pub fn as_collection(self) -> Option<Collection> {
        match self {
            Name::Field(field) => Some(Collection::Field(field)),
            Name::Constant(constant) => Some(Collection::Constant(constant)),
            Name::Local { .. } => None,
        }
    }
}

impl Facts {
    pub fn of(interpretation: &Interpretation) -> Facts {
        let mut facts = Facts::default();
        let of_symbols = interpretation.symbols.iter().filter_map(|symbol| match &symbol.checked {
            SymbolBody::Effect(body) => Some(&body.tree),
            SymbolBody::Condition(body) | SymbolBody::Output(body) => Some(&body.tree),
            SymbolBody::Flow(_) => None,
        });
        let fragments = || interpretation.flow.iter().flat_map(|flow| &flow.fragments);
        let of_functions = interpretation.definitions.function_bodies().iter().map(|function| &function.body.tree);
        let mut seen = HashSet::default();
        for tree in of_symbols.chain(fragments().map(|fragment| &fragment.tree)).chain(of_functions) {
            if seen.insert(address(tree)) {
                Reader { interpretation, tree, facts: &mut facts }.read();
            }
        }
        for (flow, fragment) in interpretation.flow.iter().flat_map(|flow| fragments().map(move |each| (flow, each))) {
            if let End::Go { values, way } = &fragment.end
                && let Target::Call(call) = flow.ways[*way].to
            {
                let layout = &interpretation.layout;
                let parameters = layout.routines[layout.calls[call].callee].parameters.iter();
                let mut reader = Reader { interpretation, tree: &fragment.tree, facts: &mut facts };
                reader.call(parameters.map(|parameter| Name::Field(parameter.index())), values);
            }
        }
        facts
    }
}

fn address(tree: &Tree) -> usize {
    std::ptr::from_ref(tree).addr()
}

fn local_name(tree: &Tree, local: LocalId) -> Name {
    tree[local].variable.map_or(Name::Local { tree: address(tree), local }, |field| Name::Field(field.index()))
}

/// Reads one body.
struct Reader<'a> {
    interpretation: &'a Interpretation,
    tree: &'a Tree,
    facts: &'a mut Facts,
}

impl Reader<'_> {
    fn read(&mut self) {
        let tree = self.tree;
        tree.exprs.keys().for_each(|id| self.expression(id));
        for place in &tree.places {
            if let PlaceKind::Index { collection, key } = place.kind
                && let Some((name, axis)) = self.place_root(collection)
            {
                self.index(name, &tree[collection].ty, axis, key);
            }
        }
        for statement in &tree.statements {
            match &statement.kind {
                StatementKind::Assign { assignments } => assignments.iter().for_each(|&each| self.assignment(each)),
                &StatementKind::Let { pattern, value } => self.binding(pattern, &[value]),
                &StatementKind::For { generator, .. } => self.generator(generator),
                StatementKind::Choose(choose) => {
                    self.generator(Generator { pattern: choose.pattern, collection: choose.collection })
                }
                _ => {}
            }
        }
    }

    fn expression(&mut self, id: ExprId) {
        let tree = self.tree;
        match &tree[id].kind {
            &ExprKind::Index { collection, key } => self.index_expression(collection, key),
            &ExprKind::In { element, collection } if matches!(tree[collection].ty, Type::Map(_) | Type::Set(_)) => {
                self.index_expression(collection, element)
            }
            &ExprKind::In { element, collection } if let ExprKind::Range(range) = tree[collection].kind => {
                self.relate_to(self.shifted(element).map(|(name, _)| name), &[range.low, range.high])
            }
            &ExprKind::Binary { builtin: BinaryBuiltin::Take | BinaryBuiltin::Drop, left, right } => {
                self.cut(left, &[right])
            }
            ExprKind::Utility { utility: Utility::Slice(_), arguments } => self.cut(arguments[0], &arguments[1..]),
            ExprKind::Utility { utility: Utility::Get, arguments } => self.index_expression(arguments[0], arguments[1]),
            &ExprKind::Compare { left, right, .. } => {
                self.relate_to(self.shifted(left).map(|(name, _)| name), &[right])
            }
            ExprKind::Comprehension { clauses, .. } => {
                for clause in clauses {
                    if let Clause::For(generator) = *clause {
                        self.generator(generator);
                    }
                }
            }
            ExprKind::Call { function, arguments } => {
                let body = &self.interpretation.definitions.function_bodies()[*function].body;
                self.call(body.parameters.iter().map(|&parameter| local_name(&body.tree, parameter)), arguments);
            }
            _ => {}
        }
    }

    fn variable(&self, id: ExprId) -> Option<Name> {
        match self.tree[self.tree.unbounded(id)].kind {
            ExprKind::Field(field) => Some(Name::Field(field.index())),
            ExprKind::Local(local) => Some(local_name(self.tree, local)),
            _ => None,
        }
    }

    /// A variable, or a constant collection that is written as its name.
    fn name(&mut self, id: ExprId) -> Option<Name> {
        let expr = &self.tree[self.tree.unbounded(id)];
        let Some(value) = expr.as_constant() else { return self.variable(id) };
        let name = self.interpretation.explanations.source.slice(expr.span);
        let is_name = name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        if !is_name || value.try_len().is_none() {
            return None;
        }
        let entry = self.facts.constants.entry(name.into());
        let index = entry.index();
        entry.or_insert_with(|| NamedConstant { name: name.into(), value: value.clone(), ty: expr.ty.filled() });
        Some(Name::Constant(index))
    }

    /// As in `i`, `i + 1` or `i - 1`.
    fn shifted(&self, id: ExprId) -> Option<(Name, i64)> {
        let number = |id: ExprId| self.tree[id].as_constant()?.small();
        match self.tree[self.tree.unbounded(id)].kind {
            ExprKind::Arithmetic { operator: Arithmetic::Add, left, right } => {
                self.variable(left).zip(number(right)).or(self.variable(right).zip(number(left)))
            }
            ExprKind::Arithmetic { operator: Arithmetic::Subtract, left, right } => {
                self.variable(left).zip(number(right).and_then(i64::checked_neg))
            }
            _ => Some((self.variable(id)?, 0)),
        }
    }

    /// The name that a place starts with, and how many indexes follow that.
    fn place_root(&self, place: PlaceId) -> Option<(Name, usize)> {
        match self.tree[place].kind {
            PlaceKind::Field(field) => Some((Name::Field(field.index()), 0)),
            PlaceKind::Local(local) => Some((local_name(self.tree, local), 0)),
            PlaceKind::Index { collection, .. } => self.place_root(collection).map(|(name, axis)| (name, axis + 1)),
            PlaceKind::Part { .. } | PlaceKind::Error => None,
        }
    }

    fn index_expression(&mut self, collection: ExprId, key: ExprId) {
        let (root, axis) = match self.tree[collection].kind {
            ExprKind::Index { collection: outer, .. } => (outer, 1),
            _ => (collection, 0),
        };
        if let Some(name) = self.name(root) {
            self.index(name, &self.tree[collection].ty, axis, key);
        }
    }

    /// `ty` is that of what the key is applied to.
    fn index(&mut self, collection: Name, ty: &Type, axis: usize, key: ExprId) {
        self.facts.indexed.insert(collection);
        match &self.tree[self.tree.unbounded(key)].kind {
            ExprKind::Tuple { parts } if axis == 0 && parts.len() == 2 => {
                parts.iter().enumerate().for_each(|(axis, &part)| self.add_use(collection, ty, axis, part))
            }
            _ => self.add_use(collection, ty, axis, key),
        }
    }

    fn cut(&mut self, list: ExprId, ends: &[ExprId]) {
        if let Some(name) = self.name(list) {
            ends.iter().for_each(|&end| self.add_use(name, &self.tree[list].ty, 0, end));
        }
    }

    fn add_use(&mut self, collection: Name, ty: &Type, axis: usize, key: ExprId) {
        let Some((variable, offset)) = self.shifted(key).filter(|_| axis < 2) else { return };
        self.facts.uses.push((Use { collection, axis, variable }, offset));
        let is_flat = *ty == Type::Str || matches!(ty, Type::List(element) if !matches!(**element, Type::List(_)));
        if is_flat && axis == 0 {
            self.facts.lists.insert(collection);
        }
    }

    fn assignment(&mut self, Assignment { place, value }: Assignment) {
        let Some((target, 0)) = self.place_root(place) else { return };
        self.relate_to(Some(target), &[value]);
        let Name::Field(target) = target else { return };
        let is_named = |field: usize| self.interpretation.fields[field].has_name();
        if let ExprKind::Index { collection, key } = self.tree[value].kind
            && let (Some(Name::Field(list)), Some(Name::Field(position))) =
                (self.variable(collection), self.variable(key))
            && is_named(target)
            && !is_named(list)
            && !is_named(position)
        {
            self.facts.rounds.push(Round { element: target, list, position });
        } else if !is_named(target)
            && let Some(original) = self.name(value)
        {
            self.facts.copies.insert(target, original);
        }
    }

    fn generator(&mut self, Generator { pattern, collection }: Generator) {
        if let ExprKind::Range(Range { low, high, .. }) = self.tree[collection].kind {
            self.binding(pattern, &[low, high]);
        }
    }

    fn binding(&mut self, pattern: PatternId, values: &[ExprId]) {
        if let PatternKind::Bind(local) = self.tree[pattern].kind {
            self.relate_to(Some(local_name(self.tree, local)), values);
        }
    }

    fn relate_to(&mut self, name: Option<Name>, values: &[ExprId]) {
        let Some(name) = name else { return };
        let integers = values.iter().filter(|&&value| matches!(self.tree[value].ty, Type::Int(_)));
        for other in integers.flat_map(|&value| self.sources(value)).collect::<Vec<_>>() {
            self.facts.related.entry(name).or_default().push(other);
            self.facts.related.entry(other).or_default().push(name);
        }
    }

    /// The variable that an integer is near to, or those that it lies halfway between.
    fn sources(&self, id: ExprId) -> Vec<Name> {
        if let Some((name, _)) = self.shifted(id) {
            return vec![name];
        }
        let mut names = vec![];
        let mut is_halved = false;
        let mut waiting = vec![self.tree.unbounded(id)];
        while let Some(part) = waiting.pop() {
            match self.tree[part].kind {
                ExprKind::Arithmetic { operator: Arithmetic::Add | Arithmetic::Subtract, left, right } => {
                    waiting.extend([left, right])
                }
                ExprKind::Arithmetic { operator: Arithmetic::Divide, left, right }
                    if self.tree[right].as_power_of_two() == Some(2) && self.variable(left).is_none() =>
                {
                    is_halved = true;
                    waiting.push(left);
                }
                _ => names.extend(self.variable(part)),
            }
        }
        if is_halved { names } else { vec![] }
    }

    fn call(&mut self, parameters: impl Iterator<Item = Name>, arguments: &[ExprId]) {
        let passed = parameters.zip(arguments).filter_map(|(parameter, &argument)| {
            let argument = self.name(argument).or(self.shifted(argument).map(|(name, _)| name))?;
            Some(Passed { parameter, argument })
        });
        let call = passed.collect();
        self.facts.calls.push(call);
    }
}
