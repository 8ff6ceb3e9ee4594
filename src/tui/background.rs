//! Whether the terminal is dark or light. It is asked without waiting, and its answer comes among the keys.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

/// xterm's control sequence OSC 11. A terminal that does not know it gives no answer.
pub const QUESTION: &str = "\x1b]11;?\x1b\\";

const ANSWER_START: &str = "11;rgb";
const LONGEST_ANSWER: usize = 32;
/// Black and white stand out equally from a background of this luminance.
const MIDDLE: f64 = 0.18;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Background {
    Unknown,
    Dark,
    Light,
}

impl Background {
    /// What the user has said in the environment.
    pub fn stated() -> Option<Background> {
        match std::env::var("ASTEP_BACKGROUND").ok()?.as_str() {
            "dark" => Some(Background::Dark),
            "light" => Some(Background::Light),
            "any" => Some(Background::Unknown),
            _ => None,
        }
    }

    /// From an answer such as `11;rgb:1616/1616/1616`.
    fn of_answer(answer: &str) -> Option<Background> {
        let share = |digits: &str| {
            let value = u16::from_str_radix(digits, 16).ok()?;
            Some(f64::from(value) / (16_f64.powi(digits.len() as i32) - 1.0))
        };
        let shares: Vec<f64> = answer.split_once(':')?.1.split('/').map(share).collect::<Option<_>>()?;
        Some(if luminance(*shares.first_chunk()?) < MIDDLE { Background::Dark } else { Background::Light })
    }
}

/// As WCAG 2 defines it, of red, green and blue from 0 to 1.
pub fn luminance(colour: [f64; 3]) -> f64 {
    let [red, green, blue] =
        colour.map(|share| if share <= 0.04045 { share / 12.92 } else { ((share + 0.055) / 1.055).powf(2.4) });
    0.2126 * red + 0.7152 * green + 0.0722 * blue
}

#[derive(Debug, PartialEq)]
pub enum Heard {
    /// The user has pressed it.
    Key,
    PartOfAnswer,
    Answer(Background),
}

/// Picks the answer out of the keys, as which crossterm reads it: `Alt-]`, its text, and `Alt-\` or `Ctrl-G`.
#[derive(Default)]
pub struct Listener {
    answer: Option<String>,
}

impl Listener {
    pub fn hear(&mut self, key: KeyEvent) -> Heard {
        let is = |sign, modifiers| key.code == KeyCode::Char(sign) && key.modifiers == modifiers;
        let Some(mut answer) = self.answer.take() else {
            self.answer = is(']', KeyModifiers::ALT).then(String::new);
            return if self.answer.is_some() { Heard::PartOfAnswer } else { Heard::Key };
        };
        if is('\\', KeyModifiers::ALT) || is('g', KeyModifiers::CONTROL) {
            return Heard::Answer(Background::of_answer(&answer).unwrap_or(Background::Unknown));
        }
        let Some(sign) = key.code.as_char() else { return Heard::Key };
        answer.push(sign);
        let fits = ANSWER_START.starts_with(&answer) || answer.starts_with(ANSWER_START);
        self.answer = (fits && answer.len() <= LONGEST_ANSWER).then_some(answer);
        if self.answer.is_some() { Heard::PartOfAnswer } else { Heard::Key }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What is made of the last of these keys, after `Alt-]`.
    fn heard(text: &str, last: KeyEvent) -> Heard {
        let mut listener = Listener::default();
        let start = KeyEvent::new(KeyCode::Char(']'), KeyModifiers::ALT);
        for key in [start].into_iter().chain(text.chars().map(|sign| KeyCode::Char(sign).into())) {
            assert_eq!(listener.hear(key), Heard::PartOfAnswer);
        }
        let heard = listener.hear(last);
        assert_eq!(listener.hear(KeyCode::Char('1').into()), Heard::Key);
        heard
    }

    #[test]
    fn an_answer_is_told_from_keys() {
        let end = KeyEvent::new(KeyCode::Char('\\'), KeyModifiers::ALT);
        let bell = KeyEvent::new(KeyCode::Char('g'), KeyModifiers::CONTROL);
        assert_eq!(heard("11;rgb:1616/1616/1616", end), Heard::Answer(Background::Dark));
        assert_eq!(heard("11;rgb:fd/f6/e3", bell), Heard::Answer(Background::Light));
        assert_eq!(heard("11;rgba:0000/0000/ffff/ffff", end), Heard::Answer(Background::Dark));
        assert_eq!(heard("11;rgb:ff/", end), Heard::Answer(Background::Unknown));
        assert_eq!(heard("", KeyCode::Char('q').into()), Heard::Key);
    }
}
