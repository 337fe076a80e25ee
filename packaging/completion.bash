# shellcheck shell=bash
# Completion for bash. The options and the formats are read from --help, so that they stay true.

_tickbound() {
  local tool=$1 current=$2 previous=$3 command=() words
  case ${COMP_WORDS[1]} in
  verify | diff | report | explain | init) command=("${COMP_WORDS[1]}") ;;
  measure) command=("${COMP_WORDS[@]:1:2}") ;;
  esac
  case $previous in
  --metric) words="ticks iterations work heap stack calls: variable:" ;;
  measure) words="build copy check" ;;
  --color) words="auto always never" ;;
  --effort) words="low normal high" ;;
  --solver) words="auto z3" ;;
  --dump) words="code points-to graph dot paths summaries" ;;
  --format)
    words=$("$tool" "${command[@]}" --help | sed -n 's/^  --format .*One of \(.*\) (default.*/\1/p' | tr -d ,)
    ;;
  *)
    if [[ $current == -* ]]; then
      words=$("$tool" "${command[@]}" --help | grep -oE '^  -[-a-z,]+' | tr , ' ')
    elif ((COMP_CWORD == 1)); then
      words="verify diff report explain init measure"
    fi
    ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "${words-}" -- "$current")
  if ((COMP_CWORD == 1)); then mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "$current"); fi
}

complete -o default -o filenames -F _tickbound tickbound
