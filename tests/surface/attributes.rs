//! Attributes that switch a warning off, and code that would get the warning without them.

use super::program::Generator;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hushed {
    UnusedVariable,
    Deprecated,
    PartialMatch,
    UnusedOpen,
}

impl Generator {
    /// An attribute without its brackets and `@`s. It holds to the end of the current scope.
    pub fn hush(&mut self) -> &'static str {
        let (hushed, attribute) = self.dice.pick(&[
            (Hushed::UnusedVariable, "warning \"-26\""),
            (Hushed::UnusedVariable, "ocaml.warning \"-a\""),
            (Hushed::Deprecated, "alert \"-deprecated\""),
            (Hushed::Deprecated, "warning \"-3\""),
            (Hushed::PartialMatch, "warning \"-8\""),
            (Hushed::UnusedOpen, "warning \"-33\""),
        ]);
        self.hushed = Some(hushed);
        attribute
    }

    /// The same value, often with the warning that is off.
    pub fn noisy(&mut self, text: &str) -> String {
        match self.hushed.filter(|_| self.dice.chance(70)) {
            None => text.into(),
            Some(Hushed::UnusedVariable) => format!("(let spare = 0 in {text})"),
            Some(Hushed::Deprecated) => format!("(let _ = {}.one in {text})", self.old_module()),
            Some(Hushed::PartialMatch) => format!("(let 0 = 0 in {text})"),
            Some(Hushed::UnusedOpen) => format!("(let open Either in {text})"),
        }
    }

    /// An expression, now and then under an attribute.
    pub fn attributed(&mut self, percent: usize, write: impl FnOnce(&mut Self) -> String) -> String {
        if !self.dice.chance(percent) {
            return write(self);
        }
        self.scoped(|this| {
            let attribute = this.hush();
            let text = write(this);
            match this.dice.chance(25) {
                true => format!("begin[@{attribute}] {text} end"),
                false => format!("(({text}) [@{attribute}])"),
            }
        })
    }

    /// What may follow any item, and changes nothing.
    pub fn remark(&mut self) -> &'static str {
        let remarks = [" [@@note]", " (* a comment *)", " (** Documented. *)\n", " [@@ocaml.doc \"text\"]"];
        if self.dice.chance(12) { self.dice.pick(&remarks) } else { "" }
    }

    /// The unit's module of deprecated things.
    pub fn old_module(&self) -> String {
        format!("Old_{}", self.unit)
    }

    pub fn old_module_definition(&self) -> String {
        let signature = "sig val one : int [@@deprecated \"old\"] end";
        format!("module {} : {signature} = struct let one = 1 end\n", self.old_module())
    }
}
