//! Checks the XML of a chart into a `Chart`. Of its attributes only the name and the description are ever looked at.

mod expression;
mod intrinsic;
mod statement;

use std::collections::{HashMap, HashSet};

use roxmltree::Node;
use typed_index_collections::{TiSlice, TiVec};

use super::chart::{Chart, Function, FunctionId, Parameter, Statement, StatementKind, Type, Variable};
use super::flow::Flow;
use super::formula::{self, Problem};
use super::shapes::{Errors, ShapeId, Shapes};
use super::variables::VariableId;
use super::xml::TOO_MANY_SHAPES;
use crate::limits;
use crate::syntax::ast::Passing;
use crate::syntax::text::normalise;
use crate::syntax::{Code, Diagnostic, Source, Span};

/// What a call needs to know of a function.
struct Signature {
    name: String,
    parameters: Vec<Variable>,
    result: Option<Type>,
}

/// Reads one function.
struct Reader<'a> {
    lines: &'a Source,
    shapes: &'a mut Shapes,
    errors: &'a mut Errors,
    /// By `key`.
    functions: &'a HashMap<String, FunctionId>,
    signatures: &'a TiSlice<FunctionId, Signature>,
    name: &'a str,
    shapes_read: usize,
    depth: usize,
    variables: TiVec<VariableId, Variable>,
    /// By `key`. A variable is known from its declaration to the end of the function.
    scope: HashMap<String, VariableId>,
    /// The keys of the unknown names that have been reported.
    reported: HashSet<String>,
}

/// The same for all spellings of a name.
fn key(name: &str) -> String {
    normalise(&name.to_lowercase()).into_owned()
}

/// Empty if it is absent.
fn attribute<'a>(node: Node<'a, '_>, name: &str) -> &'a str {
    node.attribute(name).unwrap_or("").trim()
}

fn children<'a, 'i>(node: Node<'a, 'i>, tag: &'static str) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn unfinished(lack: &str) -> Problem {
    Problem::new(Code::Unfinished, format!("this shape is unfinished: it has no {lack}"))
}

fn type_named(name: &str) -> Result<Type, Problem> {
    match &*key(name) {
        "integer" => Ok(Type::Integer),
        "real" => Ok(Type::Real),
        "string" => Ok(Type::String),
        "boolean" => Ok(Type::Boolean),
        "" => Err(unfinished("type")),
        _ => {
            Err(Problem::new(Code::Type, format!("`{name}` is no type: a chart has Integer, Real, String and Boolean")))
        }
    }
}

fn checked_name(name: &str) -> Result<String, Problem> {
    match name {
        "" => Err(unfinished("name")),
        _ if formula::is_name(name) => Ok(name.into()),
        _ => Err(Problem::new(
            Code::Name,
            format!("`{name}` is no name: a name is a letter, and then letters and digits"),
        )),
    }
}

/// Of a `<parameter>`, or one of those of a `<declare>`.
fn variable(node: Node, name: &str) -> Result<Variable, Problem> {
    let is_array = attribute(node, "array").eq_ignore_ascii_case("true");
    Ok(Variable { name: checked_name(name)?, ty: type_named(attribute(node, "type"))?, is_array })
}

fn signature(node: Node) -> Result<Signature, Problem> {
    let parameters = children(node, "parameters").flat_map(|all| children(all, "parameter"));
    let result = Some(attribute(node, "type")).filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("none"));
    Ok(Signature {
        name: checked_name(attribute(node, "name"))?,
        parameters: parameters.map(|each| variable(each, attribute(each, "name"))).collect::<Result<_, _>>()?,
        result: result.map(type_named).transpose()?,
    })
}

fn line_of(node: Node, lines: &Source) -> usize {
    lines.line_of(node.range().start as u32)
}

fn count_shapes(root: Node) -> usize {
    let holds_shapes = |node: Node| !matches!(node.tag_name().name(), "attributes" | "parameters");
    let is_shape =
        |node: &Node| !matches!(node.tag_name().name(), "attributes" | "parameters" | "body" | "then" | "else");
    let elements = root.descendants().filter(|node| node.is_element() && *node != root);
    elements.filter(is_shape).filter(|node| node.parent().is_some_and(holds_shapes)).count()
}

pub fn chart(root: Node, lines: &Source, shapes: &mut Shapes) -> Result<Chart, Errors> {
    let of_whole = |code, message| vec![Diagnostic::new(code, Span::default(), message)];
    if count_shapes(root) > limits::CHART_SHAPES {
        return Err(of_whole(Code::Limit, TOO_MANY_SHAPES));
    }
    let (signatures, ids) = signatures(root, lines, shapes)?;
    let main = *ids.get("main").ok_or_else(|| of_whole(Code::NoRoot, "the chart has no function Main"))?;
    let mut errors = vec![];
    let mut functions = TiVec::new();
    for (node, signature) in children(root, "function").zip(&signatures) {
        let reader = Reader {
            lines,
            shapes,
            errors: &mut errors,
            functions: &ids,
            signatures: &signatures,
            name: &signature.name,
            shapes_read: 0,
            depth: 0,
            variables: TiVec::new(),
            scope: HashMap::new(),
            reported: HashSet::new(),
        };
        functions.push(reader.function(node, signature));
    }
    let described = |wanted: &str| {
        let mut all = children(root, "attributes").flat_map(|all| children(all, "attribute"));
        all.find(|each| attribute(*each, "name") == wanted).map_or("", |found| attribute(found, "value")).to_string()
    };
    if errors.is_empty() {
        Ok(Chart { name: described("name"), about: described("about"), functions, main })
    } else {
        Err(errors)
    }
}

type Signatures = (TiVec<FunctionId, Signature>, HashMap<String, FunctionId>);

/// A fault in a heading would make each call wrong too, so the bodies are then not read.
fn signatures(root: Node, lines: &Source, shapes: &mut Shapes) -> Result<Signatures, Errors> {
    let mut all = TiVec::new();
    let mut ids = HashMap::new();
    let mut errors = vec![];
    for node in children(root, "function") {
        let problem = match signature(node) {
            Ok(own) if ids.contains_key(&key(&own.name)) => Problem::new(Code::Name, "two functions have this name"),
            Ok(own) if key(&own.name) == "main" && (own.result.is_some() || !own.parameters.is_empty()) => {
                Problem::new(Code::Type, "Main has no parameters and no result")
            }
            Ok(own) => {
                ids.insert(key(&own.name), all.push_and_get_key(own));
                continue;
            }
            Err(problem) => problem,
        };
        let heading = shapes.add_heading(attribute(node, "name"), line_of(node, lines));
        errors.push(heading.diagnostic(problem.code, problem.message));
    }
    if errors.is_empty() { Ok((all, ids)) } else { Err(errors) }
}

impl Reader<'_> {
    fn function(mut self, node: Node, signature: &Signature) -> Function {
        let heading = self.shapes.add_heading(self.name, line_of(node, self.lines));
        let mut parameters = vec![];
        for parameter in &signature.parameters {
            let declared = if self.scope.contains_key(&key(&parameter.name)) {
                Err(Problem::new(Code::Name, format!("two parameters are called `{}`", parameter.name)))
            } else {
                self.declare(parameter.clone())
            };
            parameters
                .extend(self.noted(heading, declared).map(|variable| Parameter { variable, passing: Passing::Value }));
        }
        let mut body = self.block(children(node, "body").next());
        if let Some(ty) = signature.result {
            let returned = match attribute(node, "variable") {
                "" => Err(Problem::new(Code::Unfinished, "this function is unfinished: it has no return variable")),
                name => formula::parse(name).and_then(|formula| self.stored(&formula, ty)),
            };
            let kind = self.noted(heading, returned).map(|value| StatementKind::Return { value });
            body.extend(kind.map(|kind| Statement { kind, shape: heading, flow: Flow::default() }));
        }
        Function {
            name: self.name.into(),
            heading,
            parameters,
            result: signature.result,
            variables: self.variables,
            body,
        }
    }

    /// Reports a problem, unless it has been: an unknown name is one slip however often it stands.
    fn noted<T>(&mut self, shape: ShapeId, outcome: Result<T, Problem>) -> Option<T> {
        let Problem { code, message } = match outcome {
            Ok(value) => return Some(value),
            Err(problem) => problem,
        };
        if !matches!(code, Code::Name | Code::Limit) || self.reported.insert(key(&message)) {
            self.errors.push(shape.diagnostic(code, message));
        }
        None
    }

    /// Both branches of an If may declare one variable, and each its own of one name.
    fn declare(&mut self, variable: Variable) -> Result<VariableId, Problem> {
        let key = key(&variable.name);
        if let Some(&known) = self.scope.get(&key)
            && self.variables[known].ty == variable.ty
            && self.variables[known].is_array == variable.is_array
        {
            return Ok(known);
        } else if self.variables.len() == limits::CHART_VARIABLES {
            return Err(Problem::new(Code::Limit, "the function passes the limit of 1,000 variables"));
        }
        let id = self.variables.push_and_get_key(variable);
        self.scope.insert(key, id);
        Ok(id)
    }
}
