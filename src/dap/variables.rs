//! Scopes, and values that unfold.

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::adapter::Session;

use super::client::{Answer, Error, Kind, without_nulls};
use super::stack::frame_of;
use super::wishes::data_id;
use crate::debugger::{CallStack, Debugger, Selection, TypedValue};
use crate::interpretation::Binding;
use crate::run::START;
use crate::value::{Type, Value};
use crate::words::{lasso, processes};

const VALUE_WIDTH: usize = 200;
/// Of the parts of one value, in one response. A client that pages gets them all.
const MOST_PARTS: usize = 10_000;

/// What a `variablesReference` stands for.
#[derive(Clone)]
pub enum Container {
    Variables(Vec<Variable>),
    Parts(Variable),
    /// Names and texts that are no values of the run.
    Facts(Vec<(&'static str, String)>),
}

#[derive(Clone)]
pub struct Variable {
    pub name: String,
    pub typed: TypedValue,
    /// One that has this value, if there is one.
    pub expression: Option<String>,
    /// The frame whose locals that expression needs.
    pub frame_id: Option<i64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Scopes {
    frame_id: i64,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Variables {
    variables_reference: usize,
    filter: Option<String>,
    #[serde(default)]
    start: usize,
    #[serde(default)]
    count: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DataBreakpointInfo {
    variables_reference: Option<usize>,
    name: String,
    frame_id: Option<i64>,
}

impl Variable {
    fn is_collection(&self) -> bool {
        matches!(self.typed.ty, Type::List(_) | Type::Set(_) | Type::Map(_))
    }

    fn part_count(&self) -> usize {
        let TypedValue { value, ty } = &self.typed;
        match ty {
            _ if self.is_collection() => value.len(),
            Type::Tuple(product) => product.parts.len(),
            Type::Enum(_) => value.payload().len(),
            _ => 0,
        }
    }

    /// Those from number `start` on.
    fn parts(&self, start: usize) -> Box<dyn Iterator<Item = Variable> + '_> {
        let TypedValue { value, ty } = &self.typed;
        let part = move |name: String, selector: Option<String>, value: Value, ty: &Type| Variable {
            name,
            typed: TypedValue { value, ty: ty.clone() },
            expression: self.expression.as_ref().zip(selector).map(|(whole, selector)| format!("{whole}{selector}")),
            frame_id: self.frame_id,
        };
        let indexes = start..self.part_count();
        match ty {
            Type::List(element) => Box::new(indexes.filter_map(move |index| {
                Some(part(format!("[{index}]"), Some(format!("[{index}]")), value.list().get(index)?, element))
            })),
            Type::Set(element) => Box::new(
                indexes
                    .zip(value.elements().skip(start))
                    .map(move |(index, each)| part(format!("[{index}]"), None, each, element)),
            ),
            Type::Map(types) => Box::new(value.map().iter().skip(start).map(move |(key, each)| {
                let name = format!("[{}]", key.brief(&types.key, VALUE_WIDTH));
                let selector = key.fits(&types.key, VALUE_WIDTH).then(|| name.clone());
                part(name, selector, each.clone(), &types.value)
            })),
            Type::Tuple(product) => Box::new(indexes.map(move |index| {
                let name = product.names.get(index).cloned().unwrap_or_else(|| index.to_string());
                part(name.clone(), Some(format!(".{name}")), value.parts()[index].clone(), &product.parts[index])
            })),
            Type::Enum(sum) => Box::new(indexes.map(move |index| {
                let payload = &sum.variants[value.variant_number()].payload;
                part(index.to_string(), None, value.payload()[index].clone(), &payload[index])
            })),
            _ => Box::new(std::iter::empty()),
        }
    }
}

/// The step, and what the state has besides its data.
fn facts(selection: Selection, debugger: &Debugger) -> Vec<(&'static str, String)> {
    let stepper = debugger.stepper();
    let algorithm = &*stepper.algorithm;
    let stage = stepper.stage();
    let branches = debugger.timeline().tree().branches.len();
    let waits = selection.process.map(|process| debugger.standing_of(process)).filter(|peers| !peers.waits.is_empty());
    let all = [
        ("step", Some(if stepper.step() == START { "none yet".into() } else { stepper.step().to_string() })),
        ("branch", Some(format!("{} of {branches}", debugger.timeline().position().branch + 1))),
        ("input", stage.input().map(|input| input.brief(stage.input_type(&algorithm.interpretation), VALUE_WIDTH))),
        ("output", stage.output().map(|output| output.brief(&algorithm.interpretation.output, VALUE_WIDTH))),
        ("blocked", waits.map(|peers| processes::standing(&peers, algorithm).join("; "))),
        ("counterexample", debugger.course().map(|course| lasso::position(stepper.step(), course))),
    ];
    all.into_iter().filter_map(|(name, text)| Some((name, text?))).collect()
}

impl Session<'_> {
    fn refer_to(&mut self, container: Container) -> usize {
        self.debuggee.containers.push(container);
        self.debuggee.containers.len()
    }

    fn container(&self, reference: usize) -> Result<Container, Error> {
        let found = reference.checked_sub(1).and_then(|index| self.debuggee.containers.get(index));
        found
            .cloned()
            .ok_or_else(|| Error::new(Kind::Arguments, format!("there are no variables {reference} at this stop")))
    }

    /// The keys that a `Variable` of the protocol shares with the result of `evaluate`.
    pub fn unfolding(&mut self, variable: Variable) -> Json {
        let count = Some(variable.part_count()).filter(|&count| count > 0);
        let ty = self.client.conventions.supports_variable_type.then(|| variable.typed.ty.to_string());
        let key = if variable.is_collection() { "indexedVariables" } else { "namedVariables" };
        let reference = count.map_or(0, |_| self.refer_to(Container::Parts(variable)));
        without_nulls(json!({ "type": ty, "variablesReference": reference, key: count }))
    }

    fn describe(&mut self, variable: Variable) -> Json {
        let mut described = self.unfolding(variable.clone());
        described["name"] = variable.name.into();
        described["value"] = variable.typed.value.brief(&variable.typed.ty, VALUE_WIDTH).into();
        described["evaluateName"] = variable.expression.into();
        without_nulls(described)
    }

    pub fn scopes(&mut self, Scopes { frame_id }: Scopes) -> Answer {
        let debugger = &self.debuggee.debugger;
        let stepper = debugger.stepper();
        let selection = frame_of(frame_id, debugger)?;
        let variable = |Binding { field, value }, frame_id| {
            let field = &stepper.algorithm.interpretation.fields[field];
            let typed = TypedValue { value, ty: field.ty.clone() };
            Variable { name: field.name.clone(), typed, expression: Some(field.name.clone()), frame_id }
        };
        let frame = CallStack::of(stepper, selection.process).frames(|number| number == selection.frame).next();
        let locals = frame
            .map(|frame| frame.activation.locals.into_iter().map(|local| variable(local, Some(frame_id))).collect());
        let fields = stepper.data().filter(|data| !data.is_empty()).map(|data| {
            data.iter()
                .enumerate()
                .map(|(field, value)| variable(Binding { field, value: value.clone() }, None))
                .collect()
        });
        let all = [
            ("Locals", locals.map(Container::Variables)),
            ("Fields", fields.map(Container::Variables)),
            ("Run", Some(Container::Facts(facts(selection, debugger)))),
        ];
        let scope = |(name, container): (&str, Option<Container>)| {
            Some(without_nulls(json!({
                "name": name,
                "presentationHint": (name == "Locals").then_some("locals"),
                "variablesReference": self.refer_to(container?),
                "expensive": false,
            })))
        };
        Ok(json!({ "scopes": all.into_iter().filter_map(scope).collect::<Json>() }))
    }

    pub fn variables(&mut self, Variables { variables_reference, filter, start, count }: Variables) -> Answer {
        let container = self.container(variables_reference)?;
        let is_indexed = matches!(&container, Container::Parts(whole) if whole.is_collection());
        let is_filtered_out = filter.is_some_and(|filter| (filter == "indexed") != is_indexed);
        let most = if count == 0 { usize::MAX } else { count };
        let fact = |name: &str, text: String| json!({ "name": name, "value": text, "variablesReference": 0 });
        let variables: Vec<Json> = match container {
            _ if is_filtered_out => vec![],
            Container::Facts(facts) => {
                facts.into_iter().skip(start).take(most).map(|(name, text)| fact(name, text)).collect()
            }
            Container::Variables(all) => {
                all.into_iter().skip(start).take(most).map(|each| self.describe(each)).collect()
            }
            Container::Parts(whole) => {
                let unlisted = whole.part_count().saturating_sub(start).min(most).saturating_sub(MOST_PARTS);
                let parts = whole.parts(start).take(most.min(MOST_PARTS)).map(|part| self.describe(part));
                parts.chain((unlisted > 0).then(|| fact("…", format!("{unlisted} more")))).collect()
            }
        };
        Ok(json!({ "variables": variables }))
    }

    pub fn data_breakpoint_info(&mut self, arguments: DataBreakpointInfo) -> Answer {
        let DataBreakpointInfo { variables_reference, name, frame_id } = arguments;
        let is_named = |variable: &Variable| variable.name == name;
        let watchable = |variable: Variable| Some((variable.expression?, variable.frame_id));
        let found = match variables_reference
            .filter(|&reference| reference > 0)
            .map(|each| self.container(each))
            .transpose()?
        {
            None => self.value_of(&name, frame_id).is_ok().then(|| (name.clone(), frame_id)),
            Some(Container::Variables(all)) => all.into_iter().find(is_named).and_then(watchable),
            Some(Container::Parts(whole)) => whole.parts(0).find(is_named).and_then(watchable),
            Some(Container::Facts(_)) => None,
        };
        Ok(match found {
            None => json!({ "dataId": null, "description": format!("`{name}` is nothing that can be watched") }),
            Some((expression, frame_id)) => json!({
                "dataId": data_id(&expression, frame_id),
                "description": expression,
                "accessTypes": ["write"],
                "canPersist": frame_id.is_none(),
            }),
        })
    }
}
