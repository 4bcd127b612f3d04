//! Checks `stdlib/` against the Stdlib of the OCaml on `PATH`.

#[path = "stdlib_forms/compiler.rs"]
mod compiler;
#[path = "stdlib_forms/hiding.rs"]
mod hiding;
#[path = "stdlib_forms/items.rs"]
mod items;
#[path = "stdlib_forms/translate.rs"]
mod translate;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use compiler::{Compiler, Version};
use items::{Item, Kind, Module, Space};
use tempfile::TempDir;

/// The files of comparisons, each with the first version that can compile it.
const CASES: [(&str, Version); 9] = [
    ("small_cases.ml", (4, 13)),
    ("list_cases.ml", (4, 13)),
    ("sequence_cases.ml", (4, 13)),
    ("map_cases.ml", (4, 13)),
    ("set_cases.ml", (4, 13)),
    ("cases_5_1.ml", (5, 1)),
    ("cases_5_2.ml", (5, 2)),
    ("cases_5_3.ml", (5, 3)),
    ("cases_5_4.ml", (5, 4)),
];

/// Modules that left Stdlib in 5.0 or joined it in 5.4. On most versions these names are those of
/// libraries or of the user's own modules, so their contents stay unknown.
const UNKNOWN: [&str; 7] = ["Genlex", "Pervasives", "Stream", "Iarray", "Pair", "Pqueue", "Repr"];

fn read(path: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// Every module of `stdlib/` in load order. The first is `Stdlib` itself.
fn described() -> Vec<Module> {
    let file = |name: &str| items::of_implementation(&read(&format!("stdlib/{name}.ml")));
    let mut modules = vec![Module::new("Stdlib", file("pervasives"))];
    modules.extend(file("modules").into_iter().map(Module::from));
    for name in ["Fun", "List", "Option", "Result", "Array", "String", "Hashtbl", "Map", "Set"] {
        modules.push(Module::new(name, file(&name.to_lowercase())));
    }
    let position = modules.iter().position(|module| module.name == "ListLabels").unwrap();
    let mut labelled = modules.remove(position);
    labelled.items.extend(file("list_labels"));
    modules.push(labelled);
    modules
}

/// A folder with the descriptions and forms as compilable OCaml.
fn translated(modules: &[Module], version: Version) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in [
        ("described.ml", translate::descriptions(modules, version)),
        ("forms.ml", translate::forms(modules, version)),
        ("pairs.ml", translate::pairs(modules, version)),
        ("types.ml", translate::type_checks(modules, version)),
        ("harness.ml", read("tests/stdlib_forms/harness.ml")),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn compile_forms(compiler: &Compiler, folder: &Path) {
    let dune_warnings = "@1..3@5..28@30..39@43@46..47@49..57@61..62@67@69-40-41-42-44-45-48-70";
    compiler.compile(folder, &["-w", "-a", "-c", "harness.ml", "described.ml"]);
    let strict = ["-nopervasives", "-strict-sequence", "-w", dune_warnings];
    // The helpers of a form are unused on the versions that lack it.
    let unused = if compiler::version() < CASES[CASES.len() - 1].1 { "-32" } else { "@32" };
    compiler.compile(folder, &[&strict[..], &["-w", unused, "-c", "forms.ml"]].concat());
}

/// Runs every comparison, and checks that none is missing.
fn compare_with_stdlib(compiler: &Compiler, mode: &str) {
    let (modules, version) = (described(), compiler::version());
    let temporary = translated(&modules, version);
    let folder = temporary.path();
    compile_forms(compiler, folder);

    let objects = ["harness", "described", "forms"].map(|unit| compiler.object(unit));
    let mut arguments = vec!["-o", "compare.exe"];
    arguments.extend(objects.iter().map(String::as_str));
    arguments.push("pairs.ml");
    for (name, _) in CASES.iter().filter(|(_, since)| *since <= version) {
        let text = read(&format!("tests/stdlib_forms/{name}"));
        fs::write(folder.join(name), text).unwrap();
        arguments.push(name);
    }
    let labelled = read("tests/stdlib_forms/list_cases.ml").replace("Pairs.List.", "Pairs.ListLabels.");
    fs::write(folder.join("labelled_cases.ml"), labelled).unwrap();
    arguments.push("labelled_cases.ml");
    compiler.compile(folder, &arguments);

    let output = compiler::run(duct::cmd!(folder.join("compare.exe"), mode));
    let failures: Vec<_> = output.lines().filter(|l| !l.starts_with("ok ")).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));

    let compared: BTreeSet<_> = output.lines().map(|line| &line["ok ".len()..]).collect();
    let mut missing = Vec::new();
    for module in &modules {
        for name in module.lets(version) {
            let sort = if module.is_model(name) { " as a model" } else { "" };
            let name = format!("{}.{name}{sort}", module.name);
            if !compared.contains(name.as_str()) {
                missing.push(name);
            }
        }
    }
    assert!(missing.is_empty(), "no comparison for {missing:?}");
}

#[test]
fn forms_behave_as_stdlib_in_native_code() {
    compare_with_stdlib(&Compiler::Native, "behaviour");
}

#[test]
fn forms_behave_as_stdlib_in_bytecode_and_use_no_more_stack() {
    compare_with_stdlib(&Compiler::Bytecode, "behaviour-and-stack");
}

#[test]
fn types_are_those_of_stdlib() {
    let folder = translated(&described(), compiler::version());
    compile_forms(&Compiler::Bytecode, folder.path());
    Compiler::Bytecode.compile(folder.path(), &["-w", "-a", "-c", "types.ml"]);
}

/// The ways in which `ours` misdescribes the names of `real`.
fn name_errors(path: &str, ours: &[Item], real: &[Item], version: Version) -> Vec<String> {
    let others = match ours.first().map(|item| &item.kind) {
        Some(Kind::Others(names)) => Some(names),
        Some(Kind::Partial) => None,
        _ => return vec![format!("{path} starts with neither `others` nor `partial`")],
    };
    let exported: BTreeSet<_> = real.iter().flat_map(Item::names).collect();
    let mut covered = BTreeSet::new();
    let mut errors = Vec::new();
    for item in ours {
        for name in item.names() {
            if exported.contains(&name) != item.exists_in(version) {
                errors.push(format!("{path}: wrong versions for {name:?}"));
            }
            covered.insert(name);
        }
    }
    for (space, name) in exported.difference(&covered) {
        // A listed name hides the sorts that its first letter allows, which leaves out `[]` and `true`.
        let can_list = *space != Space::Constructor || name.starts_with(char::is_uppercase);
        if others.is_some_and(|others| !can_list || !others.contains(name)) {
            errors.push(format!("{path} lacks {space:?} {name}"));
        }
    }
    let defined_types: BTreeSet<_> =
        items::types(real).filter(|declared| !declared.is_abstract).map(|declared| &declared.name).collect();
    for declared in items::types(ours) {
        if declared.is_abstract && defined_types.contains(&declared.name) {
            errors.push(format!("{path}.{} is not abstract", declared.name));
        }
    }
    errors
}

/// `None` for Bigarray on OCaml 4, which installs the interface of a compatibility library in its place.
fn interface(module: &str) -> Option<Vec<Item>> {
    let is_installed = module != "Bigarray" || compiler::version() >= (5, 0);
    is_installed.then(|| items::of_interface(&compiler::installed_interface(module)))
}

/// The modules of the real Stdlib that have an interface of their own.
fn installed_modules() -> BTreeSet<String> {
    let items = interface("Stdlib").unwrap();
    let modules = items.iter().flat_map(Item::names).filter(|(space, _)| *space == Space::Module);
    modules.map(|(_, name)| name).filter(|name| name != "LargeFile" && name != "Pervasives").collect()
}

#[test]
fn names_cover_the_installed_interfaces() {
    let (modules, version) = (described(), compiler::version());
    let mut installed = installed_modules();
    installed.retain(|name| !UNKNOWN.contains(&name.as_str()));
    let present = || modules.iter().filter(|module| module.since <= version);
    let expected: BTreeSet<_> = present().skip(1).map(|m| m.name.clone()).collect();
    assert_eq!(installed, expected);

    let mut errors = Vec::new();
    for module in present() {
        let Some(real) = interface(&module.name) else { continue };
        errors.extend(name_errors(&module.name, &module.items, &real, version));
        if items::body(&module.items, "Make").is_some() {
            let signature = items::body(&real, "S").unwrap();
            for part in ["S", "Make"] {
                let ours = items::body(&module.items, part).unwrap();
                let path = format!("{}.{part}", module.name);
                errors.extend(name_errors(&path, ours, signature, version));
            }
            let names = |items| -> BTreeSet<_> {
                items::body(items, "OrderedType").unwrap().iter().flat_map(Item::names).collect()
            };
            assert_eq!(names(&module.items), names(&real), "{}.OrderedType", module.name);
        }
    }
    assert!(errors.is_empty(), "{}", errors.join("\n"));
}

#[test]
fn no_file_binds_a_value_twice() {
    fn collect(items: &[Item], names: &mut Vec<String>) {
        for item in items {
            match &item.kind {
                Kind::Let(bound) => names.extend(bound.iter().cloned()),
                Kind::External { name, .. } => names.push(name.clone()),
                Kind::Private(body) | Kind::Module { body, .. } => collect(body, names),
                _ => {}
            }
        }
    }
    for module in described() {
        let mut names = Vec::new();
        collect(&module.items, &mut names);
        let mut seen = BTreeSet::new();
        names.retain(|name| !seen.insert(name.clone()));
        assert!(names.is_empty(), "{} repeats {names:?}", module.name);
    }
}
