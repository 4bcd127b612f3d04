//! The cells between a tail and the call inside it, and how a loop can build them before that call.
//!
//! In `x :: y :: f r` it builds each as it comes to it. In `Next { op = i.op + 1; next = f i.next; live = 0 }` it can't:
//! `i` is read after the place where it would be overwritten. So that step is *hoisted*:
//!
//! ```ocaml
//! let part1 = i.op + 1 in let part2 = i.next in (* the two cells *) loop hole part2
//! ```

use super::find::Finder;
use crate::front::tree::{ExprId, ExprKind};
use crate::reuse::core::{AllocId, Chain, Hoisting};

/// One cell of a chain.
pub(super) struct Cell<'f> {
    expr: ExprId,
    site: AllocId,
    operands: &'f [ExprId],
    /// The position of the operand that leads on.
    position: usize,
}

impl Cell<'_> {
    pub fn lead(&self) -> ExprId {
        self.operands[self.position]
    }
}

impl<'f> Finder<'f> {
    /// Follows the operands that `lead` on, and gives the cells on the way and what the last holds.
    pub(super) fn cells(
        &self,
        mut expr: ExprId,
        leads: impl Fn(ExprId) -> bool,
    ) -> Option<(Vec<Cell<'f>>, ExprId)> {
        let mut cells = Vec::new();
        while let Some((site, operands)) = self.sites.get(&expr) {
            let position = operands.iter().position(|&operand| leads(operand))?;
            let cell = Cell { expr, site: *site, operands, position };
            let declared = self.decls.constructor(self.source.allocs[*site].constructor);
            (!declared.fields[self.field(&cell)].mutable).then_some(())?;
            expr = cell.lead();
            cells.push(cell);
        }
        Some((cells, expr))
    }

    pub(super) fn chain(&self, cells: &[Cell], end: usize) -> Chain {
        Chain { cells: cells.iter().map(|cell| (cell.site, self.field(cell))).collect(), end }
    }

    fn field(&self, cell: &Cell) -> usize {
        self.source.allocs[cell.site].operands[cell.position].field
    }

    /// Whether a cell can be built where it stands. Its hole has the cell's own type, which keeps every constraint
    /// that the source puts on types, and the operands after the hole are printed before it.
    pub(super) fn is_simple(&self, cell: &Cell) -> bool {
        let site = &self.source.allocs[cell.site];
        let hole = &self.decls.constructor(site.constructor).fields[self.field(cell)];
        site.base.is_none()
            && hole.ty.is_plainly(site.constructor.decl)
            && cell.operands[cell.position + 1..].iter().all(|&operand| self.is_word(operand))
    }

    pub(super) fn reads_field(&self, id: ExprId) -> bool {
        matches!(self.item.code.exprs[id].kind, ExprKind::Field(..))
    }

    /// The parts then run from left to right. The plan shows that nothing can tell for the operands, and this for the arguments.
    pub(super) fn hoisting(&self, cells: &[Cell], call: ExprId) -> Option<Hoisting> {
        let (item, code) = (self.item, self.item.code);
        let ExprKind::Apply(application) = &code.exprs[call].kind else { return None };
        let mut parts = Vec::from_iter(application.arguments.iter().map(|argument| argument.1));
        parts.iter().all(|&argument| item.only_reads(argument, self.decls)).then_some(())?;
        for cell in cells {
            let base = self.source.allocs[cell.site].base;
            parts.extend(code.within(cell.expr).rfind(|&part| Some(item.span(part)) == base));
            parts.extend(cell.operands.iter().filter(|&&operand| operand != cell.lead()));
        }
        parts.retain(|&part| !self.is_word(part));
        // The compiler would read a second name for a pattern variable as late as the first.
        let can_be_named = |&part: &ExprId| {
            !item.typing.exprs[part].traits.needs_context && code.local(code.bare(part)).is_none()
        };
        parts.iter().all(can_be_named).then_some(())?;
        parts.sort();
        Some(Hoisting {
            parts: parts.into_iter().map(|part| item.span(part)).collect(),
            arguments: application
                .arguments
                .iter()
                .map(|(label, id)| (label.written(), item.span(*id)))
                .collect(),
        })
    }

    /// It can be printed again elsewhere, since no edit touches it. `__LINE__` would change its value.
    fn is_word(&self, id: ExprId) -> bool {
        let text = self.item.node(id).wrapped().text();
        text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_'".contains(&byte))
            && !text.starts_with("__")
            && !self.sites.contains_key(&id)
            && !self.references.contains_key(&id)
    }
}
