# What `just bench` measures. Each entry runs corpus/PROGRAM.ml with its arguments: a size, then a
# repeat count that makes the run long enough to time.
- { name: sieve, program: sieve, arguments: 20000 100, sets: [workloads, paper] }
- { name: merge, program: merge, arguments: 20000 60, sets: [workloads, paper] }
- { name: qsort, program: qsort, arguments: 20000 15, sets: [workloads, paper] }
- { name: msort, program: msort, arguments: 20000 15, sets: [workloads, paper] }
- { name: map, program: map, arguments: 20000 20, sets: [workloads] }
- { name: rev, program: rev, arguments: 20000 20, sets: [workloads] }
- { name: rbtree-descending, program: rbtree, arguments: 1000000 1 descending, sets: [workloads] }
- { name: rbtree-random, program: rbtree, arguments: 300000 1 random, sets: [workloads] }
- { name: msort-small, program: msort, arguments: 100 12000, sets: [workloads] }
- { name: map-small, program: map, arguments: 100 8000, sets: [workloads] }
- { name: rev-small, program: rev, arguments: 100 25000, sets: [workloads] }
- { name: rbtree-small, program: rbtree, arguments: 200 4000 random, sets: [workloads] }
- { name: msort-large, program: msort, arguments: 500000 1, sets: [workloads] }
- { name: qsort-large, program: qsort, arguments: 500000 1, sets: [workloads] }
- { name: queens, program: queens, arguments: 10 10, sets: [paper] }
