use super::{Rule, Subject};
use crate::reuse::core::Donor;
use crate::reuse::plan::{Reuse, Store, StoreKind};

/// Makes `to` take the cell of `from`, with a barrier on each of its fields.
#[track_caller]
fn convert(types: &str, from: &str, to: &str, size: usize, rules: &[Rule]) {
    let built = from.replace(['x', 'y'], "1. +. v");
    let mut subject =
        Subject::new(&format!("{types}\nlet f v = match {built} with {from} -> {to} | _ -> exit 0"));
    let stores = (0..size).map(|field| Store { field, kind: StoreKind::Barrier }).collect();
    let reuse = Reuse {
        site: subject.site(to),
        donor: Donor::Matched(subject.cell(from)),
        when: 0,
        stores,
        parked: None,
    };
    subject.plan.mutable.insert(subject.site(&built));
    subject.body("f").reuses = vec![reuse];
    subject.is_refused_by(rules);
}

#[test]
fn a_cell_may_change_its_type() {
    convert("type a = A of float | N type b = B of int | M", "A (x)", "B (truncate x)", 1, &[]);
}

#[test]
fn the_tag_differs() {
    convert("type t = A of float | B of int", "A (x)", "B (truncate x)", 1, &[Rule::Layout]);
}

#[test]
fn the_size_differs() {
    convert(
        "type a = A of float | N type b = B of int * int | M",
        "A (x)",
        "B (truncate x, 0)",
        2,
        &[Rule::Layout],
    );
}

#[test]
fn a_flat_record_becomes_a_scanned_block() {
    let types = "type a = { f : float; g : float } type b = B of int * int | M";
    convert(types, "{ f = x; g = y }", "B (truncate x, 0)", 2, &[Rule::Layout]);
}

#[test]
fn a_store_is_outside_the_cell() {
    let mut subject = Subject::new("");
    subject.reuse("bump").stores.push(Store { field: 2, kind: StoreKind::Barrier });
    subject.is_refused_by(&[Rule::Layout]);
}

#[test]
fn an_immutable_block_is_written() {
    let mut subject = Subject::new("");
    subject.plan.mutable.clear();
    subject.is_refused_by(&[Rule::Immutable]);
}

#[test]
fn static_data_is_written() {
    for code in ["let bad () = bump [1; 2; 3]", "let all = range 1 9 let bad n = bump (n :: all)"] {
        let mut subject = Subject::new(code);
        subject.redirect("bad", "bump");
        subject.is_refused_by(&[Rule::Immutable]);
    }
}

#[test]
fn a_barrier_is_dropped() {
    // A pointer over a pointer, an immediate over a pointer, and a pointer over an immediate.
    for arm in ["h :: _ -> h :: range 1 h", "h :: _ -> h :: []", "[h] -> h :: range 1 h"] {
        let mut subject =
            Subject::holding(&format!("let f l = match l with {arm} | _ -> []\nlet use () = f (range 1 9)"));
        subject.reuse("f").stores = vec![Store { field: 1, kind: StoreKind::Immediate }];
        subject.is_refused_by(&[Rule::Barrier]);
    }
}

#[test]
fn a_helper_drops_the_barrier_on_its_callers_pointer() {
    let mut subject = Subject::new(
        "let single h = h :: []
         let f l = match l with h :: _ -> single (h + 1) | _ -> []
         let use () = f (range 1 9)",
    );
    assert_eq!(subject.reuse("single").donor, Donor::Spare);
    subject.reuse("single").stores.iter_mut().for_each(|store| store.kind = StoreKind::Immediate);
    subject.is_refused_by(&[Rule::Barrier]);
}

#[test]
fn a_raw_float_goes_where_the_collector_scans() {
    let mut subject = Subject::new("");
    subject.reuse("bump").stores[0].kind = StoreKind::Float;
    subject.is_refused_by(&[Rule::Invalid]);
}

#[test]
fn a_pointer_goes_where_the_collector_does_not_scan() {
    let mut subject = Subject::new(
        "type p = { x : float; y : float } let f a = let p = { x = a; y = a } in { p with x = p.y +. 1. }",
    );
    subject.reuse("f").stores[0].kind = StoreKind::Barrier;
    subject.is_refused_by(&[Rule::Invalid]);
}
