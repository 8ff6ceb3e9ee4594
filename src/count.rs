//! Numbers of things, for any message that has one.

/// As in `1,234,567`.
pub fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// As in `1 step`, `2 branches` and `3 more vertices`. The last word of `noun` takes the plural.
pub fn counted(count: u64, noun: &str) -> String {
    let noun = match noun.strip_suffix("vertex") {
        _ if count == 1 => noun.into(),
        Some(start) => format!("{start}vertices"),
        None if noun.ends_with("ch") || noun.ends_with("ss") => format!("{noun}es"),
        None => format!("{noun}s"),
    };
    format!("{} {noun}", grouped(count))
}

/// As in `a`, `a and b`, and `a, b and c`.
pub fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        None => String::new(),
        Some((only, [])) => only.to_string(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::counted;

    #[test]
    fn a_noun_agrees_with_its_number() {
        assert_eq!(counted(0, "step"), "0 steps");
        assert_eq!(counted(1, "different output"), "1 different output");
        assert_eq!(counted(1, "vertex"), "1 vertex");
        assert_eq!(counted(2, "vertex"), "2 vertices");
        assert_eq!(counted(2, "process"), "2 processes");
        assert_eq!(counted(1_234, "branch"), "1,234 branches");
    }
}
