//! One `library`, `executable` or `test` stanza.

use super::capitalised;
use super::sexp::{self, Sexp};
use crate::project::paths::normalised;
use std::path::{Path, PathBuf};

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
    pub const STANZAS: [&str; 5] = ["library", "executable", "executables", "test", "tests"];

    pub fn is_library(&self) -> bool {
        self.stanza.head() == "library"
    }

    pub fn name(&self) -> &str {
        ["name", "names", "public_name"].iter().find_map(|field| self.stanza.word(field)).unwrap_or_default()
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
    let words = specification.words();
    let command = match words[..] {
        ["no_preprocessing" | "future_syntax"] => return Preprocessor::None,
        ["action", "run" | "system" | "bash", ..] => &words[2..],
        ["pps" | "staged_pps", ..] => match words.iter().position(|&word| word == "-pp") {
            Some(flag) => &words[flag + 1..],
            None => return Preprocessor::Ppx,
        },
        _ => &[],
    };
    let is_pipeline = command.iter().any(|word| word.contains(['|', ';', '&']));
    match command {
        [program, "pp", ..] if program.contains("reuse-ml") && !is_pipeline => {
            Preprocessor::Ours(specification)
        }
        _ => Preprocessor::Foreign,
    }
}
