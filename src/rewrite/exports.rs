//! Declares more values in a signature, beside one that is there.

use super::fixes::{Fix, Snippet};
use super::layout::Text;
use crate::front::syntax::Span;

/// `val name : ty`, where `keyword` runs up to the name, and `rest` from the type to the end of its attributes.
#[derive(Clone, Copy)]
pub struct Val {
    pub keyword: Span,
    pub rest: Span,
}

impl Text<'_> {
    /// Another `val` with the same attributes. `rest` takes the place of the type and of those after it.
    pub fn val_like(&self, val: Val, name: &str, rest: impl Into<Snippet>) -> Snippet {
        Snippet::from("val").text(self.attributes(val.keyword)).text(format!(" {name} : ")).then(rest)
    }

    /// Puts each declaration on a line of its own, after a `val` and its documentation.
    pub fn declare_beside(&self, val: Val, declarations: impl IntoIterator<Item = Snippet>) -> Fix {
        let (start, newline) = (
            [self.directive(val.rest.start), self.indentation(val.keyword.start).into()].concat(),
            self.own_lines("\n"),
        );
        // The blank line keeps a comment above from documenting these too.
        let add = |lines: Snippet, declaration| lines.text(&start).then(declaration).text(&newline);
        let lines = declarations.into_iter().fold(Snippet::from(&newline), add);
        self.insert_after(Span::new(val.keyword.start, self.end_with_comment(val.rest.end)), lines)
    }

    /// A `val` whose users have all gone over to new ones would be reported as unused, unless it is in an interface.
    pub fn may_be_unused(&self, end: u32) -> Fix {
        let is_reported = self.source.module.is_none() && self.source.name.ends_with(b".ml");
        Fix::after(Span::new(end - 1, end), if is_reported { " [@@warning \"-32\"]" } else { "" })
    }
}
