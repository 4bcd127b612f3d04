//! Whether a build compiles nothing but its sources as they are written, and links them only into its own executables.
//!
//! Only then is every use of a top-level name in sight. A ppx may add one, and a rule may load a library in a toplevel.
//! So this lists what is known to be harmless, and anything else counts against it.

use super::sexp::Sexp;
use super::{Build, Folder, Preprocessor, Target, vocabulary};

const STANZAS: &str = "library executable executables test tests data_only_dirs dirs documentation env \
    ignored_subdirs include_subdirs subdir vendored_dirs";

const FIELDS: &str = "name names public_name public_names package synopsis libraries modules private_modules \
    modules_without_implementation wrapped modes flags ocamlc_flags ocamlopt_flags deps preprocess preprocessor_deps";

impl Build {
    pub fn is_whole(&self) -> bool {
        !self.is_a_part
            && !self.has_unseen_folder
            && self.folders.values().all(Folder::is_plain)
            && self.targets.iter().all(Target::is_plain)
    }
}

impl Folder {
    fn is_plain(&self) -> bool {
        let is_plain = |stanza: &Sexp| match stanza.head() {
            "alias" => stanza.child("action").is_none(),
            // That of `init --write`.
            "rule" => stanza.atoms().windows(3).any(|words| words == ["run", "reuse-ml", "prepare"]),
            other => vocabulary::knows(STANZAS, other),
        };
        self.doubt.is_none()
            && self.doubt_of_modules.is_none()
            && self.stanzas.iter().all(|stanza| is_plain(&stanza.sexp))
    }
}

impl Target {
    fn is_plain(&self) -> bool {
        let is_ours_alone = |own: Preprocessor| matches!(own, Preprocessor::Ours(_)) && !own.has_ppx();
        vocabulary::unknown(FIELDS, self.stanza.arguments()).is_none()
            && self.specification().map(super::target::classify).is_none_or(is_ours_alone)
    }
}
