//! Inferred types against `ocamlc -i`. A type may be unknown; it may never be wrong.

use super::Project;
use super::decls::Template;
use super::dump::TypePrinter;
use super::ids::UnitId;
use super::namespace::{Module, Namespace};
use super::types::{Shape, Ty, TypeTable};
use super::values::{Meaning, Scheme};
use crate::pipeline::{Draft, Input};
use crate::project;
use crate::reuse::plan::Options;
use rayon::prelude::*;
use std::fs;
use std::path::{Path, PathBuf};

/// The start of the name of a unit that has the compiler's own types as its interface.
const TWIN: &str = "Twin_";

#[derive(Debug, Default)]
struct Tally {
    exact: usize,
    wrong: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Agreement {
    Exact,
    PartlyUnknown,
    Wrong,
}

/// `variables` pairs ours with the compiler's.
fn agreement(table: &TypeTable, ours: Ty, theirs: &Template, variables: &mut Vec<(Ty, usize)>) -> Agreement {
    let pairs = match (table.shape(ours), theirs) {
        _ if table.is_unknown(ours) || matches!(theirs, Template::Unknown) => {
            return Agreement::PartlyUnknown;
        }
        (Shape::Variable { .. }, &Template::Parameter(index)) => {
            let pair = (table.find(ours), index);
            variables.push(pair);
            let is_paired = variables.iter().all(|other| (other.0 == pair.0) == (other.1 == pair.1));
            return if is_paired { Agreement::Exact } else { Agreement::Wrong };
        }
        (Shape::Data(a, xs), Template::Data(b, ys)) if a == b => xs.iter().copied().zip(ys.iter()).collect(),
        (Shape::Arrow(a, from, to), Template::Arrow(b, parts)) if a == b => {
            vec![(*from, &parts.0), (*to, &parts.1)]
        }
        _ => return Agreement::Wrong,
    };
    pairs
        .into_iter()
        .map(|(ours, theirs)| agreement(table, ours, theirs, variables))
        .max()
        .unwrap_or(Agreement::Exact)
}

fn body(module: &Module) -> Option<&Namespace> {
    match module {
        Module::Structure(names) => Some(names),
        Module::Functor { result, .. } => body(result.as_ref()?),
    }
}

fn compare_module(project: &Project, unit: UnitId, path: &str, names: &Namespace, tally: &mut Tally) {
    for (name, value) in names.values.iter().filter_map(|(name, value)| Some((name, value.as_ref()?))) {
        let (Meaning::Data(id) | Meaning::Function(id, _), Scheme::Declared(theirs)) =
            (&value.meaning, &value.ty)
        else {
            continue;
        };
        // A signature inside the unit may have narrowed it.
        if value.function().map_or(path.contains('.'), |(_, gates)| gates.len() > 1) {
            continue;
        }
        // An alias has the meaning of another name, whose type may be more general.
        let is_own = |global: &super::resolved::Global| {
            project.unit(unit).names.items[global.item].code.locals[global.local].name == *name
        };
        let own =
            (id.unit == unit && is_own(&project.unit(unit).names.globals[id.index as usize])).then_some(*id);
        let Some((table, ours)) = own.and_then(|id| project.unit(unit).type_of(id)) else { continue };
        match agreement(table, ours, &theirs.template, &mut Vec::new()) {
            Agreement::Exact => tally.exact += 1,
            Agreement::PartlyUnknown => {}
            Agreement::Wrong => {
                let ours = TypePrinter { table, decls: &project.decls, variables: Vec::new() }.show(ours);
                tally.wrong.push(format!("{path}.{name}: {ours}"));
            }
        }
    }
    for (name, inner) in
        names.modules.iter().filter_map(|(name, module)| Some((name, body(module.as_ref()?)?)))
    {
        // An alias of a whole unit is not this one's work.
        if !inner.is_unit {
            compare_module(project, unit, &format!("{path}.{name}"), inner, tally);
        }
    }
}

fn files_in(folder: &Path, is_wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| is_wanted(path.to_str().unwrap())).collect()
}

/// Gives a twin to each implementation that the compiler can type against installed interfaces.
fn add_twin(source: &Path, folder: &Path, flags: &[&str]) {
    let (alone, name) =
        (tempfile::tempdir().unwrap(), format!("{TWIN}{}", source.file_name().unwrap().display()));
    fs::copy(source, alone.path().join("alone.ml")).unwrap();
    let command = duct::cmd("ocamlc", [flags, &["-w", "-a", "-i", "alone.ml"]].concat());
    if let Ok(signature) = command.dir(alone.path()).stderr_null().read() {
        fs::copy(source, folder.join(&name)).unwrap();
        fs::write(folder.join(name + "i"), signature).unwrap();
    }
}

fn assert_agreement(folder: &Path, least_exact: usize) {
    let input = project::load(folder, &Default::default(), project::Extent::All).unwrap().input;
    let (project, mut tally) = (Draft::after(&input, &Options::default(), &[]).project, Tally::default());
    for (index, unit) in input.units.iter().enumerate().filter(|(_, unit)| unit.name.starts_with(TWIN)) {
        let names = project.unit(UnitId::of(index)).names.module.as_ref().and_then(body);
        names.inspect(|names| compare_module(&project, UnitId::of(index), &unit.name, names, &mut tally));
    }
    assert!(tally.wrong.is_empty(), "{:#?}", tally.wrong);
    assert!(tally.exact > least_exact, "only {} types are known", tally.exact);
}

#[test]
fn types_agree_with_the_compiler_on_stdlib() {
    let (library, folder) = (duct::cmd!("ocamlc", "-where").read().unwrap(), tempfile::tempdir().unwrap());
    files_in(library.as_ref(), |name| name.ends_with(".ml"))
        .par_iter()
        .for_each(|file| add_twin(file, folder.path(), &[]));
    assert_agreement(folder.path(), 1_000);
}

#[test]
fn types_agree_with_the_compiler_on_its_own_source() {
    let version = duct::cmd!("ocamlc", "-version").read().unwrap();
    let source =
        duct::cmd!(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/ocaml-source"), version).read().unwrap();
    let folder = tempfile::tempdir().unwrap();
    for part in "utils parsing typing lambda bytecomp file_formats middle_end asmcomp driver".split(' ') {
        for file in files_in(&Path::new(&source).join(part), |name| name.contains(".ml")) {
            fs::copy(&file, folder.path().join(file.file_name().unwrap())).unwrap();
        }
    }
    let implementations = files_in(folder.path(), |name| name.ends_with(".ml"));
    implementations.par_iter().for_each(|file| add_twin(file, folder.path(), &["-I", "+compiler-libs"]));
    assert_agreement(folder.path(), 2_000);
}

#[test]
fn every_form_of_stdlib_is_understood() {
    let input = Input::of_one("module M = Map.Make (Int) module S = Set.Make (Int)");
    let project = Draft::after(&input, &Options::default(), &[]).project;
    let library = project.unit(UnitId::LIBRARY);
    assert!(library.types.len() > 100);
    for (item, typing) in library.names.items.iter().zip(&library.types) {
        assert!(typing.is_some(), "{}", project.tree(item.file).node(item.node).text());
    }
}

#[test]
fn the_typed_tree_has_a_type_for_each_node() {
    let input = Input::of_one(
        "type p = { x : int; y : int }\nlet shift d l = List.map (fun p -> { p with x = p.x + d }) l",
    );
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(Draft::after(&input, &Options::default(), &[]).project.dump());
    });
}
