//! `Printf.printf "%a" print x` calls `print` on `x`, which only its format says.

use super::resolver::Resolver;
use crate::front::syntax::Node;

impl<'t> Resolver<'t> {
    /// The position of each `%a` printer among the arguments of a complete call of a `printf`.
    pub(super) fn printers(&mut self, callee: Node<'t>, arguments: &[Node<'t>]) -> Vec<usize> {
        let (Some(module), name) = callee.split_path() else { return Vec::new() };
        let at = match name.text() {
            "printf" | "eprintf" | "sprintf" | "asprintf" => 0,
            "fprintf" | "bprintf" => 1,
            _ => return Vec::new(),
        };
        let known = callee.kind() == "value_path"
            && matches!(module.text(), "Printf" | "Format")
            && self.scope.starts_in_stdlib(module);
        let format = arguments.get(at).filter(|format| known && format.kind() == "string");
        let Some(printers) = format
            .and_then(|format| conversions(format.text()))
            .filter(|all| at + 1 + all.len() == arguments.len())
        else {
            return Vec::new();
        };
        let positions: Vec<_> =
            (0..printers.len()).filter(|&index| printers[index]).map(|index| at + 1 + index).collect();
        if !positions.is_empty() {
            self.rely_on(module);
        }
        positions
    }
}

/// For each argument that a format takes, whether it is a printer for the next one. `None` for a
/// format with anything unusual.
fn conversions(format: &str) -> Option<Vec<bool>> {
    let mut arguments = Vec::new();
    let mut chars = format.chars();
    while let Some(c) = chars.next() {
        match c {
            '\\' if !matches!(chars.next()?, 'n' | 't' | '"' | '\\') => return None,
            '@' if chars.clone().next() == Some('%') => return None,
            '%' => match chars.find(|flag| !matches!(flag, '0'..='9' | '-' | '+' | ' ' | '#' | '.'))? {
                '%' | '!' => {}
                'a' => arguments.extend([true, false]),
                'd' | 'i' | 'u' | 'x' | 'X' | 'o' | 's' | 'S' | 'c' | 'C' | 'f' | 'F' | 'e' | 'E' | 'g'
                | 'G' | 'b' | 'B' => arguments.push(false),
                _ => return None,
            },
            _ => {}
        }
    }
    Some(arguments)
}
