//! Tells apart the constructs that are one primitive in the core, by their operands and their text.

use super::places::Places;
use crate::front::syntax::Span;
use crate::reuse::core::{Expr, Form, FunctionId, Primitive};

/// The modules of Stdlib whose values are mutable state.
const CONTAINERS: [&str; 9] =
    ["Array", "Atomic", "Dynarray", "Ephemeron", "Hashtbl", "Lazy", "Queue", "Stack", "Weak"];

/// Each comes with its name in the source.
pub enum Effect {
    /// A `ref` that is not a local variable, or that is made here.
    Ref(String),
    /// A function or an operator on an array, a table or the like.
    Container(String),
    /// An assignment with `<-`.
    Assignment(String),
    /// A function whose code is not known.
    Unknown(String),
    /// A variable or a field that holds a function.
    FunctionValue(String),
    Closure(String),
    Raise,
    Opaque,
}

pub fn of(
    places: &Places,
    function: FunctionId,
    span: Span,
    primitive: Primitive,
    operands: &[Expr],
) -> Effect {
    let text = |span| places.excerpt(function, span);
    let (whole, first) = (text(span), operands.first());
    let is_path = |character: char| character.is_alphanumeric() || "_.'".contains(character);
    let head: String = whole.chars().take_while(|&character| is_path(character)).collect();
    let named = |name: String| match name.trim_start_matches("Stdlib.").split_once('.') {
        Some((module, _)) if CONTAINERS.contains(&module) => Effect::Container(name),
        _ => Effect::Unknown(name),
    };
    let Some(first) = first else {
        return if primitive == Primitive::Raise { Effect::Raise } else { Effect::Opaque };
    };
    let after_first = text(Span::new(first.span.end.clamp(span.start, span.end), span.end));
    let is_indexed =
        after_first.starts_with(".(") || head.ends_with('.') && whole[head.len()..].starts_with('(');
    match (primitive, &first.form) {
        (Primitive::Raise, _) => Effect::Raise,
        (Primitive::Keep, Form::Release(_)) => Effect::Closure(whole),
        // Only the value of an assignment is kept, and it has the span of the whole.
        (Primitive::Keep, _)
            if operands.len() == 1 && places.follows(function, first.span, "<-") && first.span != span =>
        {
            Effect::Assignment(whole.split("<-").next().unwrap_or_default().trim().into())
        }
        (Primitive::Keep, _) if whole.starts_with('!') || after_first.starts_with(":=") => {
            Effect::Ref(text(first.span))
        }
        (Primitive::Keep, _) if head == "ref" => Effect::Ref(whole),
        _ if is_indexed || whole.starts_with("[|") => Effect::Container(whole),
        (Primitive::Keep, _) => Effect::Opaque,
        (Primitive::Run, Form::Shared) if first.span != span => named(text(first.span)),
        (Primitive::Run, Form::Var(_) | Form::Field(..) | Form::Primitive(Primitive::Keep, _))
            if first.span.start == span.start && first.span != span =>
        {
            Effect::FunctionValue(text(first.span))
        }
        _ if head.contains('.') && !head.ends_with('.') && first.span.start != span.start => named(head),
        _ => Effect::Opaque,
    }
}
