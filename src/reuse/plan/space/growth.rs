//! How much a call may allocate. While that is bounded, what waits for the call can't pile up.

use super::findings::{Findings, Growth};
use crate::reuse::analysis::Component;
use crate::reuse::core::{Expr, Form, Frozen, Primitive, Program};

/// `shrinks` says that each round of the recursion works on a smaller part of its arguments.
pub fn of_component(program: &Program, known: &Findings, component: &Component, shrinks: bool) -> Growth {
    let bodies = component.members.iter().map(|&id| of_expr(program, known, &program.instances[id].body));
    match bodies.max().unwrap_or(Growth::Nothing) {
        Growth::Few | Growth::Cells if component.recursive && shrinks => Growth::Cells,
        once if component.recursive => repeated(once),
        once => once,
    }
}

/// Of an opaque node or a loop.
pub fn of_wait(program: &Program, known: &Findings, expr: &Expr) -> Growth {
    if let Form::Loop(_) = expr.form { of_expr(program, known, expr) } else { Growth::Unbounded }
}

/// A call of an instance that is not `known` counts for nothing.
fn of_expr(program: &Program, known: &Findings, expr: &Expr) -> Growth {
    let (mut most, mut loops) = (Growth::Nothing, Vec::new());
    expr.walk(&mut |expr| {
        let own = match &expr.form {
            Form::Primitive(Primitive::Run, _) => Growth::Unbounded,
            Form::Primitive(Primitive::Make, _) => Growth::Few,
            Form::Call(call) => known.get(call.target).map_or(Growth::Nothing, |found| found.growth),
            Form::Alloc(alloc) => match alloc.site.map(|site| &program.source.allocs[site]) {
                Some(site) if !site.constant && site.frozen != Some(Frozen::Virtual) => Growth::Few,
                _ => Growth::Nothing,
            },
            Form::Loop(_) => return loops.push(expr.span),
            _ => return,
        };
        while loops.pop_if(|around| !around.contains(expr.span)).is_some() {}
        most = most.max(if loops.is_empty() { own } else { repeated(own) });
    });
    most
}

fn repeated(once: Growth) -> Growth {
    if once == Growth::Nothing { once } else { Growth::Unbounded }
}
