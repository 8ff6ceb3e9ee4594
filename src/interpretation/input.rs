//! Inputs as people type them: any constant expression, or a short form that has only one reading.

use std::fmt;

use super::{Expression, Halt, Interpretation, Sees, typed_number};
use crate::interrupt::Interrupt;
use crate::limits;
use crate::syntax::{Code, Diagnostic, Span, text};
use crate::value::{Type, Value, escape_controls, read_printed, shorten};

/// A text that is no value of the input type.
#[derive(Clone, Debug, PartialEq)]
pub struct InputError {
    pub typed: String,
    pub cause: Box<Diagnostic>,
    /// The type with its values or an example, as `input_hint` gives it.
    pub hint: String,
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let typed =
            if self.typed.is_empty() { "an empty line".into() } else { format!("`{}`", shorten(&self.typed, 60)) };
        let cause = self.cause.one_line();
        let full_stop = if cause.ends_with('?') { "" } else { "." };
        f.write_str(&escape_controls(&format!("{typed} is no input: {cause}{full_stop} The input is {}", self.hint)))
    }
}

impl std::error::Error for InputError {}

/// Why a text gives no input domain.
#[derive(Clone, Debug, PartialEq)]
pub enum DomainError {
    /// It is no list or set of the input type.
    Invalid {
        input: Type,
        cause: Box<Diagnostic>,
    },
    /// It is no list or set, where the inputs are lines.
    NoLines(Box<Diagnostic>),
    /// It has this many values: none, or more than the limit.
    Size(usize),
    /// It takes more memory than it may.
    TooHeavy,
    Interrupted,
}

/// A type with its values, or with an example.
pub fn hint_for(ty: &Type) -> String {
    let show = |value: &Value| value.brief(ty, 60);
    match ty.values(6) {
        Some(values) if !matches!(ty, Type::Int(_)) && values.len() > 1 => {
            format!("{}: {}", ty, values.iter().map(show).collect::<Vec<_>>().join(", "))
        }
        _ => {
            let forms = ty.variant_forms().map_or(String::new(), |forms| format!(": {forms}"));
            format!("{}{forms}, such as {}", ty, show(&ty.example()))
        }
    }
}

impl Interpretation {
    pub fn read_input(&self, typed: &str) -> Result<Value, InputError> {
        self.read_input_of(&self.input, typed)
    }

    pub fn read_input_of(&self, ty: &Type, typed: &str) -> Result<Value, InputError> {
        let typed = text::normalise(typed);
        let typed = typed.trim();
        self.read_as(typed, ty, limits::CONSTANT_WORK).map_err(|cause| InputError {
            typed: typed.into(),
            cause: Box::new(cause),
            hint: hint_for(ty),
        })
    }

    /// What a `read` of this type makes of a line. A `Str` is the line as it is.
    pub fn read_line(&self, ty: &Type, line: &Value) -> Result<Value, InputError> {
        if *ty == Type::Str { Ok(line.clone()) } else { self.read_input_of(ty, &line.characters().collect::<String>()) }
    }

    /// For checking as one types: `None` when it takes more than `work` to tell.
    pub fn try_input(&self, ty: &Type, typed: &str, work: u64) -> Option<Result<Value, Diagnostic>> {
        match self.read_as(text::normalise(typed).trim(), ty, work) {
            Err(cause) if cause.code == Code::Limit => None,
            read => Some(read),
        }
    }

    pub fn input_hint(&self) -> String {
        hint_for(&self.input)
    }

    /// The first input, if it is given for the user.
    pub fn given_input(&self) -> Option<Value> {
        if self.speaks_first { Some(Value::UNIT) } else { self.only_input() }
    }

    /// The input when its type has only one value.
    pub fn only_input(&self) -> Option<Value> {
        (self.input.cardinality() == Some(1)).then(|| self.input.start_value())
    }

    /// The distinct values of a list or set of inputs, in order. No collection on the way may pass `most_bytes`.
    pub fn read_inputs(&self, typed: &str, most_bytes: u64, interrupt: &Interrupt) -> Result<Vec<Value>, DomainError> {
        let invalid = |cause| DomainError::Invalid { input: self.input.clone(), cause: Box::new(cause) };
        let check = |collection: Type| self.expression(typed, Sees::Constants, Some(&collection));
        let collection_of = |element: &Type| {
            check(Type::list(element.clone())).or_else(|as_list| match check(Type::set(element.clone())) {
                Err(as_set) if as_set.code == Code::Type => Err(as_list),
                as_set => as_set,
            })
        };
        // Integers are inputs of the type `Real`, so `0..10` is a domain for it.
        let (expression, needs_conversion) = match collection_of(&self.input) {
            Err(cause)
                if self.input == Type::Real
                    && cause.code != Code::IntegerDivision
                    && let Ok(integers) = collection_of(&Type::INT) =>
            {
                (Ok(integers), true)
            }
            expression => (expression, false),
        };
        let mut values = self.distinct_elements(&expression.map_err(invalid)?, most_bytes, interrupt, invalid)?;
        if needs_conversion {
            values = values.iter().map(typed_number::from_integer).collect::<Result<_, _>>().map_err(invalid)?;
            values.dedup();
        }
        Ok(values)
    }

    /// The lines that type the values of a list or set of any type, in order. A string is the line itself.
    pub fn read_lines(&self, typed: &str, most_bytes: u64, interrupt: &Interrupt) -> Result<Vec<Value>, DomainError> {
        let invalid = |cause| DomainError::NoLines(Box::new(cause));
        let expression = self.expression(typed, Sees::Constants, None).map_err(invalid)?;
        let (Type::List(ty) | Type::Set(ty)) = &expression.ty else {
            return Err(invalid(Diagnostic::new(Code::Type, Span::default(), format!("this is {}", expression.ty))));
        };
        let line = |value: Value| if **ty == Type::Str { value } else { Value::string(&value.show(ty)) };
        Ok(self.distinct_elements(&expression, most_bytes, interrupt, invalid)?.into_iter().map(line).collect())
    }

    fn distinct_elements(
        &self,
        collection: &Expression,
        most_bytes: u64,
        interrupt: &Interrupt,
        invalid: impl Fn(Diagnostic) -> DomainError,
    ) -> Result<Vec<Value>, DomainError> {
        let mut machine = self.machine();
        machine.allow(limits::CONSTANT_WORK);
        machine.interrupt = interrupt.clone();
        machine.most_weight = most_bytes.min(limits::STATE_BYTES);
        let all = machine.evaluate(collection).map_err(|halt| match halt {
            Halt::Interrupted if interrupt.is_raised() => DomainError::Interrupted,
            Halt::Interrupted if !machine.is_spent() => DomainError::TooHeavy,
            Halt::Interrupted | Halt::Fault(_) => invalid(halt.in_constant()),
        })?;
        if all.len() == 0 || all.len() > limits::INPUTS {
            return Err(DomainError::Size(all.len()));
        }
        let mut values: Vec<Value> = all.elements().collect();
        values.sort_unstable();
        values.dedup();
        Ok(values)
    }

    /// Reads a whole input.
    pub(super) fn read_as(&self, typed: &str, ty: &Type, work: u64) -> Result<Value, Diagnostic> {
        match ty {
            Type::Real if let Some(read) = typed_number::with_point_or_comma(typed) => return read,
            Type::List(element) | Type::Set(element)
                if **element == Type::Real
                    && let Some(refusal) = typed_number::refusal_of_decimal_commas(typed) =>
            {
                return Err(refusal);
            }
            _ => {}
        }
        self.read_part(typed, ty, work)
            .or_else(|cause| typed_number::respelt(typed).map_or(Err(cause), |ascii| self.read_part(&ascii, ty, work)))
            .map_err(|cause| typed_number::plainer_refusal(typed, ty).unwrap_or(cause))
    }

    /// Reads an input, or a piece of a short form.
    pub(super) fn read_part(&self, typed: &str, ty: &Type, work: u64) -> Result<Value, Diagnostic> {
        if let Some(value) = read_printed(typed, ty) {
            return Ok(value);
        }
        let cause = match self.expression(typed, Sees::Constants, Some(ty)) {
            Ok(expression) => {
                // The first release took such a text for a short form, as `chr(65)` for a string of seven characters.
                if expression.has_new_form
                    && let Some(Ok(value)) = self.read_short_form(typed, ty, work)
                {
                    return Ok(value);
                }
                let mut machine = self.machine();
                machine.allow(work);
                return machine.evaluate(&expression).map_err(Halt::in_constant);
            }
            Err(cause) if cause.code == Code::Limit => return Err(cause),
            Err(cause) => cause,
        };
        self.read_short_form(typed, ty, work).unwrap_or(Err(cause))
    }
}
