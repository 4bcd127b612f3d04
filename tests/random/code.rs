//! Generated code as a tree of typed templates, printed with few brackets.

use super::types::{Type, outside_brackets};

/// In a template, a sign and a digit stand for a child. The sign says what needs no brackets there:
/// `$` an atom, `#` an application too, `^` an operator too, and `%` anything.
#[derive(Clone)]
pub struct Code {
    /// `syntax` for what is no expression and can't be moved: one arm, or a definition.
    pub ty: Type,
    pub template: String,
    pub children: Vec<Code>,
    /// Variables are `v0`, `v1` and so on. Those from this number on are bound inside this code.
    pub first_variable: usize,
}

const SIGNS: &str = "$#^%";

impl Code {
    pub fn text(&self) -> String {
        let (mut text, mut characters) = (String::new(), self.template.chars().peekable());
        while let Some(character) = characters.next() {
            let index = characters.peek().and_then(|digit| digit.to_digit(10));
            let Some((allowed, index)) = SIGNS.find(character).zip(index) else {
                text.push(character);
                continue;
            };
            characters.next();
            let mut child = self.children[index as usize].text();
            if !text.ends_with('\n') {
                child = child.replace('\n', "\n  ");
            }
            text += &if looseness(&child) > allowed { format!("({child})") } else { child };
        }
        text
    }

    /// This and all that it contains, parents first.
    pub fn parts(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.children.iter().flat_map(Self::parts)).collect()
    }

    /// The part at `index` in [`Self::parts`].
    pub fn part_mut(&mut self, mut index: usize) -> &mut Self {
        if index == 0 {
            return self;
        }
        for child in &mut self.children {
            let size = child.parts().len();
            if index <= size {
                return child.part_mut(index - 1);
            }
            index -= size;
        }
        panic!("there is no such part")
    }

    /// Whether this part of `outer` has its type and needs none of the variables that it binds.
    pub fn can_replace(&self, outer: &Self) -> bool {
        let lost = outer.first_variable..self.first_variable;
        let is_lost =
            |word: &str| word.strip_prefix('v').is_some_and(|n| n.parse().is_ok_and(|n| lost.contains(&n)));
        self.ty == outer.ty
            && self.ty.name != "syntax"
            && !self.parts().iter().any(|part| words(&part.template).any(is_lost))
    }
}

/// The position in [`SIGNS`] of the first sign that takes `text` without brackets.
fn looseness(text: &str) -> usize {
    let has = |wanted| outside_brackets(text, wanted).next().is_some();
    let keywords = ["let ", "match ", "if ", "fun ", "function", "try ", "for ", "while "];
    if keywords.iter().any(|keyword| text.starts_with(keyword)) || has(";") || has(":=") {
        3
    } else if ["::", "@", "+", "-", "*", "<", ">", "=", "&", "|", " mod ", " land "].into_iter().any(has) {
        2
    } else {
        usize::from(has(" "))
    }
}

pub fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character| !is_in_word(character))
}
