//! Brackets and indentation.

/// The text, in parentheses unless it can be an argument as it is.
pub fn atom(text: &str) -> String {
    let mut depth = 0;
    let is_loose = text.chars().any(|character| {
        depth += i32::from("([{".contains(character)) - i32::from(")]}".contains(character));
        depth == 0 && character.is_whitespace()
    });
    if is_loose || text.contains("\"(*") { format!("({text})") } else { text.into() }
}

/// The text on lines of its own, one step further in.
pub fn indented(text: &str) -> String {
    text.lines().map(|line| format!("\n  {line}")).collect()
}

/// `struct ... end` or `sig ... end`
pub fn block(keyword: &str, items: &str) -> String {
    format!("{keyword}{}\nend", indented(items))
}
