//! Inferred types against `ocamlc -i`. A type may be unknown; it may never be wrong.

use super::gates::Ascription;
use super::scope::{Module, Namespace};
use super::unify::{Shape, Ty};
use super::{Bridge, LIBRARY};
use crate::front::syntax::{Dialect, Tree};
use crate::{pipeline, project};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Debug, Default)]
struct Tally {
    exact: usize,
    partly_unknown: usize,
    wrong: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Agreement {
    Exact,
    PartlyUnknown,
    Wrong,
}

/// `variables` pairs ours with the compiler's.
fn agreement(bridge: &Bridge, ours: Ty, theirs: Ty, variables: &mut FxHashMap<Ty, Ty>) -> Agreement {
    let unifier = &bridge.unifier;
    let pairs = match (unifier.shape(ours), unifier.shape(theirs)) {
        _ if unifier.is_unknown(ours) || unifier.is_unknown(theirs) => return Agreement::PartlyUnknown,
        (Shape::Variable { .. }, Shape::Variable { .. }) => {
            let (ours, theirs) = (unifier.find(ours), unifier.find(theirs));
            let paired = *variables.entry(ours).or_insert(theirs) == theirs
                && *variables.entry(theirs).or_insert(ours) == ours;
            return if paired { Agreement::Exact } else { Agreement::Wrong };
        }
        (Shape::Data(a, xs), Shape::Data(b, ys)) if a == b => {
            xs.iter().copied().zip(ys.iter().copied()).collect()
        }
        (Shape::Arrow(a, from, to), Shape::Arrow(b, their_from, their_to)) if a == b => {
            vec![(*from, *their_from), (*to, *their_to)]
        }
        _ => return Agreement::Wrong,
    };
    pairs
        .into_iter()
        .map(|(ours, theirs)| agreement(bridge, ours, theirs, variables))
        .max()
        .unwrap_or(Agreement::Exact)
}

fn show(bridge: &Bridge, ty: Ty) -> String {
    match bridge.unifier.shape(ty) {
        Shape::Data(decl, inner) => format!(
            "{}({})",
            bridge.types.decls[*decl].name,
            inner.iter().map(|&ty| show(bridge, ty)).collect::<Vec<_>>().join(", ")
        ),
        Shape::Arrow(_, from, to) => format!("({} -> {})", show(bridge, *from), show(bridge, *to)),
        _ if bridge.unifier.is_unknown(ty) => "?".into(),
        _ => format!("{:?}", bridge.unifier.find(ty)),
    }
}

fn compare_modules<'t>(
    bridge: &Bridge,
    path: &str,
    ours: &Namespace<'t>,
    theirs: &Namespace<'t>,
    tally: &mut Tally,
) {
    for (name, expected) in &theirs.values {
        let types = ours.values.get(name).and_then(Option::as_ref).zip(expected.as_ref());
        match types.map(|(ours, theirs)| agreement(bridge, ours.ty, theirs.ty, &mut FxHashMap::default())) {
            Some(Agreement::Exact) => tally.exact += 1,
            Some(Agreement::Wrong) => {
                let [ours, theirs] = types.map_or_else(Default::default, |(ours, theirs)| {
                    [ours, theirs].map(|value| show(bridge, value.ty))
                });
                tally.wrong.push(format!("{path}.{name}: {ours} for {theirs}"));
            }
            Some(Agreement::PartlyUnknown) | None => tally.partly_unknown += 1,
        }
    }
    fn body<'a, 't>(module: &'a Module<'t>) -> Option<&'a Namespace<'t>> {
        match module {
            Module::Structure(names) => Some(names),
            Module::Functor { result, .. } => body(result.as_ref()?),
        }
    }
    for (name, expected) in &theirs.modules {
        let ours = ours.modules.get(name).and_then(Option::as_ref).and_then(body);
        if let Some((ours, theirs)) =
            ours.zip(expected.as_ref().and_then(body)).filter(|both| !std::ptr::eq(both.0, both.1))
        {
            compare_modules(bridge, &format!("{path}.{name}"), ours, theirs, tally);
        }
    }
}

/// Compares the implementations in `folder` that the compiler can type against installed interfaces.
fn compare(folder: &Path, flags: &[&str]) -> Tally {
    let input = project::load(folder, &Default::default(), project::Extent::All).unwrap().input;
    let parsed = pipeline::parse(&input.files);
    let trees: Vec<_> = parsed.iter().map(|tree| Some(tree.as_ref().expect("every file parses"))).collect();
    let inferred = |unit: &super::Unit| {
        let (file, alone) =
            (&input.files[unit.implementation?.0 - LIBRARY.len()], tempfile::tempdir().unwrap());
        fs::write(alone.path().join("alone.ml"), &file.bytes).unwrap();
        let command = duct::cmd("ocamlc", [flags, &["-w", "-a", "-i", "alone.ml"]].concat());
        Tree::parse(command.dir(alone.path()).stderr_null().read().ok()?.as_bytes(), Dialect::Interface).ok()
    };
    let signatures: Vec<_> = input.units.par_iter().map(inferred).collect();

    let (mut bridge, mut tally) = (Bridge::new(&trees), Tally::default());
    let mut project = bridge.project(&input.units);
    for (unit, signature) in input.units.iter().zip(&signatures) {
        let Some((file, signature)) = unit.implementation.zip(signature.as_ref()) else { continue };
        let tree = bridge.enter(file, unit, &mut project).unwrap();
        let ours = Module::Structure(bridge.structure(tree.root()).into());
        let theirs = bridge.ascribe(signature.root(), Some(&ours), &Ascription::Closed).unwrap();
        compare_modules(&bridge, &unit.name, ours.names().unwrap(), theirs.names().unwrap(), &mut tally);
    }
    println!("{tally:?}");
    tally
}

fn copy_sources(from: &Path, to: &Path) {
    for path in fs::read_dir(from).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        if name.contains(".ml") {
            fs::copy(&path, to.join(name)).unwrap();
        }
    }
}

#[test]
fn types_agree_with_the_compiler_on_stdlib() {
    let library = PathBuf::from(duct::cmd!("ocamlc", "-where").read().unwrap());
    let mut total = Tally::default();
    // Each module is a project of its own, so that the others mean the real Stdlib on both sides.
    for entry in fs::read_dir(&library).unwrap().map(|entry| entry.unwrap().path()) {
        if entry.extension().is_some_and(|extension| extension == "ml") {
            let folder = tempfile::tempdir().unwrap();
            fs::copy(&entry, folder.path().join(format!("own_{}", entry.file_name().unwrap().display())))
                .unwrap();
            let tally = compare(folder.path(), &[]);
            total.exact += tally.exact;
            total.wrong.extend(tally.wrong);
        }
    }
    assert!(total.wrong.is_empty(), "{:?}", total.wrong);
    assert!(total.exact > 1_000, "only {} types are known", total.exact);
}

#[test]
fn types_agree_with_the_compiler_on_its_own_source() {
    let version = duct::cmd!("ocamlc", "-version").read().unwrap();
    let source =
        duct::cmd!(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/ocaml-source"), version).read().unwrap();
    let folder = tempfile::tempdir().unwrap();
    for part in [
        "utils",
        "parsing",
        "typing",
        "lambda",
        "bytecomp",
        "file_formats",
        "middle_end",
        "asmcomp",
        "driver",
    ] {
        copy_sources(&Path::new(&source).join(part), folder.path());
    }
    let tally = compare(folder.path(), &["-I", "+compiler-libs"]);
    assert!(tally.wrong.is_empty(), "{:?}", tally.wrong);
    assert!(tally.exact > 2_000, "only {} types are known", tally.exact);
}

#[test]
fn every_form_of_stdlib_is_understood() {
    let parse =
        |file: &super::library::LibraryFile| Tree::parse(file.text.as_bytes(), Dialect::Implementation);
    let parsed: Vec<_> = LIBRARY.iter().map(parse).collect();
    let trees: Vec<_> =
        parsed.iter().map(|tree| Some(tree.as_ref().expect("the description parses"))).collect();
    let mut bridge = Bridge::new(&trees);
    bridge.library();
    assert!(bridge.roots.len() > 100);
    let untyped: Vec<_> =
        bridge.source.untyped.iter().map(|&(file, span)| trees[file.0].unwrap().text(span)).collect();
    assert_eq!(untyped, [""; 0]);
}
