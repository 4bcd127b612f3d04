# List the recipes
default:
    @just --list --unsorted

# Run the tests with the ocamlopt on PATH; arguments go to `cargo test`
[positional-arguments]
test *arguments:
    scripts/test "$@"

# Run the cases and the Stdlib forms under each compiler, fetching or building those that are missing
test-compilers *names="4.13 4.14 5.3 5.3-flambda 5.3-patched 5.4":
    #!/usr/bin/env bash
    set -euo pipefail
    for name in {{ names }}; do
      scripts/with-compiler "$name" cargo test --test cases
      scripts/with-compiler "$name" cargo test --test stdlib_forms
    done

# Install from a folder, from git and from a package, and use each result outside the checkout
test-install:
    scripts/test-install

# Install with opam from a local repository, or with --pin from a checkout, in the manual's patched switch
test-opam *arguments:
    scripts/test-opam {{ arguments }}

# Try ppx_expect, Merlin and odoc on a project after `init --write`, in Debian 13
test-debian-13:
    cargo test --test cli dune::debian_13 -- --ignored

# Build and test Debian's dune projects as they are, through a mirror, and after `init --write`; --routes picks among these
debian-projects *arguments:
    scripts/debian-projects {{ arguments }}

# Check a patched compiler's assembly, and stress its write barrier
test-patch name="5.3":
    scripts/with-compiler {{ name }}-patched cargo test --test toolchain -- --ignored \
      {{ if name =~ '^4' { "--skip stores_cross_domains" } else { "" } }}

# Run OCaml's testsuite, or folders of it, with a series' patched compilers or the `rewritten` ones, and any failures with the stock ones
test-ocaml series="5.3" *folders:
    scripts/ocaml-testsuite {{ series }} {{ folders }}

# Measure the corpus and the `less` cases; with no program named, also refresh docs/performance.md
bench *programs:
    cargo bench --bench corpus -- {{ programs }}

# Measure seven real programs, or those named; with none named, also refresh docs/performance.md
bench-real *programs:
    cargo bench --bench real -- {{ programs }}

# Rewrite OCaml 5.3's compilers, build them, and compare their output and cost with the originals'
self-host:
    scripts/self-host

# Rewrite re, yojson, sexplib, ppxlib and base, build them, and run their tests and a client of each
libraries *names:
    scripts/libraries {{ names }}

# Measure how fast the tool itself rewrites the compiler's source
bench-tool:
    cargo bench --bench speed

# Compare random programs with their rewritten forms; failures are shrunk into target/tmp/random
fuzz count="2000" seed=`date +%s`:
    FUZZ_COUNT={{ count }} FUZZ_SEED={{ seed }} scripts/test --test random -- --nocapture

# The same for the programs that try the front end and the emitter; failures go to target/tmp/surface
fuzz-surface count="2000" seed=`date +%s`:
    FUZZ_COUNT={{ count }} FUZZ_SEED={{ seed }} scripts/test --test surface -- --nocapture rewritten_
