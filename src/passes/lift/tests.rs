use crate::passes::testing::check;

#[test]
fn a_loop_takes_its_captures() {
    check!(
        "
        let find a x =
          let rec loop i = if a.(i) = x then i else loop (i + 1) in
          loop 0"
    );
}

#[test]
fn groups_helpers_and_labels() {
    check!(
        "
        let run n step l =
          let add ?(by = step) x = x + by in
          let rec even = function [] -> n | _ :: r -> odd r
          and odd = function [] -> add n | x :: r -> if add ~by:x 1 > 0 then even r else x in
          even l"
    );
}

#[test]
fn a_capture_that_is_hidden_at_the_call_or_comes_from_a_functor() {
    check!(
        "
        module F (P : sig val base : int end) = struct
          let run n =
            let shift x = x + n + P.base in
            let n = shift 1 in
            shift n + 1
        end"
    );
}

#[test]
fn a_known_type_still_picks_its_field() {
    check!(
        "
        type a = { tag : string }
        type b = { tag : int }
        let run (r : a) =
          let rec loop i = if i = 0 then r.tag else loop (i - 1) in
          loop 3"
    );
}

#[test]
fn what_stays() {
    check!(
        "
        let value n = let add x = x + n in (add 1, add)
        let compared n = let add x = x + n in add 1 > 0 && add == add
        let two_types () =
          let empty = Fun.id [] in
          let rec both n = if n = 0 then (1 :: empty, 'c' :: empty) else both (n - 1) in both 2
        let registers a b c d e f g next =
          let rec sum n = if n = 0 then next (a + b + c + d + e + f + g) else sum (n - 1) in sum 9
        let stack a b l =
          let rec sum = function [] -> 0 | x :: r -> let s = sum r in s + (a * x) + b in sum l
        let off n = let rec loop i = if i < n then loop (i + 1) else i in loop 0 [@@reuse.off]"
    );
}
