use super::{Rule, Subject};
use crate::reuse::core::{Chain, Donor, Hoisting, Step, Tail};
use crate::reuse::plan::Cycle;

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
        reuse.stores =
            Vec::from_iter((0..2).map(|field| crate::reuse::plan::Store {
                field,
                kind: crate::reuse::plan::StoreKind::Barrier,
            }));
    }
    subject.force_all("swap");
    subject.body("swap").forced_cells = vec![inner];
    subject.is_refused_by(&[]);
    subject.body("swap").forced_cells.clear();
    subject.is_refused_by(&[Rule::LateRead]);
}

/// Leaves a hole in the tail of the cell that `f` reuses.
#[track_caller]
fn with_hole(body: &str, rules: &[Rule]) {
    let mut subject = Subject::holding(&format!(
        "type state = {{ mutable n : int }} let state = {{ n = 1 }}
         let rec f l = match l with [] -> [] | h :: t -> {body}\nlet use () = f (range 1 9)"
    ));
    subject.force_all("f");
    let (site, function) = (subject.reuse("f").site, subject.body("f").function);
    let source = &subject.program.source;
    let (span, call) = (source.allocs[site].span, source.allocs[site].operands[1].span);
    let mut names = source.functions[function].references.iter().copied();
    let callee =
        names.find(|&id| source.references[id].span.start == call.start).expect("the tail is a call");
    let tails = vec![Tail { span, tuple: None, chains: vec![Chain { cells: vec![(site, 1)], end: 0 }] }];
    let steps = vec![Step { span, callee, call, binder: None, hoisting: None, tails }];
    subject.body("f").cycle = Some(Cycle { field: Some(1), steps, jumps: Vec::new(), exits: Vec::new() });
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
fn a_hole_moves_a_read_past_a_write() {
    with_hole("(h * state.n) :: f t", &[]);
    with_hole("state.n <- h; (h * state.n) :: f t", &[Rule::Hole]);
}

const TWO_TYPES: &str =
    "type code = Halt | Then of step and step = { op : int; rest : code; mutable live : int }
    let rec emit n = if n = 0 then Halt else Then { op = n; rest = emit (n - 1); live = n }
    let rec pass = function Halt -> Halt | Then s -> Then { op = s.live; rest = pass s.rest; live = s.op }
    let use () = pass (emit 9)";

fn hoisting(subject: &mut Subject) -> &mut Option<Hoisting> {
    &mut subject.body("pass").cycle.as_mut().expect("it is a loop").steps[0].hoisting
}

#[test]
fn a_hole_of_another_type_has_no_tie() {
    let mut subject = Subject::new(TWO_TYPES);
    *hoisting(&mut subject) = None;
    subject.is_refused_by(&[Rule::UsedAfterReuse, Rule::Hole]);
}

#[test]
fn a_field_that_is_not_hoisted_is_read_after_its_write() {
    let mut subject = Subject::new(TWO_TYPES);
    hoisting(&mut subject).as_mut().expect("the step is hoisted").parts.clear();
    subject.is_refused_by(&[Rule::UsedAfterReuse]);
}

#[test]
fn a_hole_is_never_filled() {
    with_hole("(h * 2) :: bump t", &[Rule::Hole]);
}

#[test]
fn a_hole_is_passed_to_a_call_that_returns() {
    let mut subject = Subject::holding(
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

const PARTITION: &str = "let rec part l = match l with [] -> ([], []) | h :: t ->
                           let a, b = part t in if h < 3 then (h :: a, b) else (a, h :: b)
                         let use () = part (range 1 9)";

#[test]
fn two_holes_are_crossed() {
    let mut subject = Subject::new(PARTITION);
    let cycle = subject.body("part").cycle.as_mut().expect("part is a loop");
    cycle.steps[0].tails[0].chains.iter_mut().for_each(|chain| chain.end = 1 - chain.end);
    subject.is_refused_by(&[Rule::Hole]);
}

#[test]
fn a_hole_is_filled_in_the_wrong_field() {
    let mut subject = Subject::new(PARTITION);
    subject.body("part").cycle.as_mut().expect("part is a loop").field = Some(0);
    subject.is_refused_by(&[Rule::Hole]);
}

/// Makes a loop of every step that the text of `part` has.
#[track_caller]
fn with_every_step(program: &str, rules: &[Rule]) {
    let mut subject = Subject::new(program);
    subject.force_all("part");
    let function = subject.body("part").function;
    let steps = subject.program.source.functions[function].steps.clone();
    assert!(subject.body("part").cycle.is_none() && !steps.is_empty());
    subject.body("part").cycle = Some(Cycle { field: Some(1), steps, jumps: Vec::new(), exits: Vec::new() });
    subject.is_refused_by(rules);
}

#[test]
fn a_test_with_an_effect_moves_before_the_call() {
    with_every_step(&PARTITION.replace("h < 3", "h < read_int ()"), &[Rule::Hole]);
    with_every_step(&PARTITION.replace("h < 3", "3 / h < 3"), &[Rule::Hole]);
}

#[test]
fn a_cell_is_written_before_the_call_has_read_it() {
    let program = "let rec part n l = match l with [] -> ([], []) | h :: t ->
                     let a, b = part (sum l) t in if h < n then (h :: a, b) else (a, h :: b)
                   let use () = part 0 (range 1 9)";
    with_every_step(program, &[Rule::UsedAfterReuse]);
}

#[test]
fn a_loop_that_does_more_than_reverse_is_unrolled() {
    for item in ["(h + 1)", "(print_int h; h)"] {
        let other = format!("let rec turn l acc = match l with [] -> acc | h :: t -> turn t ({item} :: acc)");
        let mut subject = Subject::new(&format!("{REVERSE}\n{other}\nlet turned () = turn (range 1 9) []"));
        let mut reversal = subject.body("rev").reversal.expect("rev is unrolled");
        let last = |name: &str| {
            subject
                .program
                .source
                .variables
                .iter()
                .rfind(|var| *var.1.name == *name && var.1.scope.is_some())
                .unwrap()
                .0
        };
        (reversal.rest, reversal.onto) = (last("t"), last("acc"));
        reversal.site = subject.reuse("turn").site;
        subject.body("turn").reversal = Some(reversal);
        subject.is_refused_by(&[Rule::Unrolled]);
    }
}

#[test]
fn a_form_of_stdlib_loses_its_loop() {
    let mut subject = Subject::new("let use () = List.filter (fun x -> x > 2) (range 1 9)");
    let source = &subject.program.source;
    let forms = subject.plan.variants.values_mut().filter(|variant| source.in_library(variant.body.function));
    for body in forms.map(|variant| &mut variant.body) {
        (body.cycle, body.reuses) = (None, Vec::new());
    }
    subject.is_refused_by(&[Rule::Stack]);
}

#[test]
fn a_tuple_is_built_late_from_a_variable() {
    let mut subject = Subject::new(
        "let f n = match range 1 n with [] -> ((0, 0), []) | h :: t ->
           match h, n with (_, _) as pair -> (pair, (n + 1) :: t)",
    );
    subject.body("f").forced.clear();
    subject.is_refused_by(&[Rule::LateRead]);
}

#[test]
fn a_part_of_a_tuple_is_read_in_the_midst_of_a_callee() {
    let mut subject = Subject::new(
        "let g (l, old) = let m = bump l in sum m + old
         let f n = match range 1 n with [] -> 0 | h :: _ as l -> g (l, h)",
    );
    subject.body("f").forced.clear();
    subject.is_refused_by(&[Rule::LateRead]);
}

#[test]
fn a_parked_result_spoils_a_field_that_another_operand_reads() {
    let park = |head: &str, rules: &[Rule]| {
        let mut subject = Subject::holding(&format!(
            "let rec f l = match l with [] -> [] | h :: t -> ({head}) :: f (range 1 h)\nlet use () = f (range 1 9)"
        ));
        subject.body("f").forced.clear();
        subject.reuse("f").parked = Some(1);
        subject.is_refused_by(rules);
    };
    park("print_int h; h", &[]);
    park("sum t", &[Rule::LateRead]);
    park("sum l", &[Rule::UsedAfterReuse]);
}
