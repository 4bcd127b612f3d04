//! The YAML reader's errors, in the words of someone who edits the file.

use super::text::key;

const PLAIN_WORDS: [(&str, &str); 6] = [
    ("unknown field", "unknown key"),
    ("unknown variant", "unknown value"),
    ("expected a sequence", "expected a list, such as `[a, b]`"),
    ("invalid type: sequence", "invalid type: list"),
    ("invalid type: unit value", "no value"),
    ("invalid type", "wrong type"),
];

/// Starts with the line, and names the nearest right word for an unknown one.
pub fn describe(error: &serde_yaml::Error, text: &str) -> String {
    let (line, column) = error.location().map_or((1, 1), |place| (place.line(), place.column()));
    let message = error.to_string().replacen(&format!(" at line {line} column {column}"), "", 1);
    let message = PLAIN_WORDS.iter().fold(message, |message, (theirs, ours)| message.replace(theirs, ours));
    let mut quoted = message.split('`').skip(1).step_by(2);
    let word = quoted.next().unwrap_or_default();
    let likeness = |other: &&str| (strsim::jaro_winkler(&word.to_lowercase(), other) * 1e6) as u32;
    let written = text.lines().nth(line - 1).unwrap_or_default();

    if message.contains("duplicate field") {
        // The reader gives the line where the keys start.
        let again = text.lines().zip(1..).filter(|(text, _)| key(text) == Some(word)).nth(1);
        format!("line {}: `{word}` is given twice", again.map_or(line, |(_, line)| line))
    } else if let Some((complaint, all)) = message.split_once(", expected ")
        && complaint.contains("unknown ")
        && let Some(nearest) = quoted.max_by_key(likeness)
    {
        format!("line {line}: {complaint}; did you mean `{nearest}`? Expected {all}")
    } else if written.trim_start_matches(' ').starts_with('\t') {
        format!("line {line}: YAML is indented with spaces, and this line has a tab")
    } else if written.split([' ', '[', ',']).take_while(|word| *word != "#").any(|word| word.starts_with('!'))
    {
        format!("line {line}: YAML needs quotes around a pattern that starts with `!`, as in `\"!keep.ml\"`")
    } else {
        format!("line {line}: {message}")
    }
}
