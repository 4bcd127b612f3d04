use super::{Rule, Subject};
use crate::plan::{Cycle, Donor};

const REVERSE: &str = "let rec rev l acc = match l with [] -> acc | h :: t -> rev t (h :: acc)
                       let use () = rev (range 1 9) []";

const HELPER: &str = "type t = Leaf | Node of t * int * t
    let node l x r = Node (l, x, r)
    let rec tree n = if n = 0 then Leaf else Node (tree (n - 1), n, tree (n - 1))
    let rec left t = match t with Leaf -> Leaf | Node (l, x, r) -> node (left l) x r
    let use () = left (tree 3)";

#[test]
fn a_store_is_missing() {
    let mut subject = Subject::new(REVERSE);
    assert_eq!(subject.reuse("rev").stores.len(), 1);
    subject.reuse("rev").stores.clear();
    subject.is_refused_by(&[Rule::Field]);
}

#[test]
fn a_store_is_missing_in_a_helper() {
    let mut subject = Subject::new(HELPER);
    assert_eq!(subject.reuse("node").donor, Donor::Spare);
    subject.reuse("node").stores.clear();
    subject.is_refused_by(&[Rule::Field]);
}

#[test]
fn a_constant_field_needs_no_store_only_if_every_alternative_holds_it() {
    let mut subject = Subject::new(
        "type c = R | B type t = E | N of c * t * t
         let rec tree n = if n = 0 then E else N ((if n > 2 then R else B), tree (n - 1), tree (n - 1))
         let f t = match t with N (B, E, s) | N (B, s, E) -> N (B, s, s) | _ -> t
         let g t = match t with N (B, E, s) | N (R, s, E) -> N (B, s, s) | _ -> t
         let use () = (f (tree 3), g (tree 3))",
    );
    assert!(subject.reuse("f").stores.iter().all(|store| store.field != 0));
    subject.reuse("g").stores.retain(|store| store.field != 0);
    subject.is_refused_by(&[Rule::Field]);
}

#[test]
fn a_helper_is_handed_no_cell() {
    let mut subject = Subject::new(HELPER);
    for variant in subject.plan.variants.values_mut() {
        variant.body.extras.iter_mut().for_each(|extras| extras.spare = Some(None));
    }
    subject.is_refused_by(&[Rule::NoCell]);
}

#[test]
fn a_variable_is_read_late() {
    let mut subject = Subject::new(REVERSE);
    subject.body("rev").forced.clear();
    subject.is_refused_by(&[Rule::LateRead]);
}

#[test]
fn a_caller_reads_a_variable_late() {
    for late in ["h", "Obj.magic h", "match h, 1 with y, _ -> y"] {
        let mut subject = Subject::new(&format!(
            "let outer () = match range 1 9 with [] -> 0 | h :: _ as l ->
               let x : int = {late} in let n = sum (bump l) in n + x"
        ));
        subject.body("outer").forced.clear();
        subject.is_refused_by(&[Rule::LateRead]);
    }
}

#[test]
fn the_name_of_an_inner_cell_is_read_late() {
    let mut subject = Subject::new(
        "let swap l = match l with a :: b :: t -> let rest = (a + 1) :: t in (b + 1) :: rest | _ -> []
         let use () = swap (range 1 9)",
    );
    let (outer, inner, first) =
        (subject.cell("a :: b :: t"), subject.cell("b :: t"), subject.site("(a + 1) :: t"));
    let body = subject.body("swap");
    for reuse in &mut body.reuses {
        reuse.donor = Donor::Matched(if reuse.site == first { outer } else { inner });
        reuse.stores = Vec::from_iter(
            (0..2).map(|field| crate::plan::Store { field, kind: crate::plan::StoreKind::Barrier }),
        );
    }
    let variables = subject.program.source.variables.iter().map(|variable| variable.0).collect();
    (subject.body("swap").forced, subject.body("swap").forced_cells) = (variables, vec![inner]);
    subject.is_refused_by(&[]);
    subject.body("swap").forced_cells.clear();
    subject.is_refused_by(&[Rule::LateRead]);
}

/// Gives the reuse in `f` the hole that the one in `bump` has.
#[track_caller]
fn with_hole(body: &str, rules: &[Rule]) {
    let mut subject = Subject::new(&format!(
        "let rec f l = match l with [] -> [] | h :: t -> {body}\nlet use () = f (range 1 9)"
    ));
    let (cycle, site) =
        (subject.body("bump").cycle.clone().expect("bump is a loop"), subject.reuse("f").site);
    subject.body("f").cycle = Some(Cycle { sites: vec![site], jumps: Vec::new(), ..cycle });
    subject.is_refused_by(rules);
}

#[test]
fn a_hole_is_read_before_it_is_filled() {
    with_hole("(h * 2) :: f t", &[]);
    with_hole("let m = (h * 2) :: f t in print_int (sum m); m", &[Rule::Hole]);
}

#[test]
fn a_handler_could_see_a_hole() {
    with_hole("(try (h * 2) :: f t with Exit -> [])", &[Rule::Hole]);
}

#[test]
fn a_hole_reorders_effects() {
    with_hole("(print_int h; h) :: f t", &[Rule::Hole]);
}

#[test]
fn a_hole_is_never_filled() {
    with_hole("(h * 2) :: bump t", &[Rule::Hole]);
}

#[test]
fn a_hole_is_passed_to_a_call_that_returns() {
    let mut subject = Subject::new(
        "let rec f l = match l with [] -> [] | 0 :: t -> ignore (sum (f t)); [] | h :: t -> (h * 2) :: f t
         let use () = f (range 1 9)",
    );
    let (source, function) =
        (&subject.program.source, subject.plan.variants[subject.best("f")].body.function);
    let calls = source.functions[function].references.iter().copied();
    let first = calls.filter(|&id| source.references[id].target == function).min();
    subject.body("f").cycle.as_mut().expect("f is a loop").jumps.extend(first);
    subject.is_refused_by(&[Rule::Hole]);
}
