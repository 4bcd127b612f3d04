# The programs that `just bench` measures. Each is corpus/NAME.ml, run with its size and its repeat
# count as arguments. The sizes are those of the paper's figure 2. The paper repeats each 50 times;
# a count here is higher where that would be too short to time.
- name: sieve
  size: 20000
  repeat: 500
- name: merge
  size: 20000
  repeat: 250
- name: qsort
  size: 20000
  repeat: 50
- name: msort
  size: 20000
  repeat: 50
- name: queens
  size: 10
  repeat: 50
