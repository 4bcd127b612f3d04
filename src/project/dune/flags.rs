//! What the compiler's flags put in scope, from a stanza and from the `env` stanzas above it.

use super::files::{self, Stanza, not_understood};
use super::sexp::{self, Sexp};
use super::target::Flags;
use super::vocabulary::{self, ENV_FIELDS, PLAIN_FLAGS, TARGET_FIELDS, TARGETS, VALUED_FLAGS};
use super::{Build, Doubt, Target};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const FIELDS: [&str; 3] = ["flags", "ocamlc_flags", "ocamlopt_flags"];

/// The value of each of `FIELDS`. A stanza that sets one without `:standard` is rid of the doubt about it.
type Values = [Result<Flags, Doubt>; 3];

/// Where a set of flags is written.
#[derive(Clone, Copy)]
struct Place<'a> {
    build: &'a Build,
    folder: &'a Path,
    file: &'a Path,
}

impl Build {
    /// The files of flags that only a build can give.
    pub fn unmade_flags(&self) -> BTreeSet<PathBuf> {
        let (mut files, mut pending) = (BTreeSet::new(), Vec::new());
        for (path, folder) in &self.folders {
            let stanzas = folder.stanzas.iter().map(|stanza| &stanza.sexp);
            pending.extend(stanzas.filter(|it| it.head() == "env" || vocabulary::knows(TARGETS, it.head())));
            while let Some(sexp) = pending.pop() {
                // The `flags` of these are not the compiler's.
                let is_other =
                    |inner: &&Sexp| ["foreign_stubs", "js_of_ocaml", "inline_tests"].contains(&inner.head());
                pending.extend(sexp.arguments().iter().filter(|inner| !is_other(inner)));
                let words = if FIELDS.contains(&sexp.head()) { sexp.atoms() } else { Vec::new() };
                let included = words.windows(2).filter(|pair| pair[0] == ":include");
                files.extend(included.filter_map(|pair| self.path_of(pair[1], path)));
            }
        }
        files.retain(|file| !file.is_file() || self.is_named_by_rule(file));
        files
    }

    /// Sets the flags of every target, given some files that a build has `made`.
    pub fn resolve_flags(&mut self, made: BTreeMap<PathBuf, Vec<u8>>) {
        self.made_flags =
            made.into_iter().filter_map(|(file, text)| Some((file, sexp::parse(&text)?))).collect();
        for index in 0..self.targets.len() {
            self.targets[index].flags = self.flags_of(&self.targets[index]);
        }
    }

    fn flags_of(&self, target: &Target) -> Result<Flags, Doubt> {
        if let Some(name) = vocabulary::unknown(TARGET_FIELDS, target.stanza.arguments()) {
            return Err(not_understood(&target.file, format_args!("the field `{name}`")));
        }
        let mut values = FIELDS.map(|_| Ok(Flags::default()));
        let mut above =
            Vec::from_iter(target.folder.ancestors().filter_map(|path| Some((path, self.folder(path)?))));
        above.retain(|(_, folder)| folder.project.root == target.project.root);
        let outermost = self.workspace_envs.iter().map(|env| (env.file.parent().unwrap_or(&env.file), env));
        let envs =
            above.iter().rev().flat_map(|&(path, folder)| folder.stanzas.iter().map(move |env| (path, env)));
        for (folder, env) in outermost.chain(envs).filter(|(_, env)| env.sexp.head() == "env") {
            values = Place { build: self, folder, file: &env.file }.under_env(env, &values)?;
        }
        let place = Place { build: self, folder: &target.folder, file: &target.file };
        let [both, bytecode, native] = place.values(&target.stanza, &values);
        match [bytecode?, native?] == <[Flags; 2]>::default() {
            true => both,
            false => Err(not_understood(&target.file, "an `-open` for only one of the two compilers")),
        }
    }
}

impl Place<'_> {
    /// The profile and the context are not known, so every case must agree.
    fn under_env(self, env: &Stanza, standard: &Values) -> Result<Values, Doubt> {
        let cases = env.sexp.arguments();
        if let Some(name) = vocabulary::unknown(ENV_FIELDS, cases.iter().flat_map(Sexp::arguments)) {
            return Err(not_understood(self.file, format_args!("the field `{name}` in `env`")));
        }
        if env.sexp.atoms().contains(&"OCAMLPARAM") {
            return Err(not_understood(self.file, "`OCAMLPARAM`"));
        }
        let is_complete =
            cases.iter().any(|case| case.head() == "_") && !self.file.ends_with("dune-workspace");
        let cases = cases.iter().map(|case| self.values(case, standard));
        let all = Vec::from_iter(cases.chain((!is_complete).then(|| standard.clone())));
        Ok(std::array::from_fn(|field| {
            all.iter().map(|values| values[field].clone()).try_fold(all[0][field].clone()?, |first, other| {
                let doubt = || not_understood(self.file, "an `-open` for only some profiles");
                if first == other? { Ok(first) } else { Err(doubt()) }
            })
        }))
    }

    fn values(self, stanza: &Sexp, standard: &Values) -> Values {
        std::array::from_fn(|index| match stanza.field(FIELDS[index]) {
            Some(set) => self.evaluate(set, &standard[index]),
            None => standard[index].clone(),
        })
    }

    fn evaluate(self, set: &[Sexp], standard: &Result<Flags, Doubt>) -> Result<Flags, Doubt> {
        let (mut words, mut flags) = (Vec::new(), Flags::default());
        self.flatten(set, true, &mut words)?;
        let mut rest = words.iter().map(String::as_str);
        while let Some(word) = rest.next() {
            let doubt = || not_understood(self.file, format_args!("the flag `{word}`"));
            let (flag, value) =
                word.split_once('=').map_or((word, None), |(flag, value)| (flag, Some(value)));
            // Such a variable may stand for several words.
            let is_single = |value: &&str| !value.contains("%{read-") && *value != ":standard";
            let mut value = || value.or_else(|| rest.next()).filter(is_single).ok_or_else(doubt);
            match flag {
                ":standard" => {
                    let standard = standard.clone()?;
                    flags.opened.extend(standard.opened);
                    flags.without_stdlib |= standard.without_stdlib;
                }
                "-open" => {
                    let modules =
                        Some(value()?).filter(|modules| !modules.contains("%{")).ok_or_else(doubt)?;
                    flags.opened.extend(modules.split(',').map(str::to_owned));
                }
                "-nopervasives" => flags.without_stdlib = true,
                // Only the compiler's own folders start so, and none of their modules hides another.
                "-I" if value()?.starts_with('+') => {}
                _ if vocabulary::knows(VALUED_FLAGS, flag) => _ = value()?,
                _ if flag == "\\" || vocabulary::knows(PLAIN_FLAGS, word) => {}
                _ => return Err(doubt()),
            }
        }
        match flags != Flags::default() && words.iter().any(|word| word == "\\") {
            true => Err(not_understood(self.file, "a `\\` among flags that open a module")),
            false => Ok(flags),
        }
    }

    fn flatten(self, set: &[Sexp], may_include: bool, words: &mut Vec<String>) -> Result<(), Doubt> {
        let [first, rest @ ..] = set else { return Ok(()) };
        if first.atom() != Some(":include") {
            return set.iter().try_for_each(|item| {
                words.extend(item.atom().map(str::to_owned));
                self.flatten(item.items(), may_include, words)
            });
        }
        let name = rest.first().map_or("", Sexp::head);
        let file = self.build.path_of(name, self.folder).filter(|_| may_include);
        let included = file.and_then(|file| match self.build.made_flags.get(&file) {
            Some(made) => Some(Ok(made.clone())),
            None => files::read(&file).ok().filter(|_| !self.build.is_named_by_rule(&file)),
        });
        match included {
            Some(included) => self.flatten(&included?, false, words),
            None => Err(not_understood(self.file, format_args!("flags that the build writes into {name}"))),
        }
    }
}
