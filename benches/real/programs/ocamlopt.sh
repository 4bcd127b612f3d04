# shellcheck shell=bash disable=SC2154 # `prepare` and `workload` set the variables.
# ocamlopt compiles the largest file of its type checker. The assembler counts in the time, but in no other figure.

# OCaml's own build generates some modules. An installed runtime and Stdlib spare it the making of those.
generate() {
  local lib
  lib=$(ocamlopt -where)
  sh ./configure --prefix="${bin%/bin}" &&
    cp "$bin/ocamlrun" "$lib"/{*.cmi,stdlib.cma,std_exit.cmo,runtime-launch-info} boot &&
    make -f Makefile -f "$root/tests/self_host/sources.mk" -o boot/ocamlrun -o runtime/ocamlrun \
      NEW_OCAMLRUN=boot/ocamlrun runtime/primitives copy-sources TO="$1"
}

assemble() {
  cp -Rp "$ocaml_source" upstream
  mkdir generated
  (cd upstream && logged ../generate.log generate "$OLDPWD/generated")
  find generated -name '*.ml*' -exec cp -t "$sources" {} +
  mv "$sources"/{opt,}main.ml
  rm -f "$sources"/{opt,}main.mli
  generated lexer.ml parser.ml emit.ml
  local file interfaces=() zstd
  for file in "$sources"/*.mli; do [[ -e ${file%i} ]] || interfaces+=("$(basename "$file" .mli)"); done
  zstd=$(sed -n 's/^ZSTD_LIBS=//p' upstream/Makefile.config)
  stanza . "(executable (name main) (modules_without_implementation ${interfaces[*]})" \
    "(link_flags -cclib \"-lcomprmarsh $zstd\"))"
  cp "$ocaml_source"/typing/typecore.ml{,i} "$inputs"
}

run() {
  cp "$inputs"/* .
  program -c -w -a -I +compiler-libs typecore.ml
  cat typecore.cmx typecore.o
}
