use super::{Rule, Subject};
use crate::pipeline::{Draft, Input};
use crate::reuse::core::Owners;
use crate::reuse::lower::instantiate;
use crate::reuse::plan::{Goal, Options, plan};

/// The plan for `rest`, made as if `seen` owned its set whatever is done with it.
fn owning(rest: &str) -> Subject {
    let text = format!(
        "module S = Set.Make (Int)
         let f n = let seen = ref S.empty in let note x = seen := S.add x !seen in note n; note 2; {rest}"
    );
    let options = Options { goal: Goal::Memory, ..Options::default() };
    let mut terms = Draft::after(&Input::of_one(&text), &options, &[]).lower(&options, &[]);
    let owners = Owners::of(std::mem::take(&mut terms.candidates.places));
    assert_eq!(owners.all.len(), 1);
    let mut program = instantiate(terms);
    program.owners = owners;
    Subject { plan: plan(&program, &options), text, options, program }
}

#[test]
fn reads_that_are_over_before_the_next_update_are_accepted() {
    owning("S.iter print_int !seen; note (S.cardinal !seen); S.mem 3 !seen").is_refused_by(&[]);
}

#[test]
fn an_update_that_runs_stdlib_itself_leaves_nodes_that_may_not_be_written() {
    let mut subject = owning("seen := S.add 7 !seen; S.mem 3 !seen");
    subject.is_refused_by(&[]);
    let own = subject.best("f");
    let updates = &subject.program.owners.updates;
    subject.plan.variants[own].links.retain(|link| !updates.contains_key(&link.0));
    subject.is_refused_by(&[Rule::Place]);
}

#[test]
fn an_old_version_is_named() {
    owning("let old = !seen in note 3; S.cardinal old").is_refused_by(&[Rule::Place]);
}

#[test]
fn an_old_version_is_returned_by_a_call() {
    owning("let old = S.union !seen S.empty in note 3; S.cardinal old").is_refused_by(&[Rule::Place]);
}

#[test]
fn an_old_version_is_stored() {
    owning("let old = [| !seen |] in note 3; old").is_refused_by(&[Rule::Place]);
}

#[test]
fn a_tree_changes_under_an_iteration() {
    owning("S.iter (fun x -> note (x + 9)) !seen").is_refused_by(&[Rule::Place]);
}

#[test]
fn a_tree_changes_before_its_printer_runs() {
    let printing = |first: &str| {
        owning(&format!("let pp _ s = print_int (S.cardinal s) in Printf.printf \"%d%a\" {first} pp !seen"))
    };
    printing("4").is_refused_by(&[]);
    printing("(note 3; 4)").is_refused_by(&[Rule::Place]);
}

#[test]
fn an_operand_of_an_update_makes_another() {
    owning("seen := S.add (note 5; 6) !seen").is_refused_by(&[Rule::Place]);
}

#[test]
fn unknown_code_is_given_an_update() {
    owning("at_exit (fun () -> note 3)").is_refused_by(&[Rule::Place]);
}

#[test]
fn a_handler_gets_an_update_that_was_interrupted() {
    owning("(try note 3 with Sys.Break -> ()); S.mem 3 !seen").is_refused_by(&[Rule::Place]);
    owning("(try seen := S.add 3 !seen with Stack_overflow -> ()); S.mem 3 !seen")
        .is_refused_by(&[Rule::Place]);
    owning("(try print_int 3 with Sys.Break -> note 4); S.mem 3 !seen").is_refused_by(&[]);
}
