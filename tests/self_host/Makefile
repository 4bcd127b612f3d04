# Builds ocamlc and ocamlopt from the sources in the current folder, with the compilers on PATH.
# `units.mk` lists the units of each, as OCaml's own Makefile gave them.

include units.mk

SOURCES := $(shell find * -name '*.ml' -o -name '*.mli')
INCLUDES := $(addprefix -I ,$(sort $(dir $(SOURCES))))
FLAGS := -g -strict-sequence -strict-formats -w -a $(INCLUDES)

# The compilers compress what they marshal through a library that OCaml installs.
COMPRESSION := -cclib "-lcomprmarsh $(shell sed -n 's/^ZSTD_LIBS=//p' "$$(ocamlopt -where)/Makefile.config")"

.PHONY: native bytecode
native: ocamlc.opt ocamlopt.opt
bytecode: ocamlc.byte ocamlopt.byte

ocamlc.opt: $(BYTECODE_COMPILER:.ml=.cmx)
ocamlopt.opt: $(NATIVE_COMPILER:.ml=.cmx)
ocamlc.opt ocamlopt.opt:
	ocamlopt $(FLAGS) $^ $(COMPRESSION) -o $@

ocamlc.byte: $(BYTECODE_COMPILER:.ml=.cmo)
ocamlopt.byte: $(NATIVE_COMPILER:.ml=.cmo)
ocamlc.byte ocamlopt.byte:
	ocamlc $(FLAGS) $^ -o $@

%.cmi: %.mli
	ocamlopt $(FLAGS) -c $<

%.cmx: %.ml
	ocamlopt $(FLAGS) -c $<

%.cmo: %.ml
	ocamlc $(FLAGS) -c $<

.depend: $(SOURCES)
	ocamldep $(INCLUDES) $^ >$@

include .depend

.DELETE_ON_ERROR:
