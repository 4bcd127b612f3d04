//! An `open` of a part of Stdlib hides the user's names, also those that only some versions of it have.

use std::fs;

use crate::compiler;
use crate::items::{self, Item, Space};

const LISTS: &str = "let rec upto n = if n = 0 then [] else n :: upto (n - 1)\n";

/// A program that is edited only if `NAME` after the `open` is taken for the one before it.
fn probe(space: Space) -> &'static str {
    match space {
        Space::Value => {
            "let rec NAME = function [] -> [] | x :: r -> (x : int) :: NAME r OPEN let f n = NAME (upto n)"
        }
        Space::Type => {
            "type NAME = float OPEN type r = { p : NAME; q : NAME }
             let make p = { p; q = p } let swap { p; q } = { p = q; q = p } let f n = swap (make n)"
        }
        Space::Field => {
            "type r = { NAME : int; q : int } OPEN let make q = { NAME = q; q }
             let swap { NAME = p; q } = { NAME = q; q = p } let f n = swap (make n)"
        }
        Space::Constructor => {
            "type r = NAME of int * int OPEN
             let make p = NAME (p, p) let swap (NAME (p, q)) = NAME (q, p) let f n = swap (make n)"
        }
        Space::Module => {
            "module NAME = struct let rec copy' = function [] -> [] | x :: r -> (x : int) :: copy' r end
             OPEN let f n = NAME.copy' (upto n)"
        }
        Space::ModuleType => {
            "module type NAME = sig val sum : int list -> int end OPEN
             module X : NAME = struct let rec sum = function [] -> 0 | x :: r -> x + sum r end
             let rec copy' = function [] -> [] | x :: r -> (x : int) :: copy' r
             let f n = let l = upto n in let total = X.sum l in total :: copy' l"
        }
    }
}

/// The names of `real` that `ours` does not describe for every version.
fn uncertain(real: &[Item], ours: &[Item]) -> Vec<(Space, String)> {
    let certain = ours.iter().filter(|item| item.exists_in((4, 13)) && item.exists_in((u32::MAX, 0)));
    let certain: Vec<_> = certain.flat_map(Item::names).collect();
    let names = real.iter().flat_map(Item::names);
    names.filter(|name| !certain.contains(name) && name.1.starts_with(char::is_alphabetic)).collect()
}

/// The sources that `reuse-ml` changes, of some that each open one module over one name.
fn edited(probes: &[(String, Space, String)]) -> Vec<&(String, Space, String)> {
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("in"), folder.path().join("out"));
    fs::create_dir(&input).unwrap();
    let file = |index: usize| format!("probe{index}.ml");
    for (index, (module, space, name)) in probes.iter().enumerate() {
        let text = probe(*space).replace("NAME", name).replace("OPEN", &format!("open {module}"));
        fs::write(input.join(file(index)), format!("{LISTS}{text}\n")).unwrap();
    }
    let tool = env!("CARGO_BIN_EXE_reuse-ml");
    compiler::run(duct::cmd!(tool, "rewrite", "--strict", "--goal", "memory", &input, "-o", &output));
    let text = |index| fs::read_to_string(output.join(file(index))).unwrap();
    // A record of some other type than `float` can be reused too, but not as a flat one.
    let mark = |space| {
        if space == Space::Type { "floats2" } else { "Added by reuse-ml" }
    };
    let found = probes.iter().enumerate().filter(|(index, probe)| text(*index).contains(mark(probe.1)));
    found.map(|(_, probe)| probe).collect()
}

#[test]
fn an_open_hides_every_name_of_the_installed_interface() {
    let described = crate::described();
    let mut probes = Vec::new();
    let mut add = |opened: String, real: &[Item], ours: &[Item]| {
        probes.extend(uncertain(real, ours).into_iter().map(|(space, name)| (opened.clone(), space, name)));
    };
    for name in crate::installed_modules().into_iter().chain(["Stdlib".into()]) {
        let Some(real) = crate::interface(&name) else { continue };
        let ours =
            described.iter().find(|module| module.name == name).map_or(&[][..], |module| &module.items);
        if let ("Map" | "Set" | "Hashtbl", Some(signature)) = (&*name, items::body(&real, "S")) {
            add(format!("{name}.Make (Int)"), signature, items::body(ours, "Make").unwrap_or_default());
        }
        add(name, &real, ours);
    }
    assert_eq!(edited(&probes), [&probes[0]; 0]);
}

#[test]
fn an_open_hides_no_other_name() {
    let lower = [Space::Value, Space::Type, Space::Field].map(|space| (space, "mine"));
    let upper = [Space::Constructor, Space::Module, Space::ModuleType].map(|space| (space, "Mine"));
    let mut probes = Vec::new();
    for opened in ["List", "Stdlib", "Set.Make (Int)"] {
        probes
            .extend([lower, upper].concat().iter().map(|&(space, name)| (opened.into(), space, name.into())));
    }
    assert_eq!(edited(&probes), Vec::from_iter(&probes));
}
