# Read after OCaml's own Makefile: generates the sources of the two compilers, and copies them to $(TO).

bytecode_compiler := $(ocamlcommon_SOURCES) $(ocamlbytecomp_SOURCES) $(ocamlc_SOURCES)
native_compiler := $(ocamlcommon_SOURCES) $(ocamloptcomp_SOURCES) $(ocamlopt_SOURCES)

generated_from = $(patsubst %.mly,%.ml,$(patsubst %.mll,%.ml,$(1)))
units = $(filter %.ml,$(call generated_from,$(1)))
files := $(sort $(call generated_from,$(bytecode_compiler) $(native_compiler)))

# A few modules are only an interface, and are in no list.
interfaces = $(wildcard $(addsuffix *.mli,$(sort $(dir $(files)))))
lone_interfaces = $(foreach interface,$(interfaces),$(if $(wildcard $(interface:.mli=.ml)),,$(interface)))

.PHONY: copy-sources
copy-sources: $(files)
	cp --parents --dereference $(sort $(files) $(wildcard $(addsuffix i,$(files))) $(lone_interfaces)) "$(TO)"
	echo 'BYTECODE_COMPILER := $(call units,$(bytecode_compiler))' >"$(TO)/units.mk"
	echo 'NATIVE_COMPILER := $(call units,$(native_compiler))' >>"$(TO)/units.mk"
