use crate::passes::testing::check;

#[test]
fn each_pair_of_passes_is_one_loop() {
    check!(
        "
        let a f l = List.map (fun x -> x + 1) (List.map f l)
        let b keep l = l |> List.map (fun x -> x + 1) |> List.filter keep
        let c f l = List.map f (List.filter (fun x -> x > 0) l)"
    );
}

#[test]
fn two_functions_that_may_have_effects_keep_their_order() {
    check!("let a f g l = List.map g (List.map f l)");
}
