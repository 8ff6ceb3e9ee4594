//! What the syntax tree says of each word: where a part starts, which sign is an operator, and what braces hold.

use super::outline::{
    Brackets, Branching, Chain, Column, Group, GroupId, GroupKind, Joint, Links, Outline, Role, Separator, Spacing, Tab,
};
use super::words::{Word, partners};
use crate::syntax::ast::{
    Arm, BinaryOperator, Clause, Expr, ExprKind, File, Grouping, Item, ItemKind, Let, Path, Statement, StatementKind,
    TypeExpr, VertexName,
};
use crate::syntax::precedence::Level;
use crate::syntax::{Span, Token as T};

pub struct Marks<'w> {
    source: &'w [Word<'w>],
    partners: Vec<usize>,
    /// One for each word.
    pub words: Vec<Mark>,
    /// It lacks the brackets.
    pub outline: Outline,
}

#[derive(Clone, Copy, Default)]
pub struct Mark {
    /// An expression, a pattern or a type starts here, so a bracket is no call and no index.
    pub starts_part: bool,
    /// It stands between two operands.
    pub is_operator: bool,
    /// An element of the brackets around it starts here, after this separator.
    pub element: Option<Separator>,
    /// For a brace that opens no set and no map: what it holds, and the first word of its heading.
    braces: Option<(Brackets, usize)>,
    /// An expression that a block follows starts here.
    starts_heading: bool,
}

/// The words of a part of the tree.
#[derive(Clone, Copy)]
struct Extent {
    first: usize,
    last: usize,
}

pub fn of<'w>(file: &File, words: &'w [Word<'w>]) -> Marks<'w> {
    let mut marks = Marks {
        source: words,
        partners: partners(words),
        words: vec![Mark::default(); words.len()],
        outline: Outline { joints: vec![Joint::default(); words.len()], groups: Default::default() },
    };
    file.items.iter().for_each(|item| marks.item(item));
    marks.outline.joints[words.len() - 1].role = Role::Item;
    marks
}

impl Marks<'_> {
    /// Whether the word is this angle bracket, as in `List<Int>`.
    pub fn is_of_type(&self, at: usize, bracket: T) -> bool {
        self.source[at].token == bracket && !self.words[at].is_operator
    }

    /// Adds the group that an opening bracket starts, as yet without points.
    pub fn open_brackets(&mut self, first: usize) -> GroupId {
        let plain = if self.source[first].token == T::OpenParen { Brackets::Round } else { Brackets::Collection };
        let (brackets, anchor) = self.words[first].braces.unwrap_or((plain, first));
        let kind = GroupKind::Brackets(brackets);
        self.outline.add(Group { kind, first, last: self.partners[first], anchor, points: vec![] })
    }

    fn extent(&self, span: Span) -> Extent {
        let from = |byte| self.source.partition_point(|word| word.span.start < byte);
        Extent { first: from(span.start), last: from(span.end) - 1 }
    }

    /// Without the round brackets around it.
    fn bare_extent(&self, expr: &Expr) -> Extent {
        let Extent { mut first, mut last } = self.extent(expr.span);
        while self.source[first].token == T::OpenParen && self.partners[first] == last && first + 1 < last {
            first += 1;
            last -= 1;
        }
        Extent { first, last }
    }

    /// Leaves no space within these words.
    fn join(&mut self, Extent { first, last }: Extent) {
        self.outline.joints[first + 1..=last].iter_mut().for_each(|joint| joint.spacing = Spacing::Tight);
    }

    /// Marks the braces that end `whole`, and gives the opening one.
    fn closing_braces(&mut self, whole: Extent, brackets: Brackets) -> usize {
        let opening = self.partners[whole.last];
        self.words[opening].braces = Some((brackets, whole.first));
        opening
    }

    fn tab(&mut self, at: usize, column: Column, Extent { first, last }: Extent) {
        self.outline.joints[at].tab = Some(Tab { column, first, last });
    }

    fn chain(&mut self, links: Links, whole: Extent, points: Vec<usize>, outer: Option<GroupId>) -> GroupId {
        let kind = GroupKind::Chain(Chain { links, outer, is_heading: self.words[whole.first].starts_heading });
        self.outline.add(Group { kind, first: whole.first, last: whole.last, anchor: whole.first, points })
    }

    /// `anchor` is the first word of what is defined.
    fn definition(&mut self, anchor: usize, value: Span) {
        let Extent { first, last } = self.extent(value);
        self.outline.add(Group { kind: GroupKind::Definition, first: first - 1, last, anchor, points: vec![first] });
    }

    fn defined_as(&mut self, anchor: usize, value: &Expr) {
        self.definition(anchor, value.span);
        self.expr(value);
    }

    fn item(&mut self, item: &Item) {
        let whole = self.extent(item.span);
        let first = whole.first;
        self.outline.joints[first].role = Role::Item;
        match &item.kind {
            ItemKind::Algorithm { .. } => {}
            ItemKind::Input { ty } | ItemKind::Output { ty } => {
                self.words[first + 1].starts_part = true;
                self.tab(first + 1, Column::Domain, whole);
                self.ty(ty);
            }
            ItemKind::State { fields } => {
                self.closing_braces(whole, Brackets::Fields);
                self.tab(first + 1, Column::Domain, whole);
                for field in fields {
                    self.ty(&field.ty);
                    field.start.iter().for_each(|start| self.defined_as(self.extent(field.name.span).first, start));
                }
            }
            ItemKind::Intake { .. } | ItemKind::Main(_) => self.body(whole, item.statements()),
            ItemKind::Operation { body, .. } => {
                self.tab(first + 2, Column::Operation, whole);
                self.body(whole, body);
            }
            ItemKind::Predicate { condition, .. } => {
                self.tab(first + 2, Column::Predicate, whole);
                self.defined_as(first, condition);
            }
            ItemKind::Outlet { output, .. } => self.defined_as(first, output),
            ItemKind::Graph { paths } => {
                self.closing_braces(whole, Brackets::Block);
                paths.iter().for_each(|path| self.path(path));
            }
            ItemKind::Procedure(procedure) => {
                procedure
                    .parameters
                    .iter()
                    .map(|(_, each)| &each.ty)
                    .chain(&procedure.result)
                    .for_each(|ty| self.ty(ty));
                self.body(whole, &procedure.body);
            }
            ItemKind::Process(process) => {
                process.members.iter().for_each(|members| self.expr(&members.collection));
                self.body(whole, &process.body);
            }
            ItemKind::Constant(constant) => {
                constant.ty.iter().for_each(|ty| self.ty(ty));
                self.defined_as(first, &constant.value);
            }
            ItemKind::Alias { ty, .. } => self.ty(ty),
            ItemKind::Enum(definition) => {
                self.closing_braces(whole, Brackets::Variants);
                self.tab(first + 2, Column::Enum, whole);
                definition.variants.iter().flat_map(|variant| &variant.payload).for_each(|ty| self.ty(ty));
            }
            ItemKind::Function(function) => {
                function.parameters.iter().map(|each| &each.ty).chain([&function.result]).for_each(|ty| self.ty(ty));
                self.defined_as(first, &function.body);
            }
            ItemKind::Invariant(invariant) => {
                invariant.place.iter().for_each(|place| self.join(self.extent(place.span)));
                self.defined_as(first, &invariant.claim);
            }
            ItemKind::View(view) => self.defined_as(first, &view.value),
            ItemKind::Property(property) => self.defined_as(first, &property.formula),
            ItemKind::Fair(fair) => self.join(self.extent(fair.label.span)),
            ItemKind::Broken { .. } => unreachable!("a tree with an error is not printed"),
        }
    }

    fn path(&mut self, path: &Path) {
        let sources = self.vertices(&path.sources);
        let mut last = sources.last;
        let mut arrows = vec![];
        for hop in &path.hops {
            let arrow = self.extent(hop.arrow.span);
            self.join(arrow);
            arrows.push(arrow.first);
            last = self.vertices(&hop.targets).last;
        }
        self.chain(Links::Sequence, Extent { first: sources.first, last }, arrows, None);
        // One that runs on may lack an arrow. It draws a warning, which a line of its own would hide.
        if !path.runs_on {
            self.words[sources.first].element = Some(Separator::WithinLine(T::Semicolon));
        }
    }

    fn vertices(&mut self, vertices: &[VertexName]) -> Extent {
        let each: Vec<Extent> = vertices.iter().map(|vertex| self.extent(vertex.span)).collect();
        each.iter().for_each(|&vertex| self.join(vertex));
        let whole = Extent { first: each[0].first, last: each[each.len() - 1].last };
        if each.len() > 1 {
            self.chain(Links::Sequence, whole, each[1..].iter().map(|vertex| vertex.first - 1).collect(), None);
        }
        whole
    }

    fn ty(&mut self, ty: &TypeExpr) {
        match ty {
            TypeExpr::Named { arguments, .. } => arguments.iter().for_each(|argument| self.ty(argument)),
            TypeExpr::Range { low, high, .. } => [low, high].into_iter().for_each(|end| self.expr(end)),
            TypeExpr::Tuple { parts, .. } => parts.iter().for_each(|part| self.ty(&part.content)),
        }
    }

    /// The block that ends `whole`.
    fn body(&mut self, whole: Extent, statements: &[Statement]) {
        self.closing_braces(whole, Brackets::Block);
        self.statements(statements);
    }

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.line_of_block(statement.span);
            self.statement(statement);
        }
        for pair in statements.windows(2) {
            if let StatementKind::Return { value: None } = pair[0].unlabelled().kind {
                let next = self.extent(pair[1].span).first;
                self.words[next].element = Some(Separator::Always(T::Semicolon));
            }
        }
    }

    /// A line end is no separator to the grammar, so a `;` stays wherever the line before could go on.
    fn line_of_block(&mut self, span: Span) {
        let at = self.extent(span).first;
        let word = &self.source[at];
        let could_go_on =
            word.text == "where" || matches!(word.token, T::OpenParen | T::OpenBracket | T::Minus | T::Tag);
        let separator = if could_go_on { Separator::Always } else { Separator::WithinLine };
        self.words[at].element = Some(separator(T::Semicolon));
    }

    fn statement(&mut self, statement: &Statement) {
        let whole = self.extent(statement.span);
        match &statement.kind {
            StatementKind::Assign { places, values } => {
                self.side_of_assignment(places);
                self.side_of_assignment(values);
                self.definition(whole.first, values[0].span.to(values[values.len() - 1].span));
            }
            StatementKind::Let(binding) => self.binding(binding),
            StatementKind::If { cases, otherwise } => {
                self.branches(Branching::Statement, whole, cases.iter().map(|case| &case.condition));
                cases.iter().map(|case| &case.body).chain([otherwise]).for_each(|body| self.statements(body));
            }
            StatementKind::Either { arms } => {
                self.branches(Branching::Either, whole, std::iter::empty());
                arms.iter().for_each(|arm| self.statements(arm));
            }
            StatementKind::For { generator, body } => {
                self.heading(&generator.collection);
                self.body(whole, body);
            }
            StatementKind::While(case) => {
                self.heading(&case.condition);
                self.body(whole, &case.body);
            }
            StatementKind::Atomic { body } | StatementKind::Loop { body } => self.body(whole, body),
            StatementKind::Match { subject, arms } => {
                self.heading(subject);
                self.closing_braces(whole, Brackets::Block);
                for (arm, extent) in arms.iter().zip(self.arms(arms, whole, Separator::WithinLine(T::Comma))) {
                    self.tab(self.partners[extent.last] - 1, Column::Arm, extent);
                    self.body(extent, &arm.body);
                }
            }
            StatementKind::Choose(choose) => {
                self.words[whole.first + 1].starts_part = true;
                if let Some(condition) = &choose.condition {
                    self.chain(Links::Logic, whole, vec![self.extent(condition.span).first - 1], None);
                }
                statement.expressions().into_iter().for_each(|each| self.expr(each));
            }
            StatementKind::Labelled { statement, .. } => self.statement(statement),
            StatementKind::Assert { .. }
            | StatementKind::Await { .. }
            | StatementKind::Return { .. }
            | StatementKind::Call { .. } => statement.expressions().into_iter().for_each(|each| self.expr(each)),
            StatementKind::Skip | StatementKind::Break | StatementKind::Continue => {}
            StatementKind::Error => unreachable!("a tree with an error is not printed"),
        }
    }

    fn side_of_assignment(&mut self, parts: &[Expr]) {
        if let [first, .., last] = parts {
            let points = parts[1..].iter().map(|part| self.extent(part.span).first).collect();
            self.chain(Links::Sequence, self.extent(first.span.to(last.span)), points, None);
        }
        parts.iter().for_each(|part| self.expr(part));
    }

    fn binding(&mut self, binding: &Let) {
        binding.ty.iter().for_each(|ty| self.ty(ty));
        self.defined_as(self.extent(binding.span).first, &binding.value);
    }

    fn heading(&mut self, expr: &Expr) {
        let first = self.extent(expr.span).first;
        self.words[first].starts_heading = true;
        self.expr(expr);
    }

    /// The blocks of an `if` or an `either`. Those past the conditions follow their keyword at once.
    fn branches<'e>(&mut self, of: Branching, whole: Extent, mut conditions: impl Iterator<Item = &'e Expr>) {
        let mut keywords = vec![];
        let mut blocks = vec![];
        let mut keyword = whole.first;
        while keyword < whole.last {
            let condition = conditions.next().inspect(|condition| self.heading(condition));
            let opening = condition.map_or(keyword, |condition| self.extent(condition.span).last) + 1;
            self.words[opening].braces = Some((Brackets::Block, keyword));
            keywords.push(keyword);
            blocks.push(opening);
            keyword = self.partners[opening] + 1;
        }
        let Extent { first, last } = whole;
        let points = keywords.split_off(1);
        self.outline.add(Group { kind: GroupKind::Branches { of, blocks }, first, last, anchor: first, points });
    }

    /// Marks all but their bodies, and gives the words of each. `whole` is the `match`.
    fn arms<Body>(&mut self, arms: &[Arm<Body>], whole: Extent, separator: Separator) -> Vec<Extent> {
        let starts: Vec<usize> = arms.iter().map(|arm| self.extent(arm.pattern.span).first).collect();
        for &start in &starts {
            self.words[start].element = Some(separator);
            self.words[start].starts_part = true;
        }
        arms.iter().flat_map(|arm| &arm.guard).for_each(|guard| self.heading(guard));
        let ends = starts.iter().skip(1).chain([&whole.last]);
        starts.iter().zip(ends).map(|(&first, end)| Extent { first, last: end - 1 }).collect()
    }

    fn expr(&mut self, expr: &Expr) {
        let start = self.extent(expr.span).first;
        self.words[start].starts_part = true;
        let whole = self.bare_extent(expr);
        match &expr.kind {
            // It is one word.
            ExprKind::Format { .. } => {}
            ExprKind::Binary { .. } => self.operand(expr, None),
            ExprKind::At { process, place } => {
                let place = self.extent(place.span);
                self.join(Extent { first: place.first - 1 - usize::from(process.is_some()), last: place.last });
                process.iter().for_each(|process| self.expr(process));
            }
            ExprKind::Comprehension { clauses, .. } => {
                for clause in clauses {
                    let after_keyword = match clause {
                        Clause::For(generator) => generator.pattern.span,
                        Clause::If { condition } => condition.span,
                    };
                    let keyword = self.extent(after_keyword).first - 1;
                    self.words[keyword].element = Some(Separator::None);
                }
                expr.kind.each_child(|child| self.expr(child));
            }
            ExprKind::If { cases, otherwise } => {
                self.branches(Branching::Expression, whole, cases.iter().map(|case| &case.condition));
                cases.iter().map(|case| &case.body).chain([&**otherwise]).for_each(|body| self.expr(body));
            }
            ExprKind::Block { bindings, result } => {
                // The body of an `if` has no braces of its own.
                if self.source[whole.first].token == T::OpenBrace {
                    self.closing_braces(whole, Brackets::Block);
                }
                bindings.iter().map(|each| each.span).chain([result.span]).for_each(|span| self.line_of_block(span));
                bindings.iter().for_each(|binding| self.binding(binding));
                self.expr(result);
            }
            ExprKind::Match { subject, arms } => {
                self.heading(subject);
                self.closing_braces(whole, Brackets::Arms);
                for (arm, extent) in arms.iter().zip(self.arms(arms, whole, Separator::Always(T::Comma))) {
                    self.tab(self.extent(arm.body.span).first - 1, Column::Arm, extent);
                    self.defined_as(extent.first, &arm.body);
                }
            }
            _ => expr.kind.each_child(|child| self.expr(child)),
        }
    }

    /// An expression, which is the first operand of `outer`.
    fn operand(&mut self, expr: &Expr, outer: Option<GroupId>) {
        let ExprKind::Binary { operator, .. } = expr.kind else { return self.expr(expr) };
        let level = Level::of(operator);
        let mut operands = vec![];
        let mut signs = vec![];
        self.flatten(expr, level, &mut operands, &mut signs);
        let links = if level <= Level::And { Links::Logic } else { Links::Operators };
        let chain = (level != Level::Range).then(|| self.chain(links, self.bare_extent(expr), signs, outer));
        match operands[0].grouping {
            Grouping::Bare => self.operand(operands[0], chain),
            Grouping::Parenthesised => self.expr(operands[0]),
        }
        operands[1..].iter().for_each(|operand| self.expr(operand));
    }

    /// Takes apart a `Binary`, and those of its level that are within it without brackets.
    fn flatten<'e>(&mut self, expr: &'e Expr, level: Level, operands: &mut Vec<&'e Expr>, signs: &mut Vec<usize>) {
        let ExprKind::Binary { operator, left, right } = &expr.kind else { unreachable!("it has a level") };
        let sign = self.extent(left.span).last + 1;
        self.words[sign].is_operator = true;
        if *operator == BinaryOperator::AtLeast && self.source[sign].token == T::Greater {
            self.join(Extent { first: sign, last: sign + 1 });
        }
        for (side, sign_after) in [(&**left, Some(sign)), (&**right, None)] {
            let is_of_level = matches!(side.kind, ExprKind::Binary { operator, .. } if Level::of(operator) == level);
            if is_of_level && side.grouping == Grouping::Bare {
                self.flatten(side, level, operands, signs);
            } else {
                operands.push(side);
            }
            signs.extend(sign_after);
        }
    }
}
