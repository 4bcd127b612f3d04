//! The words of dune's language that are understood. Any other leaves out the modules that it could affect.

use super::sexp::Sexp;

pub const TARGETS: &str = "library executable executables test tests melange.emit";

/// Each either is followed, or makes no module and changes no scope.
pub const STANZAS: &str = "alias cinaps copy_files copy_files# coq.pp coq.theory cram data_only_dirs \
    deprecated_library_name dirs documentation env foreign_library generate_sites_module ignored_subdirs include \
    include_subdirs install jbuild_version mdx menhir ocamllex ocamlyacc plugin rule subdir toplevel vendored_dirs";

pub const TARGET_FIELDS: &str = "action alias allow_overlapping_dependencies bootstrap_info build_if c_flags \
    c_library_flags c_names compile_flags cxx_flags cxx_names default_implementation deps embed_in_plugin_libraries \
    emit_stdlib enabled_if extra_objects flags forbidden_libraries foreign_archives foreign_stubs implements \
    inline_tests inline_tests.backend install install_c_headers instrumentation instrumentation.backend js_of_ocaml \
    kind libraries library_flags link_deps link_flags lint locks melange.compile_flags melange.runtime_deps modes \
    module_systems modules modules_without_implementation name names no_dynlink no_keep_locs ocamlc_flags \
    ocamlopt_flags optional package ppx.driver ppx_runtime_libraries preprocess preprocessor_deps private_modules \
    promote public_headers public_name public_names root_module runtime_deps self_build_stubs_archive synopsis \
    target unexpanded_flags virtual_deps virtual_modules wasm_of_ocaml wrapped";

pub const ENV_FIELDS: &str = "bin_annot binaries c_flags coq cxx_flags env-vars flags formatting inline_tests \
    js_of_ocaml link_flags melange.compile_flags menhir menhir_flags ocamlc_flags ocamlopt_flags odoc wasm_of_ocaml";

pub const PROJECT_FIELDS: &str = "accept_alternative_dune_file_name allow_approximate_merlin authors bug_reports cram \
    dialect documentation executables_implicit_empty_intf expand_aliases_in_sandbox explicit_js_mode formatting \
    generate_opam_files homepage implicit_transitive_deps lang license maintainers maintenance_intent \
    map_workspace_root name opam_file_location package pin source strict_package_deps subst \
    use_standard_c_and_cxx_flags using version warnings wrapped_executables";

/// The compiler's flags that change neither a name's meaning nor a block's layout.
pub const PLAIN_FLAGS: &str = "-O2 -O3 -Oclassic -S -absname -afl-instrument -annot -bin-annot \
    -bin-annot-occurrences -compact -compat-32 -custom -dtypes -fPIC -function-sections -g -inlining-report \
    -keep-docs -keep-locs -labels -linkall -linscan -no-alias-deps -no-g -no-keep-docs -no-keep-locs -no-principal \
    -no-strict-formats -no-strict-sequence -no-unbox-free-vars-of-closures -no-unbox-specialised-args \
    -no-unboxed-types -noassert -noautolink -nodynlink -opaque -principal -rectypes -remove-unused-arguments \
    -safe-string -short-paths -strict-formats -strict-sequence -thread -unbox-closures -unsafe -verbose";

/// The same, for those that take an argument.
pub const VALUED_FLAGS: &str = "-alert -cc -cclib -ccopt -color -dllib -error-style -inline -inline-alloc-cost \
    -inline-branch-cost -inline-branch-factor -inline-call-cost -inline-indirect-cost -inline-lifting-benefit \
    -inline-max-depth -inline-max-unroll -inline-prim-cost -inline-toplevel -rounds -runtime-variant \
    -unbox-closures-factor -w -warn-error";

pub fn knows(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

/// The name of the first of some fields or stanzas that is not among the words.
pub fn unknown<'s>(words: &str, fields: impl IntoIterator<Item = &'s Sexp>) -> Option<&'s str> {
    fields.into_iter().map(Sexp::head).find(|name| !knows(words, name))
}
