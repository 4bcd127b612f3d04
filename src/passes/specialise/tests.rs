use crate::facts::ITERATORS;
use crate::passes::testing::{check, declined};

#[test]
fn an_iterator_of_stdlib_is_written_out() {
    check!("let has x l = List.exists (fun y -> y = x + 1) l");
}

#[test]
fn a_function_of_the_project_is_copied_and_exported() {
    check!(
        "
        module Pair : sig val both : (int -> unit) -> int * int -> unit end = struct
          let both f (a, b) = f a; f b
        end
        let put out n = Printf.fprintf out \"%d\" n
        let print out pair = Pair.both (put out) pair"
    );
}

#[test]
fn small_operators_are_inlined() {
    check!(
        "
        let ( >>= ) o f = match o with None -> None | Some x -> f x
        let ( let* ) r f = match r with Ok x -> f x | Error e -> Error e
        let a n o = o >>= fun x -> Some (x + n)
        let b n r = let* x = r in Ok (x + n)"
    );
}

#[test]
fn what_stays() {
    check!(
        "
        let kept = ref []
        let keep (f : int -> int) = kept := f :: !kept
        let stored n = keep (fun x -> x + n)
        let staged n = print_int n; fun x -> ignore (x + n)
        let early n l = List.iter (staged n) l
        let many a b c d e l = List.iter (fun x -> print_int (a + b + c + d + e + x)) l"
    );
}

#[test]
fn an_operator_stays_a_call_where_a_match_would_generalise() {
    check!(
        "
        let ( >>= ) m f = match m with None -> None | Some x -> f x
        let start () = Some []
        let both k = start () >>= fun l -> Some (l, l, k + 1)
        let twice m f = (m, m, f ())
        let lists n = twice [] (fun () -> n + 1)
        let rec wrap m f = match m with Some x -> (f x, None) | None -> (0, None)
        and user n = if n > 0 then user 0 else snd (wrap (Some 1) succ) = Some n
        let narrowed k m = wrap m (fun x -> x + k)"
    );
}

#[test]
fn a_partial_application_passes_its_arguments() {
    check!(
        "
        let step ?(by = 1) a x = print_int ((a * by) + x)
        let add a x = print_int (a + x)
        let labelled by l = List.iter (step ~by 4) l
        let computed n l = List.iter (add (n + 1)) l"
    );
}

/// Those cases compare each with the real one, under every compiler.
#[test]
fn the_cases_have_every_iterator_and_lose_every_closure() {
    let case = concat!(
        include_str!("../../../tests/cases/less/stdlib_iterators.ml"),
        include_str!("../../../tests/cases/less/stdlib_iterators_5_1.ml")
    );
    let for_memory = include_str!("../../../tests/cases/less/stdlib_maps.ml");
    for iterator in ITERATORS {
        let case = if iterator.links_cells() { for_memory } else { case };
        assert!(case.contains(&format!("{}.{} ", iterator.module, iterator.name)), "{}", iterator.name);
    }
    assert_eq!(declined(super::run, case), [""; 0]);
    let by_default = declined(super::run, for_memory);
    assert!(!by_default.is_empty() && by_default.iter().all(|why| why.ends_with("Cost")), "{by_default:?}");
}
