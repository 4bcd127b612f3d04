# shellcheck shell=bash disable=SC2154 # `prepare` and `workload` set the variables.
# menhir makes a parser from OCaml's grammar, with the options of OCaml's Makefile but for `--infer` and the logs.

assemble() {
  fetch_source menhir
  fetch_packages menhir
  # Debian's menhir stands in for the first stage of the bootstrap.
  sed -i 's/ as menhir)/ as unused)/' upstream/src/stage2/dune
  local made=(src/stage2/{parser.ml,parser.mli,parserMessages.ml} src/{standard_mly,menhirLibSource,profile}.ml)
  in_debian env PATH="$PWD/debian/usr/bin:/usr/bin" dune build --root upstream --profile release \
    "${made[@]}" lib/pack/menhirLib.ml sdk/version.ml
  local built=upstream/_build/default

  copy . upstream/src/*.ml upstream/src/*.ml[ily] upstream/src/StackLang/*.ml* upstream/src/stage2/Driver.ml
  copy . "${made[@]/#/$built/}"
  generated /parser.ml /parserMessages.ml
  stanza . "(ocamllex $(basename -s .mll "$sources"/*.mll)) (ocamlyacc sentenceParser)"
  stanza . '(executable (name main) (flags :standard -open MenhirSdk)' \
    '(libraries unix vendored_fix vendored_pprint menhirLib menhirSdk))'
  copy fix upstream/fix/src/*.ml*
  stanza fix '(library (name vendored_fix))'
  copy pprint upstream/pprint/src/*.ml*
  stanza pprint '(library (name vendored_pprint) (wrapped false))'
  copy sdk upstream/sdk/*.ml* $built/sdk/version.ml
  stanza sdk '(library (name menhirSdk))'
  copy lib $built/lib/pack/menhirLib.ml{,i}
  stanza lib '(library (name menhirLib))'
  generated /lib/menhirLib.ml
  cp "$ocaml_source/parsing/parser.mly" "$inputs"
}

run() {
  cp "$inputs/parser.mly" .
  program --lalr --require-aliases --strict --fixed-exception --table --strategy simplified \
    --unused-token={COMMENT,DOCSTRING,EOL,GREATERRBRACKET} parser.mly
  cat parser.ml parser.mli
}
