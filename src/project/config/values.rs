//! The values in the configuration, each with what an error says that it should be.

use crate::reuse::plan::Goal;
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use std::collections::BTreeMap;
use std::fmt;

pub const VERSION: u64 = 1;

/// Reads one value. An error that is raised inside a visitor gets the value's own line and key.
pub struct Scalar<T> {
    pub expected: &'static str,
    pub text: fn(&str) -> Option<T>,
    pub number: fn(u64) -> Option<T>,
}

impl<T> Visitor<'_> for Scalar<T> {
    type Value = T;

    fn expecting(&self, output: &mut fmt::Formatter) -> fmt::Result {
        output.write_str(self.expected)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        (self.text)(text).ok_or_else(|| E::invalid_value(de::Unexpected::Str(text), &self))
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<T, E> {
        let word = if value { "true" } else { "false" };
        let switch = (self.text)(word).filter(|_| self.expected == OnOrOff::EXPECTED);
        switch.ok_or_else(|| E::invalid_type(de::Unexpected::Bool(value), &self))
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<T, E> {
        (self.number)(number).ok_or_else(|| E::invalid_value(de::Unexpected::Unsigned(number), &self))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Version;

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Scalar {
            expected: "the number 1; a higher version needs a newer reuse-ml",
            text: |_| None,
            number: |number| (number == VERSION).then_some(Self),
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(variant_identifier, rename_all = "lowercase", expecting = "`speed` or `memory`")]
pub enum GoalName {
    Speed,
    Memory,
}

impl From<GoalName> for Goal {
    fn from(name: GoalName) -> Self {
        match name {
            GoalName::Speed => Self::Speed,
            GoalName::Memory => Self::Memory,
        }
    }
}

/// What `tune` can choose for a function.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(variant_identifier, rename_all = "lowercase", expecting = "`speed`, `memory` or `closures`")]
pub enum ChosenName {
    Speed,
    Memory,
    Closures,
}

impl From<ChosenName> for Goal {
    fn from(name: ChosenName) -> Self {
        match name {
            ChosenName::Speed => Self::Speed,
            ChosenName::Memory => Self::Memory,
            ChosenName::Closures => Self::Closures,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
pub struct PassName(pub String);

impl TryFrom<String> for PassName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let known =
            std::collections::BTreeSet::from_iter(crate::pipeline::PASSES.iter().map(|pass| pass.name));
        match known.contains(&*name) {
            true => Ok(Self(name)),
            false => {
                Err(format!("no pass is named `{name}`; the passes are {}", Vec::from_iter(known).join(", ")))
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bytes(pub usize);

impl<'de> Deserialize<'de> for Bytes {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Scalar {
            expected: "a whole number of bytes",
            text: |_| None,
            number: |number| number.try_into().ok().map(Self),
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct FunctionName(pub String);

impl<'de> Deserialize<'de> for FunctionName {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Scalar {
            expected: "a function's name, such as `Tree.insert`",
            text: |name| (!name.is_empty()).then(|| Self(name.to_owned())),
            number: |_| None,
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ProfileName(pub String);

impl<'de> Deserialize<'de> for ProfileName {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Scalar {
            expected: "the name of a dune profile, such as `release`",
            text: |name| {
                (!name.is_empty() && !name.contains(char::is_whitespace)).then(|| Self(name.to_owned()))
            },
            number: |_| None,
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct OnOrOff(pub bool);

impl OnOrOff {
    const EXPECTED: &str = "`on` or `off`";
}

impl<'de> Deserialize<'de> for OnOrOff {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        // An editor that follows YAML 1.1 saves `on` as `true`.
        let text = |word: &str| match word {
            "on" | "true" => Some(Self(true)),
            "off" | "false" => Some(Self(false)),
            _ => None,
        };
        input.deserialize_any(Scalar { expected: Self::EXPECTED, text, number: |_| None })
    }
}

/// A value that is given for each of some functions.
pub trait Entry {
    const EXAMPLE: &str;
}

impl Entry for OnOrOff {
    const EXAMPLE: &str = "on";
}

impl Entry for ChosenName {
    const EXAMPLE: &str = "speed";
}

#[derive(Clone, Debug, PartialEq)]
pub struct ByFunction<T>(pub BTreeMap<String, T>);

impl<'de, T: Entry + Deserialize<'de>> Deserialize<'de> for ByFunction<T> {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(Self(BTreeMap::new()))
    }
}

impl<'de, T: Entry + Deserialize<'de>> Visitor<'de> for ByFunction<T> {
    type Value = Self;

    fn expecting(&self, output: &mut fmt::Formatter) -> fmt::Result {
        write!(output, "lines such as `Tree.insert: {}`", T::EXAMPLE)
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut entries: M) -> Result<Self, M::Error> {
        while let Some((FunctionName(name), value)) = entries.next_entry()? {
            if self.0.insert(name.clone(), value).is_some() {
                return Err(de::Error::custom(format!("duplicate field `{name}`")));
            }
        }
        Ok(self)
    }
}
