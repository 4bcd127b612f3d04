//! `explain`: the paper's results for `copyleft`, and which stores a reuse makes.

use crate::sandbox::Sandbox;
use crate::support::files::Files;
use crate::support::process;

const COPYLEFT: &str = include_str!("../cases/less/copyleft.ml");

/// The notes on one piece of source, on one line.
fn note(program: &str, quoted: &str) -> String {
    let explained = Sandbox::with(&Files::one("main.ml", program)).text("explain main.ml --full");
    let found = explained.split("\n\n").find(|entry| entry.contains(&format!(":\n  `{quoted}` ")));
    found
        .unwrap_or_else(|| panic!("nothing on `{quoted}` in:\n{explained}"))
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

#[track_caller]
fn assert_says(note: &str, part: &str) {
    assert!(note.contains(part), "`{part}` is not in: {note}");
}

#[test]
fn copyleft_has_the_papers_memory_type() {
    assert_says(&note(COPYLEFT, "copyleft"), "has the memory type ∀A. A → ∃X. (A ⊔ X, A)");
}

#[test]
fn copyleft_reuses_under_beta() {
    assert_says(&note(COPYLEFT, "Node (copyleft a, b)"), "reuses the cell of `Node (a, b)` (line 3) when β:");
}

#[test]
fn copyleft_recurs_under_the_papers_flags() {
    assert_says(&note(COPYLEFT, "copyleft a"), "passes [β ∧ βns, βns]");
}

#[test]
fn a_note_has_the_compilers_form_of_location() {
    let note = note("(* é *)\n(* é *) let pair x = (* é *) x, x\n", "x, x");
    assert!(note.starts_with("File \"main.ml\", line 2, characters 31-35: "), "{note}");
}

#[test]
fn a_declined_allocation_names_what_keeps_its_cell() {
    let program = "let twice l = match l with [] -> ([], l) | x :: r -> ((x + 1) :: r, l)\n\
                   let run n = twice [n; n]\n";
    assert_says(&note(program, "(x + 1) :: r"), "is declined (still used)");
}

/// A loop over a record, whose `step` gives `field` a new value.
fn updating(field: &str, value: &str) -> (String, String) {
    let update = format!("{{ s with {field} = {value} }}");
    let program = format!(
        "type colour = Red | Black\n\
         type state = {{ count : int; colour : colour; last : string option; name : string }}\n\
         let step s = {update}\n\
         let rec run n s = if n = 0 then s else run (n - 1) (step s)\n\
         let start n name = run n {{ count = n; colour = Red; last = Some name; name }}\n"
    );
    (program, update)
}

/// What `explain` says of the stores, and what the compiler makes of them: one word for each assignment
/// in the rewritten program, `imm` without the barrier and `ptr` with it.
fn stores((program, update): (String, String)) -> (String, Vec<String>) {
    let text = Sandbox::with(&Files::one("main.ml", &program)).text("explain main.ml --full --goal memory");
    let entry = text.split_once(&format!("`{update}` reuses")).expect("it does not reuse").1;
    let said = entry.lines().find_map(|line| line.trim().strip_prefix("stores ")).unwrap().to_owned();
    let sandbox = Sandbox::with(&Files::one("main.ml", program));
    sandbox.output("rewrite main.ml --goal memory");
    let lambda = process::succeed(&sandbox.shell("ocamlopt -c -dlambda _reuse/main.ml")).unwrap().stderr;
    let kinds = lambda.split("(setfield_").skip(1).filter_map(|rest| rest.split_whitespace().next());
    // The module's own fields are set as roots.
    let compiled = kinds.filter(|kind| !kind.ends_with("(root-init)")).map(str::to_owned);
    (said, compiled.collect())
}

#[test]
fn unchanged_fields_are_not_stored() {
    let (said, compiled) = stores(updating("name", "s.name ^ \"!\""));
    assert!(said.starts_with("`name`") && !said.contains(','), "{said}");
    assert_eq!(compiled, ["ptr"]);
    assert!(note(COPYLEFT, "Node (copyleft a, b)").contains("stores field 0"));
    assert!(!note(COPYLEFT, "Node (copyleft a, b)").contains("field 1"));
}

#[test]
fn an_immediate_over_an_immediate_needs_no_barrier() {
    for (field, value) in [("count", "s.count + 1"), ("colour", "Black")] {
        let (said, compiled) = stores(updating(field, value));
        assert_eq!(said, format!("`{field}` without the barrier"));
        assert_eq!(compiled, ["imm"]);
    }
}

#[test]
fn a_pointer_on_either_side_keeps_the_barrier() {
    let over_another_type = |old: &str, new: &str| {
        let update = format!("Box ({new}, n)");
        let program = format!(
            "type 'a box = Box of 'a * int\n\
             let step (Box (x, n)) = {update}\n\
             let start n = step (Box ({old}, n))\n"
        );
        (program, update)
    };
    for case in [
        updating("last", "None"),
        over_another_type("string_of_int n", "String.length x"),
        over_another_type("n + 1", "string_of_int x"),
    ] {
        let (said, compiled) = stores(case);
        assert!(!said.contains("without the barrier"), "{said}");
        assert_eq!(compiled, ["ptr"]);
    }
}

#[test]
fn literal_leaves_are_not_allocated_for_a_reuse_that_may_follow() {
    let program = "type e = Const of int | Sum of e * e\n\
                   let sum a b = match a, b with Const m, Const n -> Const (m + n) | _ -> Sum (a, b)\n\
                   let rec derive = function Const _ -> Const 0 | Sum (a, b) -> sum (derive a) (derive b)\n";
    assert_says(&note(program, "Const (m + n)"), "each of those would have to be allocated");
    assert_says(
        &note(&program.replace("Const _ -> Const 0", "Const c -> Const (-c)"), "Const (m + n)"),
        "reuses",
    );
}

#[test]
fn a_function_longer_than_the_budget_gets_no_variant() {
    let sandbox = Sandbox::with(&Files::one("main.ml", COPYLEFT));
    let explained = |flags: &str| sandbox.text(&format!("explain main.ml copyleft {flags}"));
    assert_says(&explained("--size-budget 50"), "is declined (size)");
    assert_says(&explained("--size-budget 50 --goal memory"), "reuses the cell");
    assert_says(&explained("--size-budget 100"), "reuses the cell");
}

#[test]
fn a_place_that_does_not_own_its_tree_says_why() {
    let program = |start: &str, rest: &str| {
        format!(
            "module S = Set.Make (Int)
             let f n = let seen = ref {start} in let note x = seen := S.add x !seen in note n; note 2; {rest}"
        )
    };
    let reasons = [
        ("(S.of_list [ 1 ])", "S.mem 1 !seen", "start as `empty`"),
        ("S.empty", "ignore (Sys.opaque_identity seen)", "see `seen` (main.ml:2)"),
        ("S.empty", "at_exit (fun () -> note 3)", "unknown code"),
        ("S.empty", "let old = !seen in note 3; S.cardinal old", "an old version"),
        ("S.empty", "try note 3 with Sys.Break -> ()", "interrupted"),
    ];
    let explained = |program: String| Sandbox::with(&Files::one("main.ml", program)).text("explain . --full");
    for (start, rest, reason) in reasons {
        assert_says(&explained(program(start, rest)), reason);
    }
    let variable = "module S = Set.Make (Int)
        let f n = let seen = ref (S.singleton n) in for x = 1 to n do seen := S.add x !seen done; !seen";
    for quiet in [program("S.empty", "S.mem 1 !seen"), variable.into()] {
        assert!(!explained(quiet).contains("does not own"));
    }
}
