# Figures 2(a) and 4(a) of Oukseh Lee and Kwangkeun Yi, "Experiments on the Effectiveness of an Automatic
# Insertion of Memory Reuses into ML-like Programs" (ISMM 2004): OCaml 3.06 on a 3 GHz Pentium 4.
# Times are in seconds, and memory is in words. The run times are the original's, with flags only, and
# with reuse. Each other pair is the original's, then with reuse.
sieve: { lines: 29, analysis: 0.001, reused_percent: 84.3, peak: [690, 300], gc: [0.178, 0.087], run: [0.40, 0.41, 0.41] }
merge: { lines: 40, analysis: 0.001, reused_percent: 50.0, peak: [1197, 606], gc: [0.470, 0.243], run: [0.62, 0.68, 0.47] }
qsort: { lines: 41, analysis: 0.001, reused_percent: 93.9, peak: [1189, 334], gc: [1.312, 0.124], run: [2.08, 2.16, 1.26] }
queens: { lines: 44, analysis: 0.003, reused_percent: 4.2, peak: [255, 255], gc: [0.822, 0.812], run: [1.58, 1.68, 1.65] }
msort: { lines: 73, analysis: 0.003, reused_percent: 89.3, peak: [714, 321], gc: [0.572, 0.140], run: [0.95, 0.98, 0.75] }
professor: { lines: 193, analysis: 0.012, reused_percent: 41.9, peak: [1394, 1281], gc: [0.215, 0.134], run: [2.99, 3.27, 3.16] }
mirage: { lines: 245, analysis: 0.015, reused_percent: 84.4, peak: [1398, 1361], gc: [0.060, 0.011], run: [1.06, 1.12, 1.09] }
life: { lines: 366, analysis: 0.017, reused_percent: 10.6, peak: [2346, 1746], gc: [0.050, 0.051], run: [3.44, 3.64, 3.57] }
k-eval: { lines: 645, analysis: 0.220, reused_percent: 31.5, peak: [1044, 944], gc: [0.019, 0.015], run: [1.01, 1.04, 1.04] }
kb: { lines: 808, analysis: 0.095, reused_percent: 3.4, peak: [27125, 26501], gc: [0.255, 0.255], run: [0.80, 0.83, 0.85] }
nucleic: { lines: 3019, analysis: 0.488, reused_percent: 16.9, peak: [103677, 89352], gc: [0.230, 0.147], run: [0.44, 0.43, 0.41] }
