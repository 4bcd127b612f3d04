//! One `library`, `executable`, `test` or `melange.emit` stanza.

use super::capitalised;
use super::sexp::{self, Sexp};
use crate::project::paths::normalised;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Dune tracks the program that an action runs by itself, but not one that a ppx driver starts.
pub const OUR_BINARY: &str = "%{bin:reuse-ml}";

pub struct Target {
    pub folder: PathBuf,
    /// The folder of its `dune-project`.
    pub project: PathBuf,
    pub stanza: Sexp,
}

/// What stands between a module's file and the compiler.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Preprocessor<'t> {
    None,
    /// These rewrite the syntax tree, within what `docs/safety.md` assumes.
    Ppx,
    /// `reuse-ml pp`, run by this specification.
    Ours(&'t Sexp),
    /// Something like cppo, so the file's text is not the program.
    Foreign,
}

impl Target {
    pub const STANZAS: [&str; 6] = ["library", "executable", "executables", "test", "tests", "melange.emit"];

    pub fn is_library(&self) -> bool {
        self.stanza.head() == "library"
    }

    pub fn name(&self) -> &str {
        ["name", "names", "public_name", "target"]
            .iter()
            .find_map(|field| self.stanza.word(field))
            .unwrap_or_default()
    }

    /// The module under which others see a library's modules, unless they see them bare.
    pub fn wrapper(&self) -> Option<String> {
        (self.is_library() && self.stanza.word("wrapped") != Some("false")).then(|| capitalised(self.name()))
    }

    /// Whether `(libraries name)` in `user` means this.
    pub fn answers_to(&self, name: &str, user: &Self) -> bool {
        let private = self.name() == name && self.project == user.project;
        self.is_library() && (private || self.stanza.word("public_name") == Some(name))
    }

    /// The libraries that it certainly uses.
    pub fn libraries(&self) -> impl Iterator<Item = &str> {
        self.stanza.field("libraries").unwrap_or_default().iter().filter_map(|library| match library.head() {
            "re_export" => library.arguments().first()?.atom(),
            _ => library.atom(),
        })
    }

    /// `None` if only a build can tell.
    pub fn has_module(&self, module: &str) -> Option<bool> {
        self.stanza.field("modules").map_or(Some(true), |set| lists(set, module))
    }

    pub fn exports(&self, module: &str) -> bool {
        self.stanza.field("private_modules").is_none_or(|set| lists(set, module) == Some(false))
    }

    /// Its modules' interfaces are in another library, which knows nothing of variants.
    pub fn is_implementation(&self) -> bool {
        self.stanza.field("implements").is_some()
    }

    /// The modules given to `-open`, or `None` if the flags change the scope in a way that is not followed.
    pub fn opened(&self) -> Option<Vec<String>> {
        let words = |field| self.stanza.field(field).unwrap_or_default().iter().flat_map(Sexp::words);
        let is_unseen = |word: &str| matches!(word, ":include" | "-nopervasives") || word.contains("%{read");
        let flags: Vec<_> = words("flags").collect();
        let opened = flags.windows(2).filter(|pair| pair[0] == "-open");
        let opened: Vec<_> = opened.flat_map(|pair| pair[1].split(',')).map(str::to_owned).collect();
        let unknown = flags.iter().any(|word| is_unseen(word))
            || (!opened.is_empty() && flags.contains(&"\\"))
            || words("ocamlc_flags").chain(words("ocamlopt_flags")).any(changes_scope);
        (!unknown).then_some(opened)
    }

    pub fn preprocessor(&self, module: &str) -> Preprocessor<'_> {
        let flags = ["flags", "ocamlc_flags", "ocamlopt_flags"].map(|field| self.stanza.field(field));
        if flags.into_iter().flatten().flatten().flat_map(Sexp::words).any(|flag| flag == "-pp") {
            return Preprocessor::Foreign;
        }
        let specification = self.specification().and_then(|whole| match whole.head() {
            "per_module" => whole.arguments().iter().find_map(|case| match case {
                Sexp::List(items) if lists(case.arguments(), module) != Some(false) => items.first(),
                _ => None,
            }),
            _ => Some(whole),
        });
        specification.map_or(Preprocessor::None, classify)
    }

    pub fn specification(&self) -> Option<&Sexp> {
        self.stanza.field("preprocess")?.first()
    }

    pub fn preprocessor_deps(&self) -> &[Sexp] {
        self.stanza.field("preprocessor_deps").unwrap_or_default()
    }

    /// How `pp` is run on a module, if it is, and what besides the sources makes dune run it again.
    pub fn invocation(&self, module: &str) -> Option<String> {
        let Preprocessor::Ours(specification) = self.preprocessor(module) else { return None };
        let others = self.preprocessor_deps().iter().filter(|dependency| dependency.head() != "source_tree");
        let mut triggers: BTreeSet<_> = others.map(Sexp::to_string).collect();
        triggers.extend(specification.atoms().starts_with(&["action", "run"]).then(|| OUR_BINARY.into()));
        Some(format!("{:?} {triggers:?}", command(specification)?))
    }

    /// Whether dune preprocesses again when a file of this name changes.
    pub fn depends_on(&self, file: &Path) -> bool {
        let mut paths = self.preprocessor_deps().iter().flat_map(Sexp::atoms).map(Path::new);
        paths.any(|path| path.file_name() == file.file_name())
    }

    /// The folder, around `file`, that dune copies whole before it preprocesses any module.
    pub fn source_tree(&self, file: &Path, workspace: &Path) -> Option<PathBuf> {
        let trees = self.preprocessor_deps().iter().filter(|dependency| dependency.head() == "source_tree");
        let places = trees.filter_map(|tree| tree.arguments().first()?.atom()).map(|path| {
            let below = |variable, root: &Path| Some(root.join(format!(".{}", path.strip_prefix(variable)?)));
            let rooted = below("%{project_root}", &self.project).or(below("%{workspace_root}", workspace));
            normalised(&rooted.unwrap_or(self.folder.join(path)))
        });
        places.filter(|tree| file.starts_with(tree)).min()
    }
}

pub fn changes_scope(flag: &str) -> bool {
    matches!(flag, "-open" | "-nopervasives")
}

fn lists(set: &[Sexp], module: &str) -> Option<bool> {
    sexp::holds(set, &|name| capitalised(name) == module)
}

pub fn classify(specification: &Sexp) -> Preprocessor<'_> {
    match (specification.head(), command(specification)) {
        ("no_preprocessing" | "future_syntax", _) => Preprocessor::None,
        ("pps" | "staged_pps", None) => Preprocessor::Ppx,
        ("action" | "pps", Some(words)) if is_ours(&words) => Preprocessor::Ours(specification),
        _ => Preprocessor::Foreign,
    }
}

/// The command that a specification runs on a file's text.
fn command(specification: &Sexp) -> Option<Vec<&str>> {
    let atoms = specification.atoms();
    let line = match atoms[..] {
        ["action", "run" | "system" | "bash", ..] => &atoms[2..],
        _ => &atoms.windows(2).find(|pair| pair[0] == "-pp")?[1..],
    };
    Some(
        line.iter()
            .flat_map(|atom| atom.split_whitespace())
            .filter(|word| *word != "%{input-file}")
            .collect(),
    )
}

fn is_ours(command: &[&str]) -> bool {
    let is_pipeline = command.iter().any(|word| word.contains(['|', ';', '&']));
    matches!(command, [program, "pp", ..] if program.contains("reuse-ml")) && !is_pipeline
}
