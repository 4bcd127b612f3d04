use crate::support::files::Files;
use crate::{BUMP, assert_fails, command, run};
use serde_json::Value;
use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

fn report(folder: &Path, path_and_flags: &str, command: &[&str]) -> Value {
    let line = format!("profile {path_and_flags} --goal memory --runs 2 --format json --");
    let finished = run(folder, &line, command);
    assert!(finished.status.success(), "{}", finished.stderr);
    serde_json::from_slice(&finished.stdout).unwrap()
}

#[track_caller]
fn assert_near(figure: &Value, expected: f64) {
    assert!((figure.as_f64().unwrap() / expected - 1.0).abs() < 0.1, "{figure} is far from {expected}");
}

#[track_caller]
fn assert_bumps(report: &Value, count: f64) {
    assert_near(&report["original"]["allocated_words"], 30_000.0 * (count + 1.0));
    assert_near(&report["rewritten"]["allocated_words"], 30_000.0);
    assert_near(&report["reused_share"], count / (count + 1.0));
}

fn dune_project() -> Files {
    let library = BUMP.replace("let () =", "let run () =");
    Files::one("p/dune-project", "(lang dune 2.0)")
        .with("p/lib/dune", "(library (name lists))")
        .with("p/lib/lists.ml", library)
        .with("p/bin/dune", "(executable (name main) (libraries lists))")
        .with("p/bin/main.ml", "let () = Lists.run ()")
}

#[test]
fn one_file_gives_every_figure_and_a_plot() {
    let folder = Files::one("bump.ml", BUMP).in_scratch_folder();
    let report = report(folder.path(), "bump.ml --plot live.svg", &[]);
    assert_bumps(&report, 20.0);
    // The original reads each item after its recursive call, and so holds the old list beside the new.
    for (version, peak) in [(&report["original"], 60_000.0), (&report["rewritten"], 30_000.0)] {
        assert_near(&version["peak_live_words"], peak);
        assert!(version["live_words"].as_array().unwrap().len() >= 5);
        let time = |end: &str| version["elapsed_seconds"][end].as_f64().unwrap();
        assert!(0.0 < time("low") && time("low") <= time("median") && time("median") <= time("high"));
    }
    // Only the original fills the minor heap.
    assert!(report["original"]["gc_seconds"].as_f64().unwrap() > 0.0);
    let plot = fs::read_to_string(folder.path().join("live.svg")).unwrap();
    assert!(plot.starts_with("<svg") && plot.contains("Original, peak") && plot.contains("Rewritten, peak"));
    assert_eq!(Files::read(folder.path()), Files::one("bump.ml", BUMP).with("live.svg", plot));
}

#[test]
fn the_table_has_each_measure() {
    let folder = Files::one("bump.ml", BUMP).in_scratch_folder();
    let text = run(folder.path(), "profile bump.ml --goal memory --runs 1 -- ./bump.exe 9", &[]).text();
    for part in
        ["Elapsed time", "GC time", "Peak of live words", "Reused: 8", "too few runs", "Output: the same"]
    {
        assert!(text.contains(part), "no {part} in\n{text}");
    }
}

#[test]
fn live_words_leave_out_garbage_and_follow_the_run() {
    let program = "\
        let churn () = for _ = 1 to 500_000 do ignore (Sys.opaque_identity (ref 0)) done
        let () = let kept = Array.make 100_000 0 in churn (); ignore (Sys.opaque_identity kept)
        let () = churn ()";
    let folder = Files::one("phases.ml", program).in_scratch_folder();
    let report = report(folder.path(), "phases.ml --samples 20", &[]);
    let samples = report["original"]["live_words"].as_array().unwrap();
    assert_near(&samples[3]["words"], 100_000.0);
    assert!(samples.last().unwrap()["words"].as_u64().unwrap() < 1000);
}

#[test]
fn a_folder_is_linked_in_order_with_the_libraries_that_it_names() {
    let (library, main) = BUMP.split_once("let count").unwrap();
    let main =
        format!("open Zlists\nlet _ = Unix.getpid (), Str.quote \"\", Thread.self ()\nlet count{main}");
    let folder = Files::one("my p/zlists.ml", library).with("my p/a.ml", main).in_scratch_folder();
    assert_bumps(&report(&folder.path().join("my p"), ". --samples 0", &["{}", "10"]), 10.0);
}

#[test]
fn a_dune_project_runs_its_executable_or_a_command() {
    let folder = dune_project().in_scratch_folder();
    assert_bumps(&report(folder.path(), "p", &[]), 20.0);
    assert_bumps(&report(folder.path(), "p --samples 0", &["dune", "exec", "bin/main.exe", "5"]), 5.0);
    assert_eq!(Files::read(folder.path()), dune_project());
}

#[test]
fn among_several_executables_one_must_be_named() {
    let files = dune_project().with("p/other/dune", "(executable (name other))").with("p/other/other.ml", "");
    let folder = files.in_scratch_folder();
    assert_fails(&run(folder.path(), "profile p", &[]), 2, "./bin/main.exe, ./other/other.exe");
    assert_bumps(&report(folder.path(), "p --samples 0", &["./bin/main.exe", "5"]), 5.0);
}

#[test]
fn a_project_that_preprocesses_with_the_tool_still_has_an_original() {
    let dune = "(executable (name main) (preprocessor_deps (source_tree .))
        (preprocess (action (run reuse-ml pp --goal memory --project . %{input-file}))))";
    let files = Files::one("p/dune-project", "(lang dune 2.0)").with("p/dune", dune).with("p/main.ml", BUMP);
    assert_bumps(&report(files.in_scratch_folder().path(), "p --samples 0", &[]), 20.0);
}

#[test]
fn a_build_command_a_script_and_an_input_file_work_together() {
    let folder = Files::one("p/bump.ml", BUMP).with("count", "4\n").in_scratch_folder();
    let line = "profile p --goal memory --runs 1 --format json --input count --build";
    let script = "read n; {} $n; {} $(cat $0)";
    let finished = run(folder.path(), line, &["ocamlopt bump.ml -o b", "--", "sh", "-ec", script, "count"]);
    assert!(finished.status.success(), "{}", finished.stderr);
    let report: Value = serde_json::from_slice(&finished.stdout).unwrap();
    assert_near(&report["original"]["allocated_words"], 2.0 * 5.0 * 30_000.0);
}

#[test]
fn a_failed_build_or_run_exits_1_with_its_messages() {
    let folder = Files::one("typo.ml", "let () = nowhere")
        .with("dies.ml", "let () = failwith \"no luck\"")
        .in_scratch_folder();
    let failed = run(folder.path(), "profile typo.ml", &[]);
    assert_fails(&failed, 1, "cannot build the original version");
    assert_fails(&failed, 1, "nowhere");
    let failed = run(folder.path(), "profile dies.ml", &[]);
    assert_fails(&failed, 1, "the original version failed");
    assert_fails(&failed, 1, "no luck");
}

#[test]
fn a_differing_output_exits_1_and_blames_the_right_version() {
    let counts = format!("{BUMP}let () = Printf.printf \"\\n%b\" (Gc.minor_words () > 1e5)");
    let folder = Files::one("counts.ml", counts)
        .with("pid.ml", "let () = print_int (Unix.getpid ())")
        .in_scratch_folder();
    let differs = "the output differs at line 2:\n  original: \"true\"\n  rewritten: \"false\"";
    assert_fails(&run(folder.path(), "profile counts.ml --goal memory", &[]), 1, differs);
    assert_fails(
        &run(folder.path(), "profile pid.ml", &[]),
        1,
        "the original version differs from run to run",
    );
    assert_eq!(report(folder.path(), "pid.ml --ignore-output", &[])["output_compared"], false);
}

/// Sleeps for long, in a child of the command, once it has written its process id to a file.
const SLEEPER: &str = "\
    let () = let file = open_out (Sys.getenv \"SCRATCH\" ^ \"/pid\") in
    Printf.fprintf file \"%d\\n%!\" (Unix.getpid ()); Unix.sleep 600";

fn sleeper(folder: &Path) -> Option<String> {
    Some(fs::read_to_string(folder.join("pid")).ok()?.strip_suffix('\n')?.to_owned())
}

fn eventually(what: &str, holds: impl Fn() -> bool) {
    assert!((0..1200).any(|_| holds() || (thread::sleep(Duration::from_millis(100)), false).1), "{what}");
}

#[test]
fn a_timeout_exits_1() {
    let folder = Files::one("sleeper.ml", SLEEPER).in_scratch_folder();
    assert_fails(&run(folder.path(), "profile sleeper.ml --timeout 0.2", &[]), 1, "timed out after 0.2 s");
}

#[test]
fn an_interrupt_stops_the_whole_command_and_removes_the_copies() {
    let folder = Files::one("sleeper.ml", SLEEPER).in_scratch_folder();
    let arguments = ["profile", "sleeper.ml", "--", "sh", "-c", "{} & wait"];
    let profile = command(folder.path(), &arguments).stderr_null().unchecked().start().unwrap();
    eventually("the program never starts", || sleeper(folder.path()).is_some());
    duct::cmd!("sh", "-c", format!("kill -INT {}", profile.pids()[0])).run().unwrap();
    assert_eq!(profile.wait().unwrap().status.code(), Some(130));
    assert_eq!(fs::read_dir(folder.path().join("tmp")).unwrap().count(), 0);
    // A process that has ended has no executable, even before it is waited for.
    let executable = format!("/proc/{}/exe", sleeper(folder.path()).unwrap());
    eventually("the program still runs", || fs::read_link(&executable).is_err());
}

#[test]
fn bad_usage_exits_2() {
    let folder = Files::one("bump.ml", BUMP).with("empty/notes", "").in_scratch_folder();
    for (line, message) in [
        ("missing.ml", "cannot read missing.ml"),
        ("empty", "no .ml file"),
        ("bump.ml --runs 0", "--runs"),
        ("bump.ml --timeout nan", "positive number"),
        ("bump.ml --input missing", "cannot read missing"),
        ("bump.ml --plot missing/live.svg", "cannot write a plot"),
        ("bump.ml --plot live.svg --samples 0", "--samples"),
        ("bump.ml --build true", "no native executable"),
        ("bump.ml -- ./missing.exe", "The build makes ./bump.exe"),
        ("bump.ml -- true", "ran none of the executables"),
    ] {
        assert_fails(&run(folder.path(), &format!("profile {line}"), &[]), 2, message);
    }
}
