//! Memories as source code.

pub(crate) mod c;
mod lexer;
pub(crate) mod verilog;
pub(crate) mod vhdl;

use crate::Format;
use lexer::{Language, Lexer};

/// The language of a text, from the words outside its comments.
pub(crate) fn detect(text: &str) -> Option<Format> {
    let opening = |language| {
        let mut lexer = Lexer::new(text, language);
        std::iter::from_fn(|| lexer.next().ok().flatten()).take(4000).collect::<Vec<_>>()
    };
    let tokens = opening(Language::Vhdl);
    let has = |words: &[&str]| tokens.iter().any(|token| words.iter().any(|word| token.is(word)));
    if has(&["constant", "signal", "entity", "when"]) && has(&[":=", "=>", "<="]) && !has(&["{", "module"]) {
        return Some(Format::Vhdl);
    }
    let tokens = opening(Language::C);
    let has = |word: &str| tokens.iter().any(|token| token.text == word);
    let has_array = tokens.windows(2).any(|pair| pair[0].text == "=" && pair[1].text == "{");
    let is_named = tokens.iter().any(|token| token.text.starts_with(|c: char| c.is_ascii_alphabetic()));
    if has("module") && !has_array {
        Some(Format::Verilog)
    } else if has_array && is_named || tokens.first().is_some_and(|token| token.text == "{") && has(",") {
        Some(if has("PROGMEM") { Format::Arduino } else { Format::C })
    } else {
        None
    }
}
