//! Writes exhaustive matches, whose arms tend to rebuild the cell that they took apart.

use super::catalogue::CATALOGUE;
use super::code::Code;
use super::scope::{Generator, Role};
use super::types::Type;

/// How to call the function being defined on a part of its subject.
pub struct Recursion {
    /// A template, with `?` for the part.
    pub call: String,
    /// The types of the other arguments.
    pub others: Vec<Type>,
}

impl Generator {
    pub fn can_match(ty: &Type) -> bool {
        matches!(ty.name, "list" | "tree" | "vine" | "option" | "*" | "item" | "point")
    }

    pub fn match_expression(&mut self, ty: &Type, size: usize) -> Option<Code> {
        let index = self.find(|variable| Self::can_match(&variable.ty))?;
        Some(self.code(ty, |this| {
            let matched = this.variables[index].ty.clone();
            let mut subject =
                if this.chance(75) { this.spend(index) } else { this.expression(&matched, size / 3) };
            if this.chance(15) {
                let other = this.leaf(&matched);
                subject = Code {
                    ty: Type::new("*", [matched.clone(), matched]),
                    template: "(^0, ^1)".into(),
                    first_variable: subject.first_variable,
                    children: vec![subject, other],
                };
            }
            let arms = this.arms(&subject.ty, ty, size * 2 / 3, None);
            ("match ^0 with\n%1".into(), vec![subject, arms])
        }))
    }

    /// A few special cases, then arms that cover `subject`.
    pub fn arms(&mut self, subject: &Type, ty: &Type, size: usize, recursion: Option<&Recursion>) -> Code {
        // A type of their own lets the shrinker drop an arm as it drops any other node.
        self.code(&Type::new("arms", [subject.clone(), ty.clone()]), |this| {
            if this.chance(40) {
                let special = this.arm(None, subject, ty, size * 2 / 3, recursion);
                return ("%0\n%1".into(), vec![special, this.arms(subject, ty, size * 2 / 3, recursion)]);
            }
            let constructors: Vec<_> =
                CATALOGUE.constructors.iter().filter(|c| !c.uses(subject).is_empty()).collect();
            let (mut lines, mut children, mut has_gap) = (Vec::new(), Vec::new(), false);
            for constructor in &constructors {
                if constructors.len() > 2 && constructor.weight < 5 && this.chance(65) {
                    has_gap = true;
                    continue;
                }
                let shape = this.choose_form([*constructor], subject);
                lines.push(format!("%{}", children.len()));
                children.push(this.arm(shape, subject, ty, size, recursion));
            }
            if has_gap {
                lines.push(format!("| {} -> ^{}", this.bind(subject), children.len()));
                children.push(this.expression(ty, size / 4));
            }
            (lines.join("\n"), children)
        })
    }

    /// An arm for all values of one constructor, or else one with any pattern and perhaps a guard.
    fn arm(
        &mut self,
        constructor: Option<(String, Vec<Type>)>,
        subject: &Type,
        ty: &Type,
        size: usize,
        recursion: Option<&Recursion>,
    ) -> Code {
        let write = |this: &mut Self| {
            let (before, is_special) = (this.variables.len(), constructor.is_none());
            let mut pattern = match &constructor {
                Some((template, fields)) => this.pattern_of(template, fields, Self::irrefutable),
                None => this.refutable(subject, 2),
            };
            let parts = this.variables[before..].to_vec();
            if this.chance(20) {
                pattern = format!("{pattern} as {}", this.bind(subject));
                this.variables.last_mut().unwrap().is_spent = this.chance(60);
            }
            let has_guard = is_special && this.chance(60);
            let guard = has_guard.then(|| this.branch(|this| this.expression(&Type::parse("bool"), 4)));
            if let Some(recursion) = recursion {
                for part in parts.iter().filter(|part| part.ty == *subject) {
                    let call = recursion.call.replace('?', &part.text);
                    let role = Role::Descent { arguments: recursion.others.len() };
                    this.declare(&call, &Type::function(&recursion.others, ty), role);
                    let index = this.variables.iter().position(|v| v.text == part.text).unwrap();
                    this.variables[index].is_spent = true;
                }
            }
            let body =
                this.arm_body(constructor, subject, ty, if parts.is_empty() { size / 4 } else { size });
            let template = format!("| {pattern}{} -> ^0", if has_guard { " when ^1" } else { "" });
            (template, std::iter::once(body).chain(guard).collect())
        };
        self.branch(|this| this.code(&Type::parse("syntax"), write))
    }

    fn arm_body(
        &mut self,
        constructor: Option<(String, Vec<Type>)>,
        subject: &Type,
        ty: &Type,
        size: usize,
    ) -> Code {
        if self.chance(if ty.name == "*" { 70 } else { 25 })
            && let Some(step) = self.loop_step(ty)
        {
            return step;
        }
        if subject.name != ty.name || self.chance(45) {
            return self.expression(ty, size);
        }
        let shape =
            constructor.filter(|_| subject == ty).or_else(|| self.choose_form(&CATALOGUE.constructors, ty));
        let (template, fields) = shape.expect("what can be matched has constructors");
        self.filled(ty, template, &fields, size)
    }

    fn pattern_of(
        &mut self,
        template: &str,
        fields: &[Type],
        field: impl Fn(&mut Self, &Type) -> String,
    ) -> String {
        let mut pattern = template.to_owned();
        for (index, ty) in fields.iter().enumerate() {
            let inner = field(self, ty);
            for sign in ['$', '#', '^'] {
                pattern = pattern.replace(&format!("{sign}{index}"), &inner);
            }
        }
        pattern
    }

    pub fn irrefutable(&mut self, ty: &Type) -> String {
        if matches!(ty.name, "*" | "item" | "point") && self.chance(55) {
            let (template, fields) = self.choose_form(&CATALOGUE.constructors, ty).unwrap();
            let pattern = self.pattern_of(&template, &fields, Self::irrefutable);
            return if self.chance(20) { format!("({pattern} as {})", self.bind(ty)) } else { pattern };
        }
        self.bind(ty)
    }

    /// Never a bare variable for a list or a tree, so all that it binds is smaller than the subject.
    fn refutable(&mut self, ty: &Type, depth: usize) -> String {
        if self.chance(35)
            && let Some((template, fields)) = self.choose_form(&CATALOGUE.alternatives, ty)
        {
            return self.pattern_of(&template, &fields, Self::bind);
        }
        let (template, fields) = self.choose_form(&CATALOGUE.constructors, ty).unwrap();
        self.pattern_of(&template, &fields, |this, field| match this.rng.u32(..10) {
            0 => "_".into(),
            1 if field.name == "int" => "(0 | 2 | 3)".into(),
            1..5 if depth > 0 && Self::can_match(field) => format!("({})", this.refutable(field, depth - 1)),
            5 if depth > 0 && Self::can_match(field) => {
                format!("({} as {})", this.refutable(field, depth - 1), this.bind(field))
            }
            _ => this.irrefutable(field),
        })
    }
}
