//! The ways in which a program is rewritten, built and run.

use crate::manifest::{Program, Set};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Variant(pub Text, pub Setting);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Text {
    Original,
    Rewritten,
    /// With `--goal memory`.
    ForMemory,
    /// With `--goal memory --no-specialize`, which is nearest to the paper.
    WithFlags,
    /// After `reuse-ml tune` on the very workload that is measured.
    Tuned,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Setting {
    Stock,
    Patched,
    LargeMinorHeap,
    TailModCons,
    Flambda,
}

pub const ORIGINAL: Variant = Variant(Text::Original, Setting::Stock);
pub const REWRITTEN: Variant = Variant(Text::Rewritten, Setting::Stock);
pub const PATCHED: Variant = Variant(Text::Rewritten, Setting::Patched);
pub const TUNED: Variant = Variant(Text::Tuned, Setting::Stock);
pub const FOR_MEMORY: Variant = Variant(Text::ForMemory, Setting::Stock);
pub const WITH_FLAGS: Variant = Variant(Text::WithFlags, Setting::Stock);

/// What a user would try first, each for the original and for the rewritten program.
pub const BASELINES: [Variant; 6] = [
    Variant(Text::Original, Setting::LargeMinorHeap),
    Variant(Text::Rewritten, Setting::LargeMinorHeap),
    Variant(Text::Original, Setting::TailModCons),
    Variant(Text::Rewritten, Setting::TailModCons),
    Variant(Text::Original, Setting::Flambda),
    Variant(Text::Rewritten, Setting::Flambda),
];

/// The variants whose memory is measured, where a program has them.
pub const PROBED: [Variant; 3] = [ORIGINAL, REWRITTEN, FOR_MEMORY];

/// Those that some table shows for the program. The original is first.
pub fn of(program: &Program) -> Vec<Variant> {
    let mut variants = vec![ORIGINAL, REWRITTEN];
    if !program.is_in(Set::Less) {
        variants.extend([TUNED, PATCHED]);
    }
    if program.is_in(Set::Paper) {
        variants.extend([FOR_MEMORY, WITH_FLAGS]);
    }
    if program.is_in(Set::Workloads) {
        variants.extend(BASELINES);
    }
    variants
}

impl Text {
    /// The flags of `reuse-ml rewrite`, if it is run.
    pub fn flags(self) -> Option<&'static [&'static str]> {
        match self {
            Self::Original => None,
            Self::Rewritten | Self::Tuned => Some(&[]),
            Self::ForMemory => Some(&["--goal", "memory"]),
            Self::WithFlags => Some(&["--goal", "memory", "--no-specialize"]),
        }
    }
}

impl Setting {
    /// As `scripts/compiler` names it.
    pub fn compiler(self) -> &'static str {
        match self {
            Self::Patched => "5.3-patched",
            Self::Flambda => "5.3-flambda",
            Self::Stock | Self::LargeMinorHeap | Self::TailModCons => "5.3",
        }
    }

    pub fn compiler_flags(self) -> Vec<String> {
        if self == Self::Flambda { vec!["-O3".into()] } else { Vec::new() }
    }

    /// The value of `OCAMLRUNPARAM`.
    pub fn runtime_parameters(self) -> &'static str {
        if self == Self::LargeMinorHeap { "s=8M" } else { "" }
    }
}
