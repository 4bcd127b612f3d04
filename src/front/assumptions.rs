//! What each file takes the names from outside it to mean, for the compiler to confirm.

use super::ids::{FileId, UnitId};
use super::namespace::{Module, Scope};
use super::predefined;
use super::project::Project;
use super::resolved::Lookups;
use super::unit::{Reach, Surroundings, Unit};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Assumed {
    /// `Stdlib` is OCaml's at the top of the file.
    pub has_stdlib: bool,
    /// Its contents are, though its name is the project's own.
    pub is_beside_own_stdlib: bool,
    /// A module that the build opens has a type with a predefined name.
    pub hides_types: bool,
    /// What the file names without `Stdlib.`, and was taken to be Stdlib's.
    pub stdlib_modules: BTreeSet<String>,
    pub stdlib_values: BTreeSet<String>,
    /// For each installed module that it opens, the values that it takes that module not to have.
    pub lacking: BTreeMap<String, BTreeSet<String>>,
    /// The units that it names, each with what leads into it at the top of the file, such as `Tools.Util.`.
    pub units: BTreeMap<usize, String>,
    /// It names the installed `Base`, whose `List` is taken to do what our models do.
    pub has_base_list: bool,
    pub audience: Audience,
}

/// Who can name what is added to a file.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Audience {
    #[default]
    Project,
    /// The file is in an installed library, behind an interface.
    Library,
    /// The file is an installed interface, or stands for one.
    Everyone,
}

impl Audience {
    pub fn of(unit: &Unit, file: FileId) -> Self {
        match unit.interface {
            _ if unit.reach != Reach::Published => Self::Project,
            Some(interface) if interface != file => Self::Library,
            _ => Self::Everyone,
        }
    }
}

/// Those of every text that a file has had, since an edit may remove the name that it rests on.
pub type Assumptions = BTreeMap<FileId, Assumed>;

impl Project<'_> {
    pub fn assume(&self, all: &mut Assumptions) {
        let resolved = || (0..self.units.len()).map(|index| &self.unit(UnitId::of(index)).names);
        let mut lookups = BTreeMap::<_, Vec<_>>::new();
        resolved()
            .flat_map(|names| &names.lookups)
            .for_each(|(file, own)| lookups.entry(file).or_default().push(own));
        for (unit, names) in self.units.iter().zip(resolved()) {
            for top in &names.tops {
                let assumed = all.entry(top.file).or_default();
                assumed.has_stdlib =
                    unit.surroundings == Surroundings::Unseen || top.is_stdlib_module("Stdlib");
                assumed.is_beside_own_stdlib = unit.surroundings == Surroundings::BesideOwnStdlib;
                assumed.hides_types = assumed.has_stdlib
                    && !predefined::names().types.keys().all(|name| top.is_predefined_type(name));
                assumed.audience = Audience::of(unit, top.file);
                self.assume_lookups(unit, top, lookups.get(&top.file).map_or(&[], Vec::as_slice), assumed);
            }
        }
    }

    fn assume_lookups(&self, unit: &Unit, top: &Scope, lookups: &[&Lookups], assumed: &mut Assumed) {
        let mut heads = BTreeSet::new();
        for own in lookups {
            assumed.stdlib_values.extend(own.stdlib_values.iter().map(ToString::to_string));
            assumed.stdlib_modules.extend(own.stdlib_modules.iter().map(ToString::to_string));
            for (unit, name) in &own.not_installed {
                assumed.lacking.entry(self.units[*unit].name.clone()).or_default().insert(name.to_string());
            }
            heads.extend(&own.modules);
        }
        let mut pending =
            Vec::from_iter(heads.iter().map(|head| (format!("{head}."), top.module_named(&[head]))));
        for path in unit.opened.iter().map(|path| Vec::from_iter(path.split('.'))) {
            let qualifier = if path.len() == 1 { String::new() } else { format!("{}.", path[0]) };
            pending.push((qualifier, top.module_named(&path[..1])));
        }
        let text = self.tree(top.file).root().text();
        while let Some((qualifier, module)) = pending.pop() {
            let Some(names) = module.and_then(Module::names) else { continue };
            let Some(&index) = names.units.last().filter(|_| names.is_unit) else { continue };
            assumed.has_base_list |= self.units[index].reach == Reach::Foreign
                && self.units[index].name == "Base"
                && names.modules.get("List").is_some_and(Option::is_some);
            if self.units[index].wrapper.is_none() {
                assumed.units.entry(index).or_insert(qualifier);
            } else if !qualifier.is_empty() {
                // The file depends on all of a wrapper already, so a member too many does no harm.
                let named = names.modules.iter().filter(|member| text.contains(member.0.as_str()));
                pending.extend(named.map(|(name, module)| (format!("{qualifier}{name}."), module.as_ref())));
            }
        }
    }
}
