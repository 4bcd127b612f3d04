//! `reuse-ml.yaml`.

use crate::bad_input::assert_refused;
use crate::sandbox::{BROKEN, BUMP, Sandbox, assert_same_with_less, build_and_measure};
use crate::support::files::Files;

const VERSION_1: &str = include_str!("../fixtures/reuse-ml-1.yaml");

fn project(config: impl AsRef<[u8]>) -> Sandbox {
    let names =
        ["src/fast", "src/slow", "src/alone", "src/deep/table_gen", "src/vendor/theirs", "tools/tool"];
    let files = Files::one("reuse-ml.yaml", config);
    Sandbox::with(&names.iter().fold(files, |files, name| files.with(format!("{name}.ml"), BUMP)))
}

fn changed(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    sandbox.output(&format!("rewrite {arguments} -o _out"));
    let mirror = sandbox.files("_out");
    mirror.sources().into_iter().filter(|name| mirror.get(name) != BUMP.as_bytes()).collect()
}

#[test]
fn a_file_of_version_1_opens_however_it_was_saved() {
    let windows = format!("\u{feff}# café\r\n{}", VERSION_1.replace('\n', "\r\n"));
    let forms: [Vec<u8>; 6] = [
        VERSION_1.into(),
        windows.as_bytes().into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        VERSION_1.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [b"# \x93caf\xe9\x94\n", VERSION_1.trim_end().as_bytes()].concat(),
    ];
    for form in forms {
        assert_eq!(changed(&project(form), "."), ["src/fast.ml"]);
    }
}

#[test]
fn it_is_found_from_below_and_a_flag_names_another() {
    let sandbox = project(VERSION_1);
    assert_eq!(changed(&sandbox, "src"), ["fast.ml"]);
    assert!(changed(&sandbox, "src/slow.ml").is_empty());
    for (name, reuses) in [("src/fast", true), ("src/alone", false), ("src/vendor/theirs", false)] {
        for project in ["", "--project ."] {
            let text = sandbox.text(&format!("pp {project} {name}.ml"));
            assert_eq!(!text.ends_with(BUMP), reuses, "{name} {project}");
        }
    }
    Files::one("other.yaml", "include: [tool.ml]").write(&sandbox.path("."));
    assert_eq!(changed(&sandbox, ". --config other.yaml"), ["tools/tool.ml"]);
}

#[test]
fn an_empty_file_or_value_means_the_default() {
    for config in
        ["", "# nothing yet\n", "version: 1\ninclude:\nexclude:\nleave_alone:\ngoal:\ntuning:\nchosen:\n"]
    {
        assert_eq!(changed(&project(config), ".").len(), 6, "{config:?}");
    }
}

#[test]
fn only_chosen_functions_reuse_unless_a_tuning_entry_says_otherwise() {
    for (config, expected) in [
        ("chosen: {}", &[][..]),
        ("goal: memory\nchosen: {Fast.bump: speed, Tool.bump: memory}", &["src/fast.ml", "tools/tool.ml"]),
        ("chosen: {Fast.bump: speed}\ntuning: {Fast.bump: off, Slow.bump: on}", &["src/slow.ml"]),
    ] {
        assert_eq!(changed(&project(config), "."), expected, "{config}");
    }
    let explained = project("chosen: {}").text("explain src/fast.ml");
    assert!(explained.contains("not chosen"), "{explained}");
}

#[test]
fn exclude_leaves_out_what_git_would_ignore() {
    for patterns in [
        &["*.ml", "!fast.ml"][..],
        &["!fast.ml", "*.ml"],
        &["*.ml", "!src/*.ml", "slow.ml"],
        &["src", "!src/fast.ml"],
        &["src/*", "!src/vendor"],
        &["src/**", "!src/fast.ml", "!theirs.ml"],
        &["*", "!*/", "!t*.ml"],
        &["/*", "!/tools/"],
        &["fast.ml/", "vendor/"],
    ] {
        let sandbox = project(format!("exclude: {patterns:?}"));
        Files::one(".gitignore", patterns.join("\n")).write(&sandbox.path("."));
        let listed = "git init -q; git ls-files --others --exclude-from=.gitignore '*.ml'";
        let kept = sandbox.shell(listed).read().unwrap();
        assert_eq!(changed(&sandbox, "."), kept.lines().collect::<Vec<_>>(), "{patterns:?}");
    }
}

#[test]
fn a_negated_pattern_takes_files_out_of_include() {
    let sandbox = project("include: [src, '!vendor', '!src/*.ml', fast.ml]\nprofiles: [dev, release]");
    assert_eq!(changed(&sandbox, "."), ["src/deep/table_gen.ml", "src/fast.ml"]);
}

#[test]
fn an_excluded_module_is_not_read_and_still_hides_stdlibs() {
    let main = format!("{BUMP}let () = print_int (sum 0 (bump (List.rev [])) + sum 0 List.kept)\n");
    let files = Files::one("list.ml", "let kept = [1; 2]\nlet rev _ = kept\n").with("main.ml", main);
    let config = Files::one("reuse-ml.yaml", "exclude: [list.ml, broken.ml]").with("broken.ml", BROKEN);
    let sandbox = Sandbox::with(&files);
    config.write(&sandbox.path("."));
    sandbox.output("rewrite . --strict");
    let mirror = files.clone().with("main.ml", sandbox.files("_reuse").get("main.ml"));
    assert_same_with_less(build_and_measure(&mirror), build_and_measure(&files));
}

#[test]
fn a_mistake_is_named_with_its_line_and_the_nearest_right_word() {
    for (lines, mentions) in [
        ("\nexclud: [a.ml]", &["line 3:", "`exclud`", "did you mean `exclude`"][..]),
        ("size-budget: 3", &["line 2:", "did you mean `size_budget`"]),
        ("gaol: speed", &["line 2:", "did you mean `goal`"]),
        ("goal: memroy", &["line 2:", "goal", "did you mean `memory`"]),
        ("goal: [speed]", &["line 2:", "goal", "`speed` or `memory`"]),
        ("size_budget: big", &["line 2:", "size_budget", "a whole number"]),
        ("size_budget: -1", &["line 2:", "size_budget", "a whole number"]),
        ("exclude: a.ml", &["line 2:", "exclude", "a list"]),
        ("exclude:\n  - a.ml\n  - \"[\"", &["line 4:", "exclude", "a pattern"]),
        ("exclude:\n  - a.ml\n  - !b.ml", &["line 4:", "quotes"]),
        ("exclude: [a.ml, !src/*.ml]", &["line 2:", "quotes"]),
        ("exclude: [\"!\"]", &["line 2:", "exclude", "a pattern"]),
        ("profiles: release", &["line 2:", "profiles", "a list"]),
        ("profiles: [dev release]", &["line 2:", "profiles", "a dune profile"]),
        ("leave_alone:\n  - 3", &["line 3:", "leave_alone", "a function's name"]),
        ("tuning:\n  A.f: on\n  A.g: maybe", &["line 4:", "A.g", "`on` or `off`"]),
        ("chosen:\n  A.f: on", &["line 3:", "A.f", "`speed`, `memory`, `closures`"]),
        ("chosen:\n  A.f: speed\n  A.f: memory", &["line 4:", "A.f", "twice"]),
        ("chosen: [A.f]", &["line 2:", "chosen"]),
        ("goal: speed\ngoal: memory", &["line 3:", "goal", "twice"]),
        ("tuning:\n  A.f: on\n  A.f: off", &["line 4:", "A.f", "twice"]),
        ("exclude:\n\t- a.ml", &["line 3:", "a tab"]),
    ] {
        let sandbox = project(format!("version: 1\n{lines}\n"));
        for command in ["rewrite .", "pp src/fast.ml"] {
            assert_refused(&sandbox, command, &[&["reuse-ml.yaml"], mentions].concat());
        }
    }
    assert_refused(&project("new_key: 1\nversion: 2\n"), "diff .", &["line 2:", "a newer reuse-ml"]);
    assert_refused(&project(b"\nexclude: [caf\xe9.ml]"), "diff .", &["line 2", "UTF-8"]);
    assert_refused(&project(""), "diff . --config absent.yaml", &["absent.yaml", "No such file"]);
}
