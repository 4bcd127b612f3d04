//! The names and the attributes of a file, those inside attributes included.

use super::Span;
use super::grammar::Class;
use rustc_hash::FxHashSet;

pub struct Attribute {
    /// Without any `ocaml.` prefix.
    pub name: String,
    pub span: Span,
    /// The offset just past the name.
    pub(super) name_end: u32,
}

#[derive(Default)]
pub struct Outline {
    /// Every name that the file binds, or may bind by a pun.
    pub declarations: FxHashSet<String>,
    /// In source order.
    pub attributes: Vec<Attribute>,
    /// The first name of every module path, in order of first mention: the units that the file may depend on.
    pub module_references: Vec<String>,
    /// The same, for looking up.
    referenced: FxHashSet<String>,
}

impl Outline {
    /// Takes in a node, given with its parent. Nodes come in preorder.
    pub(super) fn note(
        &mut self,
        (class, span): (Class, Span),
        parent: (Class, Span),
        text: &str,
        masked: &[u8],
    ) {
        let name = || &text[span.range()];
        match (class, parent.0) {
            (Class::ModuleName, Class::ModulePath)
                if span.start == parent.1.start && !self.referenced.contains(name()) =>
            {
                self.referenced.insert(name().to_owned());
                self.module_references.push(name().to_owned());
                insert(&mut self.declarations, name());
            }
            (Class::Name | Class::ModuleName, _) => _ = insert(&mut self.declarations, name()),
            (Class::AttributeName, Class::Attribute | Class::ItemAttribute) => {
                // Blanks and comments may stand around the dots.
                let letters = name().bytes().zip(&masked[span.range()]);
                let letters = letters.filter(|(_, mask)| !mask.is_ascii_whitespace());
                let name: String = letters.map(|(letter, _)| char::from(letter)).collect();
                let name = name.strip_prefix("ocaml.").unwrap_or(&name).to_owned();
                self.attributes.push(Attribute { name, span: parent.1, name_end: span.end });
            }
            _ => {}
        }
    }

    /// The attributes that start inside `span`.
    pub fn attributes_in(&self, span: Span) -> &[Attribute] {
        let from = self.attributes.partition_point(|a| a.span.start < span.start);
        let to = self.attributes.partition_point(|a| a.span.start < span.end);
        &self.attributes[from..to.max(from)]
    }

    pub fn has_attribute(&self, span: Span, name: &str) -> bool {
        self.attributes_in(span).iter().any(|attribute| attribute.name == name)
    }
}

/// Whether the name is new.
fn insert(names: &mut FxHashSet<String>, name: &str) -> bool {
    !names.contains(name) && names.insert(name.to_owned())
}
