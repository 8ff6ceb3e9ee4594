//! The printed form of a change.

use super::{CONTEXT, Change, ChangeKind, Selector, Splice};
use crate::value::{Type, Typed, Value, briefs_apart, contrast};

impl Change {
    /// As in `grid[0][1] 2 → 9`, for a field of this name and type. Each value is cut to `width` characters, so that
    /// what differs stays in view. A long key is told apart from those of the changes that it is shown `among`.
    pub fn describe(&self, name: &str, field_type: &Type, width: usize, among: &[Change]) -> String {
        self.describe_with(name, field_type, width, among, |values| values.join(" → "))
    }

    /// `describe` without the old value, as in `grid[0][1] → 9`.
    pub fn describe_briefly(&self, name: &str, field_type: &Type, width: usize, among: &[Change]) -> String {
        self.describe_with(name, field_type, width, among, |[_, after]| format!("→ {after}"))
    }

    /// `replaced` gets the old value and the new.
    fn describe_with(
        &self,
        name: &str,
        field_type: &Type,
        width: usize,
        among: &[Change],
        replaced: fn([String; 2]) -> String,
    ) -> String {
        let mut place = name.to_string();
        let mut ty = field_type.clone();
        for (depth, selector) in self.part.path.iter().enumerate() {
            let key_text = |key, ty| self.key_text(Typed { value: key, ty }, depth, width, among);
            ty = match (selector, &ty) {
                (Selector::Key(key), Type::Set(element)) => {
                    let sign = if matches!(self.kind, ChangeKind::Added(_)) { "+" } else { "-" };
                    return format!("{place} {sign} {{{}}}", key_text(key, element));
                }
                (Selector::Key(key), Type::Map(entry)) => {
                    place += &format!("[{}]", key_text(key, &entry.key));
                    entry.value.clone()
                }
                (Selector::Key(index), Type::Tuple(product)) => {
                    place += &format!(".{}", product.name(index.to_usize()));
                    ty.child(index)
                }
                (Selector::Key(index), Type::List(_)) => {
                    place += &format!("[{}]", index.to_usize());
                    ty.child(index)
                }
                (&Selector::Payload { variant, index }, Type::Enum(sum)) => {
                    let variant = &sum.variants[variant];
                    place += &format!(".{}", variant.name);
                    if variant.payload.len() > 1 {
                        place += &format!(".{index}");
                    }
                    variant.payload[index].clone()
                }
                _ => panic!("{selector:?} leads nowhere in a value of {ty}"),
            };
        }
        match &self.kind {
            ChangeKind::Replaced { before, after } => {
                format!("{place} {}", replaced(contrast(before, after, &ty, width)))
            }
            ChangeKind::Added(value) if self.part.path.is_empty() => {
                format!("{place} = {}", value.abridged(&ty, width))
            }
            ChangeKind::Added(value) => format!("{place} {} added", value.abridged(&ty, width)),
            ChangeKind::Removed(value) => format!("{place} {} removed", value.abridged(&ty, width)),
            ChangeKind::Spliced(splice) => format!("{place}{}{}", splice.describe(&ty, width), splice.surroundings()),
        }
    }

    /// `key` is the one at `depth` in the path.
    fn key_text(&self, key: Typed, depth: usize, width: usize, among: &[Change]) -> String {
        let text = key.value.abridged(key.ty, width);
        if key.value.fits(key.ty, width) {
            return text;
        }
        let mut alike = vec![key];
        for other in among.iter().filter(|other| other.part.field == self.part.field) {
            if other.part.path.starts_with(&self.part.path[..depth])
                && let Some(Selector::Key(value)) = other.part.path.get(depth)
                && value != key.value
                && value.abridged(key.ty, width) == text
            {
                alike.push(Typed { value, ty: key.ty });
            }
        }
        if alike.len() == 1 { text } else { briefs_apart(&alike, width).swap_remove(0) }
    }
}

/// As in `[3]` or `[3..5]`, which includes its end as a range of the language does.
fn indexes(first: usize, count: usize) -> String {
    if count == 1 { format!("[{first}]") } else { format!("[{first}..{}]", first + count - 1) }
}

impl Splice {
    /// As in `[50] 1 added`, in a list or a string of type `ty`.
    fn describe(&self, ty: &Type, width: usize) -> String {
        let stretch = |stretch: &Value| match (ty, stretch.list().get(0)) {
            (Type::List(element), Some(only)) if stretch.len() == 1 => only.abridged(element, width),
            _ => stretch.abridged(ty, width),
        };
        match (self.removed.len(), self.inserted.len()) {
            (0, count) => format!("{} {} added", indexes(self.new_index, count), stretch(&self.inserted)),
            (count, 0) => format!("{} {} removed", indexes(self.old_index, count), stretch(&self.removed)),
            (count, _) => {
                let both = contrast(&self.removed, &self.inserted, ty, width);
                format!("{} {}", indexes(self.old_index, count), both.join(" → "))
            }
        }
    }

    /// As in ` after …"for it"`. It comes last, so that a narrow pane cuts it and not the change.
    fn surroundings(&self) -> String {
        let Some(context) = &self.context else { return String::new() };
        let text = context.show(&Type::Str);
        match self.new_index {
            0 if context.len() == CONTEXT => format!(" before {text}…"),
            0 => format!(" before {text}"),
            1..=CONTEXT => format!(" after {text}"),
            _ => format!(" after …{text}"),
        }
    }
}
