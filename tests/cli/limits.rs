//! Inputs that would take more than linear time or space. Each comes out the same program, in proportion to
//! its size, and `explain` names the limit that it reaches.

use crate::sandbox::Sandbox;
use crate::support::files::Files;
use crate::support::ocaml::{Backend, USUAL_HEAP};
use crate::support::process;
use crate::support::tool::{self, Mode};

const LISTS: &str = "let rec mk n = if n = 0 then [] else n :: mk (n - 1)
let rec inc = function [] -> [] | x :: r -> (x + 1) :: inc r
let () = List.iter print_int (inc (mk 3))
";

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|index| line(index, index + 1) + "\n").collect()
}

/// `code` defines `result`, a list. At `size` it is just past `limit`, and small enough for the compiler.
#[track_caller]
fn check(limit: &str, size: usize, code: impl Fn(usize) -> String) {
    let files =
        |size| Files::one("main.ml", format!("{LISTS}{}\nlet () = List.iter print_int result", code(size)));
    let [small, large] =
        [size, 10 * size].map(|size| tool::rewrite(&files(size), Mode::DEFAULT).unwrap().files);
    let [short, long] = [&small, &large].map(|files| files.get("main.ml").len());
    assert!(long <= 15 * short, "{short} bytes, then {long}");
    assert_ne!(small, files(size), "the rest of the file is still edited");

    let run = |files: &Files| Backend::Bytecode.compile(files, &[])?.link(&[])?.run(USUAL_HEAP);
    run(&small).unwrap().agrees_with(&run(&files(size)).unwrap()).unwrap();
    let explained =
        process::succeed(&Sandbox::with(&files(size)).shell("reuse-ml explain main.ml")).unwrap().text();
    assert!(explained.contains(&format!("past the limit of {limit}")), "{explained:.2000}");
}

#[test]
fn nested_local_loops() {
    check("3 levels of local functions", 6, |depth| {
        let around = |inner, level| {
            format!(
                "(let rec f{level} = function [] -> [] | x :: r -> let y = x + List.hd {inner} in y :: f{level} r in f{level} (mk 1))"
            )
        };
        format!("let result = {}", (0..depth).fold("(mk 1)".to_owned(), around))
    });
}

#[test]
fn nested_loops_on_one_ref() {
    check("4 loops", 10, |depth| {
        let (opening, closing) = ("for i = 1 to 1 do r := i :: !r; ".repeat(depth), " done".repeat(depth));
        format!("let result = let r = ref (mk 1) in {opening}r := inc !r{closing}; !r")
    });
}

#[test]
fn a_chain_of_binding_operators() {
    check("100 functions and loops", 120, |count| {
        let steps = lines(count, |last, next| format!("let* x{next} = inc x{last} in"));
        format!("let ( let* ) x f = f x\nlet result = let x0 = mk 2 in\n{steps}x{count}")
    });
}

#[test]
fn a_chain_of_includes() {
    check("2 names", 400, |count| {
        let modules = lines(count, |last, next| {
            format!("module M{next} = struct include M{last} let f{next} l = inc l end")
        });
        format!("module M0 = struct end\n{modules}let result = M{count}.f{count} (mk 2)")
    });
}

#[test]
fn a_chain_of_wrappers() {
    check("4 closures", 20, |count| {
        let wrappers = lines(count, |last, next| {
            format!("let w{next} f l = w{last} (fun l -> f (inc l)) l [@@inline never] [@@note]")
        });
        format!("let w0 f l = f l\n{wrappers}let result = w{count} inc (mk 2)")
    });
}

#[test]
fn nested_options() {
    check("6 levels in a type", 20, |depth| {
        format!(
            "let wrap x = {}x{}\nlet result = [ Hashtbl.hash (wrap 1) ]",
            "Some (".repeat(depth),
            ")".repeat(depth)
        )
    });
}
