//! The tests in the testsuite of the OCaml on `PATH`, found by their `TEST` headers.

use super::files::Files;
use super::ocaml::{self, Backend, Objects};
use super::{ROOT, process};
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{fmt, fs};
use walkdir::WalkDir;

/// What the promise lets differ, or a run does not repeat, with the text that shows that a test looks at it.
const MAY_DIFFER: [(&str, &[&str]); 4] = [
    (
        "observes GC counters",
        &["Gc.minor_words", "Gc.allocated_bytes", "Gc.counters", "Gc.stat", "Gc.quick_stat", "Memprof"],
    ),
    ("observes when memory is freed", &["Gc.finalise", "Weak.", "Ephemeron"]),
    ("observes backtraces", &["_backtrace", "get_callstack"]),
    ("observes time and scheduling", &["Sys.time", "gettimeofday", "self_init", "Domain.spawn"]),
];

/// A header with any other word asks for more than building and running a program.
const PLAIN_WORDS: [&str; 10] = [
    "native",
    "bytecode",
    "include",
    "testing",
    "str",
    "modules",
    "flags",
    "ocamlopt_flags",
    "flambda",
    "exit_status",
];

static SUITE: LazyLock<PathBuf> = LazyLock::new(|| {
    let series = ocaml::config("version").split('.').take(2).collect::<Vec<_>>().join(".");
    let source = process::succeed(&duct::cmd!(format!("{ROOT}/scripts/ocaml-source"), series)).unwrap();
    Path::new(source.text().trim()).join("testsuite")
});

pub struct Test {
    /// The path from `testsuite/tests`.
    pub name: String,
    pub files: Files,
    pub libraries: Vec<String>,
    order: Vec<String>,
    flags: Vec<String>,
    self_contained: bool,
}

pub fn all() -> Vec<Test> {
    let tests = SUITE.join("tests");
    let paths = WalkDir::new(&tests).sort_by_file_name().into_iter().map(|entry| entry.unwrap().into_path());
    let sources = paths.filter(|path| path.extension() == Some("ml".as_ref()));
    sources.filter_map(|path| Test::read(path.strip_prefix(&tests).unwrap().to_str()?)).collect()
}

impl Test {
    pub fn read(name: &str) -> Option<Self> {
        let path = SUITE.join("tests").join(name);
        let text = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
        let header = Header::parse(text.split_once("(* TEST")?.1.split_once("*)")?.0);
        let mut self_contained = header.words.iter().all(|word| PLAIN_WORDS.contains(&word.as_str()));
        let has = |word: &str| header.words.iter().any(|other| other == word);
        let harness = has("testing").then(|| SUITE.join("lib/testing.ml"));
        let modules = header.values("modules").map(|module| path.with_file_name(module));
        let (mut files, mut order) = (Files::default(), Vec::new());
        for module in harness.into_iter().chain(modules).chain([path.clone()]) {
            // Others are C, or the input of a generator.
            if !module.extension().is_some_and(|extension| extension == "ml" || extension == "mli") {
                self_contained = false;
                continue;
            }
            for source in [module.with_extension("mli"), module].iter().filter(|source| source.exists()) {
                let name = source.file_name()?.to_str()?.to_owned();
                files = files.with(&name, fs::read(source).unwrap());
                order.extend((!order.contains(&name)).then_some(name));
            }
        }
        let flags = header.values("flags").chain(header.values("ocamlopt_flags"));
        // A larger script may set flags for any tool.
        let flags = flags.filter(|flag| self_contained || *flag == "-rectypes").map(str::to_owned).collect();
        let libraries = has("str").then(|| "str".to_owned()).into_iter().collect();
        Some(Self { name: name.into(), files, libraries, order, flags, self_contained })
    }

    /// Compiles this test's files, or a rewritten form of them.
    pub fn compile(&self, files: &Files) -> Result<Objects> {
        let flags: Vec<_> = self
            .flags
            .iter()
            .map(String::as_str)
            .chain(["-I", "+str", "-I", "+unix", "-I", "+threads"])
            .collect();
        Backend::Native.compile_in(files.in_scratch_folder(), &self.order, &flags)
    }

    pub fn reason_not_to_run(&self) -> Option<&'static str> {
        if !self.self_contained {
            return Some("is not self-contained");
        }
        let texts: Vec<_> = self.files.0.values().map(|bytes| String::from_utf8_lossy(bytes)).collect();
        let is_used = |sign: &&str| texts.iter().any(|text| text.contains(sign));
        MAY_DIFFER.iter().find(|(_, signs)| signs.iter().any(is_used)).map(|(kind, _)| *kind)
    }
}

impl fmt::Display for Test {
    fn fmt(&self, output: &mut fmt::Formatter) -> fmt::Result {
        output.write_str(&self.name)
    }
}

/// As much of ocamltest's language as its old and its new syntax share.
#[derive(Default)]
struct Header {
    /// Everything outside quotes but punctuation.
    words: Vec<String>,
    /// Each quoted string, with the word before it.
    settings: Vec<(String, String)>,
}

impl Header {
    fn parse(text: &str) -> Self {
        let mut header = Self::default();
        for (index, part) in text.split('"').enumerate() {
            if index % 2 == 0 {
                let words = part.split(|c: char| c.is_whitespace() || "*;{}+=".contains(c));
                header.words.extend(words.filter(|word| !word.is_empty()).map(str::to_owned));
            } else {
                header
                    .settings
                    .push((header.words.last().cloned().unwrap_or_default(), part.replace('\\', " ")));
            }
        }
        header
    }

    fn values<'h>(&'h self, name: &'h str) -> impl Iterator<Item = &'h str> {
        self.settings
            .iter()
            .filter(move |setting| setting.0 == name)
            .flat_map(|setting| setting.1.split_whitespace())
    }
}
