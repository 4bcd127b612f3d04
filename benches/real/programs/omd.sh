# shellcheck shell=bash disable=SC2154 # `prepare` and `workload` set the variables.
# omd turns the Markdown files of its own source and of OCaml's into HTML.

assemble() {
  fetch_source omd
  copy . upstream/src/*.ml upstream/src/*.mli
  mv "$sources"/{omd_,}main.ml
  mv "$sources"/{omd_,}main.mli
  stanza . '(executable (name main))'
  cp upstream/*.md "$inputs"
  (cd "$ocaml_source" && find . -name '*.md') | while read -r file; do
    cp "$ocaml_source/$file" "$inputs/ocaml${file//\//_}"
  done
}

run() { repeated 50 "$inputs"/*; }
