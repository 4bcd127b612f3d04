//! What the default goal leaves out, because it would cost more time or code than it saves.

use crate::sandbox::{Sandbox, assert_same_with_less, build_and_measure};
use crate::support::files::Files;
use crate::support::tool::{self, Mode};

fn explain(main: &str, flags: &str) -> String {
    Sandbox::with(&Files::one("main.ml", main)).text(&format!("explain main.ml {flags}"))
}

#[test]
fn a_lone_record_takes_no_new_pointer() {
    let program = |update: &str| {
        format!(
            "type state = {{ count : int; items : int list }}\n\
             let step s = {{ s with {update} }}\n\
             let rec run n s = if n = 0 then s else run (n - 1) (step s)\n\
             let start n = run n {{ count = n; items = [] }}"
        )
    };
    let (counts, pushes) = (program("count = s.count + 1"), program("items = s.count :: s.items"));
    assert!(explain(&counts, "").contains("1 allocation reuses"));
    assert!(explain(&pushes, "").contains("is declined (cost)"));
    assert!(explain(&pushes, "--goal memory").contains("1 allocation reuses"));
}

/// So many passes that only add to numbers, and as many that move each cell, which takes a barrier.
fn passes(count: usize) -> String {
    let pair = |n| {
        format!(
            "let rec bump{n} = function [] -> [] | x :: r -> (x + {n}) :: bump{n} r\n\
             let rec turn{n} onto = function [] -> onto | x :: r -> turn{n} (x :: onto) r\n\
             let () = print_int (List.hd (turn{n} [] (bump{n} (range 1 100))))\n"
        )
    };
    "let rec range a b = if a > b then [] else a :: range (a + 1) b\n".to_owned()
        + &String::from_iter((0..count).map(pair))
}

#[test]
fn a_large_program_gets_only_the_copies_that_promise_most() {
    assert!(explain(&passes(10), "").contains("20 allocations reuse"));
    let large = passes(150);
    assert!(explain(&large, "--goal memory").contains("300 allocations reuse"));
    let (reused, declined) = (explain(&large, "--verdict reused"), explain(&large, "--reason growth"));
    assert!((50..150).contains(&reused.matches(":: bump").count()), "{reused}");
    assert!(
        !reused.contains(":: onto") && declined.matches("`x :: onto` is declined (growth)").count() == 150
    );

    let original = Files::one("main.ml", large);
    let rewritten = tool::rewrite(&original, Mode::DEFAULT).unwrap().files;
    let ((before, words), (after, words_left)) =
        (build_and_measure(&original), build_and_measure(&rewritten));
    after.agrees_with(&before).unwrap();
    assert!(words_left < 0.9 * words, "{words_left} words of {words}");
}

#[test]
fn a_recursion_that_keeps_its_versions_gets_no_variant_for_its_empty_start() {
    let program = |kept: &str, start: &str| {
        let main = format!(
            "let rec add x = function [] -> [ x ] | y :: r -> y :: add x r\n\
             let rec versions n l kept = if n = 0 then l :: kept else let l = add n l in versions (n - 1) l {kept}\n\
             let from l = versions 100 l []\n\
             let () = print_int (List.length ({start}))"
        );
        Sandbox::with(&Files::one("src/main.ml", main)).text("rewrite src")
    };
    for start in ["versions 100 [] []", "from []"] {
        let summary = program("(l :: kept)", start);
        assert!(summary.starts_with("0 of 1 file changed, 0 allocations reuse"), "{start}: {summary}");
        let summary = program("kept", start);
        assert!(summary.starts_with("1 of 1 file changed, 1 allocation reuses"), "{start}: {summary}");
    }
}

#[test]
fn where_nothing_is_chosen_nothing_serves_a_form_of_stdlib() {
    let main = "module S = Set.Make (Int)\n\
                let flat rows = List.concat_map (fun row -> List.map succ row) rows\n\
                let all items = List.fold_right S.add items (S.singleton 0)\n\
                let turned n = List.map List.rev (List.init n (fun i -> [ i; n ]))\n\
                let () = print_int (S.cardinal (all (flat (turned 3))))";
    let project = Files::one("main.ml", main);
    assert!(Sandbox::with(&project).text("rewrite .").starts_with("1 of 1 file changed"));
    let tuned = Sandbox::with(&project.with("reuse-ml.yaml", "version: 1\nchosen: {}\n"));
    assert_eq!(tuned.text("diff ."), "");
}

#[test]
fn stdlibs_own_fold_still_feeds_a_function_that_is_chosen() {
    let main = "type t = L | N of t * int * t\n\
                let rec add x = function L -> N (L, x, L)\n\
                | N (a, y, b) -> if x < y then N (add x a, y, b) else N (a, y, add x b)\n\
                let build l = List.fold_left (fun t x -> add x t) L l\n\
                let rec size = function L -> 0 | N (a, _, b) -> size a + 1 + size b\n\
                let () = print_int (size (build (List.init 1000 Fun.id)))";
    let original = Files::one("main.ml", main);
    let tuned = Sandbox::with(&original.clone().with("reuse-ml.yaml", "chosen:\n  Main.add: speed\n"));
    tuned.output("rewrite main.ml");
    assert_same_with_less(build_and_measure(&tuned.files("_reuse")), build_and_measure(&original));
}
