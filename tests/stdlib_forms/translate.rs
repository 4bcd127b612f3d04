//! Turns the files of `stdlib/` into OCaml that the compiler accepts.

use std::collections::BTreeSet;

use crate::compiler::Version;
use crate::items::{self, Item, Kind, Module, Type};

fn real_path(module: &Module) -> String {
    match module.name.as_str() {
        "Stdlib" => "Stdlib".to_owned(),
        name => format!("Stdlib.{name}"),
    }
}

/// The module's name in generated code, where `Stdlib` must still mean the real one.
fn own_name(module: &Module) -> &str {
    match module.name.as_str() {
        "Stdlib" => "Top",
        name => name,
    }
}

fn structure(name: &str, body: &str) -> String {
    format!("module {name} = struct\n{body}end\n")
}

fn available(items: &[Item], version: Version) -> impl Iterator<Item = &Item> {
    items.iter().filter(move |item| item.exists_in(version))
}

/// `ty` with its variables quantified, so that the compiler rejects it if it is too general.
fn quantified(ty: &str) -> String {
    let words = ty.split(|c: char| !(c.is_alphanumeric() || c == '\'' || c == '_'));
    let variables: BTreeSet<_> = words.filter(|word| word.starts_with('\'')).collect();
    if variables.is_empty() {
        return ty.to_owned();
    }
    format!("{} . {ty}", Vec::from_iter(variables).join(" "))
}

/// A type's binding, tied to the real type so that the compiler compares their definitions.
fn tied_type(ty: &Type, real: &str) -> String {
    let Type { name, parameters, definition, .. } = ty;
    if ty.is_alias {
        format!("{parameters}{name}{definition}")
    } else {
        format!("{parameters}{name} = {parameters}{real}.{name}{definition}")
    }
}

fn description(item: &Item, real: &str) -> String {
    match &item.kind {
        Kind::Types(types) => {
            let bindings: Vec<_> = types.iter().map(|ty| tied_type(ty, real)).collect();
            format!("type {}\n", bindings.join("\nand "))
        }
        Kind::External { name, ty, behaviour } => match behaviour.as_str() {
            // A `let` would evaluate both operands.
            "and" | "or" => format!("external {name} : {ty} = \"%sequ{behaviour}\"\n"),
            "reads" | "computes" | "orders" | "divides" | "keeps" | "compares" | "raises" | "writes"
            | "ref" | "deref" | "assign" | "apply" | "revapply" => {
                format!("let {name} : {} = {real}.{name}\n", quantified(ty))
            }
            other => panic!("{real}.{name} has the unknown behaviour {other:?}"),
        },
        _ => String::new(),
    }
}

/// `Described`: the types, and each `external` bound to the real value.
pub fn descriptions(modules: &[Module], version: Version) -> String {
    let mut text = String::new();
    for module in modules.iter().filter(|module| module.since <= version) {
        let real = real_path(module);
        let items = available(&module.items, version);
        let body: String = items.map(|item| description(item, &real)).collect();
        text += &structure(own_name(module), &body);
    }
    text
}

/// Replaces each `if%owned x then` by a test of the harness's switch.
fn switched(source: &str) -> String {
    let mut pieces = source.split("if%owned ");
    let mut text = pieces.next().unwrap().to_owned();
    for piece in pieces {
        text += "if Harness.is_owned ";
        text += piece;
    }
    text
}

fn form(item: &Item, version: Version) -> String {
    match &item.kind {
        Kind::Let(_) if !item.exists_in(version) => String::new(),
        Kind::Let(_) | Kind::Private(_) | Kind::Module { .. } => switched(&item.text) + "\n",
        Kind::ModuleType { name, body } => {
            let lines: Vec<_> = available(body, version).map(|i| &*i.text).collect();
            format!("module type {name} = sig\n{}\nend\n", lines.join("\n"))
        }
        _ => String::new(),
    }
}

/// `Forms`: the `let`s. Compiled with `-nopervasives`, they see the descriptions but neither
/// Stdlib nor each other's files, except that ListLabels sees List.
pub fn forms(modules: &[Module], version: Version) -> String {
    let mut text = "open! Described\nopen! Top\n".to_owned();
    for module in modules {
        let body: String = module.items.iter().map(|i| form(i, version)).collect();
        if !body.is_empty() {
            let name = own_name(module);
            let plain = if name == "ListLabels" { "module List = List_\n" } else { "" };
            text += &structure(&format!("{name}_"), &format!("open! {name}\n{plain}{body}"));
        }
    }
    text
}

/// `Pairs`: each `let` beside the real function. Maps and sets are built by the real module and
/// cast, which checks the layout of our trees.
pub fn pairs(modules: &[Module], version: Version) -> String {
    let mut text = String::new();
    for module in modules.iter().filter(|m| m.lets(version).next().is_some()) {
        let (name, real) = (own_name(module), real_path(module));
        let (argument, cast) = match items::body(&module.items, "Make") {
            Some(_) => (".Make (Harness.Item)", "Obj.magic "),
            None => ("", ""),
        };
        let mut body = format!("module Real = {real}{argument}\nmodule Form = Forms.{name}_{argument}\n");
        for value in module.lets(version) {
            let label = format!("{}.{value}", module.name);
            // Without its labels, a function of ListLabels takes the comparison of List's.
            let both = match name {
                "ListLabels" => format!(
                    "(if false then List.Real.{value} else Obj.magic Real.{value}) (Obj.magic Form.{value})"
                ),
                _ => format!("Real.{value} ({cast}Form.{value})"),
            };
            body += &format!("let {value} () = Harness.pair {label:?} {both}\n");
        }
        text += &structure(name, &body);
    }
    text
}

/// Compiles only if `ours` has a type at least as general as that of `real`.
fn as_general(ours: &str, real: &str) -> String {
    format!("module _ : module type of struct let v = {real} end = struct let v = {ours} end\n")
}

/// A file that compiles only if no type is narrower than Stdlib's, or an alias of the wrong type.
pub fn type_checks(modules: &[Module], version: Version) -> String {
    let mut text = String::new();
    for module in modules.iter().filter(|module| module.since <= version) {
        let (own, real) = (own_name(module), real_path(module));
        for item in available(&module.items, version) {
            match &item.kind {
                Kind::External { name, .. } => {
                    let ours = format!("Described.{own}.{name}");
                    text += &as_general(&ours, &format!("{real}.{name}"));
                }
                Kind::Let(names) => {
                    for name in names {
                        let ours = format!("Forms.{own}_.{name}");
                        text += &as_general(&ours, &format!("{real}.{name}"));
                    }
                }
                Kind::Module { name, .. } => {
                    for functor in [format!("{real}.{name}"), format!("Forms.{own}_.{name}")] {
                        text += &format!("module _ : Forms.{own}_.S = {functor} (Harness.Item)\n");
                    }
                }
                _ => {}
            }
        }
        for Type { name, parameters, .. } in items::types(&module.items) {
            text += &format!(
                "module _ : sig type {parameters}t = {parameters}{real}.{name} end =\n\
                 struct type {parameters}t = {parameters}Described.{own}.{name} end\n"
            );
        }
    }
    text
}
