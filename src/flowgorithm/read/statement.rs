//! Checks shapes.

use roxmltree::Node;

use super::expression::{arithmetic, cut_for};
use super::{Reader, attribute, children, key, line_of, unfinished, variable};
use crate::flowgorithm::chart::{Direction, Expr, ExprKind, For, Statement, StatementKind, Type};
use crate::flowgorithm::flow::Flow;
use crate::flowgorithm::formula::{self, Formula, FormulaKind, Problem};
use crate::flowgorithm::shapes::ShapeId;
use crate::limits;
use crate::syntax::Code;
use crate::value::integer::Arithmetic;

/// The expression in an attribute, which a message calls `what`.
fn formula<'a>(node: Node<'a, '_>, name: &str, what: &str) -> Result<Formula<'a>, Problem> {
    match attribute(node, name) {
        "" => Err(unfinished(what)),
        text => formula::parse(text),
    }
}

fn unsupported(message: &str) -> Problem {
    Problem::new(Code::Unsupported, message)
}

impl Reader<'_> {
    /// The shapes within an element, without those that have an error.
    pub(super) fn block(&mut self, parent: Option<Node>) -> Vec<Statement> {
        let mut statements = vec![];
        for node in parent.iter().flat_map(Node::children).filter(Node::is_element) {
            self.shapes_read += 1;
            let shape = self.shapes.add(self.name, self.shapes_read, node, line_of(node, self.lines));
            self.depth += 1;
            let kinds = match node.tag_name().name() {
                _ if self.depth > limits::CHART_DEPTH => {
                    let problem = Problem::new(Code::Limit, "the shapes pass the limit of 200 levels of nesting");
                    self.noted(shape, Err(problem)).unwrap_or_default()
                }
                "declare" => self.declarations(node, shape),
                "if" | "while" | "do" | "for" => Vec::from_iter(self.compound(node, shape)),
                _ => {
                    let simple = self.simple(node);
                    Vec::from_iter(self.noted(shape, simple))
                }
            };
            self.depth -= 1;
            statements.extend(kinds.into_iter().map(|kind| Statement { kind, shape, flow: Flow::default() }));
        }
        statements
    }

    /// One for each name. A name is declared even if the size is wrong, so that its uses draw no more errors.
    fn declarations(&mut self, node: Node, shape: ShapeId) -> Vec<StatementKind> {
        let mut kinds = vec![];
        let mut first_problem = None;
        for name in attribute(node, "name").split(',').map(str::trim).take(limits::CHART_VARIABLES + 1) {
            let declaration = variable(node, name).and_then(|declared| {
                let size = declared.is_array.then(|| self.stored(&formula(node, "size", "size")?, Type::Integer));
                Ok(StatementKind::Declare { variable: self.declare(declared)?, size: size.transpose()? })
            });
            match declaration {
                Ok(kind) => kinds.push(kind),
                Err(problem) => first_problem = first_problem.or(Some(problem)),
            }
        }
        self.noted(shape, first_problem.map_or(Ok(kinds), Err)).unwrap_or_default()
    }

    fn simple(&self, node: Node) -> Result<StatementKind, Problem> {
        let expression = || formula(node, "expression", "expression");
        Ok(match node.tag_name().name() {
            "comment" => StatementKind::Comment { text: attribute(node, "text").into() },
            "breakpoint" => {
                let is_always = attribute(node, "always").eq_ignore_ascii_case("true");
                let text = match attribute(node, "expression") {
                    condition if condition.is_empty() || is_always => "Breakpoint".into(),
                    condition => format!("Breakpoint if {condition}"),
                };
                StatementKind::Comment { text }
            }
            "more" => StatementKind::More,
            "assign" => {
                let place = self.place(node)?;
                StatementKind::Assign { value: self.stored(&expression()?, place.ty)?, place }
            }
            "input" => StatementKind::Input { place: self.place(node)? },
            "output" => StatementKind::Output {
                value: self.value(&expression()?)?,
                ends_line: !attribute(node, "newline").eq_ignore_ascii_case("false"),
            },
            "call" => StatementKind::Call(match formula(node, "expression", "function to call")?.kind {
                FormulaKind::Call { name, arguments } => self.call(name, &arguments)?,
                FormulaKind::Name(name) => self.call(name, &[])?,
                _ => {
                    return Err(Problem::new(
                        Code::Syntax,
                        "expected a function and its arguments, as in `Sort(list)`",
                    ));
                }
            }),
            "forward" | "turn" | "home" | "clear" => return Err(unsupported("turtle graphics are not supported")),
            "open" | "read" | "write" | "close" => return Err(unsupported("files are not supported")),
            _ => return Err(unsupported("this kind of shape is not supported")),
        })
    }

    /// Where an Assign, an Input or a For stores.
    fn place(&self, node: Node) -> Result<Expr, Problem> {
        let written = formula(node, "variable", "variable")?;
        let place = self.value(&written)?;
        match place.kind {
            ExprKind::Variable(_) | ExprKind::Element { .. } => Ok(place),
            _ => Err(Problem::new(Code::Type, format!("`{}` is no variable", written.text))),
        }
    }

    /// The shapes within it are checked even if it has an error itself.
    fn compound(&mut self, node: Node, shape: ShapeId) -> Option<StatementKind> {
        match node.tag_name().name() {
            "if" => {
                let condition = self.condition(node, shape);
                let then = self.block(children(node, "then").next());
                let otherwise = self.block(children(node, "else").next());
                Some(StatementKind::If { condition: condition?, then, otherwise })
            }
            "while" => {
                let condition = self.condition(node, shape);
                let body = self.block(Some(node));
                Some(StatementKind::While { condition: condition?, body })
            }
            "do" => Some(StatementKind::Do { body: self.block(Some(node)), condition: self.condition(node, shape)? }),
            _ => {
                let head = self.head_of_for(node);
                let head = self.noted(shape, head);
                let body = self.block(Some(node));
                Some(StatementKind::For(Box::new(For { body, ..head? })))
            }
        }
    }

    fn condition(&mut self, node: Node, shape: ShapeId) -> Option<Expr> {
        let condition = formula(node, "expression", "condition").and_then(|each| self.stored(&each, Type::Boolean));
        self.noted(shape, condition)
    }

    /// With an empty body.
    fn head_of_for(&self, node: Node) -> Result<For, Problem> {
        let counter = self.place(node)?;
        let ty = counter.ty;
        let (ExprKind::Variable(variable), true) = (&counter.kind, ty.is_number()) else {
            return Err(Problem::new(Code::Type, "a For counts with a variable that is an Integer or a Real"));
        };
        let variable = *variable;
        let start = self.stored(&formula(node, "start", "start value")?, ty)?;
        let end = self.number(&formula(node, "end", "end value")?)?;
        let step = Some(attribute(node, "step")).filter(|step| !step.is_empty());
        let step = self.number(&formula::parse(step.unwrap_or("1"))?)?;
        let (direction, operator) = match &*key(attribute(node, "direction")) {
            "inc" | "" => (Direction::Increasing, Arithmetic::Add),
            "dec" => (Direction::Decreasing, Arithmetic::Subtract),
            other => {
                return Err(Problem::new(Code::Syntax, format!("the direction is `inc` or `dec`, and not `{other}`")));
            }
        };
        let next = cut_for(ty, arithmetic(counter, operator, step));
        Ok(For { variable, start, end, direction, next, body: vec![] })
    }
}
