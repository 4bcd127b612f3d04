//! The parser's precedences against the compiler's.
//!
//! Every construct is nested in every other without parentheses. Parentheses are then put around
//! each node that tree-sitter found, and the compiler must read both texts as the same program.

use std::fs;
use tree_sitter::{Node, Parser};

/// `$` stands for an operand.
const EXPRESSIONS: &[&str] = &[
    "$ + $",
    "$ -. $",
    "$ * $",
    "$ mod $",
    "$ land $",
    "$ ** $",
    "$ lsl $",
    "$ :: $",
    "$ @ $",
    "$ ^ $",
    "$ @@ $",
    "$ |> $",
    "$ = $",
    "$ != $",
    "$ >>= $",
    "$ &&& $",
    "$ && $",
    "$ || $",
    "$ := $",
    "$, $",
    "$; $",
    "$ ## $",
    "- $",
    "-. $",
    "! $",
    "~- $",
    "f $ $",
    "f ~l:$ $",
    "C $",
    "`T $",
    "$.l",
    "$.($)",
    "$#m",
    "r.l <- $",
    "a.(i) <- $",
    "assert $",
    "lazy $",
    "if $ then $",
    "if c then $ else $",
    "let x = $ in $",
    "let open M in $",
    "let* x = y in $",
    "fun x -> $",
    "function A -> $ | B -> $",
    "match $ with A when $ -> $",
    "match x with A -> $ | B -> $",
    "try $ with E -> $",
    "[$; $]",
    "{ l = $; m = $ }",
    "{ $ with l = 1 }",
    "M.($)",
    "$ [@attribute]",
];
const PATTERNS: &[&str] =
    &["$ :: $", "$, $", "$ | $", "$ as y", "C $", "`T $", "lazy $", "exception $", "[$; $]", "{ l = $ }"];

fn nestings(forms: &[&str]) -> Vec<String> {
    let mut texts = Vec::new();
    for outer in forms {
        for (at, _) in outer.match_indices('$') {
            let nested = forms.iter().map(|inner| format!("{}{inner}{}", &outer[..at], &outer[at + 1..]));
            texts.extend(nested.map(|text| text.replace('$', "v")));
        }
    }
    texts
}

/// The text with parentheses around every compound expression and pattern, if it parses.
fn parenthesised(parser: &mut Parser, text: &str) -> Option<String> {
    fn visit(node: Node, marks: &mut Vec<(usize, char)>) {
        let compound = node.kind().ends_with("_expression") || node.kind().ends_with("_pattern");
        let whole = !matches!(node.kind(), "field_expression" | "field_pattern" | "value_pattern");
        let assigned = node
            .parent()
            .is_some_and(|parent| parent.kind() == "set_expression" && parent.named_child(0) == Some(node));
        let wrap = compound && whole && !assigned;
        marks.extend(wrap.then_some((node.start_byte(), '(')));
        node.named_children(&mut node.walk()).for_each(|child| visit(child, marks));
        marks.extend(wrap.then_some((node.end_byte(), ')')));
    }
    let tree = parser.parse(text, None).filter(|tree| !tree.root_node().has_error())?;
    let (mut marks, mut result) = (Vec::new(), text.to_owned());
    visit(tree.root_node(), &mut marks);
    marks.iter().rev().for_each(|&(at, mark)| result.insert_str(at, &format!(" {mark} ")));
    Some(result)
}

/// Each line as the compiler's own parser and printer give it back, or "invalid".
fn read_by_compiler(lines: &[String]) -> Vec<String> {
    const READER: &str = r#"
      let plain = { Ast_mapper.default_mapper with attributes = (fun _ _ -> []) }
      let () = try while true do
        let line = input_line stdin in
        match Parse.implementation (Lexing.from_string line) with
        | items -> print_endline (String.escaped (Pprintast.string_of_structure (plain.structure plain items)))
        | exception _ -> print_endline "invalid"
      done with End_of_file -> ()"#;
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("reader.ml"), READER).unwrap();
    let build = duct::cmd!("ocamlc", "-I", "+compiler-libs", "ocamlcommon.cma", "reader.ml", "-o", "reader");
    build.dir(folder.path()).run().expect("ocamlc and its compiler-libs are installed");
    let output =
        duct::cmd!(folder.path().join("reader")).stdin_bytes(lines.join("\n") + "\n").read().unwrap();
    output.lines().map(str::to_owned).collect()
}

#[test]
fn the_parser_groups_as_the_compiler_does() {
    let expressions = nestings(EXPRESSIONS).into_iter().map(|text| format!("let z = {text}"));
    let patterns = nestings(PATTERNS)
        .into_iter()
        .flat_map(|text| [format!("let z = function {text} -> 0"), format!("let {text} = z")]);
    let texts: Vec<_> = expressions.chain(patterns).collect();
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_ocaml::LANGUAGE_OCAML.into()).unwrap();
    let ours: Vec<_> =
        texts.iter().map(|text| parenthesised(&mut parser, text).unwrap_or("(".into())).collect();

    let (expected, actual) = (read_by_compiler(&texts), read_by_compiler(&ours));
    let valid: Vec<_> = (0..texts.len()).filter(|&index| expected[index] != "invalid").collect();
    assert!(valid.len() > texts.len() / 2, "only {} of {} are valid OCaml", valid.len(), texts.len());
    let wrong: Vec<_> = valid
        .iter()
        .filter(|&&index| expected[index] != actual[index])
        .map(|&index| format!("{}   ==>   {}", texts[index], ours[index]))
        .collect();
    assert!(
        wrong.is_empty(),
        "{} of {} are grouped differently:\n{}",
        wrong.len(),
        valid.len(),
        wrong.join("\n")
    );
}
