# shellcheck shell=bash
# What the scripts share: the project's folders, messages, and installing what is missing.
# Messages go to standard error, because some scripts print a folder as their result.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${REUSE_ML_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/reuse-ml}
[[ $cache == /* ]] || cache=$PWD/$cache
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

say() { printf '%s\n' "$*" >&2; }

die() {
  say "Error: $*"
  exit 1
}

has() { command -v "$1" >/dev/null; }

# Installs Debian packages, or stops with the one command that needs the user's rights.
install_packages() {
  has apt-get || die "install these with your package manager (the names are Debian's), then run this again: $*"
  local as_root=()
  if ((EUID != 0)); then
    sudo -n true 2>/dev/null ||
      die "one step needs your rights. Run it, then run this again:
  sudo apt-get update && sudo apt-get install $*"
    as_root=(sudo -n)
  fi
  say "Installing $*"
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  { "${apt[@]}" update && "${apt[@]}" install -y --no-install-recommends "$@"; } >&2 ||
    die "could not install $*"
}

# need WHAT:PACKAGE... installs, in one step, each PACKAGE whose WHAT is missing.
# WHAT is a command, or an absolute path that may hold wildcards.
need() {
  local wanted what missing=()
  for wanted; do
    what=${wanted%:*}
    if [[ $what == /* ]]; then compgen -G "$what" >/dev/null; else has "$what"; fi ||
      missing+=("${wanted##*:}")
  done
  ((${#missing[@]} == 0)) || install_packages "${missing[@]}"
}

# The mirror and the release from which the system takes its binary packages.
system_mirror() {
  # shellcheck disable=SC2016 # These are apt's variables.
  apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' 'Identifier: Packages' 'Component: main' |
    awk -v release="$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" '$2 == release && !seen[$0]++'
}

need_cargo() {
  has cargo || die "Rust is missing. Install it with rustup (https://rustup.rs), then run this again."
}

# Debian 12 has no package of just. Optimising it would take minutes, and gain nothing.
need_just() {
  has just && return
  say "Installing just"
  cargo install just --locked --debug >&2 || die "could not install just"
}

# Runs $REUSE_ML, or else the reuse-ml of this checkout, which is built first if need be.
reuse_ml() {
  if [[ ${REUSE_ML-} ]]; then
    "$REUSE_ML" "$@"
  else
    cargo run --quiet --locked --manifest-path "$root/Cargo.toml" -- "$@"
  fi
}

# logged LOG COMMAND... shows the command's output only if it fails.
logged() {
  "${@:2}" >"$1" 2>&1 && return
  tail -n 25 "$1" >&2
  die "$2 failed: see $1"
}

# measured COST PROGRAM... runs an OCaml program, and leaves its allocation and time in the file COST.
measured() {
  local TIMEFORMAT='seconds: %U %S'
  # With v=0x400, the runtime prints its counters at exit.
  { time OCAMLRUNPARAM=v=0x400 "${@:2}"; } 2>"$1" || die "$2 failed: $(<"$1")"
  grep -q '^allocated_words: ' "$1" || die "$2 did not report allocated_words"
}

# compare_costs ORIGINAL REWRITTEN reports two files that `measured` wrote.
compare_costs() {
  awk '
    FNR == 1 { run++ }
    $1 == "allocated_words:" { words[run] = $2 }
    $1 == "seconds:" { seconds[run] = $2 + $3 }
    END {
      printf "    allocation: %.0f words, then %.0f (%+.2f%%)\n", words[1], words[2], 100 * (words[2] / words[1] - 1)
      printf "    processor time: %.2f s, then %.2f s\n", seconds[1], seconds[2]
    }
  ' "$1" "$2"
}

# code_bytes FOLDER PATTERN prints the size of the machine code in the objects or archives of that name.
code_bytes() {
  find -L "$1" -type f -name "$2" -exec size -A {} + | awk '$1 ~ /^\.text/ { sum += $2 } END { print sum + 0 }'
}

# compare_code ORIGINAL REWRITTEN PATTERN reports `code_bytes` of two folders. Executables would not do,
# since the runtime and the Stdlib in them would hide the growth.
compare_code() {
  need size:binutils
  local before after
  before=$(code_bytes "$1" "$3") after=$(code_bytes "$2" "$3")
  ((before > 0 && after > 0)) || die "found no machine code in $1 or $2"
  awk -v before="$before" -v after="$after" \
    'BEGIN { printf "  machine code: %d bytes, then %d (%+.1f%%)\n", before, after, 100 * (after / before - 1) }'
}

# Waits for the cache's lock NAME, and holds it until the script ends.
lock() {
  need flock:util-linux
  mkdir -p "$cache/locks"
  exec 9>"$cache/locks/$1"
  flock --nonblock 9 && return
  say "Waiting for another process to finish with $1"
  flock 9
}
