//! Clap's complaints about flags, as errors like any other.

use clap::error::ContextKind;
use vgarom_core::Error;

/// The flag that clap objects to, without its dashes.
pub(crate) fn flag_at_fault(error: &clap::Error) -> Option<String> {
    let argument = error.get(ContextKind::InvalidArg)?.to_string();
    Some(
        argument
            .strip_prefix("--")?
            .split([' ', '='])
            .next()?
            .to_owned(),
    )
}

/// Clap's complaint as an error like any other.
pub fn explain(error: &clap::Error) -> Error {
    match (own_cause(error), flag_at_fault(error)) {
        (Some(cause), Some(flag)) => cause.clone().context(format_args!("--{flag}")),
        (Some(cause), None) => cause.clone(),
        (None, _) => {
            let text = error.to_string();
            let first_paragraph = text
                .trim_start_matches("error: ")
                .split("\n\n")
                .next()
                .unwrap_or_default();
            Error::settings(
                first_paragraph
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" "),
            )
        }
    }
}

/// Our own error about a flag's value, which has advice that clap does not print.
pub(crate) fn own_cause(error: &clap::Error) -> Option<&Error> {
    std::error::Error::source(error)?.downcast_ref()
}
