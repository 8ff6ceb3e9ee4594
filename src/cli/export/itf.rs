//! A run in Apalache's Informal Trace Format.

use serde_json::{Value as Json, json};

use super::columns::{Column, Columns, Content, Entry};
use super::trace::TraceFormat;
use super::{Dialect, apalache};
use crate::algorithm::Algorithm;

use crate::value::{Type, Value};

/// The plain dialect has `()`, names and strings as astep has them, and the strict one as Apalache's types need them.
pub(super) struct Itf {
    pub dialect: Dialect,
}

impl TraceFormat for Itf {
    fn first_line(&mut self, algorithm: &Algorithm, columns: &Columns) -> String {
        let annotation = |column: &Column| match column.content {
            Content::Field(_) => apalache::annotation(&column.ty),
            _ => format!("Some({}) | None(UNIT)", apalache::annotation(&column.ty)),
        };
        let types = ["Str".into(), "Str".into()].into_iter().chain(columns.values.iter().map(annotation));
        let variables: Vec<String> = columns.names().map(|name| self.name(name)).collect();
        let meta = json!({
            "format": "ITF",
            "format-description": "https://apalache-mc.org/docs/adr/015adr-trace.html",
            "source": algorithm.source.name,
            "varTypes": Json::from_iter(variables.iter().zip(types)),
        });
        format!("{{\"#meta\":{meta},\"vars\":{},\"states\":[", json!(variables))
    }

    /// Every state gives every variable, each always of one type. So all but the fields are options, and a state
    /// without data gives the fields as they start, or as they were last.
    fn state(&mut self, entry: &Entry, columns: &Columns) -> String {
        let Entry { stepper, index, .. } = *entry;
        let mut values = vec![stepper.stage().name().into(), self.string(stepper.place().unwrap_or("").into())];
        values.extend(entry.cells(columns).map(|(column, value)| match column.content {
            Content::Field(field) => self.value(&stepper.machine.data()[field], &column.ty),
            _ => self.optional(value.as_ref(), &column.ty),
        }));
        let meta = ("#meta".to_string(), json!({ "index": index }));
        let state =
            Json::from_iter(std::iter::once(meta).chain(columns.names().map(|name| self.name(name)).zip(values)));
        format!("{}{state}", if index > 0 { "," } else { "" })
    }

    fn last_line(&self, loop_start: Option<u64>) -> Option<String> {
        Some(loop_start.map_or("]}".into(), |index| format!("],\"loop\":{index}}}")))
    }
}

impl Itf {
    fn optional(&self, value: Option<&Value>, ty: &Type) -> Json {
        match value {
            Some(value) => json!({ "tag": "Some", "value": self.value(value, ty) }),
            None => json!({ "tag": "None", "value": self.tuple(vec![]) }),
        }
    }

    fn value(&self, value: &Value, ty: &Type) -> Json {
        let each = |values: &[Value], types: &[Type]| {
            values.iter().zip(types).map(|(value, ty)| self.value(value, ty)).collect::<Vec<_>>()
        };
        let elements = |ty: &Type| value.elements().map(|item| self.value(&item, ty)).collect::<Json>();
        match ty {
            Type::Int(_) | Type::Hole => json!({ "#bigint": value.show(ty) }),
            Type::Real => value.show(ty).into(),
            Type::Bool => value.is_true().into(),
            Type::Str => self.string(value.characters().collect()),
            Type::Tuple(product) if product.names.is_empty() => self.tuple(each(value.parts(), &product.parts)),
            Type::Tuple(record) => Json::from_iter(self.names(&record.names).zip(each(value.parts(), &record.parts))),
            Type::Enum(sum) if sum.is_recursive() => self.string(value.show(ty)),
            Type::Enum(sum) => {
                let variant = &sum.variants[value.variant_number()];
                let payload = each(value.payload(), &variant.payload);
                let value = if let [only] = &payload[..] { only.clone() } else { self.tuple(payload) };
                json!({ "tag": self.name(&variant.name), "value": value })
            }
            Type::List(element) => elements(element),
            Type::Set(element) => json!({ "#set": elements(element) }),
            Type::Map(types) => {
                let entry = |(key, value)| json!([self.value(key, &types.key), self.value(value, &types.value)]);
                json!({ "#map": value.map().iter().map(entry).collect::<Json>() })
            }
            Type::Braces => json!({ "#set": [] }),
        }
    }

    fn tuple(&self, parts: Vec<Json>) -> Json {
        if parts.is_empty() && self.dialect == Dialect::Strict {
            apalache::UNIT.into()
        } else {
            json!({ "#tup": parts })
        }
    }

    fn string(&self, text: String) -> Json {
        match self.dialect {
            Dialect::Plain => text.into(),
            Dialect::Strict => apalache::string(text).into(),
        }
    }

    fn name(&self, name: &str) -> String {
        match self.dialect {
            Dialect::Plain => name.into(),
            Dialect::Strict => apalache::identifier(name),
        }
    }

    fn names(&self, names: &[String]) -> impl Iterator<Item = String> {
        names.iter().map(|name| self.name(name))
    }
}
