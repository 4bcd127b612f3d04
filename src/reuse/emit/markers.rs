//! Has the compiler confirm what the edits assume about the names from outside their files.
//!
//! A unit that an edit rests on exports a marker, and each file that names the unit names its marker:
//!
//! ```ocaml
//! type reuse_ml_needs_the_util_it_rewrote_3fa9c1d2                  (* in util.ml and util.mli *)
//! type relies1 = Util.reuse_ml_needs_the_util_it_rewrote_3fa9c1d2   (* in main.ml *)
//! ```
//!
//! The digest covers the unit's edited text, and the markers that it names in turn. None of this makes code.

use super::context::Context;
use super::own_stdlib::respelled;
use super::printer::Needs;
use crate::front::library::{BASE_LIST, BASE_LIST_UNIT};
use crate::reuse::core::{Assumed, FileId};
use crate::rewrite::{Fixes, SILENT};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

pub struct Markers<'a> {
    context: &'a Context<'a>,
    /// The marker of each unit that an edit rests on.
    names: BTreeMap<usize, String>,
    /// The files of those units.
    units: BTreeMap<FileId, usize>,
}

impl<'a> Markers<'a> {
    pub fn find(context: &'a Context<'a>, files: &[(Fixes, Needs)], edited: &[bool]) -> Self {
        let mut markers = Self { context, names: BTreeMap::new(), units: BTreeMap::new() };
        let is_edited = |file: &FileId| edited.get(file.0) == Some(&true);
        let edited = context.program.units.assumed.iter().filter(|(file, _)| is_edited(file));
        edited.flat_map(|(_, assumed)| assumed.units.keys()).for_each(|&unit| markers.add(unit, files));
        markers
    }

    fn add(&mut self, index: usize, files: &[(Fixes, Needs)]) {
        let units = &self.context.program.units;
        let (unit, mut digest) = (&units.all[index], blake3::Hasher::new());
        // An installed library's interface is not among the files.
        if unit.files().any(|file| self.units.contains_key(&file) || file.0 >= files.len()) {
            return;
        }
        self.units.extend(unit.files().map(|file| (file, index)));
        for file in unit.files() {
            let rendered =
                self.context.text(file).and_then(|text| text.render(text.whole(), &files[file.0].0).ok());
            // A line directive spells the file's path, which depends on how the tool was called.
            let lines =
                rendered.iter().flat_map(|rendered| rendered.0.split_inclusive(|&byte| byte == b'\n'));
            lines.filter(|line| !line.starts_with(b"# ")).for_each(|line| _ = digest.update(line));
            for &other in units.assumed.get(&file).iter().flat_map(|assumed| assumed.units.keys()) {
                self.add(other, files);
                digest.update(self.names.get(&other).map_or(&[], String::as_bytes));
            }
        }
        let (name, digest) = (unit.name.to_lowercase(), digest.finalize().to_hex());
        let name = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        self.names.insert(index, format!("reuse_ml_needs_the_{name}_it_rewrote_{digest:.8}"));
    }

    fn of(&self, unit: usize) -> Option<&str> {
        self.names
            .get(&unit)
            .filter(|_| self.context.program.units.all[unit].takes_marker)
            .map(|name| &**name)
    }

    pub fn is_relied_on(&self, file: FileId) -> bool {
        self.units.contains_key(&file)
    }

    /// The marker that a file declares.
    pub fn declared(&self, file: FileId) -> Option<&str> {
        self.of(*self.units.get(&file)?)
    }

    /// Lines for a structure that exports nothing, or for an interface.
    pub fn confirmations(&self, assumed: &Assumed, in_interface: bool) -> String {
        let mut lines = String::new();
        let paths =
            assumed.units.iter().filter_map(|(&unit, path)| Some(format!("{path}{}", self.of(unit)?)));
        for (number, path) in (1..).zip(paths) {
            let name = self.context.names.own(format_args!("relies{number}"));
            _ = match in_interface {
                true => writeln!(lines, "type {name} := {path} {SILENT}"),
                false => writeln!(lines, "type {name} = {path}"),
            };
        }
        let prefix = &self.context.names.prelude;
        if in_interface {
            lines
        } else {
            lines + &respelled(assumed, stdlib_confirmations(assumed, prefix)) + &absences(assumed, prefix)
        }
    }
}

/// The compiler can tell that two modules are the same, but of two values only that their types are.
fn stdlib_confirmations(assumed: &Assumed, prefix: &str) -> String {
    let mut lines = String::new();
    for name in &assumed.stdlib_modules {
        _ = writeln!(lines, "module _ : sig module M = Stdlib.{name} end = struct module M = {name} end");
    }
    if assumed.has_base_list {
        _ = writeln!(
            lines,
            "module _ : sig module M = {BASE_LIST_UNIT} end = struct module M = {BASE_LIST} end"
        );
    }
    if assumed.has_stdlib && !assumed.stdlib_values.is_empty() {
        let values =
            Vec::from_iter(assumed.stdlib_values.iter().map(|name| format!("( {name} )"))).join(", ");
        let binding = "let reuse_ml_needs_these_from_stdlib =";
        _ = writeln!(
            lines,
            "module type {prefix}_confirmed = module type of (struct {binding} {values} end\n  \
             : module type of struct open Stdlib {binding} {values} end)"
        );
    }
    lines
}

/// Each name is bound to a value of a new type, and must still have that type after the module is opened.
fn absences(assumed: &Assumed, prefix: &str) -> String {
    let line = |(module, names): (&String, &BTreeSet<String>)| {
        let each =
            |spell: fn(&String) -> String, separator| Vec::from_iter(names.iter().map(spell)).join(separator);
        let (values, marks) = (each(|name| format!("( {name} )"), ", "), each(|_| "U".into(), ", "));
        format!(
            "module type {prefix}_past_{module} = module type of struct type reuse_ml_needs_these_unhidden = U\n  \
             let reuse_ml_check ({marks}) = () let {values} = {marks} open {module} let _ = reuse_ml_check ({values}) end\n"
        )
    };
    assumed.lacking.iter().map(line).collect()
}
