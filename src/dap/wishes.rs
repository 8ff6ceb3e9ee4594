//! The breakpoints that the client asks for, as its requests have them.

use serde::Deserialize;

use super::client::{Conventions, Error, Request};
use super::document::SourceName;

/// What one request replaces.
#[derive(Clone, PartialEq)]
pub enum Family {
    Lines(SourceName),
    Places,
    Data,
}

impl Family {
    pub fn is_same(&self, other: &Family) -> bool {
        match (self, other) {
            (Family::Lines(own), Family::Lines(other)) => own.file() == other.file(),
            _ => self == other,
        }
    }
}

#[derive(Clone, PartialEq)]
pub enum Target {
    /// Counted from 1.
    Line(usize),
    Place(String),
    /// A `dataId`.
    Data(String),
}

#[derive(Clone, Default, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub struct Terms {
    pub condition: Option<String>,
    pub hit_condition: Option<String>,
    pub log_message: Option<String>,
}

#[derive(Clone, PartialEq)]
pub struct Wish {
    pub target: Target,
    pub terms: Terms,
}

impl Wish {
    /// A term that is blank counts as absent.
    fn new(target: Target, mut terms: Terms) -> Wish {
        for term in [&mut terms.condition, &mut terms.hit_condition, &mut terms.log_message] {
            term.take_if(|text| text.trim().is_empty());
        }
        Wish { target, terms }
    }
}

pub struct Group {
    pub family: Family,
    pub wishes: Vec<Wish>,
}

#[derive(Deserialize)]
struct Listed<T> {
    breakpoints: Vec<T>,
}

impl Group {
    pub fn read_lines(request: &Request, conventions: &Conventions) -> Result<Group, Error> {
        #[derive(Deserialize)]
        struct Arguments {
            source: SourceName,
            breakpoints: Option<Vec<OnLine>>,
            #[serde(default)]
            lines: Vec<usize>,
        }
        #[derive(Deserialize)]
        struct OnLine {
            line: usize,
            #[serde(flatten)]
            terms: Terms,
        }
        let Arguments { source, breakpoints, lines } = request.arguments()?;
        let plain = || lines.into_iter().map(|line| OnLine { line, terms: Terms::default() }).collect();
        let wish = |OnLine { line, terms }| Wish::new(Target::Line(conventions.read_line(line)), terms);
        Ok(Group {
            family: Family::Lines(source),
            wishes: breakpoints.unwrap_or_else(plain).into_iter().map(wish).collect(),
        })
    }

    pub fn read_places(request: &Request) -> Result<Group, Error> {
        #[derive(Deserialize)]
        struct OnPlace {
            name: String,
            #[serde(flatten)]
            terms: Terms,
        }
        let Listed { breakpoints } = request.arguments()?;
        let wish = |OnPlace { name, terms }| Wish::new(Target::Place(name), terms);
        Ok(Group { family: Family::Places, wishes: breakpoints.into_iter().map(wish).collect() })
    }

    pub fn read_data(request: &Request) -> Result<Group, Error> {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct OnData {
            data_id: String,
            #[serde(flatten)]
            terms: Terms,
        }
        let Listed { breakpoints } = request.arguments()?;
        let wish = |OnData { data_id, terms }| Wish::new(Target::Data(data_id), terms);
        Ok(Group { family: Family::Data, wishes: breakpoints.into_iter().map(wish).collect() })
    }
}

/// An expression, after the `id` of a frame if it needs the locals of one. No expression starts with `#`.
pub fn data_id(expression: &str, frame_id: Option<i64>) -> String {
    frame_id.map_or(expression.into(), |id| format!("#{id} {expression}"))
}

pub fn read_data_id(id: &str) -> (&str, Option<i64>) {
    let framed = id.strip_prefix('#').and_then(|rest| rest.split_once(' '));
    framed.map_or((id, None), |(frame_id, expression)| (expression, frame_id.parse().ok()))
}
