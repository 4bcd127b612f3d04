use crate::passes::testing::check;

#[test]
fn a_partial_application_gets_its_last_parameters() {
    check!(
        "
        let strip = List.filter (fun x -> x > 0)
        let shift by = List.map (fun x -> x + by)
        let ( >> ) f g x = g (f x)
        let both = strip >> List.rev
        let add ~by = ListLabels.map ~f:(( + ) by)
        let sum l = let total = List.fold_left ( + ) 0 in total l + total l"
    );
}

#[test]
fn what_runs_once_or_is_kept_stays() {
    check!(
        "
        let counted = List.map (let n = ref 0 in fun x -> incr n; x + !n)
        let staged a = print_int a; fun l -> a :: l
        let early = staged 1
        let weak = List.map Fun.id
        let used = weak [ 1 ]
        let tied l = let copy = List.map Fun.id in (copy [ 1 ], copy l)
        let kept = List.cons (fun x -> x + 1)
        let small big = List.cons (fst big + 1)
        module M : sig type t val make : int -> t end = struct type t = int list -> int list let make a l = a :: l end
        let hidden a = M.make a"
    );
}

#[test]
fn each_and_is_a_call() {
    check!(
        "
        let ( let+ ) o f = Option.map f o
        let ( and+ ) a b = match (a, b) with Some a, Some b -> Some (a, b) | _ -> None
        let sum f a b c =
          let+ x = f a
          and+ y, z = b
          and+ w = c in
          x + y + z + w"
    );
}

#[test]
fn tail_mod_cons_gets_one_spelling() {
    check!(
        "
        let rec bump = function [] -> [] | x :: r -> (x + 1) :: bump r [@@tail_mod_cons]
        let[@tail_mod_cons] rec odd = function
          | [] -> []
          | x :: r -> if x land 1 = 1 then x :: (odd [@tailcall]) r else (odd [@tailcall]) r
        type t = Leaf | Node of t * t
        let[@tail_mod_cons] rec flip = function Leaf -> Leaf | Node (a, b) -> Node (flip b, (flip [@tailcall]) a)"
    );
}

#[test]
fn a_place_starts_empty() {
    check!(
        "
        module S = Set.Make (Int)
        module Own = struct include S let add _ set = set end
        let grown seen n = let seen = ref (S.singleton seen) in let note () = seen := S.add n !seen in note (); !seen
        let only_read n = let seen = ref (S.singleton n) in S.mem 1 !seen
        let other_add n = let seen = ref (Own.singleton n) in fun () -> seen := S.add 1 !seen"
    );
}
