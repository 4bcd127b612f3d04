//! The compilers that rewritten code is right for, and the guard that stops it on any other.
//!
//! An edit rests on the layout of blocks and on what Stdlib names and does. A newer OCaml, a fork with
//! mixed blocks, or a JavaScript back end can change those, and a mirror may be compiled anywhere.

/// Oldest first. Add one only when `tests/stdlib_forms.rs` and `tests/cases.rs` pass on it.
const KNOWN_SERIES: [&str; 7] = ["4.13", "4.14", "5.0", "5.1", "5.2", "5.3", "5.4"];

/// The only text after a `+` that OCaml's own builds have. Forks put their name there.
const DEVELOPMENT: &str = "dev";

/// As in "4.13 to 5.4".
pub fn known_range() -> String {
    format!("{} to {}", KNOWN_SERIES[0], KNOWN_SERIES[KNOWN_SERIES.len() - 1])
}

/// For a version as `ocamlc -version` prints it: `5.3.0`, `5.4.0~rc1` or `5.4.1+dev0-2025-10-09`.
pub fn is_known(version: &str) -> bool {
    let mut parts = version.split('+');
    let release = parts.next().and_then(|first| first.split('~').next()).unwrap_or_default();
    let is_stock = parts.next().is_none_or(|extra| extra.starts_with(DEVELOPMENT)) && parts.next().is_none();
    let in_series =
        |(series, patch): (&str, &str)| KNOWN_SERIES.contains(&series) && patch.parse::<u32>().is_ok();
    is_stock && release.rsplit_once('.').is_some_and(in_series)
}

/// The first item of an edited implementation.
pub(super) fn guard(has_stdlib: bool) -> String {
    if has_stdlib { guard_with_stdlib() } else { guard_without_stdlib() }
}

fn refusal() -> String {
    format!("reuse-ml rewrote this for native or bytecode OCaml {}. Build the original here.", known_range())
}

/// Modules are named in full, or `ocamldep` would take them for a project's own `String` or `Sys`.
fn guard_with_stdlib() -> String {
    let starts = KNOWN_SERIES.map(|series| format!("\"{:.4}\"", format!("{series}."))).join(" | ");
    format!(
        "let () = let open Stdlib in\n  \
           let stock = match Stdlib.String.split_on_char '+' Stdlib.Sys.ocaml_version with\n    \
             [ _ ] -> true | [ _; extra ] -> Stdlib.String.starts_with ~prefix:\"{DEVELOPMENT}\" extra | _ -> false in\n  \
           match Stdlib.Sys.backend_type, Stdlib.String.sub Stdlib.Sys.ocaml_version 0 4 with\n  \
           | Stdlib.Sys.(Native | Bytecode), ({starts}) when stock -> ()\n  \
           | _ -> prerr_endline \"{}\"; exit 2\n",
        refusal()
    )
}

/// Only Stdlib knows the version, but a primitive gives the back end. An uncaught exception exits with 2.
/// It is local, since defining one at start-up would change the numbers that `Oo.id` gives.
fn guard_without_stdlib() -> String {
    format!(
        "module _ = struct\n  \
           type backend = Native | Bytecode | Other of string\n  \
           external backend : unit -> backend = \"%backend_type\" external raise : exn -> 'a = \"%raise\"\n  \
           let () = match backend () with Native | Bytecode -> () | Other _ -> let exception Refused of string in\n    \
             raise (Refused \"{}\")\n\
         end\n",
        refusal()
    )
}

#[cfg(test)]
mod tests {
    use super::is_known;

    #[test]
    fn only_stock_releases_of_known_series_are_known() {
        for version in ["4.13.1", "4.14.2", "5.0.0", "5.4.0~rc1", "5.4.1+dev0-2025-10-09"] {
            assert!(is_known(version), "{version}");
        }
        let unknown = "4.12.1 4.15.0 5.5.0~alpha1 5.10.0 5.40.0 6.0.0 5.2.0+ox 5.2.0+dev0+jst 5.4.0~rc1+ox \
                       5.3.0-fork 5.3 ";
        for version in unknown.split(' ') {
            assert!(!is_known(version), "{version}");
        }
    }
}
