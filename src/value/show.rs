//! The printed form of a value: the literal that reads back to it.

use std::fmt::Write;

use unicode_normalization::char::{canonical_combining_class, compose};
use unicode_normalization::{IsNormalized, is_nfc, is_nfc_quick};

use super::text::{is_unprintable, shorten, shorten_apart};
use super::types::{EnumType, Product};
use super::{Type, Value, decimal, integer};

/// Converting millions of bits to decimal takes seconds, which a glance is not worth.
const BITS_WORTH_A_GLANCE: usize = 1 << 15;
const MOST_BITS_IN_A_DIGIT: usize = 4;
/// Of a printed form longer than this many bytes, the end is not worth the time to get there.
const BYTES_WORTH_A_GLANCE: usize = 1 << 14;
/// Deeper trees may begin alike for many thousand characters.
const DEPTH_WORTH_A_GLANCE: usize = 1_000;

/// A value with its type.
#[derive(Clone, Copy)]
pub struct Typed<'a> {
    pub value: &'a Value,
    pub ty: &'a Type,
}

impl Value {
    /// Needs a value of type `ty`.
    pub fn show(&self, ty: &Type) -> String {
        Printer::of(self, ty, usize::MAX).text
    }

    /// At most `width` characters of the printed form, in time that does not depend on the rest.
    pub fn brief(&self, ty: &Type, width: usize) -> String {
        shorten(&Printer::of(self, ty, room_for(width)).text, width)
    }

    /// Whether `brief` leaves nothing out.
    pub fn fits(&self, ty: &Type, width: usize) -> bool {
        let printer = Printer::of(self, ty, room_for(width));
        printer.is_complete() && printer.text.chars().count() <= width
    }

    /// Like `brief`, but what is left out is the middle.
    pub fn abridged(&self, ty: &Type, width: usize) -> String {
        let printer = Printer::of(self, ty, room_for(width).max(BYTES_WORTH_A_GLANCE));
        let length = printer.text.chars().count();
        if length <= width || printer.is_full() {
            return shorten(&printer.text, width);
        }
        let tail_length = width.saturating_sub(1) / 2;
        let tail: String = printer.text.chars().skip(length - tail_length).collect();
        shorten(&printer.text, width - tail_length) + &tail
    }
}

/// `brief` for each value, cut as by `shorten_apart`. It takes time in proportion to what they begin with alike.
pub fn briefs_apart(values: &[Typed], width: usize) -> Vec<String> {
    let mut compared = room_for(width);
    loop {
        let room = compared.saturating_add(room_for(width));
        let printers: Vec<Printer> = values.iter().map(|each| Printer::of(each.value, each.ty, room)).collect();
        let starts: Vec<&[u8]> =
            printers.iter().map(|each| &each.text.as_bytes()[..each.text.len().min(compared)]).collect();
        let is_unsettled = |(printer, start): (&Printer, &&[u8])| {
            !printer.is_complete() && starts.iter().filter(|other| *other == start).count() > 1
        };
        if !printers.iter().zip(&starts).any(is_unsettled) {
            return shorten_apart(&printers.into_iter().map(|printer| printer.text).collect::<Vec<_>>(), width);
        }
        compared = compared.saturating_mul(8);
    }
}

/// An old and a new value in about `width` characters each, which are the same only if the values are.
pub fn contrast(before: &Value, after: &Value, ty: &Type, width: usize) -> [String; 2] {
    if let (Value::Big(old), Value::Big(new)) = (before, after)
        && let bits = integer::bits(before)
        && bits > BITS_WORTH_A_GLANCE
        && bits == integer::bits(after)
        && old != new
    {
        let sign = if after > before { '+' } else { '-' };
        let distance = integer::magnitude(&(&**new - &**old).into());
        return [format!("<{bits} bits>"), format!("<{bits} bits> {sign} {}", distance.brief(ty, width))];
    }
    if matches!(ty, Type::Enum(sum) if sum.is_recursive())
        && let depths @ [old, new] = [before.depth(), after.depth()]
        && old.min(new) > DEPTH_WORTH_A_GLANCE
        && old != new
    {
        return depths.map(|depth| format!("<{depth} deep>"));
    }
    let both = briefs_apart(&[before, after].map(|value| Typed { value, ty }), width);
    both.try_into().expect("each value has a text")
}

/// The bytes that surely hold one character more than `width`, which shows that there is more.
fn room_for(width: usize) -> usize {
    width.saturating_add(1).saturating_mul(char::MAX.len_utf8())
}

struct Printer {
    text: String,
    /// Printing may stop once the text has this many bytes.
    room: usize,
    /// Some integer is given by its size alone.
    has_placeholder: bool,
}

impl Printer {
    fn of(value: &Value, ty: &Type, room: usize) -> Printer {
        let mut printer = Printer { text: String::new(), room, has_placeholder: false };
        printer.value(value, ty);
        printer
    }

    fn is_complete(&self) -> bool {
        !self.is_full() && !self.has_placeholder
    }

    fn is_full(&self) -> bool {
        self.text.len() > self.room
    }

    fn value(&mut self, value: &Value, ty: &Type) {
        match ty {
            Type::Int(_) | Type::Hole => self.integer(value),
            Type::Real => self.text += &decimal::shortest(value.to_f64()),
            Type::Bool => self.text += if value.is_true() { "true" } else { "false" },
            Type::Str => self.string(value),
            Type::Tuple(product) => self.tuple(value, product),
            Type::Enum(sum) => self.variant(value, sum),
            Type::List(element) => {
                self.separated('[', ']', value.elements(), |printer, item| printer.value(&item, element))
            }
            Type::Set(element) => {
                self.separated('{', '}', value.elements(), |printer, item| printer.value(&item, element))
            }
            Type::Map(entry) => self.separated('{', '}', value.map().iter(), |printer, (key, value)| {
                printer.value(key, &entry.key);
                printer.text += ": ";
                printer.value(value, &entry.value);
            }),
            Type::Braces => self.text += "{}",
        }
    }

    fn integer(&mut self, value: &Value) {
        let bits = integer::bits(value);
        let written = if let Value::Int(n) = value {
            write!(self.text, "{n}")
        } else if bits > BITS_WORTH_A_GLANCE && bits / MOST_BITS_IN_A_DIGIT > self.room {
            self.has_placeholder = true;
            write!(self.text, "<{bits} bits>")
        } else {
            write!(self.text, "{}", integer::to_big(value))
        };
        written.expect("a string takes all that is written to it");
    }

    fn tuple(&mut self, value: &Value, product: &Product) {
        self.separated('(', ')', value.parts().iter().enumerate(), |printer, (index, part)| {
            if let Some(name) = product.names.get(index) {
                printer.text += name;
                printer.text += ": ";
            }
            printer.value(part, &product.parts[index]);
        });
    }

    fn variant(&mut self, value: &Value, sum: &EnumType) {
        let variant = &sum.variants[value.variant_number()];
        self.text += &variant.name;
        if !variant.payload.is_empty() {
            let parts = value.payload().iter().zip(&variant.payload);
            sum.descend(|| self.separated('(', ')', parts, |printer, (part, ty)| printer.value(part, ty)));
        }
    }

    fn separated<T>(
        &mut self,
        open: char,
        close: char,
        items: impl Iterator<Item = T>,
        print: impl Fn(&mut Printer, T),
    ) {
        self.text.push(open);
        for (index, item) in items.enumerate() {
            if self.is_full() {
                return;
            }
            if index > 0 {
                self.text += ", ";
            }
            print(self, item);
        }
        self.text.push(close);
    }

    fn string(&mut self, value: &Value) {
        self.text.push('"');
        // The last character printed, and the last that is no combining mark.
        let mut previous = '"';
        let mut starter = '"';
        for c in value.characters() {
            if self.is_full() {
                return;
            }
            match c {
                '"' => self.text += "\\\"",
                '\\' => self.text += "\\\\",
                '\n' => self.text += "\\n",
                '\t' => self.text += "\\t",
                _ if is_unprintable(c) || would_be_normalised(starter, previous, c) => {
                    self.text.extend(c.escape_unicode())
                }
                _ => self.text.push(c),
            }
            previous = self.text.chars().next_back().expect("a character was just printed");
            if canonical_combining_class(previous) == 0 {
                starter = previous;
            }
        }
        self.text.push('"');
    }
}

/// Whether reading `c` back would give other characters, as the reader normalises its text.
fn would_be_normalised(starter: char, previous: char, c: char) -> bool {
    if c.is_ascii() {
        return false;
    }
    let becomes_a_space = matches!(c, '\u{a0}' | '\u{2007}' | '\u{202f}');
    let is_always_replaced = is_nfc_quick([c].into_iter()) == IsNormalized::No;
    if becomes_a_space || is_always_replaced || compose(starter, c).is_some() {
        return true;
    }
    // A combining mark may be reordered, among the marks before it or among those within the starter.
    let class = canonical_combining_class(c);
    class != 0 && (canonical_combining_class(previous) > class || !is_nfc(&format!("{starter}{c}")))
}
