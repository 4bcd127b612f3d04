//! An attribute that is meant for the tool, and is no annotation, is never passed over.

use super::{places, program, refusal};
use crate::sandbox::Sandbox;
use crate::support::files::Files;

#[test]
fn a_wrong_attribute_names_the_nearest_right_one() {
    for (text, nearest) in [
        ("let f l = l [@@reuse.inplace]", "the nearest is `[@@reuse.in_place]`"),
        ("let f l = l [@@reuse.of]", "the nearest is `[@@reuse.off]`"),
        ("let f l = l [@@resue.in_place]", "the nearest is `[@@reuse.in_place]`"),
        ("[@@@reuse.of]", "the nearest is `[@@@reuse.off]`"),
        ("let f l = match[@reuse.consumes] l with _ -> 0", "the nearest is `[@reuse.consume]`"),
        ("let f l = match[@reuse.destroy] l with _ -> 0", "the nearest is `[@reuse.consume]`"),
        ("let f l = (1 :: l) [@reuse.att l]", "the nearest is `[@reuse.at x]`"),
        ("let f l = (1 :: l) [@reuse l]", "the nearest is `[@reuse.at x]`"),
        ("let f l = (1 :: l) [@reuse.at]", "must name one variable"),
        ("let f l = (1 :: l) [@reuse.at List.tl l]", "must name one variable"),
        ("let f l = l [@@reuse.in_place l]", "takes no argument"),
        ("let f l = (f l) [@reuse.at l]", "`[@reuse.at x]` follows an allocation"),
        ("let f l = (1 :: l) [@reuse.consume]", "fits here is `[@reuse.at x]`"),
        ("let f l = match[@reuse.at l] l with _ -> 0", "fits here is `[@reuse.consume]`"),
        ("let f l = match l [@reuse.consume] with _ -> 0", "follows the keyword `match`"),
        ("let f l = l [@reuse.in_place]", "`[@@reuse.in_place]` follows the definition"),
        ("let f l = l [@@reuse.consume]", "fits here is `[@@reuse.in_place]`"),
        ("let n = 1 [@@reuse.in_place]", "follows the definition of a function"),
        ("type t = int [@@reuse.in_place]", "follows the definition of a function"),
        ("[@@@reuse.in_place]", "fits here is `[@@@reuse.off]`"),
        ("let f l = l [@@reuse.in_place] [@@reuse.in_place]", "repeats"),
    ] {
        let files = program(text);
        let message = refusal(&files).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(message.contains(nearest), "{message}");
        assert!(
            matches!(&places(&files, &message).unwrap()[..], [only] if only.starts_with("[@")),
            "{message}"
        );
    }
}

#[test]
fn a_demand_in_an_interface_is_misplaced() {
    let files = Files::one("a.ml", "let f l = l").with("a.mli", "val f : 'a -> 'a [@@reuse.in_place]");
    assert!(refusal(&files).unwrap().contains("a.mli\", line 1, characters 17-35"));
}

#[test]
fn a_demand_in_a_file_that_does_not_parse_is_not_proved() {
    let message = refusal(&Files::one("a.ml", "let f l = l [@@reuse.in_place]\nlet broken = (1, ]")).unwrap();
    assert!(message.contains("its file is not analysed"), "{message}");
}

#[test]
fn other_attributes_comments_and_strings_are_left_alone() {
    let text = "let f l = (* [@reuse.att l] *) ignore \"[@reuse.x]\"; l [@@inline] [@@reused] [@@reuse_ml.x]";
    assert!(Sandbox::with(&program(text)).text("check .").starts_with("0 demands hold"));
}
