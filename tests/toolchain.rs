//! `reuse-ml toolchain build`, and the compiler that it makes.
//!
//! The tests in `patched_compiler` need a patched `ocamlopt` on PATH: `just test-patch` runs them.

use assert_cmd::Command;
use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use tempfile::TempDir;
use walkdir::WalkDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Builds in an instant, and installs one patched file and the options that it was given.
const STAND_IN_BUILD: [(&str, &str); 2] = [
    ("configure", "echo \"PREFIX=${1#--prefix=}\" > Makefile.config; echo \"$@\" > options"),
    (
        "Makefile",
        "include Makefile.config\n\
         all:\n\ttest ! -e stale.o && touch built\n\
         install:\n\tcp built options lambda/translcore.ml $(PREFIX)\n\
         distclean:\n\trm stale.o Makefile.config\n",
    ),
];

fn real_source(version: &str) -> PathBuf {
    let script = format!("{ROOT}/scripts/ocaml-source");
    duct::cmd!(script, version).read().unwrap().into()
}

/// The time and size of everything under `folder`.
fn listing(folder: &Path) -> BTreeMap<PathBuf, (SystemTime, u64)> {
    let entries = WalkDir::new(folder).into_iter().flatten();
    entries
        .map(|entry| {
            let metadata = entry.metadata().unwrap();
            let stamp = (metadata.modified().unwrap(), metadata.len());
            (entry.into_path(), stamp)
        })
        .collect()
}

/// A folder with `source/` and `tmp/` in it.
struct Sandbox(TempDir);

impl Sandbox {
    fn with_source(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        for folder in ["source", "tmp"] {
            fs::create_dir(sandbox.path(folder)).unwrap();
        }
        for (name, text) in files {
            sandbox.write(&format!("source/{name}"), text);
        }
        sandbox
    }

    /// The files of OCaml 5.3 that the patch touches, under the stand-in build.
    fn with_patchable_source() -> Self {
        let sandbox = Self::with_source(&STAND_IN_BUILD);
        let real = real_source("5.3.0");
        let patch = include_str!("../ocaml-runtime-patch/5.3.patch");
        let touched = patch.lines().filter_map(|line| line.strip_prefix("--- a/"));
        for name in touched.chain(["VERSION"]) {
            let text = fs::read_to_string(real.join(name)).unwrap();
            sandbox.write(&format!("source/{name}"), &text);
        }
        sandbox
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Runs the command, checks its exit code and that the source is as it was, and returns its
    /// messages.
    #[track_caller]
    fn build(&self, source: &str, prefix: &str, options: &[&str], code: i32) -> String {
        let before = listing(&self.path(source));
        let outcome = Command::new(env!("CARGO_BIN_EXE_reuse-ml"))
            .current_dir(self.0.path())
            .env("TMPDIR", self.path("tmp"))
            .args(["toolchain", "build", "--source", source, "--prefix", prefix])
            .arg("--")
            .args(options)
            .assert()
            .code(code);
        assert!(before == listing(&self.path(source)), "the source changed");
        String::from_utf8_lossy(&outcome.get_output().stderr).into_owned()
    }

    #[track_caller]
    fn refuses(&self, source: &str, prefix: &str, message: &str) {
        assert_contains(&self.build(source, prefix, &[], 2), message);
        assert!(!self.path(prefix).is_dir(), "the prefix was created");
    }
}

#[track_caller]
fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

#[test]
fn builds_and_installs_a_patched_copy() {
    let sandbox = Sandbox::with_patchable_source();
    let messages = sandbox.build("source", "new/prefix", &["--enable-flambda"], 0);
    assert_contains(&messages, "[1/3] Configuring\n[2/3] Compiling\n[3/3] Installing");
    assert_contains(&sandbox.read("new/prefix/translcore.ml"), "reuse_ml.store");
    assert_contains(&sandbox.read("new/prefix/options"), "--enable-flambda");
    assert_eq!(
        sandbox.read("new/prefix/share/reuse-ml/applied.patch"),
        include_str!("../ocaml-runtime-patch/5.3.patch")
    );
    assert_eq!(fs::read_dir(sandbox.path("tmp")).unwrap().count(), 0);
}

#[test]
fn cleans_the_copy_of_a_source_that_was_built_in() {
    let sandbox = Sandbox::with_patchable_source();
    sandbox.write("source/Makefile.config", "");
    sandbox.write("source/stale.o", "");
    assert_contains(&sandbox.build("source", "prefix", &[], 0), "Cleaning");
}

#[test]
fn does_not_write_through_a_link() {
    let sandbox = Sandbox::with_patchable_source();
    let (link, target) = (sandbox.path("source/lambda"), sandbox.path("source/real"));
    fs::rename(&link, &target).unwrap();
    symlink(target, link).unwrap();
    sandbox.build("source", "prefix", &[], 0);
    assert_contains(&sandbox.read("prefix/translcore.ml"), "reuse_ml.store");
}

#[test]
fn a_failed_build_exits_1_and_keeps_its_log() {
    let sandbox = Sandbox::with_patchable_source();
    sandbox.write("source/Makefile", "all:\n\t@echo no assembler; false\n");
    let messages = sandbox.build("source", "prefix", &[], 1);
    assert_contains(&messages, "no assembler");
    let (_, log) = messages.split_once("The full log is ").unwrap();
    assert_contains(&sandbox.read(log.trim()), "no assembler");
    assert!(!sandbox.path("prefix/share").exists());
}

/// An option that the real `configure` rejects stops the build just after the patch.
#[test]
fn the_patches_apply_to_the_real_sources() {
    for version in ["4.13.1", "4.14.1000", "5.3.0"] {
        let source = real_source(version);
        let messages = Sandbox::with_source(&[]).build(source.to_str().unwrap(), "prefix", &["--stop"], 1);
        assert_contains(&messages, "configure: error: unrecognized option");
    }
}

#[test]
fn refuses_an_unsupported_version_by_name() {
    for version in ["5.2.1", "5.30.0", "4.1.3", "5.4.0+dev0"] {
        let sandbox = Sandbox::with_source(&[("VERSION", version), ("configure", "")]);
        let message = format!("OCaml {version} is not supported: there is a patch for 4.13, ");
        sandbox.refuses("source", "prefix", &message);
    }
}

#[test]
fn refuses_what_is_not_the_source() {
    let sandbox = Sandbox::with_source(&[("VERSION", ""), ("configure", "")]);
    sandbox.refuses("missing", "prefix", "cannot read the source missing");
    sandbox.refuses("source/VERSION", "prefix", "is not a folder");
    sandbox.refuses("tmp", "prefix", "it has no VERSION file");
    sandbox.refuses("source", "prefix", "does not start with a version");
}

#[test]
fn refuses_a_source_that_the_patch_does_not_fit() {
    let sandbox = Sandbox::with_patchable_source();
    sandbox.write("source/lambda/translcore.ml", "let changed = true\n");
    sandbox.refuses("source", "prefix", "does not apply");
}

#[test]
fn refuses_a_bad_prefix() {
    let sandbox = Sandbox::with_patchable_source();
    symlink("source", sandbox.path("link")).unwrap();
    sandbox.write("file", "");
    for inside in ["source/out", "link/out", "missing/../link/out"] {
        sandbox.refuses("source", inside, "is inside the source");
    }
    sandbox.refuses("source", "two words", "contains ' '");
    sandbox.refuses("source", "file", "cannot install into");
}

mod patched_compiler {
    use super::*;

    /// Runs a compiler on one of the patch's test programs, in a new folder.
    fn compile(compiler: &str, program: &str, options: &[&str]) -> TempDir {
        let folder = TempDir::new().unwrap();
        let file = format!("{program}.ml");
        let original = format!("{ROOT}/ocaml-runtime-patch/tests/{file}");
        fs::copy(original, folder.path().join(&file)).unwrap();
        Command::new(compiler)
            .current_dir(&folder)
            .args(options)
            .args([&file, "-o", "program"])
            .assert()
            .success();
        folder
    }

    /// The instructions of a function in `stores.ml`.
    fn assembly_of(function: &str) -> String {
        let folder = compile("ocamlopt", "stores", &["-S"]);
        let assembly = fs::read_to_string(folder.path().join("stores.s")).unwrap();
        let body = assembly.split(".cfi_endproc").find_map(|section| {
            let (before, body) = section.split_once(".cfi_startproc")?;
            let label = before.trim_end().lines().last()?;
            label.contains(function).then(|| body.to_owned())
        });
        body.unwrap_or_else(|| panic!("no function {function} in:\n{assembly}"))
    }

    fn passes_in_every_mode(program: &str) {
        for (compiler, options) in [
            ("ocamlopt", &["-O3"][..]),
            ("ocamlopt", &["-runtime-variant", "d", "-g"]),
            ("ocamlopt", &["-linscan", "-compact", "-nodynlink"]),
            ("ocamlc", &[]),
        ] {
            let folder = compile(compiler, program, options);
            Command::new(folder.path().join("program"))
                .env("OCAMLRUNPARAM", "v=0")
                .assert()
                .success()
                .stdout("ok\n");
        }
    }

    #[test]
    #[ignore = "needs a patched compiler: just test-patch"]
    fn marked_stores_return_without_a_call() {
        for function in ["marked", "through_helper", "inline_record"] {
            let assembly = assembly_of(function);
            let (usual, cold) = assembly.rsplit_once("\tret").unwrap();
            assert_contains(usual, "cmpq\t%r15, ");
            assert!(!usual.contains("call"), "{assembly}");
            assert!(!usual.contains("%rsp"), "{assembly}");
            assert_contains(cold, "call\tcaml_modify");
        }
    }

    #[test]
    #[ignore = "needs a patched compiler: just test-patch"]
    fn other_stores_are_compiled_as_before() {
        let ordinary = assembly_of("ordinary");
        let (usual, _) = ordinary.split_once("\tret").unwrap();
        assert_contains(usual, "call\tcaml_modify");
        assert!(!ordinary.contains("%r15"), "{ordinary}");

        let immediate = assembly_of("immediate");
        assert!(!immediate.contains("cmp"), "{immediate}");
        assert!(!immediate.contains("call"), "{immediate}");
    }

    /// `caml_modify` seldom uses a float register, so running a program would not show this.
    #[test]
    #[ignore = "needs a patched compiler: just test-patch"]
    fn the_slow_path_saves_live_floats() {
        let assembly = assembly_of("live_float");
        let (_, cold) = assembly.rsplit_once("\tret").unwrap();
        let (before, after) = cold.split_once("call\tcaml_modify").unwrap();
        assert_contains(before, "movsd\t%xmm");
        assert_contains(after, "(%rsp), %xmm");
    }

    #[test]
    #[ignore = "needs a patched compiler: just test-patch"]
    fn the_collector_sees_every_store() {
        passes_in_every_mode("barrier");
    }

    #[test]
    #[ignore = "needs a patched compiler: just test-patch"]
    fn the_remembered_set_stays_bounded() {
        passes_in_every_mode("remembered_set");
    }

    #[test]
    #[ignore = "needs a patched OCaml 5: just test-patch"]
    fn stores_cross_domains() {
        passes_in_every_mode("domains");
    }
}
