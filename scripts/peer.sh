#!/bin/sh
# Runs Fast Downward, Scorpion or Numeric Fast Downward as an optimal peer. Each
# refuses some PDDL under its best heuristic, so this falls back to one that it accepts,
# without translating again. Scorpion's set-up times are scaled to the time limit.
# Usage: peer.sh [--seconds 20] lmcut|scorpion|numeric PATH/TO/fast-downward.py DOMAIN PROBLEM
set -u

usage() {
  echo "usage: $0 [--seconds LIMIT] lmcut|scorpion|numeric DRIVER DOMAIN PROBLEM" >&2
  exit 36
}

seconds=20
if [ $# -eq 6 ] && [ "$1" = --seconds ]; then
  seconds=$2
  shift 2
fi
[ $# -eq 4 ] || usage
driver=$2 task=output.sas

# search ends the script unless the planner refuses the task.
search() {
  "$driver" "$task" --search "$1"
  status=$?
  [ $status -eq 34 ] || exit $status
}

# A translated task ends with its axioms, or with their number if that is 0.
has_axioms() { [ "$(tail -n 1 "$task")" != 0 ]; }

# An effect's line starts with the number of its conditions, and has 4 fields without any.
has_conditional_effects() {
  awk '$0 == "begin_operator" { getline; inside = 1; next } $0 == "end_operator" { inside = 0 }
    inside && NF > 4 { found = 1; exit } END { exit !found }' "$task"
}

# Numeric Fast Downward has the exit codes of an older Fast Downward, and refuses
# a task by 1, 3 or an abort. This ends the script unless it refused.
numeric_search() {
  "$driver" --build=release64 output --search "$1"
  case $? in
  0) exit 0 ;;
  2) exit 33 ;; # A search that it cannot parse must not pass for a refusal.
  4) exit 11 ;;
  5) exit 12 ;;
  6) exit 22 ;;
  7 | 8) exit 23 ;;
  esac
}

case $1 in
numeric)
  "$driver" --build=release64 --translate --preprocess "$3" "$4" || exit 34
  lmcut='lmcutnumeric(use_second_order_simple=true, bound_iterations=10, ceiling_less_than_one=true)'
  numeric_search "orbit_astar($lmcut, symmetry=symmetry_state_pruning(symmetries=goal_only))"
  numeric_search 'astar(blind())'
  exit 34
  ;;
lmcut)
  "$driver" --translate "$3" "$4" || exit
  search 'astar(lmcut())'
  ;;
scorpion)
  "$driver" --translate --preprocess "$3" "$4" --preprocess-options --h2-time-limit $((seconds * 3 / 20)) || exit
  task=preprocessed-output.sas
  tenth=$((seconds / 10))
  patterns="projections(sys_scp(max_time=$tenth, max_time_per_restart=$((tenth < 10 ? tenth : 10))))"
  orders="saturator=perimstar, max_time=$((seconds / 2)), interval=10K, orders=greedy_orders()"
  pruning='limited_pruning(pruning=atom_centric_stubborn_sets(), min_required_pruning_ratio=0.2)'
  if has_axioms; then
    search 'astar(blind())'
  elif has_conditional_effects; then
    search "astar(scp_online([$patterns], max_size=1M, $orders))"
  else
    search "astar(scp_online([$patterns, cartesian(max_time=$tenth)], $orders), pruning=$pruning)"
  fi
  ;;
*) usage ;;
esac
search 'astar(blind())'
exit 34
