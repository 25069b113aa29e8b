//! Errors and warnings in the words of the command line.
//!
//! The rest of walkrank names a parameter as HTTP does: `pass on_error=skip`. Here that becomes
//! `pass --on-error skip`. Many names are plain words too, such as `time` or `to`, so those count as names only
//! where the sentence shows it. The user's own text, which is quoted or listed, stays as it is.

use clap::Command;

use super::flag_name;
use crate::error::Error;
use crate::ingest::NodeTableOptions;

pub(super) const NODE_TABLE_OPTION: &str = "--node-table-option";

/// Names that a message never uses as plain words. Nor does it those with an underscore.
const TERMS: [&str; 5] = ["alpha", "beta", "damping", "delta", "epsilon"];
/// A name follows these, as in "give source, target and time".
const CUES: [&str; 9] = ["pass", "leave", "give", "set", "use", "with", "option", "options", "check"];
/// The same for `from` and `to`, which follow those as plain words.
const CUES_OF_TIMES: [&str; 4] = ["check", "through", "before", "leave"];
/// The rest of the sentence lists the user's columns, sheets, files or attributes.
const BEFORE_USERS_NAMES: [&str; 4] = ["The columns are ", "Its sheets are ", "It holds ", "It has "];

/// The names that the user can give, and how.
pub(super) struct Spelling {
    names: Vec<String>,
    /// The flag that takes them as `NAME=VALUE`. Without one, each is a flag of its own.
    shared_flag: Option<&'static str>,
}

/// A word of a message, without the punctuation and the blank after it.
struct MessageWord<'a> {
    text: &'a str,
    after: &'a str,
}

impl Spelling {
    pub fn of_flags(command: &Command) -> Self {
        let flags = command.get_arguments().filter(|flag| !flag.is_positional());
        Self { names: flags.map(|flag| flag.get_id().to_string()).collect(), shared_flag: None }
    }

    pub fn of_node_table() -> Self {
        Self { names: NodeTableOptions::NAMES.map(String::from).into(), shared_flag: Some(NODE_TABLE_OPTION) }
    }

    pub fn error(&self, error: Error) -> Error {
        error.with(|fault| {
            fault.detail = match fault.param.as_deref() {
                // The parameters of a rival are keys of its JSON.
                Some("rivals") if fault.detail.starts_with("rivals") => format!("--{}", fault.detail),
                _ if fault.detail.starts_with("rival \"") => return,
                param => self.message(&fault.detail, param),
            }
        })
    }

    /// `subject` is the name that the message is about.
    pub fn message(&self, message: &str, subject: Option<&str>) -> String {
        let words = words(message);
        let (mut spelled, mut in_list, mut in_users_names) = (String::new(), false, false);
        for (place, MessageWord { text, after }) in words.iter().enumerate() {
            let (name, value) =
                text.split_once('=').map_or((*text, None), |(name, value)| (name, Some(value)));
            let is_name = !in_users_names
                && self.names.iter().any(|known| known == name)
                && !spelled.trim_end().ends_with(NODE_TABLE_OPTION)
                && (value.is_some() || in_list || reads_as_name(&words, place, subject));
            spelled += &if is_name { self.spell(name, value) } else { text.to_string() };
            spelled += after;
            in_list = match words.get(place + 1).map(|next| next.text) {
                _ if !is_name || value.is_some() => in_list && ["and", "or"].contains(text),
                Some("and" | "or") => true,
                _ => *after == ", ",
            };
            in_users_names &= !after.starts_with('.');
            in_users_names |= BEFORE_USERS_NAMES.iter().any(|start| spelled.ends_with(start));
        }
        spelled
    }

    fn spell(&self, name: &str, value: Option<&str>) -> String {
        match (self.shared_flag, value) {
            (None, None) => format!("--{}", flag_name(name)),
            (None, Some(value)) => format!("--{} {}", flag_name(name), for_shell(value)),
            (Some(flag), None) => format!("{flag} {name}"),
            (Some(flag), Some(value)) => format!("{flag} {name}={}", for_shell(value)),
        }
    }
}

/// Whether the word at `place`, which is spelled as a name, is meant as one.
fn reads_as_name(words: &[MessageWord<'_>], place: usize, subject: Option<&str>) -> bool {
    let before = words[..place].last().filter(|before| before.after == " ");
    let before = before.map(|before| before.text.to_lowercase()).unwrap_or_default();
    match &words[place..] {
        [word, ..] if word.text.contains('_') || TERMS.contains(&word.text) => true,
        [word, ..] if place == 0 && subject == Some(word.text) => true,
        [_, MessageWord { text: "and", .. }, other, ..] if place == 0 => subject == Some(other.text),
        [MessageWord { text: "from" | "to", .. }, ..] => CUES_OF_TIMES.contains(&&*before),
        [MessageWord { after: ", ", .. }, next, ..] if next.text.contains('_') => true,
        _ => CUES.contains(&&*before),
    }
}

fn words(mut rest: &str) -> Vec<MessageWord<'_>> {
    let mut words = Vec::new();
    while !rest.is_empty() {
        let (mut is_quoted, mut is_escaped) = (false, false);
        let blank = rest.char_indices().find(|&(at, character)| {
            is_quoted ^= character == '"' && !is_escaped;
            is_escaped = character == '\\' && !is_escaped;
            // A pattern such as `%d.%m.%Y %H.%M` is one word.
            character == ' ' && !is_quoted && !(rest[at..].starts_with(" %") && rest[..at].contains("=%"))
        });
        let (word, end) = blank.map_or((rest, rest.len()), |(at, _)| (&rest[..at], at + 1));
        // In `split=;` the mark is the value.
        let text =
            word.strip_suffix([',', '.', ':', ';']).filter(|text| !text.ends_with('=')).unwrap_or(word);
        words.push(MessageWord { text, after: &rest[text.len()..end] });
        rest = &rest[end..];
    }
    words
}

fn for_shell(value: &str) -> String {
    let is_plain = value.chars().all(|c| c.is_alphanumeric() || "%+,-./:_…".contains(c));
    if is_plain { value.into() } else { format!("'{}'", value.replace('\'', r"'\''")) }
}

#[cfg(test)]
mod tests {
    use super::Spelling;

    fn spelled(message: &str) -> String {
        Spelling::of_flags(&crate::cli::rank::command()).message(message, Some("to"))
    }

    #[test]
    fn names_become_flags_that_a_shell_takes() {
        for (message, expected) in [
            ("Fix it, or pass on_error=skip.", "Fix it, or pass --on-error skip."),
            ("pass split=; to give each", "pass --split ';' to give each"),
            ("as in time_format=%d.%m %H.%M, or", "as in --time-format '%d.%m %H.%M', or"),
            ("give source, target and time by position", "give --source, --target and --time by position"),
            ("to (1) is before from (2).", "--to (1) is before --from (2)."),
            ("Use algorithm exact, or a delta above 0.", "Use --algorithm exact, or a --delta above 0."),
        ] {
            assert_eq!(spelled(message), expected);
        }
    }

    #[test]
    fn plain_words_and_quoted_text_stay_as_they_are() {
        for message in [
            "Each edge needs a source, a target and a time, from first to last.",
            r#"column "half_life": "a \" pass time=1 é" is set to nothing"#,
            "The columns are from, delta, time_zone, and positions run from 1 to 3.",
            "an open \" quote with alpha  ",
        ] {
            assert_eq!(spelled(message), message);
        }
    }
}
