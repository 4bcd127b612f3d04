# shellcheck shell=bash disable=SC2154 # `prepare` and `workload` set the variables.
# ocp-indent indents OCaml's type checker.

assemble() {
  fetch_source ocp-indent
  copy . upstream/src/*.ml upstream/src/*.ml[il]
  rm "$sources"/indent{Args,Loader,Main}.ml*
  stanza . '(ocamllex approx_lexer) (executable (name main))'
  cp "$ocaml_source"/typing/*.ml "$inputs"
}

run() { repeated 3 "$inputs"/*; }
