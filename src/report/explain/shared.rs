//! Words for each way in which a cell comes to be shared, and the edit that ends it.

use super::body::{Step, parameter_slots};
use super::effects::{self, Effect};
use super::obstacles::Obstacle;
use super::origins::{self, Found, Source};
use super::places::Places;
use super::subject::Subject;
use crate::front::syntax::Span;
use crate::report::reasons::{self, Reason};
use crate::reuse::analysis::{Flag, Guard};
use crate::reuse::core::{Frozen, FunctionId, InstanceId, Limit};

/// A kind of cause, the name concerned, what the cell comes from, and the hint.
type Words = (&'static str, String, String, String);

pub fn of<'o>(places: &Places<'o>, subject: &Subject<'_, 'o>, point: Span) -> Option<Obstacle> {
    let found = origins::find(places, subject, point)?;
    if let Source::Frozen(Frozen::Virtual) = found.source {
        let cause = format!(
            "the matched tuple {} is never allocated, so it has no cell",
            places.cite(found.function, found.span)?
        );
        return Some(Obstacle { cause, ..reasons::NO_CELL.into() });
    }
    let blocker = places.blocker(found.function, found.span, "the cell may come from here")?;
    let (kind, name, origin, hint) = words(places, &found, blocker.place.excerpt.clone());
    let cause =
        format!("the cell may come from {origin} ({})", places.line(subject.body.function, &blocker.place));
    Some(Obstacle { cause, related: vec![blocker], hint, ..Obstacle::new(reasons::SHARED, kind, Some(name)) })
}

fn words(places: &Places, found: &Found, text: String) -> Words {
    let called = |function: FunctionId| places.callee(found.function, found.span, function);
    let is_name = text.starts_with(char::is_alphabetic) && !text.contains([' ', '(', ',']);
    match found.source {
        Source::Literal if !is_name => (
            "literal",
            text.clone(),
            format!("the literal `{text}`, which the compiler allocates once"),
            format!("build `{text}` at run time, with an operand in each cell that is not a constant"),
        ),
        Source::TopLevel | Source::Literal => (
            "top-level value",
            text.clone(),
            format!("the top-level value `{text}`"),
            format!("build `{text}` anew for this use, with a local `let` or a function that returns it"),
        ),
        Source::MutableField(step) => {
            let name = field(places, step);
            let hint = format!("drop `mutable` from `{name}`, and return a record that is updated by `with`");
            ("mutable field", name.clone(), format!("the mutable field `{name}`"), hint)
        }
        Source::Caught => (
            "exception",
            text.clone(),
            format!("an exception that `{text}` raises"),
            format!("let `{text}` return the value, as in a `result`, and not raise it"),
        ),
        Source::Stdlib(function) => unknown(called(function)),
        Source::Kept(function) => {
            let name = called(function);
            let hint = format!(
                "let `{name}` return the value without also storing it or passing it to unknown code"
            );
            ("kept result", name.clone(), format!("`{name}`, which may also keep what it returns"), hint)
        }
        Source::Pinned(function) => {
            let name = called(function);
            let hint = format!("{} `{name}`", reasons::UNPIN);
            ("pinned", name.clone(), format!("a call that must name the original `{name}`"), hint)
        }
        Source::Frozen(why) => {
            let reason = Reason::from(why);
            let origin = format!("`{text}`, which is itself declined as `{}`", reason.name);
            ("declined allocation", text.clone(), origin, format!("unblock `{text}` first: {}", reason.hint))
        }
        Source::UnknownType(step) => {
            let name = step.map_or(text, |step| field(places, step));
            let hint = format!(
                "give `{name}` a type that is made of the project's own, and nested at most {} levels deep",
                Limit::TypeDepth.size()
            );
            ("unknown type", name.clone(), format!("`{name}`, whose type is not known there"), hint)
        }
        Source::LargeType(step) => {
            let name = step.map_or(text, |step| field(places, step));
            let hint = format!(
                "give `{name}` a type that reaches fewer constructors with arguments: merge some, or keep its parts in separate values"
            );
            (
                "large type",
                name.clone(),
                format!("`{name}`, whose type has too many kinds of cell to follow"),
                hint,
            )
        }
        Source::Unflagged(instance, index) => unflagged(places, instance, index),
        Source::Primitive(primitive, operands) => {
            match effects::of(places, found.function, found.span, primitive, operands) {
                Effect::Ref(name) => {
                    let hint = format!(
                        "pass the value as an argument and a result in place of `{name}`, or make that a local ref which no other function names"
                    );
                    ("ref", name.clone(), format!("the ref `{name}`"), hint)
                }
                Effect::Container(name) => {
                    let hint = format!(
                        "pass the value as an argument and a result, and don't fetch it with `{name}`"
                    );
                    ("container", name.clone(), format!("mutable state, by `{name}`"), hint)
                }
                Effect::Unknown(name) => unknown(name),
                Effect::FunctionValue(name) => {
                    let hint = format!("call a function by its own name in place of `{name}`");
                    (
                        "function value",
                        name.clone(),
                        format!("a call of `{name}`, which may be any function"),
                        hint,
                    )
                }
                _ => opaque(text),
            }
        }
        Source::Opaque => opaque(text),
    }
}

/// What a function captures comes before its own parameters.
fn unflagged(places: &Places, id: InstanceId, index: usize) -> Words {
    let program = &places.outcome.program;
    let instance = &program.instances[id];
    let function = &program.source.functions[instance.function];
    let owner = match (places.name(instance.function), &function.binding) {
        (Some(name), Some(_)) => format!("`{name}`"),
        (Some(name), None) => format!("the `fun` in `{name}`"),
        (None, _) => "its function".into(),
    };
    let name_of = |index: usize| places.variable(instance.parameters[index].0);
    let name = name_of(index).map_or("the matched argument".into(), |name| format!("`{name}`"));
    let slots = parameter_slots(&program.types, instance);
    let width = |index| slots.iter().filter(|slot| slot.0 == index).count();
    let widest = (0..index).max_by_key(|&index| width(index)).and_then(name_of);
    let widest = widest.map_or("the others".into(), |name| format!("`{name}`"));
    let (flags, total) =
        ((0..).take_while(|&slot| Guard::from(Flag::Owned(slot)) != Guard::NEVER).count(), slots.len());
    let origin = format!(
        "{name}, which no caller can give up: {owner} takes or captures {total} kinds of cell, and only the first {flags} have flags"
    );
    let hint = match width(index) <= flags {
        true => format!(
            "make {name} the first parameter of {owner}, with {widest} and all that it captures as parameters after it"
        ),
        false => format!("pass the part of {name} that is matched as the first parameter of {owner}"),
    };
    ("late parameter", name_of(index).unwrap_or(&function.name).into(), origin, hint)
}

fn unknown(name: String) -> Words {
    let hint = format!(
        "call a function of the project in place of `{name}`, or if that is one, define it with its parameters after its name"
    );
    ("unknown function", name.clone(), format!("`{name}`, whose result is not known to be new"), hint)
}

fn opaque(text: String) -> Words {
    let hint = format!("get the value from a plain function, variant or record in place of `{text}`");
    ("opaque code", text.clone(), format!("`{text}`, which is not analysed"), hint)
}

/// A field with no label goes by its constructor.
fn field(places: &Places, (constructor, index): Step) -> String {
    let constructor = places.outcome.program.types.constructor(constructor);
    match (&constructor.fields[index].label, &*constructor.name) {
        (Some(label), _) => label.to_string(),
        (None, "::") => "_ :: _".into(),
        (None, name) => {
            let fields: Vec<_> =
                (0..constructor.fields.len()).map(|own| if own == index { "x" } else { "_" }).collect();
            format!("{name} ({})", fields.join(", ")).trim_start().into()
        }
    }
}
