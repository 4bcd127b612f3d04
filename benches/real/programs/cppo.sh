# shellcheck shell=bash disable=SC2154 # `prepare` and `workload` set the variables.
# cppo preprocesses OCaml's type checker.

assemble() {
  fetch_source cppo
  copy . upstream/src/cppo_*
  mv "$sources"/{cppo_,}main.ml
  echo 'let cppo_version = ""' >"$sources/cppo_version.ml"
  stanza . '(ocamllex cppo_lexer) (ocamlyacc cppo_parser) (executable (name main) (libraries unix str))'
  cp "$ocaml_source"/typing/*.ml "$inputs"
}

run() { repeated 2 "$inputs"/*; }
