use super::{Rule, Subject};
use crate::reuse::core::Donor;
use crate::reuse::plan::{Goal, Options, Reuse};

/// `bad` gives `bump` a list that it must not have.
#[track_caller]
fn caller(code: &str, rules: &[Rule]) {
    let mut subject = Subject::new(code);
    subject.redirect("bad", "bump");
    subject.is_refused_by(rules);
}

#[test]
fn a_caller_that_gives_its_list_up_is_accepted() {
    caller("let bad () = let l = range 1 9 in let n = sum l in n + sum (bump l)", &[]);
}

#[test]
fn a_cell_is_read_after_its_reuse() {
    caller("let bad () = let l = range 1 9 in let m = bump l in sum l + sum m", &[Rule::UsedAfterReuse]);
}

#[test]
fn a_cell_is_read_through_an_alias() {
    let code = "let last l = match l with [] -> [] | _ :: t -> t
                let bad () = let l = range 1 9 in let t = last l in let m = bump l in sum t + sum m";
    caller(code, &[Rule::UsedAfterReuse]);
}

#[test]
fn a_cell_is_returned_after_its_reuse() {
    caller("let bad () = let l = range 1 9 in let m = bump l in (l, m)", &[Rule::UsedAfterReuse]);
}

#[test]
fn a_cell_is_read_by_another_operand() {
    caller("let bad () = let l = range 1 9 in sum l + sum (bump l)", &[Rule::UsedAfterReuse]);
    caller("let bad () = let l = range 1 9 in sum (bump l) + sum l", &[Rule::UsedAfterReuse]);
}

#[test]
fn a_cell_is_read_by_a_handler() {
    caller("let bad () = let l = range 1 9 in try sum (bump l) with Exit -> sum l", &[Rule::UsedAfterReuse]);
}

#[test]
fn a_cell_is_read_by_a_closure() {
    let code = "let bad () = let l = range 1 9 in let f () = sum l in let n = sum (bump l) in n + f ()";
    caller(code, &[Rule::UsedAfterReuse]);
}

#[test]
fn a_cell_is_read_by_the_next_iteration() {
    let code = "let bad () = let l = range 1 9 in for _ = 1 to 2 do print_int (sum (bump l)) done";
    caller(code, &[Rule::UsedAfterReuse]);
    let code = "let bad () = let a = ref (range 1 9) in let n = ref 0 in
                  while !n < 99 do n := !n + sum (bump !a); if !n = 3 then a := [] done";
    caller(code, &[Rule::UsedAfterReuse]);
}

#[test]
fn a_cell_is_read_after_the_branch_that_reused_it() {
    let code = "let bad c = let l = range 1 9 in let m = if c then bump l else [] in sum m + sum l";
    caller(code, &[Rule::UsedAfterReuse]);
}

#[test]
fn a_cell_is_reused_twice() {
    let mut subject = Subject::new(
        "let two l = match l with [] -> ([], []) | h :: t -> ((h + 2) :: t, (h + 3) :: [])
         let use () = two (range 1 9)",
    );
    let (sites, first) =
        ([subject.site("(h + 2) :: t"), subject.site("(h + 3) :: []")], subject.reuse("two").clone());
    let stores = Vec::from_iter(
        (0..2).map(|field| crate::reuse::plan::Store { field, kind: crate::reuse::plan::StoreKind::Barrier }),
    );
    let body = subject.body("two");
    body.reuses = sites.map(|site| Reuse { site, stores: stores.clone(), ..first.clone() }).into();
    subject.is_refused_by(&[Rule::ReusedTwice, Rule::LateRead]);
}

#[test]
fn the_wrong_cell_is_reused() {
    let code = "let first l = match l with a :: (b :: _ as rest) -> (a + b) :: rest | _ -> []
                let use () = first (range 1 9)";
    let mut subject = Subject::new(code);
    subject.reuse("first").donor = Donor::Matched(subject.cell("b :: _"));
    subject.is_refused_by(&[Rule::UsedAfterReuse, Rule::Field]);

    let mut subject = Subject::new(code);
    subject.reuse("first").donor = Donor::Matched(subject.cell("x :: r"));
    subject.is_refused_by(&[Rule::NoCell]);
}

#[test]
fn a_guard_is_weakened() {
    let code = "let keeps () = let l = range 1 9 in let m = bump l in sum l + sum m
                let either c l = if c then bump l else bump (0 :: l)
                let rec zip a b = match a, b with x :: r, y :: s -> x :: y :: zip r s | _ -> []
                let one () = let l = range 1 9 in let m = zip (range 1 9) l in sum m + sum l
                let other () = let l = range 1 9 in let m = zip l (range 1 9) in sum m + sum l";
    let options = Options { goal: Goal::Memory, specialize: false, ..Options::default() };
    let mut subject = Subject::with(code, options.clone());
    assert_ne!(subject.reuse("zip").when, 0);
    subject.reuse("zip").when = 0;
    subject.plan.mutable.insert(subject.site("a :: range (a + 1) b"));
    subject.is_refused_by(&[Rule::UsedAfterReuse]);

    let mut subject = Subject::with(code, options);
    subject.body("one").extras.iter_mut().for_each(|extras| extras.flags = Some(vec![(u32::MAX, 0)]));
    subject.is_refused_by(&[Rule::UsedAfterReuse]);
}

#[test]
fn one_list_is_passed_twice() {
    let mut subject = Subject::new(
        "let rec add a b = match a with [] -> [] | h :: t -> let n = h + sum b in n :: add t b
         let good () = add (range 1 9) (range 1 9)
         let bad () = let l = range 1 9 in add l l",
    );
    subject.redirect("bad", "add");
    subject.is_refused_by(&[Rule::Aliased]);
}

#[test]
fn a_tree_has_a_shared_subtree() {
    let mut subject = Subject::new(
        "type t = Leaf | Node of t * int * t
         let rec tree n = if n = 0 then Leaf else Node (tree (n - 1), n, tree (n - 1))
         let rec dag n = if n = 0 then Leaf else let t = dag (n - 1) in Node (t, n, t)
         let rec incr t = match t with Leaf -> Leaf | Node (l, x, r) -> Node (incr l, x + 1, incr r)
         let good () = incr (tree 3)
         let bad () = incr (dag 3)",
    );
    subject.redirect("bad", "incr");
    subject.is_refused_by(&[Rule::Sharing]);
}

#[test]
fn a_cell_has_been_stored() {
    let keeper = "let store = ref [] let keep l = store := l\n";
    caller(&format!("{keeper}let bad () = let l = range 1 9 in keep l; bump l"), &[Rule::Kept]);
    caller(
        &format!("{keeper}let make () = let l = range 1 9 in keep l; l\nlet bad () = bump (make ())"),
        &[Rule::Immutable],
    );
    let looped = "let bad () = let a = ref (range 1 9) in for i = 1 to 2 do if i = 2 then a := bump !a else keep !a done";
    caller(&format!("{keeper}{looped}"), &[Rule::Immutable]);
}

#[test]
fn an_exported_function_takes_its_argument() {
    caller("let bad l = bump l", &[Rule::Exposed]);
}

#[test]
fn a_closure_that_escapes_takes_its_argument() {
    let mut subject =
        Subject::new("let store = ref (fun l -> l) let make () = let bad l = bump l in store := bad");
    subject.redirect("bad", "bump");
    subject.is_refused_by(&[Rule::Exposed]);
}

#[test]
fn a_cell_is_reused_in_a_guard() {
    let code = "let bad c = match c with true when sum (bump (range 1 9)) > 0 -> 1 | _ -> 0";
    caller(code, &[Rule::InGuard]);
}

#[test]
fn a_literal_is_copied_where_it_is_observed() {
    for code in ["let one () = [1]", "let one l = [1] == l"] {
        let mut subject = Subject::new(code);
        let site = subject.site("[1]");
        subject.body("one").literals.push(site);
        subject.is_refused_by(&[Rule::Literal]);
    }
}

#[test]
fn a_ref_changes_in_an_unknown_order() {
    let code =
        "let bad () = let a = ref (range 1 9) in let n = sum !a + (a := []; 0) in n + sum (bump (range 1 9))";
    caller(code, &[Rule::Limit]);
}

/// While the fixpoint grows, the arm with the recursive calls does not return yet.
#[test]
fn a_write_in_an_arm_that_never_returns_spoils_no_other_arms_result() {
    let mut subject = Subject::new(
        "type t = Leaf | Node of t * int * t | Fork of t * int * t
         let rec f a b = match a with
           | Fork (p, _, Node (q, _, _)) ->
             (match b with
              | Node (l, _, _) when true -> Node (Leaf, 0, l)
              | Leaf -> f p Leaf
              | Node (_, _, r) -> f q (f p r)
              | _ -> Leaf)
           | Node _ -> Leaf
           | other -> other",
    );
    assert_eq!(subject.body("f").reuses.len(), 1);
}
