//! The generator must find faults. They are planted in a copy of the tool, which has no checkers either.

use super::judge::{Kind, judge};
use super::program::Program;
use crate::BATCH;
use crate::support::files::Files;
use crate::support::ocaml::Backend;
use crate::support::tool::Mode;
use crate::support::{ROOT, check_all};
use anyhow::{Result, bail};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

const MOST_BATCHES: usize = 50;

/// In one file of `src/`, an expression and what takes its place.
struct Fault {
    name: &'static str,
    file: &'static str,
    right: &'static str,
    wrong: &'static str,
    backend: Backend,
}

const FAULTS: [Fault; 11] = [
    Fault {
        name: "what-is-stored-does-not-escape",
        file: "reuse/analysis/visit.rs",
        right: "(Access::Escape, Memory::Shared)",
        wrong: "(Access::Use, Memory::Shared)",
        backend: Backend::Bytecode,
    },
    Fault {
        name: "a-call-reads-nothing",
        file: "reuse/analysis/visit.rs",
        right: "accesses.strongest()",
        wrong: "accesses.strongest().filter(|&access| access != Access::Use)",
        backend: Backend::Bytecode,
    },
    Fault {
        name: "operands-exclude-each-other",
        file: "reuse/analysis/visit.rs",
        right: "Relation::Unordered",
        wrong: "Relation::Exclusive",
        backend: Backend::Bytecode,
    },
    Fault {
        name: "arguments-never-overlap",
        file: "reuse/analysis/summary.rs",
        right: "!own.is_followed()",
        wrong: "true",
        backend: Backend::Bytecode,
    },
    Fault {
        name: "a-field-is-read-late",
        file: "reuse/emit/prelude.rs",
        right: r#""external force : 'a -> 'a = \"%opaque\"""#,
        wrong: r#""external force : 'a -> 'a = \"%identity\"""#,
        backend: Backend::Bytecode,
    },
    Fault {
        name: "the-barrier-is-dropped",
        file: "reuse/emit/prelude.rs",
        right: "store.kind == StoreKind::Immediate",
        wrong: "true",
        backend: Backend::Native,
    },
    Fault {
        name: "a-changed-field-is-not-stored",
        file: "reuse/emit/prelude.rs",
        right: r#""external differs : 'a -> 'a -> bool = \"%noteq\"""#,
        wrong: r#""external differs : 'a -> 'a -> bool = \"%eq\"""#,
        backend: Backend::Bytecode,
    },
    Fault {
        name: "a-parked-result-is-not-stored",
        file: "reuse/emit/allocations.rs",
        right: "store.copied()",
        wrong: "None",
        backend: Backend::Bytecode,
    },
    Fault {
        name: "a-place-changes-under-a-read",
        file: "reuse/places/borrows.rs",
        right: "self.open == 0 || !self.all.updaters.contains(&call.target)",
        wrong: "true",
        backend: Backend::Bytecode,
    },
    Fault {
        name: "two-holes-never-cross",
        file: "reuse/loops/print.rs",
        right: "tail.chains.iter().position(|chain| chain.end == end)",
        wrong: "Some(end)",
        backend: Backend::Bytecode,
    },
    Fault {
        name: "a-read-moves-past-a-write",
        file: "reuse/loops/inertness.rs",
        right: "self.of(instance) < Effect::Writes",
        wrong: "true",
        backend: Backend::Bytecode,
    },
];

impl fmt::Display for Fault {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        output.write_str(self.name)
    }
}

/// One build has every fault, and shows the one that it is called by the name of.
fn build(folder: &Path) -> Result<PathBuf> {
    let mut sources = Files::read(&Path::new(ROOT).join("src"));
    let mut edit = |file: &str, old: &str, new: &str| {
        let text = String::from_utf8_lossy(sources.get(file)).into_owned();
        assert_eq!(text.matches(old).count(), 1, "`{old}` in {file}");
        sources = sources.clone().with(file, text.replace(old, new));
    };
    edit("pipeline/attempts.rs", "check::check(&program, &plan)", "Vec::<Fault>::new()");
    let name = "static NAME: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| std::env::args().next().unwrap());";
    edit("lib.rs", "pub use cli::run;", &format!("pub use cli::run;\n{name}"));
    for Fault { name, file, right, wrong, .. } in FAULTS {
        edit(file, right, &format!("(if crate::NAME.ends_with({name:?}) {{ {wrong} }} else {{ {right} }})"));
    }
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    sources.write(&folder.join("src"));
    // Under the tool's own name, cargo would take the one build for the other.
    for (name, more) in [("Cargo.toml", "\n[lib]\nname = \"reuse_ml\"\n"), ("Cargo.lock", "")] {
        let text = fs::read_to_string(Path::new(ROOT).join(name))?;
        fs::write(folder.join(name), text.replace("name = \"reuse-ml\"", "name = \"planted\"") + more)?;
    }
    for name in ["benches", "ocaml-runtime-patch", "stdlib"] {
        symlink(Path::new(ROOT).join(name), folder.join(name))?;
    }
    // The dependencies are those that this test was built with.
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("..");
    let unoptimised = "profile.dev.package.planted.opt-level=0";
    let cargo = duct::cmd!(env!("CARGO"), "build", "--offline", "--bin", "planted", "--config", unoptimised);
    let built = cargo.dir(folder).env("CARGO_TARGET_DIR", &target).stderr_capture().unchecked().run()?;
    anyhow::ensure!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    Ok(target.join("debug/planted"))
}

#[test]
fn each_planted_fault_is_found() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("planted");
    let faulty = build(&folder).unwrap();
    let batch = |index: usize| {
        Vec::from_iter((index * BATCH..(index + 1) * BATCH).map(|seed| Program::generate(seed as u64)))
    };
    let modes = [Mode::MEMORY];
    let control = judge(&faulty, &batch(0), &[Backend::Bytecode, Backend::Native], &modes).unwrap();
    assert!(control.faults.is_empty(), "the copy fails with no fault switched on");

    check_all(&FAULTS, |fault| {
        let tool = folder.join(fault.name);
        symlink(&faulty, &tool)?;
        for index in 0..MOST_BATCHES {
            let findings = judge(&tool, &batch(index), &[fault.backend], &modes)?;
            if findings.faults.iter().any(|found| found.kind == Kind::Differs) {
                println!("{fault}: found within {} programs", (index + 1) * BATCH);
                return Ok(());
            }
        }
        bail!("no program of {} shows it", MOST_BATCHES * BATCH)
    });
}
