# shellcheck shell=bash disable=SC2154 # `prepare` and `workload` set the variables.
# js_of_ocaml compiles the bytecode of ocamllex. Its sources are those that Debian installs with its library,
# among which the generated modules are already.

assemble() {
  fetch_packages lib{js-of-ocaml,menhir-ocaml,sedlex-ocaml,gen-ocaml,yojson-ocaml}-dev
  local lib=(debian/usr/lib/*/ocaml/*)
  local compiler=${lib[0]}/js_of_ocaml-compiler

  # What ppx_optcomp_light does. Each condition with `<` is false for OCaml 5.3, and the others are true.
  perl -0pi -e 's/^  (let|module) ((?!^  (let|module) ).)*?\[\@\@if ocaml_version < [^]]*\]\n//gms;
    s/^ *\| .*\[\@if ocaml_version < [^]]*\]\)( ->\n.*)?\n//gm' "$compiler"/{ocaml_compiler,parse_bytecode}.ml
  in_debian "${lib[0]}/sedlex/ppx/ppx.exe" "$compiler/flow_lexer.ml" -o flow_lexer.ml
  mv flow_lexer.ml "$compiler"
  # dune makes these again.
  rm "$compiler"/{js_of_ocaml_compiler.ml,runtime-files/*__.ml} "${lib[0]}"/yojson/*__.ml

  stanza . '(executable (name main) (libraries js_of_ocaml_compiler js_of_ocaml_compiler_runtime_files))'
  copy compiler "$compiler"/*.ml "$compiler"/*.mli
  stanza compiler '(library (name js_of_ocaml_compiler)' \
    '(libraries compiler-libs.common compiler-libs.bytecomp menhirLib sedlexing yojson))'
  copy runtime "$compiler"/runtime-files/*.ml
  stanza runtime '(library (name js_of_ocaml_compiler_runtime_files) (libraries js_of_ocaml_compiler))'
  generated {annot_lexer,annot_parser,flow_lexer,js_parser,files}.ml
  copy vendor/menhirLib "${lib[0]}"/menhirLib/*.ml*
  copy vendor/sedlexing "${lib[0]}"/{sedlex,gen}/*.ml*
  copy vendor/yojson "${lib[0]}"/yojson/*.ml*
  rm "$sources"/vendor/sedlexing/genLabels*
  stanza vendor/menhirLib '(library (name menhirLib))'
  stanza vendor/sedlexing '(library (name sedlexing) (wrapped false))'
  stanza vendor/yojson '(library (name yojson))'
  cp "$bin/ocamllex.byte" "$inputs"
}

run() { program "$inputs/ocamllex.byte"; }
