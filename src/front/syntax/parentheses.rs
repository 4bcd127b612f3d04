//! Generated code may nest parentheses deeper than any pass can recurse.

/// The text with a space for each parenthesis of a pair that directly fills another pair.
pub fn without_repeats(parsed: &tree_sitter::Tree, text: &[u8]) -> Vec<u8> {
    let mut bytes = text.to_vec();
    let mut cursor = parsed.walk();
    // For each node above the cursor, whether it is a pair with one thing in it.
    let mut pairs = Vec::new();
    loop {
        let node = cursor.node();
        let is_pair = node.kind().starts_with("parenthesized_")
            && node.kind() != "parenthesized_operator"
            && node.child_count() == 3
            && bytes[node.start_byte()] == b'(';
        if is_pair && pairs.last() == Some(&true) {
            (bytes[node.start_byte()], bytes[node.end_byte() - 1]) = (b' ', b' ');
        }
        if cursor.goto_first_child() {
            pairs.push(is_pair);
            continue;
        }
        while !cursor.goto_next_sibling() {
            if pairs.pop().is_none() {
                return bytes;
            }
            cursor.goto_parent();
        }
    }
}
