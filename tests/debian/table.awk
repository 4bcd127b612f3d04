# Prints the table of `scripts/debian-projects`, from lines of `NAME key value`. It exits with 1 if a project gets
# less far through reuse-ml than alone, or if fewer than `wanted` pass as they are.

function rank(reached) { return (reached == "builds") + 2 * (reached == "passes") }
function verdict(holds) { return holds ? "met" : "MISSED" }
function has(key) { return (name, key) in value }
function shown(key) { return has(key) ? value[name, key] : "-" }
function falls_short(route) { return has(route) && rank(value[name, route]) < rank(value[name, "original"]) }

function add_ratio(ratio,    at) {
  for (at = ++timed; at > 1 && ratios[at - 1] > ratio; at--) ratios[at] = ratios[at - 1]
  ratios[at] = ratio
  return sprintf("%.2f", ratio)
}

function add_row(    ratio) {
  tried++
  passing += value[name, "original"] == "passes"
  if (falls_short("mirror") || falls_short("written") || shown("undone") == "no") failed = failed " " name
  if (has("mirror")) {
    sources += value[name, "sources"]
    analysed += has("analysed") ? value[name, "analysed"] : 0
  }
  ratio = has("written-seconds") ? add_ratio(value[name, "written-seconds"] / value[name, "original-seconds"]) : "-"
  printf "| %s | %s | %s | %s | %s | %s of %d | %s | %s |\n", name, shown("original"), shown("mirror"),
    shown("written"), shown("undone"), shown("analysed"), shown("sources"), shown("changed"), ratio
}

!seen[$1]++ { names[++count] = $1 }
{ value[$1, $2] = $3 }

END {
  print "| Project | As it is | Mirror | `init --write` | Undone | Analysed | Changed | Build time |"
  print "|---|---|---|---|---|--:|--:|--:|"
  for (i = 1; i <= count; i++) {
    name = names[i]
    if (shown("fetched") == "no") unfetched = unfetched " " name
    else if (rank(shown("original"))) add_row()
    else unbuilt = unbuilt " " name
  }
  print ""
  if (unfetched) print "Could not be fetched:" unfetched
  if (unbuilt) print "Do not build as they are:" unbuilt
  printf "%d projects build as they are, and %d of them pass their tests (at least %d: %s).\n", tried, passing, wanted,
    verdict(passing >= wanted)
  if (sources)
    printf "%d of %d source files are analysed, which is %.1f%% (at least 90%%: %s).\n", analysed, sources,
      100 * analysed / sources, verdict(10 * analysed >= 9 * sources)
  if (timed) {
    median = (ratios[int((timed + 1) / 2)] + ratios[int(timed / 2) + 1]) / 2
    printf "A release build takes %.2f times as long, in the median of %d (at most 1.25: %s).\n", median, timed,
      verdict(median <= 1.25)
  }
  if (failed) print "FAILED through reuse-ml:" failed
  exit (failed || !tried || passing < wanted)
}
