//! Every reason to decline an allocation: its name, what it means, and the change that lifts it.

use crate::reuse::core::Frozen;
use crate::reuse::plan::Decline;

/// The name is part of the JSON format.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reason {
    pub name: &'static str,
    pub meaning: &'static str,
    pub hint: &'static str,
}

pub const NO_CELL: Reason = Reason {
    name: "no cell",
    meaning: "no matched cell in scope has the same tag and size",
    hint: "if this replaces an older value of its shape, take that value apart with a pattern and build \
           this one in that branch; data that only grows needs new cells",
};

pub const CALLERS: Reason = Reason {
    name: "callers",
    meaning: "it could reuse a cell, but no call gives one up",
    hint: "call the function from the project, on a value that is built at run time and not used afterwards",
};

pub const STILL_USED: Reason = Reason {
    name: "still used",
    meaning: "the cell is read later, or is part of the result",
    hint: "finish with the old value first: bind what you need of it with a `let` before this point, and \
           keep it out of the result",
};

pub const ESCAPES: Reason = Reason {
    name: "escapes",
    meaning: "the cell is stored, raised, or passed to code that is not known",
    hint: "store, raise or pass on only the fields that are needed, not the cell; if the code that gets \
           it is yours, make its source part of the project",
};

pub const SHARED: Reason = Reason {
    name: "shared",
    meaning: "the cell may be a literal or a global, or come from mutable state or opaque code",
    hint: "build the value at run time and hand it over as an argument or a local `let`, not through a \
           literal, a top-level name or mutable state",
};

pub const TAKEN: Reason = Reason {
    name: "taken",
    meaning: "the dead cell goes to another allocation or call",
    hint: "a dead cell serves once: match as many cells in this branch as it builds",
};

pub const GUARD: Reason = Reason {
    name: "guard",
    meaning: "the match may still read its cells after a `when`",
    hint: "move the test from the `when` to an `if` in the branch",
};

pub const MUTABLE: Reason = Reason {
    name: "mutable",
    meaning: "it copies a mutable field that one of its other fields may assign, or a mutable field is all that it has",
    hint: "bind the new fields with `let` first, or update the record with `<-`",
};

pub const LAYOUT: Reason = Reason {
    name: "layout",
    meaning: "it may be unboxed or a flat record of floats, or is too wide",
    hint: "give one field a type that is known not to be `float`, or split a type of over 64 fields; an \
           `[@@unboxed]` value has no cell to save",
};

pub const TYPE_DIRECTED: Reason = Reason {
    name: "type-directed",
    meaning: "its names depend on a type that a helper would not know",
    hint: "write its constructors and fields with the path of their module, with no help from a local \
           `open` or from the expected type",
};

pub const POLYMORPHIC: Reason = Reason {
    name: "polymorphic",
    meaning: "it must stay a plain value for its type to be generalised",
    hint: "annotate the `let` that binds it with a type that has no variables",
};

pub const ORDER: Reason = Reason {
    name: "order",
    meaning: "one operand may read a ref that another writes",
    hint: "bind each operand that reads or assigns the ref with a `let` of its own, in the order that you \
           mean, and assign no ref in a `when`",
};

pub const ATTRIBUTE: Reason = Reason {
    name: "attribute",
    meaning: "an attribute depends on its text",
    hint: "remove the attribute, from the allocation or as `[@tail_mod_cons]` from its function, if you can \
           do without it",
};

pub const BUDGET: Reason = Reason {
    name: "budget",
    meaning: "its function is past the limit of three million steps of analysis",
    hint: "split the function into smaller ones, each of which has a budget of its own",
};

pub const LITERAL: Reason = Reason {
    name: "literal",
    meaning: "it is allocated once, by the compiler",
    hint: "nothing needs to change: it costs nothing at run time",
};

pub const CARRIER: Reason = Reason {
    name: "carrier",
    meaning: "the tuple only carries the results of a recursive call",
    hint: "nothing needs to change: where the recursion runs as a loop, the tuple is not built",
};

pub const LITERALS: Reason = Reason {
    name: "copies literals",
    meaning: "the cell may be a literal that the recursion returns, and each of those would have to be allocated",
    hint: "nothing needs to change: this would raise allocation",
};

pub const SPACE: Reason = Reason {
    name: "space",
    meaning: "the dead cell would keep its old fields alive while it waits for a call",
    hint: "make the call before the match that takes the cell apart, or demand the reuse with `[@reuse.at]` \
           if its fields are small",
};

pub const STACK: Reason = Reason {
    name: "stack",
    meaning: "the dead cell would enlarge every frame of a recursion along a list",
    hint: "compute the item first, as in `let y = f x in y :: go rest`, or pass an accumulator, \
           so that the recursion runs as a loop",
};

pub const COST: Reason = Reason {
    name: "cost",
    meaning: "its stores would take longer than the allocation",
    hint: "pass `--goal memory` to take every reuse that lowers allocation",
};

pub const SIZE: Reason = Reason {
    name: "size",
    meaning: "it needs a copy of a function that is longer than the size budget",
    hint: "raise `--size-budget`, or pass `--goal memory`",
};

pub const REFUSED: Reason = Reason {
    name: "refused",
    meaning: "a checker could not prove it, or its file could not be printed",
    hint: "nothing in your program is wrong: this is a fault in reuse-ml",
};

pub const SWITCHED_OFF: Reason = Reason {
    name: "switched off",
    meaning: "the settings turn reuse off in its function",
    hint: "remove the function's entry from `reuse-ml.yaml`",
};

pub const NOT_CHOSEN: Reason = Reason {
    name: "not chosen",
    meaning: "`tune` found no gain in its function",
    hint: "run `tune` on a workload that uses it, or add the function to `chosen` in `reuse-ml.yaml`",
};

pub const GROWTH: Reason = Reason {
    name: "growth",
    meaning: "with no profile, a large program gets only the copies that promise most for their size",
    hint: "run `tune` on a workload, or pass `--goal memory`",
};

pub const OFF: Reason = Reason {
    name: "off",
    meaning: "its function is to be left as it is written",
    hint: "remove `[@@reuse.off]` from the function, or its name from `reuse-ml.yaml`",
};

/// The start of the hint for a call that can't name a variant. The function follows.
pub const UNPIN: &str =
    "remove the `module type of`, the attribute or the opaque use that fixes the name or the signature of";

impl Reason {
    pub const ALL: &[Self] = &[
        NO_CELL,
        CALLERS,
        STILL_USED,
        ESCAPES,
        SHARED,
        TAKEN,
        GUARD,
        MUTABLE,
        LAYOUT,
        TYPE_DIRECTED,
        POLYMORPHIC,
        ORDER,
        ATTRIBUTE,
        BUDGET,
        LITERAL,
        CARRIER,
        LITERALS,
        SPACE,
        STACK,
        COST,
        SIZE,
        REFUSED,
        SWITCHED_OFF,
        NOT_CHOSEN,
        GROWTH,
        OFF,
    ];

    /// What is said of an allocation that is declined for this reason.
    pub fn declines(self, why: &str) -> String {
        format!("is declined ({}): {why}", self.name)
    }
}

impl From<Frozen> for Reason {
    fn from(why: Frozen) -> Self {
        match why {
            Frozen::Virtual | Frozen::Literal => LITERAL,
            Frozen::Polymorphic => POLYMORPHIC,
            Frozen::Interfering => ORDER,
            Frozen::TypeDirected => TYPE_DIRECTED,
            Frozen::Mutable => MUTABLE,
            Frozen::Layout => LAYOUT,
            Frozen::Attribute => ATTRIBUTE,
            Frozen::Off => OFF,
            Frozen::Refused => REFUSED,
        }
    }
}

impl From<Decline> for Reason {
    fn from(why: Decline) -> Self {
        match why {
            Decline::Literal => LITERAL,
            Decline::InGuard => GUARD,
            Decline::NoCell => NO_CELL,
            Decline::NotOurs(_) => SHARED,
            Decline::Escapes(_) => ESCAPES,
            Decline::StillUsed(_) => STILL_USED,
            Decline::Taken(_) => TAKEN,
            Decline::Carrier => CARRIER,
            Decline::CopiesLiterals => LITERALS,
            Decline::Space(_) => SPACE,
            Decline::Stack(_) => STACK,
            Decline::Size => SIZE,
            Decline::Cost => COST,
            Decline::Refused => REFUSED,
            Decline::SwitchedOff => SWITCHED_OFF,
            Decline::Unchosen => NOT_CHOSEN,
            Decline::Growth => GROWTH,
        }
    }
}

impl serde::Serialize for Reason {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name)
    }
}
