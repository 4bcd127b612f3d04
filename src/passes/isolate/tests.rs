use crate::passes::testing::check;

#[test]
fn only_a_small_branch_among_helpers_moves() {
    check!(
        "
        let rec large a b l =
          let up x = x + a and down x = x - b and both x = (x * a) + b in
          match l with
          | 0 :: r -> up (large a b r)
          | 1 :: _ -> up (down (both 1)) + up (down (both 2)) + up (down (both 3))
          | _ -> down (both (up 4)) + down (both (up 5)) + down (both (up 6))
        module S = Set.Make (Int)
        let with_a_place a b l =
          let seen = ref S.empty in
          let up x = seen := S.add x !seen; x + a and down x = x - b and both x = (x * a) + b in
          let rec large = function
            | 0 :: r -> up (large r)
            | 1 :: _ -> up (down (both 1)) + up (down (both 2)) + up (down (both 3))
            | _ -> down (both (up 4)) + down (both (up 5)) + down (both (up 6)) in
          large l
        let rec small a = function [] -> 0 | x :: r -> x + a + small a r"
    );
}
