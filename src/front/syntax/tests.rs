use super::{Dialect, Node, Tree};

#[track_caller]
fn parse(text: &str) -> Tree {
    Tree::parse(text.as_bytes(), Dialect::Implementation).unwrap_or_else(|error| panic!("{text}: {error:?}"))
}

#[track_caller]
fn assert_read_like(text: &str, plain: &str) {
    let shape = |text| -> Vec<_> {
        parse(text)
            .root()
            .descendants()
            .map(|node| (node.kind(), node.role(), node.tokens().count()))
            .collect()
    };
    assert_eq!(shape(text), shape(plain), "{text}");
}

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, reason: &str) {
    let message = Tree::parse(text.as_ref(), Dialect::Implementation).err().map(|error| error.message);
    let text = String::from_utf8_lossy(text.as_ref());
    assert!(message.as_ref().is_some_and(|message| message.contains(reason)), "{text}: {message:?}");
}

#[test]
fn the_grammars_own_keywords_are_names() {
    for word in ["effect", "borrow_", "exclave_", "global_", "kind_", "kind_of_", "local_", "stack_"] {
        for text in [
            "let f W = W x, k; g W x; W f y",
            "open M let x = W (a, b)",
            "let x = M.W y",
            "let f = function W, k -> 0 | W :: _ | (W as y) -> { r with W }",
            "let f ~W ?(W = 1) ~(W : int) = g ~W ?W:x",
            "type W = A of W list | B of { W : W list -> [ `W | W t ] } let x = 1 W",
            "class W = object val W = 1 method W = W end module type W = sig val W : W:'W -> t end",
        ] {
            assert_read_like(&text.replace('W', word), &text.replace('W', "name"));
        }
    }
}

#[test]
fn effect_is_a_keyword_in_a_handler() {
    for arm in ["effect E, k", "| effect (E x), k", "x -> x | effect e, _", "(effect (* c *) M.E _, k)"] {
        let tree = parse(&format!("let f stack_ = match stack_ () with {arm} -> 0"));
        assert!(tree.root().descendants().any(|node| node.kind() == "effect_pattern"), "{arm}");
    }
}

#[test]
fn oxcaml_is_named() {
    for text in [
        "let f (local_ x) = x",
        "let f x = stack_ (x, x)",
        "let f (x @ local) = x",
        "let f () = exclave_ fun x -> x",
        "module type S = sig val f : local_ t -> t end",
        "module type S = sig val f : t @@ portable end",
        "type t = { global_ x : string }",
        "type t = #{ x : int }",
        "type t = A of string * float#",
        "type t : immediate",
        "type ('a : any) t",
        "let x = #(1, 2)",
        "let x = #1.0",
        "let x = r.#x",
        "let x = [: 1 :]",
        "let x = [ i for i = 1 to 2 ]",
        "let x = let mutable y = 1 in y",
        "include functor F",
    ] {
        assert_refused(text, "OxCaml");
    }
}

#[test]
fn a_raw_or_accented_name_is_refused_in_every_place() {
    for text in [
        "let x = N",
        "let x = r.N",
        "type N",
        "type 'N t",
        "let x = `N",
        "let x = f ~N:1",
        "let x = o#N",
        "module type N",
        "let x = 1 [@N]",
        "let x = 1 [@a N]",
        "let x = [%N]",
    ] {
        for name in ["\\#x", "é", "aé", "e\u{301}"] {
            assert_refused(text.replace('N', name), "accented and raw");
        }
        let latin_1: Vec<_> = text.bytes().map(|byte| if byte == b'N' { 0xe9 } else { byte }).collect();
        assert_refused(latin_1, "accented and raw");
    }
    parse("(* é \\#x *) let x = \"é \\#x\", {|é \\#x|}\n# 1 \"é.ml\"\n");
    assert!(Tree::parse(b"let x = '\xe9'", Dialect::Implementation).is_ok());
}

#[test]
fn comments_and_literals_end_where_the_compiler_ends_them() {
    for comment in [
        "(*) *)",
        "(* '\"' *)",
        "(* a'\"' *) \" *)",
        "(* ''\"' *) \" *)",
        "(* '\\\"' *)",
        "(* \"\\\"*)\" (* *) *)",
        "(* {id| *) |i} |id} *)",
        "(* {%e.f id| *) |id} {%e| *) |} *)",
        "(* {a b| *)",
    ] {
        let tree = parse(&format!("let a = 1 {comment} let b = 2"));
        assert_eq!(tree.comments.iter().map(|&span| tree.text(span)).collect::<Vec<_>>(), [comment]);
    }
    assert_read_like(r#"let x = "\q (* [@", '"', {ab||a}|ab}, {||}"#, r#"let x = "a", 'a', {|a|}, {||}"#);
    assert_read_like("let x = {%e.f id|\"|id}", "let x = {%e.f|a|}");
    assert_read_like("let x = f\n# 1 \"a\\\" (*\n y", "let x = f y");
    assert_read_like("let x = (f ~y(* c *):t)", "let x = (f ~y : t)");
    assert_read_like("let x = f $1", "let x = f $ 1");
    parse(&format!("{}{}", "(*".repeat(1_000_000), "*)".repeat(1_000_000)));
}

#[test]
fn what_the_grammar_would_misread_is_refused() {
    for text in [
        "let x = a + b [@x] * c",
        "let x = a mod b [@x] [@y] ** c",
        "let x = a :: b [@x] + c + d",
        "let f (a :: b [@x] :: c) = 0",
        "let x = match-y with _ -> 0",
        "let x = (f ~ y:t)",
        "let f (x : int#c) = x",
    ] {
        assert_refused(text, "would not read this as OCaml does");
    }
    parse("let x = a + b [@x] + c, a + (b [@x]) * c, a @ b [@x] :: c, (f ~y:t), (x : int #c)");
}

#[test]
fn a_name_has_one_spelling() {
    let tree = parse("let (.%()) = ( .% ( (* c *) ) ) [@ocaml . (* c *) inline] and (mod) = ( (* c *) mod )");
    let operators = tree.root().descendants().filter(|node| node.kind() == "parenthesized_operator");
    assert_eq!(operators.map(|node| node.name()).collect::<Vec<_>>(), ["(.%())", "(.%())", "mod", "mod"]);
    assert_eq!(tree.outline.attributes[0].name, "inline");
    let tree = parse("type ' a t = 'a * '(* c *)a * '  b'");
    let variables = tree.root().descendants().filter(|node| node.kind() == "type_variable");
    assert_eq!(variables.map(|node| node.text()).collect::<Vec<_>>(), ["'a", "'a", "'a", "' b'"]);
}

#[test]
fn the_outline_sees_into_attributes() {
    let outline = parse("let f ~l x = A.B.g (x [@a C.y [@b]]) [@@ocaml.c] type t = F(D).t [%%e z]").outline;
    assert_eq!(outline.module_references, ["A", "C", "F", "D"]);
    assert_eq!(Vec::from_iter(outline.attributes.iter().map(|it| &it.name)), ["a", "b", "c"]);
    let mut names = Vec::from_iter(&outline.declarations);
    names.sort();
    assert_eq!(names, ["A", "B", "C", "D", "F", "f", "g", "l", "x", "y", "z"]);
}

#[test]
fn a_check_reads_only_the_edits_and_their_neighbours() {
    let original = String::from_iter(('a'..='i').map(|name| format!("let {name} = 0\n")));
    let (tree, edited) = (parse(&original), |new| original.replace("let e = 0", new).into_bytes());
    let abridged = String::from_utf8(tree.abridged(&edited("let e = 1"))).unwrap();
    assert_eq!(abridged, "let a = 0\nlet d = 0\nlet e = 1\nlet f = 0\nlet i = 0\n");
    for new in [
        "let e = 1",
        "",
        "let e = (",
        "let e =",
        "let e = 0 in",
        "(*",
        "module M = struct",
        "let e = #(1, 2)",
    ] {
        let (checked, parsed) = (
            tree.check(&edited(new), Dialect::Implementation),
            Tree::parse(&edited(new), Dialect::Implementation),
        );
        assert_eq!(checked.err().map(|error| error.span), parsed.err().map(|error| error.span), "{new}");
    }
}

#[test]
fn a_tree_after_edits_is_the_one_that_a_whole_parse_gives() {
    let original = "open A let a = B.x (* c *) let b' = 'c' type 'a t = C.t module M = struct let d = 1 end let e = 0 \
        let ( .%() ) f = D.y let g = 2 [@a] let h = E.z exception F let i = 3;; let j = 4 let k = 5 let l = 6";
    let describe = |tree: &Tree| {
        let nodes = tree
            .root()
            .descendants()
            .map(|node| (node.kind(), node.role(), node.span(), node.parent().map(Node::id)));
        let declared = std::collections::BTreeSet::from_iter(&tree.outline.declarations);
        format!(
            "{:?} {declared:?} {:?} {}",
            Vec::from_iter(nodes),
            tree.outline.module_references,
            tree.outline.attributes.len()
        )
    };
    let group = "let rec a x = b x and b y = 1 and c z = 2 and d = 3 and e = 0 and f = 4 and g = 5 and h = 6";
    let nested = format!("module N = struct {original} end");
    let commented = "let e = 0 (* let a = 1 let b = 2 let c = 3 *) let a = 1 let b = 2 let c = 3 let d = 4";
    let quoted = "let e = 0 ^ \"x = 1 and xx = 2 and y = 3 and \" and x = 1 and xx = 2 and y = 3 and z = 4";
    for original in [original, group, &nested, commented, quoted] {
        for new in ["e = G.w + 1", "e = 0 and m = 1 let n = 2"] {
            let edited = original.replace("e = 0", new);
            assert!(parse(original).abridged(edited.as_bytes()).len() < edited.len());
            let quick = parse(original).after_edits(edited.as_bytes(), Dialect::Implementation).unwrap();
            assert_eq!(describe(&quick), describe(&parse(&edited)), "{edited}");
        }
    }
}
