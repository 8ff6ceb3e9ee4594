//! Values typed with less than the language asks for. Each form has only one reading.

use super::{Interpretation, Sees, typed_number};
use crate::limits;
use crate::syntax::{Code, Diagnostic, Span, Token, lex};
use crate::value::{EnumType, List, Map, Type, Value};

/// `None` when the text is not of the form, and an error when it is but a part is wrong.
type Reading = Option<Result<Value, Diagnostic>>;

#[derive(Clone, Copy)]
struct Brackets {
    open: char,
    close: char,
}

const ROUND: Brackets = Brackets { open: '(', close: ')' };
const SQUARE: Brackets = Brackets { open: '[', close: ']' };
const CURLY: Brackets = Brackets { open: '{', close: '}' };

impl Brackets {
    fn inside(self, text: &str) -> Option<&str> {
        Some(text.strip_prefix(self.open)?.strip_suffix(self.close)?.trim())
    }
}

impl Interpretation {
    /// For a text that is no expression of the type. `work` is what each part may take.
    pub(super) fn read_short_form(&self, typed: &str, ty: &Type, work: u64) -> Reading {
        match ty {
            Type::Str => (!typed.starts_with(['"', '“'])).then(|| Ok(Value::string(typed))),
            _ if typed.is_empty() => (ty.cardinality() == Some(1)).then(|| Ok(ty.start_value())),
            Type::Bool => typed.to_lowercase().parse::<bool>().ok().map(|answer| Ok(answer.into())),
            Type::Enum(sum) => self.read_variant(typed, ty, sum, work),
            Type::Tuple(record) if !record.names.is_empty() && typed.contains(':') => {
                self.constant(&format!("({typed})"), ty, work).ok().map(Ok)
            }
            Type::Tuple(product) => Some(self.read_parts(typed, &product.parts, work)?.map(Value::tuple)),
            Type::List(element) => {
                Some(self.read_elements(typed, SQUARE, element, work)?.map(|all| List::from_iter(all).into()))
            }
            Type::Set(element) => {
                Some(self.read_elements(typed, CURLY, element, work)?.map(|all| Map::from_iter(all).into()))
            }
            Type::Real => typed_number::with_point(typed),
            Type::Int(_) => typed_number::after_plus(typed).map(|digits| self.constant(digits, ty, work)),
            Type::Map(_) | Type::Braces | Type::Hole => None,
        }
    }

    /// The name in any case, and the payload in its own short form, with or without its brackets.
    fn read_variant(&self, typed: &str, ty: &Type, sum: &EnumType, work: u64) -> Reading {
        let (name, payload) =
            typed.split_at(typed.find(|c: char| c == '(' || c.is_whitespace()).unwrap_or(typed.len()));
        let payload = payload.trim_start();
        let number = variant_named(sum, name)?;
        let variant = &sum.variants[number];
        if sum.is_recursive() && !payload.starts_with('(') && payload.split_whitespace().nth(limits::DEPTH).is_some() {
            let message = "this passes the limit of 1,000 words for a variant without brackets";
            return Some(Err(Diagnostic::new(Code::Limit, Span::default(), message)));
        }
        let written = format!("{} {payload}", variant.name);
        let as_expression = self.constant(&written, ty, work);
        // A short form comes before a form that the first release did not have.
        let is_new = || self.expression(&written, Sees::Constants, Some(ty)).is_ok_and(|checked| checked.has_new_form);
        if (as_expression.is_ok() && !is_new()) || payload.is_empty() {
            return Some(as_expression);
        }
        let parts = match &variant.payload[..] {
            [] => None,
            [only] => {
                let has_brackets = !typed[name.len()..].starts_with(char::is_whitespace) || is_one_group(payload);
                let text = if has_brackets { ROUND.inside(payload) } else { Some(payload) };
                text.map(|text| self.read_part(text, only, work).map(|part| vec![part]))
            }
            several => self.read_parts(payload, several, work),
        };
        match parts {
            Some(Ok(parts)) => Some(Ok(Value::variant(number, parts))),
            // Whoever wrote the brackets meant an expression, and its error names the variant.
            _ if payload.starts_with('(') || as_expression.is_ok() => Some(as_expression),
            parts => parts?.err().map(Err),
        }
    }

    fn read_parts(&self, typed: &str, types: &[Type], work: u64) -> Option<Result<Vec<Value>, Diagnostic>> {
        let pieces = pieces(typed, ROUND).filter(|pieces| pieces.len() == types.len())?;
        Some(pieces.iter().zip(types).map(|(piece, ty)| self.read_part(piece, ty, work)).collect())
    }

    fn read_elements(
        &self,
        typed: &str,
        brackets: Brackets,
        element: &Type,
        work: u64,
    ) -> Option<Result<Vec<Value>, Diagnostic>> {
        // `1 2` could be `[[1, 2]]` or `[[1], [2]]`, so inner collections need their brackets.
        let opener = match element {
            Type::List(_) => Some(SQUARE.open),
            Type::Set(_) => Some(CURLY.open),
            _ => None,
        };
        let is_clear = |piece: &&str| opener.is_none_or(|opener| piece.starts_with(opener));
        let Some(pieces) = pieces(typed, brackets).filter(|pieces| pieces.iter().all(is_clear)) else {
            let only = (opener.is_some() && is_clear(&typed)).then(|| self.read_part(typed, element, work))?;
            return Some(only.map(|only| vec![only]));
        };
        let each = pieces.iter().map(|piece| self.read_part(piece, element, work)).collect::<Result<_, _>>();
        // `pin 1234` has a space, and is one element all the same.
        if let (Err(_), Type::Enum(_)) = (&each, element)
            && pieces.len() != 1
            && !typed.contains(',')
            && let Ok(only) = self.read_part(brackets.inside(typed).unwrap_or(typed), element, work)
        {
            return Some(Ok(vec![only]));
        }
        Some(each)
    }
}

/// The variant with exactly this name, or else the only one that has it in another case.
fn variant_named(sum: &EnumType, name: &str) -> Option<usize> {
    let lowercase = name.to_lowercase();
    let mut alike = (0..sum.variants.len()).filter(|&number| sum.variants[number].name.to_lowercase() == lowercase);
    let exact = sum.variants.iter().position(|variant| variant.name == name);
    exact.or_else(|| alike.next().filter(|_| alike.next().is_none()))
}

/// What stands outside brackets and strings.
struct Outline {
    /// Tokens and bracketed groups.
    groups: usize,
    commas: Vec<std::ops::Range<usize>>,
    spaces: Vec<std::ops::Range<usize>>,
}

/// `None` if the brackets do not balance.
fn outline(text: &str) -> Option<Outline> {
    let lexed = lex(text, &mut vec![])?;
    let mut outline = Outline { groups: 0, commas: vec![], spaces: vec![] };
    let mut depth: usize = 0;
    let mut previous_end = None;
    for (&token, span) in lexed.tokens.iter().zip(&lexed.spans) {
        let span = span.range();
        if depth == 0 {
            outline.groups += 1;
            if let Some(end) = previous_end.filter(|&end| end < span.start) {
                outline.spaces.push(end..span.start);
            }
            if token == Token::Comma {
                outline.commas.push(span.clone());
            }
        }
        previous_end = Some(span.end);
        depth = (depth + usize::from(token.opens())).checked_sub(usize::from(token.closes()))?;
    }
    (depth == 0).then_some(outline)
}

fn is_one_group(text: &str) -> bool {
    text.starts_with('(') && outline(text).is_some_and(|outline| outline.groups == 1)
}

/// Takes off the brackets if they are there, and splits at the commas, or at the spaces when there are no commas.
fn pieces(typed: &str, brackets: Brackets) -> Option<Vec<&str>> {
    let mut text = typed;
    let mut gaps = outline(text)?;
    if let (1, Some(inside)) = (gaps.groups, brackets.inside(typed)) {
        text = inside;
        gaps = outline(text)?;
    }
    let mut pieces = vec![];
    let mut start = 0;
    for gap in if gaps.commas.is_empty() { gaps.spaces } else { gaps.commas } {
        pieces.push(text[start..gap.start].trim());
        start = gap.end;
    }
    let last = text[start..].trim();
    if !last.is_empty() {
        pieces.push(last);
    }
    Some(pieces)
}

#[cfg(test)]
mod tests {
    use crate::algorithm::Algorithm;

    fn read(ty: &str, typed: &str) -> Result<String, String> {
        let algorithm = Algorithm::of(&format!(
            "algorithm a  input {ty}  graph {{ ini -> fin }}
             enum Key {{ Quit, Pin(0..9999), Text(Str), Move(Int, Int), Flag(Bool), Wrapped(Colour), Many(List<Int>) }}
             enum Colour {{ Red, RED, Green }}"
        ));
        let interpretation = &algorithm.interpretation;
        interpretation
            .read_input(typed)
            .map(|value| value.show(&interpretation.input))
            .map_err(|error| error.cause.message)
    }

    #[test]
    fn a_variant_that_can_mean_only_one_thing_is_accepted() {
        for (ty, typed, expected) in [
            ("Key", "pin 1234", "Pin(1234)"),
            ("Key", "PIN (12 + 1)", "Pin(13)"),
            ("Key", "pin (1 + 1) * 3", "Pin(6)"),
            ("Key", "Text(Ann)", r#"Text("Ann")"#),
            ("Key", "text Ann O'Neil (senior)", r#"Text("Ann O'Neil (senior)")"#),
            ("Key", "text(it's, well)", r#"Text("it's, well")"#),
            ("Key", r#"text "a b""#, r#"Text("a b")"#),
            ("Key", "move 1 -2", "Move(1, -2)"),
            ("Key", "move 1, 2", "Move(1, 2)"),
            ("Key", "Move(1 2)", "Move(1, 2)"),
            ("Key", "flag TRUE", "Flag(true)"),
            ("Key", "wrapped green", "Wrapped(Green)"),
            ("Key", "wrapped RED", "Wrapped(RED)"),
            ("Key", "many 1 2 3", "Many([1, 2, 3])"),
            ("List<Key>", "pin 1, quit, text Ann", r#"[Pin(1), Quit, Text("Ann")]"#),
            ("List<Key>", "pin 1", "[Pin(1)]"),
            ("(Key, Int)", "pin 1, 2", "(Pin(1), 2)"),
            ("Set<Colour>", "{green, Red}", "{Red, Green}"),
        ] {
            assert_eq!(read(ty, typed).as_deref(), Ok(expected), "{typed}");
        }
    }

    #[test]
    fn a_text_that_was_a_short_form_before_it_was_an_expression_stays_one() {
        for (ty, typed, expected) in [
            ("Str", "chr(65)", r#""chr(65)""#),
            ("Str", "chr(-1)", r#""chr(-1)""#),
            ("Str", "str(1)", r#""1""#),
            ("Str", r#""abc"[0..1]"#, r#""ab""#),
            ("List<Str>", "[chr(65), b]", r#"["chr(65)", "b"]"#),
            ("(Str, Int)", "(chr(65), 1)", r#"("chr(65)", 1)"#),
            ("Key", "Text(chr(65))", r#"Text("chr(65)")"#),
            ("Key", "many(repeat(1, 2))", "Many([1, 1])"),
            ("List<Int>", "repeat(0, 3)", "[0, 0, 0]"),
        ] {
            assert_eq!(read(ty, typed).as_deref(), Ok(expected), "{typed}");
        }
    }

    #[test]
    fn one_that_is_wrong_or_could_mean_two_things_is_refused_with_the_cause() {
        for (typed, expected) in [
            ("pin 10000", "10000 is outside 0..9999"),
            ("pin(10000)", "10000 is outside 0..9999, the type of the payload of `Pin`"),
            ("pin", "`Pin` takes 1 value, not 0"),
            ("pin abc", "unknown name `abc`"),
            ("wrapped red", "unknown name `red`"),
            ("move(1)", "`Move` takes 2 values, not 1"),
        ] {
            assert_eq!(read("Key", typed), Err(expected.into()), "{typed}");
        }
    }
}
