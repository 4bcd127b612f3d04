//! Why an allocation has no cell in scope.

use super::body::Definition;
use super::obstacles::Obstacle;
use super::places::Places;
use super::shared;
use super::subject::Subject;
use crate::front::syntax::Span;
use crate::report::reasons;
use crate::reuse::core::{Alloc, CellId, ConstructorId, Donor, Expr, Form, InstanceId, Pattern, TypeId};

const GROWS: &str = "grows";

/// A pattern around an allocation, with its constructor.
#[derive(Clone, Copy)]
struct Around {
    /// `None` if nothing in its own function could take the cell.
    cell: Option<CellId>,
    /// What is matched.
    value: Span,
}

pub fn of(places: &Places, instance: InstanceId, point: Span) -> Option<Obstacle> {
    let (program, body) = (&places.outcome.program, places.body(instance));
    let alloc = body
        .at(point)
        .find_map(|expr| if let Form::Alloc(alloc) = &expr.form { Some(alloc) } else { None })?;
    // The analysis sees no cell in a value that it can't follow.
    let (inside, outside) = cells_around(&body.instance.body, point, alloc.constructor);
    let donors = alloc
        .base
        .iter()
        .map(|_| Donor::Base)
        .chain(inside.iter().rev().filter_map(|around| around.cell).map(Donor::Matched));
    let mut subjects = donors.filter_map(|donor| Subject::donor(places, instance, point, donor));
    if let found @ Some(_) = subjects.find_map(|subject| shared::of(places, &subject, point)) {
        return found;
    }
    let beyond = |around: Around, kind, fence: &str, hint: &str| {
        let span = around.cell.map_or(around.value, |cell| program.source.cells[cell].places[0].span);
        let blocker = places.blocker(body.function, span, "this cell is out of reach")?;
        let name = blocker.place.excerpt.clone();
        Some(Obstacle {
            cause: format!(
                "{} is matched outside {fence}, which may run more than once",
                places.cite(body.function, span)?
            ),
            hint: format!("match `{name}` inside {fence}, {hint}"),
            related: vec![blocker],
            ..Obstacle::new(reasons::NO_CELL, kind, Some(name))
        })
    };
    if !inside.is_empty() {
        return None;
    }
    if let Some(&cell) = outside.last() {
        return beyond(cell, "outside loop", "the loop", "on a value that each round replaces");
    }
    let function = &program.source.functions[body.function];
    let around = program.source.outwards(body.function).skip(1).filter_map(|outer| places.instance_of(outer));
    let mut around =
        around.map(|outer| cells_around(&program.instances[outer].body, point, alloc.constructor).0);
    let fence = function.binding.as_ref().map_or("the closure".into(), |_| format!("`{}`", function.name));
    let found = by_variable(places, instance, alloc, point);
    // A matched tuple is most often one that is never allocated.
    let is_moot = program.types.is_tuple(alloc.constructor)
        || found.as_ref().is_some_and(|found| found.kind == Some(GROWS));
    match around.find_map(|cells| cells.last().copied()).filter(|_| !is_moot) {
        Some(cell) => beyond(cell, "outside closure", &fence, "on a value that it gets as an argument"),
        None => found,
    }
}

/// A variable of the allocation's own type is either extended by it, or may be what it replaces.
fn by_variable(
    places: &Places,
    instance: InstanceId,
    alloc: &Alloc<Expr, TypeId>,
    point: Span,
) -> Option<Obstacle> {
    let body = places.body(instance);
    places.outcome.program.types.has_cells(alloc.ty).then_some(())?;
    let alike = |var| places.variable(var).filter(|_| body.type_of_variable(var) == Some(alloc.ty));
    if let Some(name) = alloc.fields.iter().flatten().find_map(|field| alike(field.variable()?)) {
        let cause =
            format!("it adds a cell to `{name}`, and no matched cell in scope has the same tag and size");
        return Some(Obstacle { cause, ..Obstacle::new(reasons::NO_CELL, GROWS, Some(name.into())) });
    }
    let is_matched = |var| {
        body.cells.values().filter(|cell| cell.constructor.is_some()).any(
            |cell| matches!(&cell.definition, Definition::Part(part) if part.whole.variable() == Some(var)),
        )
    };
    let parameters = body.instance.parameters.iter().map(|parameter| parameter.0);
    let name = parameters
        .filter_map(|var| alike(var).filter(|_| !is_matched(var)))
        .find(|name| places.mentions(body.function, point, name))?;
    Some(Obstacle {
        cause: format!("`{name}` has its type, but no pattern takes `{name}` apart"),
        hint: format!(
            "if this replaces `{name}`, take `{name}` apart with a pattern and build this in that branch"
        ),
        ..Obstacle::new(reasons::NO_CELL, "not matched", Some(name.into()))
    })
}

/// The cells of a constructor that are matched around `point`, the outermost first: those in the same
/// round of every loop, and the others.
fn cells_around(body: &Expr, point: Span, wanted: ConstructorId) -> (Vec<Around>, Vec<Around>) {
    fn collect(pattern: &Pattern, wanted: ConstructorId, cells: &mut Vec<Option<CellId>>) {
        match pattern {
            Pattern::Bind { inner, .. } => collect(inner, wanted, cells),
            Pattern::Cell { constructor, cell, fields } => {
                cells.extend((*constructor == wanted).then_some(*cell));
                fields.iter().for_each(|field| collect(field, wanted, cells));
            }
            Pattern::Or(all) => all.iter().take(1).for_each(|first| collect(first, wanted, cells)),
            _ => {}
        }
    }
    let (mut inside, mut outside) = (Vec::new(), Vec::new());
    body.walk(&mut |expr| match &expr.form {
        _ if !expr.span.contains(point) => {}
        Form::Loop(_) => outside.append(&mut inside),
        Form::Match(value, arms) if !value.span.contains(point) || value.variable().is_some() => {
            // The body of an arm starts after the local functions that it defines.
            let arm = arms.iter().find(|arm| point.end <= arm.body.span.end);
            let mut cells = Vec::new();
            arm.inspect(|arm| collect(&arm.pattern, wanted, &mut cells));
            inside.extend(cells.into_iter().map(|cell| Around { cell, value: value.span }));
        }
        _ => {}
    });
    (inside, outside)
}
