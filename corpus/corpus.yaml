# What `just bench` measures.
#
#   program    corpus/PROGRAM.ml, or files of OCaml's testsuite, which are not part of this project
#   arguments  a size, then a repeat count that makes the run long enough to time
#   small      the arguments that tests/measure/corpus.rs uses
#   sets       workloads: the fourteen of the speed target; paper: Lee and Yi's eleven; koka: the kinds
#              of program that Koka is measured on
programs:
  - { name: sieve, program: sieve, arguments: 20000 100, small: 500 2, sets: [workloads, paper] }
  - { name: merge, program: merge, arguments: 20000 60, small: 500 2, sets: [workloads, paper] }
  - { name: qsort, program: qsort, arguments: 20000 12, small: 500 2, sets: [workloads, paper] }
  - { name: msort, program: msort, arguments: 20000 12, small: 500 2, sets: [workloads, paper] }
  - { name: map, program: map, arguments: 20000 20, small: 500 2, sets: [workloads] }
  - { name: rev, program: rev, arguments: 20000 20, small: 500 2, sets: [workloads] }
  - { name: rbtree-descending, program: rbtree, arguments: 1000000 1 descending, small: 2000 2 descending, sets: [workloads, koka] }
  - { name: rbtree-random, program: rbtree, arguments: 300000 1 random, small: 2000 2 random, sets: [workloads] }
  - { name: msort-small, program: msort, arguments: 100 12000, sets: [workloads] }
  - { name: map-small, program: map, arguments: 100 8000, sets: [workloads] }
  - { name: rev-small, program: rev, arguments: 100 25000, sets: [workloads] }
  - { name: rbtree-small, program: rbtree, arguments: 200 4000 random, sets: [workloads] }
  - { name: msort-large, program: msort, arguments: 500000 1, sets: [workloads] }
  - { name: qsort-large, program: qsort, arguments: 500000 1, sets: [workloads] }
  - { name: queens, program: queens, arguments: 10 8, small: 7 2, sets: [paper] }
  - { name: professor, program: professor, arguments: 4 10, small: 3 1, sets: [paper] }
  - { name: mirage, program: mirage, arguments: 8 100, small: 5 2, sets: [paper] }
  - { name: life, program: life, arguments: 50 100, small: 20 2, sets: [paper] }
  - { name: k-eval, program: k_eval, arguments: 1000 10, small: 50 2, sets: [paper] }
  - { name: kb, program: { testsuite: [misc-kb/terms, misc-kb/equations, misc-kb/orderings, misc-kb/kb, misc-kb/kbmain] }, sets: [paper] }
  - { name: nucleic, program: { testsuite: [misc/nucleic] }, sets: [paper] }
  - { name: rbtree-kept, program: rbtree_kept, arguments: 100000 2, small: 2000 2, sets: [koka] }
  - { name: deriv, program: deriv, arguments: 9 1, small: 5 2, sets: [koka] }
  - { name: cfold, program: cfold, arguments: 16 10, small: 9 2, sets: [koka] }
  - { name: nqueens, program: nqueens, arguments: 10 16, small: 7 2, sets: [koka] }

# The functions that the [@tail_mod_cons] baseline annotates: all that recurse under a constructor.
tail_mod_cons:
  sieve: [interval, remove_multiples, sieve]
  merge: [progression, merge]
  qsort: [random_list, append]
  msort: [random_list, merge]
  map: [interval, map]
  rev: [interval]
