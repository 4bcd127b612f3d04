//! Libraries that are installed, whose interfaces the compiler prints for us.

use super::*;
use crate::sandbox::BUMP;

const SHAPES: &str = "type t = Nil | Cons of int * t\nlet kept = ref Nil\nlet ignore t = kept := t\n";

const CLIENT: &str = "\
open Shapes
let rec range n = if n = 0 then Nil else Cons (n, range (n - 1))
let rec bump = function Cons (x, r) -> Cons (x + 1, bump r) | _ -> Nil
let rec sum total = function Cons (x, r) -> sum (total + x) r | _ -> total
let rec repeat n l = if n = 0 then l else repeat (n - 1) (bump l)
let () = print_int (sum 0 (repeat 1000 (range 100)))
let () = let l = range 3 in ignore l; print_int (sum 0 (bump l)); print_int (sum 0 !kept)
";

const INSTALL: &str = "export OCAMLPATH=$PWD/_installed/lib:${OCAMLPATH-}; cd _shapes
    dune build -p shapes; dune install --root . --prefix $OLDPWD/_installed --libdir $OLDPWD/_installed/lib 2>log; cd ..";

fn client() -> Sandbox {
    let files = project()
        .with("_shapes/dune-project", "(lang dune 2.9)\n(package (name shapes))")
        .with("_shapes/dune", "(library (public_name shapes))")
        .with("_shapes/shapes.ml", SHAPES)
        .with("bin/dune", "(executable (name main) (libraries shapes))")
        .with("bin/main.ml", CLIENT);
    Sandbox::with(&files)
}

#[test]
fn an_open_hides_just_its_names_and_its_types_are_known() {
    let sandbox = client();
    output(
        &sandbox,
        &format!("{INSTALL}; reuse-ml rewrite .; dune build --root .; dune build --root _reuse"),
    );
    let run = |folder| sandbox.measure(&format!("{folder}/_build/default/bin/main.exe"));
    assert_same_with_less(run("_reuse"), run("."));
}

#[test]
fn a_mirror_does_not_build_once_the_type_has_changed() {
    let sandbox = client();
    output(&sandbox, &format!("{INSTALL}; reuse-ml rewrite ."));
    Files::one("_shapes/shapes.ml", SHAPES.replace("Nil |", "Nil | One of int |")).write(&sandbox.path("."));
    output(&sandbox, &format!("{INSTALL}; dune build --root ."));
    let report = failure(&sandbox, &format!("{INSTALL}; dune build --root _reuse"));
    assert!(report.contains("does not match") && report.contains("Shapes.t"), "{report}");
}

#[test]
fn a_library_may_hide_a_module_of_stdlib() {
    let uses = "let () = print_int (Result.fold ~ok:succ ~error:pred (Result.map succ (Ok 1)))";
    let files = executable().with("bin/main.ml", format!("{MAIN}{uses}"));
    Mirrored::of(&with_fields(&files, "(libraries result)")).assert_reuses();
}

#[test]
fn a_module_inside_a_library_can_be_opened() {
    let main = format!("open Base.Fn\nopen Base.Int.O\n{}let _ = id (- 1)", BUMP);
    let files =
        project().with("bin/dune", "(executable (name main) (libraries base))").with("bin/main.ml", main);
    Mirrored::of(&files).assert_reuses();
    let by_flags = files.with("bin/dune", "(executable (name main) (libraries base) (flags -open Base))");
    Mirrored::of(&by_flags.with("bin/main.ml", BUMP.replace("__FILE__ __LINE__", "\"\" 0"))).assert_reuses();
}

#[test]
fn the_usual_libraries_can_be_opened() {
    for (library, module) in [("unix", "Unix"), ("base", "Base.Poly"), ("ppxlib", "Ppxlib")] {
        let stanza = format!("(executable (name main) (libraries {library}) (flags :standard -w -33))");
        let files = project().with("bin/dune", stanza).with("bin/main.ml", format!("open {module}\n{BUMP}"));
        Mirrored::of(&files).assert_reuses();
    }
}

#[test]
fn a_mirror_does_not_build_once_the_library_hides_a_name() {
    let sandbox = client();
    let main = format!("let first = succ\n{CLIENT}let () = print_int (first 1)");
    Files::one("bin/main.ml", main).write(&sandbox.path("."));
    output(&sandbox, &format!("{INSTALL}; reuse-ml rewrite .; echo 'let first = pred' >>_shapes/shapes.ml"));
    let report = failure(&sandbox, &format!("{INSTALL}; dune build --root _reuse"));
    assert!(report.contains("reuse_ml_needs_these_unhidden"), "{report}");
}

#[test]
fn a_library_of_the_workspace_that_is_not_read_is_not_taken_for_the_installed_one() {
    let script = "(* -*- tuareg -*- *)\nlet () = Jbuild_plugin.V1.send \"(library (name base))\"";
    let main = "let rec range n = if n = 0 then [] else n :: range (n - 1)
        let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
        open Base let () = for _ = 1 to 2 do Stdlib.List.iter Stdlib.print_int (bump (range 3)) done";
    let files = project()
        .with("bin/dune", "(executable (name main) (libraries base) (flags -w -a))")
        .with("bin/main.ml", main);
    let own = "let kept = List.init 3 succ let range _ = kept";
    Mirrored::of(&files.clone().with("own/dune", script).with("own/base.ml", own)).runs();
    let hidden = files.with("dune", "(dirs :standard _own)").with("_own/dune", "(library (name base))");
    Mirrored::of(&hidden.with("_own/base.ml", own)).runs();
}

#[test]
fn a_list_that_base_has_only_read_is_reused() {
    let files = |uses: &str| {
        let main = format!(
            "open Base
            let rec range n = if n = 0 then [] else n :: range (n - 1)
            let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r
            let show l = List.iteri l ~f:(fun i x -> Stdlib.print_int (i + x))
            let weigh l = List.fold l ~init:(List.length l) ~f:( + ) + List.count l ~f:(fun x -> x > 9)
            let rec repeat n total l = if n = 0 then total else let total = total + weigh l in repeat (n - 1) total (bump l)
            let () = Stdlib.print_int (repeat 1000 0 (range 100)); show (range 2)
            {uses}"
        );
        project().with("bin/dune", "(executable (name main) (libraries base))").with("bin/main.ml", main)
    };
    // Each keeps a part of the list, or of its items.
    let keeps = "
        let () = let l = range 1 in let other = List.rev l in show (bump l); show other
        let () = let l = [ range 2; range 3 ] in let first = List.hd_exn l in List.iter (List.map l ~f:bump) ~f:show; show first
        let () = let l = [ range 2 ] in let all = List.filter l ~f:(fun _ -> true) in List.iter l ~f:(fun l -> show (bump l));
          List.iter all ~f:show
        let () = let l = range 3 in List.iter l ~f:(fun _ -> show (bump l))";
    Mirrored::of(&files(keeps)).assert_reuses();

    let Mirrored { sandbox, .. } = Mirrored::of(&files(""));
    let other = "let ( + ), ( - ), ( = ), ( > ) = ( + ), ( - ), ( = ), ( > ) module List = struct include Base__List end";
    Files::one("_out/bin/base.ml", other).write(&sandbox.path("."));
    let report = failure(&sandbox, "dune build --root _out");
    assert!(report.contains("Base__List"), "{report}");
}
