//! Keeping a user's text from acting on the terminal. Names in files and boards may hold escape
//! codes.

use vgarom_core::Error;

/// Control characters, and those that reorder or break a line.
fn is_active(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Whether a text has no such characters.
pub fn is_plain(text: &str) -> bool {
    !text.contains(is_active)
}

/// One line, with each active character written as JSON and TOML would write it.
pub fn line(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        if is_active(character) {
            plain += &format!("\\u{:04x}", u32::from(character));
        } else {
            plain.push(character);
        }
    }
    plain
}

/// The same for text whose line ends and tabs are its own.
pub fn lines(text: &str) -> String {
    let piece = |piece: &str| {
        let body = piece.trim_end_matches(['\r', '\n', '\t']);
        line(body) + &piece[body.len()..].replace('\r', "")
    };
    text.split_inclusive(['\n', '\t']).map(piece).collect()
}

/// An error in its long form.
pub fn error(error: &Error) -> String {
    let (first, whole) = (error.to_string(), format!("{error:#}"));
    line(&first) + &lines(whole.strip_prefix(&first).unwrap_or_default())
}
