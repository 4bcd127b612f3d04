# Builds ocamlc and ocamlopt from the sources in the current folder, with the ocamlopt on PATH.
# `units.mk` lists the units of each, as OCaml's own Makefile gave them.

include units.mk

SOURCES := $(shell find * -name '*.ml' -o -name '*.mli')
INCLUDES := $(addprefix -I ,$(sort $(dir $(SOURCES))))
COMPILE := ocamlopt -g -strict-sequence -strict-formats -w -a $(INCLUDES)

# The compilers compress what they marshal through a library that OCaml installs.
COMPRESSION := -cclib "-lcomprmarsh $(shell sed -n 's/^ZSTD_LIBS=//p' "$$(ocamlopt -where)/Makefile.config")"

all: ocamlc ocamlopt

ocamlc: $(BYTECODE_COMPILER:.ml=.cmx)
ocamlopt: $(NATIVE_COMPILER:.ml=.cmx)
ocamlc ocamlopt:
	$(COMPILE) $^ $(COMPRESSION) -o $@

%.cmi: %.mli
	$(COMPILE) -c $<

%.cmx: %.ml
	$(COMPILE) -c $<

.depend: $(SOURCES)
	ocamldep -native $(INCLUDES) $^ >$@

include .depend

.DELETE_ON_ERROR:
