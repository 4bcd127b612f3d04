use super::*;
use crate::front::syntax::{Dialect, Span, Tree};

const OLD: &str = "let x = f (* why *)\n  (g a) b";

fn at(text: &str, part: &str) -> Span {
    let start = text.rfind(part).unwrap() as u32;
    Span::new(start, start + part.len() as u32)
}

fn render(old: &str, fixes: &Fixes) -> Result<(String, SourceMap), Overlap> {
    let tree = Tree::parse(old.as_bytes(), Dialect::Implementation).unwrap();
    let text = Text::new(Source { name: b"a.ml", bytes: old.as_bytes(), tree: &tree, module: None });
    text.render(text.whole(), fixes).map(|(bytes, map)| (String::from_utf8(bytes).unwrap(), map))
}

/// `h (g a)`, in place of the whole call.
fn outer() -> Fix {
    Output::over(Span::new(8, OLD.len() as u32)).text("h").keep(at(OLD, "(g a)")).into()
}

#[test]
fn fixes_nest_in_either_order_and_dropped_text_leaves_its_comments_and_lines() {
    let inner = || Fix::replace(at(OLD, "a"), "z");
    for fixes in [outer().and(inner()), inner().and(outer())] {
        assert_eq!(render(OLD, &fixes.into()).unwrap().0, "let x = h (* why *) \n  (g z)");
    }
}

#[test]
fn a_fix_that_meets_dropped_text_is_refused_whole() {
    let mut fixes = Fixes::from(outer());
    let both = Fix::replace(at(OLD, "x"), "y").and(Fix::replace(at(OLD, "b"), "c"));
    assert_eq!(fixes.add(both.clone()), Err(Overlap(at(OLD, "b"))));
    assert!(render(OLD, &fixes).unwrap().0.starts_with("let x"));
    assert!(Fixes::from(Fix::after(at(OLD, "f"), " 1")).add(outer()).is_err());
    fixes.require(both);
    assert!(render(OLD, &fixes).is_err());
}

#[test]
fn the_earlier_of_two_wrappers_is_the_outer() {
    let b = at(OLD, "b");
    let fix = Fix::wrap(b, "(p ", " 1)").and(Fix::replace(b, "c")).and(Fix::wrap(b, "(q ", " 2)"));
    assert!(render(OLD, &fix.into()).unwrap().0.ends_with("(p (q c 2) 1)"));
}

#[test]
fn maps_lead_back_through_copies_and_through_two_stages() {
    let call = at(OLD, "(g a)");
    let copy = Snippet::from(" ").copy(call, Fix::replace(at(OLD, "g"), "longer").into());
    let (middle, first) = render(OLD, &Fix::after(at(OLD, "b"), copy).into()).unwrap();
    let (new, second) = render(&middle, &Fix::wrap(at(&middle, "x"), "(", " : int)").into()).unwrap();
    assert_eq!(new, "let (x : int) = f (* why *)\n  (g a) b (longer a)");
    let map = second.after(first);
    let origins = ["(longer a)", "longer", "a", "int"].map(|part| map.origin(at(&new, part)));
    assert_eq!(origins, [call, at(OLD, "g"), at(OLD, "a"), at(OLD, "x")]);
}
