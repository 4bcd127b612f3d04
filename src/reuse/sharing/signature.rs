//! What the result of a function shares with its parameters.

use super::parts::{Cells, Relation, Shape};

/// How a function's result is related to its parameters, if those share nothing with one another.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Signature {
    pub(super) result: Shape,
    /// What the function stores, raises or gives to opaque code, from where it may come back.
    pub(super) escaped: Cells,
}

impl Signature {
    /// The paper's seven sets, each with its name there, as tests on a parameter's index.
    pub fn sets(self, parameter: usize) -> [(&'static str, bool); 7] {
        let (result, parameter) = (self.result.with_outside(self.escaped), Shape::parameter(parameter));
        let (of_result, of_parameter) = (
            |relation: Relation| relation.holds(result, parameter),
            |relation: Relation| relation.holds(parameter, result),
        );
        [
            ("SubRP", of_result(Relation::InSpine)),
            ("ShRP", of_result(Relation::SharesSpine)),
            ("SubP", of_result(Relation::Inside)),
            ("SubR", of_parameter(Relation::InSpine)),
            ("ShR", of_parameter(Relation::SharesSpine)),
            ("Sub", of_parameter(Relation::Inside)),
            ("Sh", of_parameter(Relation::Shares)),
        ]
    }

    /// Whether the function's own code relates the result to a parameter in this way.
    pub fn relates(self, relation: Relation, parameter: usize) -> bool {
        relation.holds(self.result, Shape::parameter(parameter))
    }

    /// Whether some of a parameter may reach the result by way of mutable state or opaque code.
    pub fn returns_escaped(self, parameter: usize) -> bool {
        self.result.all().is_outside() && self.escaped.meets(Shape::parameter(parameter).all())
    }
}
