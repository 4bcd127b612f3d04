//! Words for each way in which a cell comes to be shared, and the edit that ends it.

use super::body::Step;
use super::effects::{self, Effect};
use super::obstacles::Obstacle;
use super::origins::{self, Found, Source};
use super::places::Places;
use super::subject::Subject;
use crate::ir::FunctionId;
use crate::report::reasons::{self, Reason};
use crate::syntax::Span;

/// A kind of cause, the name concerned, what the cell comes from, and the hint.
type Words = (&'static str, String, String, String);

pub fn of<'o>(places: &Places<'o>, subject: &Subject<'_, 'o>, point: Span) -> Option<Obstacle> {
    let found = origins::find(places, subject, point)?;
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
            ("mutable field", name.clone(), format!("the mutable field `{name}` of `{text}`"), hint)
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
            let hint =
                format!("call `{name}` by its plain name, where no signature, alias or attribute pins it");
            ("pinned", name.clone(), format!("a call that must name the original `{name}`"), hint)
        }
        Source::Frozen(why) => {
            let reason = Reason::from(why);
            let origin = format!("`{text}`, which is itself declined as `{}`", reason.name);
            ("declined allocation", text.clone(), origin, format!("at `{text}`, {}", reason.hint))
        }
        Source::Unfollowed(step) => {
            let name = step.map_or(text, |step| field(places, step));
            let hint = format!(
                "give `{name}` a variant or record type that the project defines in full, and that reaches at most 48 constructors"
            );
            (
                "unknown type",
                name.clone(),
                format!("`{name}`, whose type is not known or too large to follow"),
                hint,
            )
        }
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

fn unknown(name: String) -> Words {
    let hint = format!("build the value with a function of the project in place of `{name}`");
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
