//! `Printf.printf "%a" print x` calls `print` on `x`, so `x` escapes only if `print` keeps it.

use super::Bridge;
use super::typed::{Term, TermForm};
use super::unify::Ty;
use crate::front::syntax::Node;
use crate::reuse::core::Label;

impl<'t> Bridge<'t> {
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
            && self.starts_in_stdlib(module);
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
            self.assume_module(module);
        }
        positions
    }

    /// All that is known of the call's type: each printer takes the argument after it.
    pub(super) fn printf_type(&mut self, printers: &[usize], arguments: usize) -> Ty {
        let mut types: Vec<_> = (0..arguments).map(|_| self.unifier.unknown()).collect();
        for &index in printers {
            let (channel, result) = (self.unifier.unknown(), self.unifier.unknown());
            let printer = self.unifier.arrow(Label::None, types[index + 1], result);
            types[index] = self.unifier.arrow(Label::None, channel, printer);
        }
        let result = self.unifier.unknown();
        types
            .into_iter()
            .rev()
            .fold(result, |result, argument| self.unifier.arrow(Label::None, argument, result))
    }

    /// Replaces a printer and its value by the call of one on the other. The text still passes the
    /// printer to `printf`, so it must go on naming the original.
    pub(super) fn call_printer(&mut self, given: &mut Vec<(Label, Option<Term>)>, index: usize) {
        let (Some(printer), Some(value)) = (given[index].1.take(), given.remove(index + 1).1) else { return };
        let mut callee = &printer;
        while let TermForm::Apply(inner, _) = &callee.form {
            callee = inner;
        }
        if let TermForm::Function(reference, _) = callee.form {
            self.source.references[reference].pinned = true;
        }
        let (span, traits) = (printer.span, printer.traits.with(value.traits));
        let arguments =
            vec![(Label::None, Some(Term::leaf(TermForm::Shared, span))), (Label::None, Some(value))];
        given[index].1 = Some(Term { form: TermForm::Apply(Box::new(printer), arguments), span, traits });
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
