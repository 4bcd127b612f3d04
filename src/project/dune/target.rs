//! One `library`, `executable`, `test` or `melange.emit` stanza.

use super::files::{Project, Stanza};
use super::sexp::{self, Sexp};
use super::{Doubt, capitalised};
use crate::project::paths::normalised;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Dune tracks the program that an action runs by itself, but not one that a ppx driver starts.
pub const OUR_BINARY: &str = "%{bin:reuse-ml}";

pub struct Target {
    pub folder: PathBuf,
    pub project: Rc<Project>,
    pub stanza: Sexp,
    /// Where its text is.
    pub file: PathBuf,
    /// Unless one of them, or one of its fields, is not understood.
    pub flags: Result<Flags, Doubt>,
}

/// What stands between a module's file and the compiler.
#[derive(Clone, Copy)]
pub enum Preprocessor<'t> {
    None,
    /// These rewrite the syntax tree, within what `docs/safety.md` assumes.
    Ppx,
    /// `reuse-ml pp`, run by this specification.
    Ours(&'t Sexp),
    /// Something like cppo, so the file's text is not the program.
    Foreign(&'t Sexp),
}

impl Preprocessor<'_> {
    pub fn has_ppx(self) -> bool {
        matches!(self, Self::Ppx)
            || matches!(self, Self::Ours(specification) if specification.head() == "pps")
    }

    /// Whether it is `pp --prepared`.
    pub fn is_prepared(self) -> bool {
        matches!(self, Self::Ours(specification) if specification.words().contains(&"--prepared"))
    }
}

impl Target {
    /// The flags are for `Build` to fill in.
    pub(super) fn new(Stanza { sexp, file }: &Stanza, folder: &Path, project: &Rc<Project>) -> Self {
        let (stanza, flags) = (sexp.clone(), Ok(Flags::default()));
        Self { folder: folder.into(), project: project.clone(), stanza, file: file.clone(), flags }
    }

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

    /// Whether each of its modules is compiled under a longer name, and under that alone.
    pub fn is_wrapped(&self) -> bool {
        match self.stanza.field("wrapped") {
            _ if !self.is_library() => self.project.wraps_executables,
            None => !self.is_implementation(),
            Some(_) => self.stanza.word("wrapped") == Some("true"),
        }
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

    /// Its implementation is in another library, which knows nothing of markers.
    pub fn is_virtual(&self, module: &str) -> bool {
        self.stanza.field("virtual_modules").is_some_and(|set| lists(set, module) != Some(false))
    }

    pub fn preprocessor(&self, module: &str) -> Preprocessor<'_> {
        let specification = self.specification().and_then(|whole| match whole.head() {
            "per_module" => {
                let mut cases = whole.arguments().iter();
                cases.find(|case| lists(case.arguments(), module) != Some(false))?.items().first()
            }
            _ => Some(whole),
        });
        specification.map_or(Preprocessor::None, classify)
    }

    pub fn is_prepared(&self) -> bool {
        self.specification().is_some_and(|specification| classify(specification).is_prepared())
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
            let rooted =
                below("%{project_root}", &self.project.root).or(below("%{workspace_root}", workspace));
            normalised(&rooted.unwrap_or(self.folder.join(path)))
        });
        places.filter(|tree| file.starts_with(tree)).min()
    }
}

fn lists(set: &[Sexp], module: &str) -> Option<bool> {
    sexp::holds(set, &|name| capitalised(name) == module)
}

pub fn classify(specification: &Sexp) -> Preprocessor<'_> {
    match (specification.head(), command(specification)) {
        ("no_preprocessing" | "future_syntax", _) => Preprocessor::None,
        ("pps" | "staged_pps", None) => Preprocessor::Ppx,
        ("action" | "pps", Some(words)) if is_ours(&words) => Preprocessor::Ours(specification),
        _ => Preprocessor::Foreign(specification),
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

#[derive(Clone, Default, PartialEq)]
pub struct Flags {
    pub opened: Vec<String>,
    pub without_stdlib: bool,
}
