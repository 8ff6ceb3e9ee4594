//! Types, names and strings as Apalache reads them. Its ADR-002 has the grammar of types.

use super::ascii::spelled;
use crate::value::Type;

/// Apalache has no empty tuple. Its own variants without a payload carry this value, of the type `UNIT`.
pub(super) const UNIT: &str = "U_OF_UNIT";

/// No field or tag can have one of these names in a type.
const KEYWORDS: [&str; 8] = ["Bool", "Int", "Real", "Rec", "Seq", "Set", "Str", "Variant"];
const RESPELLED: &str = "u__";

pub(super) fn annotation(ty: &Type) -> String {
    match ty {
        Type::Int(_) | Type::Hole => "Int".into(),
        Type::Bool => "Bool".into(),
        // ITF has no reals, so they are written as strings.
        Type::Str | Type::Real => "Str".into(),
        Type::Tuple(product) if product.names.is_empty() => tuple(&product.parts),
        Type::Tuple(record) => {
            let field = |(name, ty): (&String, &Type)| format!("{}: {}", identifier(name), annotation(ty));
            format!("{{ {} }}", record.names.iter().zip(&record.parts).map(field).collect::<Vec<_>>().join(", "))
        }
        // Apalache has no recursive types, so such a value is given in printed form.
        Type::Enum(sum) if sum.is_recursive() => "Str".into(),
        Type::Enum(sum) => {
            let variants = sum.variants.iter().map(|variant| {
                let payload =
                    if let [only] = &variant.payload[..] { annotation(only) } else { tuple(&variant.payload) };
                format!("{}({payload})", identifier(&variant.name))
            });
            variants.collect::<Vec<_>>().join(" | ")
        }
        Type::List(element) => format!("Seq({})", annotation(element)),
        Type::Set(element) => format!("Set({})", annotation(element)),
        Type::Map(entry) => format!("{} -> {}", beside_arrow(&entry.key), beside_arrow(&entry.value)),
        Type::Braces => "Set(Int)".into(),
    }
}

fn tuple(parts: &[Type]) -> String {
    if parts.is_empty() {
        return "UNIT".into();
    }
    format!("<<{}>>", parts.iter().map(annotation).collect::<Vec<_>>().join(", "))
}

fn beside_arrow(ty: &Type) -> String {
    if matches!(ty, Type::Map(_) | Type::Enum(_)) { format!("({})", annotation(ty)) } else { annotation(ty) }
}

/// Most names stay as they are, and different names stay different.
pub(super) fn identifier(name: &str) -> String {
    let is_word = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let is_safe = is_word && !KEYWORDS.contains(&name) && !name.starts_with(RESPELLED);
    if is_safe { name.into() } else { format!("{RESPELLED}{}", spelled(name.chars())) }
}

/// Apalache takes `END_OF_LINE` for a value of a type `LINE`, and refuses it as a string. So such a string gains a
/// `'`, and does so too if it has some already, which keeps different strings different.
pub(super) fn string(text: String) -> String {
    const OF: &str = "_OF_";
    let word = text.trim_end_matches('\'');
    if !word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return text;
    }
    let type_may_start = word.rfind(char::is_lowercase).map_or(1, |last| last + 1);
    let has_type = (type_may_start..word.len())
        .filter_map(|start| word[start..].strip_prefix(OF))
        .any(|name| name.starts_with(|c: char| !c.is_ascii_digit()));
    if has_type { text + "'" } else { text }
}
