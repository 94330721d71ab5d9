#!/bin/sh
# Downloads the public tasks into ipc, paper, numeric, tsplib, routing, temporal and users in FOLDER.
# A part that is already there is kept. IPC_URL, PAPER_URL, NUMERIC_URL, TSPLIB_URL,
# ROUTING_URL and TEMPORAL_URL name other git sources, and USERS_URL another host.
set -eu

ipc_url=${IPC_URL:-https://github.com/aibasel/downward-benchmarks.git}
paper_url=${PAPER_URL:-https://github.com/eyal-weiss/plandem-public.git}
numeric_url=${NUMERIC_URL:-https://github.com/ipc2023-numeric/ipc2023-dataset.git}
tsplib_url=${TSPLIB_URL:-https://github.com/mastqe/tsplib.git}
routing_url=${ROUTING_URL:-https://github.com/PyVRP/VRPLIB.git}
temporal_url=${TEMPORAL_URL:-https://github.com/potassco/pddl-instances.git}
users_url=${USERS_URL:-https://github.com}
users_list=$(dirname "$0")/../benchmarks/tasks/temporal-users.tsv
paper_tasks="A Generalization of the Shortest Path Problem to Graphs with Multiple Edge-Cost Estimates/domains and problems"
ontario_task="Planning with Multiple Action-Cost Estimates/Ontario data"

if [ $# -ne 1 ] || [ -z "$1" ] || [ "${1#-}" != "$1" ]; then
  echo "usage: $0 FOLDER" >&2
  exit 2
fi
mkdir -p "$1"
folder=$(CDPATH='' cd "$1" && pwd)

# A part takes its name only once it is complete, so a broken download is repeated.
draft=$(mktemp -d "$folder/.download-XXXXXX")
trap 'rm -rf "$draft"' EXIT
trap 'exit 130' HUP INT TERM

# fetch PART URL clones a part into the draft, and fails if the part is there already.
fetch() {
  if [ -e "$folder/$1" ]; then
    echo "keeping $folder/$1" >&2
    return 1
  fi
  git clone --depth 1 -- "$2" "$draft/$1" || exit
  rm -rf "$draft/$1/.git"
}

# tour_problem writes a TSPLIB file of type EUC_2D as PDDL, with its rounded distances.
tour_problem() {
  awk '$1 ~ /^[0-9]+$/ { n++; x[n] = $2; y[n] = $3; cities = cities " c" n; goal = goal " (visited c" n ")" }
    END {
      print "(define (problem tour) (:domain tsp) (:objects" cities ") (:init (at c1)"
      for (a = 1; a <= n; a++) for (b = 1; b <= n; b++) if (a != b)
        printf "(= (distance c%d c%d) %d)\n", a, b, sqrt((x[a] - x[b]) ^ 2 + (y[a] - y[b]) ^ 2) + 0.5
      print ") (:goal (and (at c1)" goal ")) (:metric minimize (total-cost)))"
    }' "$1"
}

if fetch ipc "$ipc_url"; then
  mv "$draft/ipc" "$folder/ipc"
fi

if fetch paper "$paper_url"; then
  for part in "$paper_tasks" "$ontario_task"; do
    if [ ! -d "$draft/paper/$part" ]; then
      echo "$paper_url has no folder \"$part\"" >&2
      exit 1
    fi
  done
  mv "$draft/paper/$ontario_task" "$draft/paper/$paper_tasks/ontario"
  mv "$draft/paper/$paper_tasks" "$folder/paper"
fi

if fetch numeric "$numeric_url"; then
  mv "$draft/numeric" "$folder/numeric"
fi

if fetch tsplib "$tsplib_url"; then
  mkdir "$draft/tour"
  tour_problem "$draft/tsplib/berlin52.tsp" >"$draft/tour/berlin52.pddl"
  cat >"$draft/tour/domain.pddl" <<'END'
(define (domain tsp)
  (:requirements :negative-preconditions :equality :action-costs)
  (:predicates (at ?city) (visited ?city))
  (:functions (total-cost) (distance ?from ?to))
  (:action drive :parameters (?from ?to)
    :precondition (and (at ?from) (not (= ?from ?to)) (not (visited ?to)))
    :effect (and (not (at ?from)) (at ?to) (visited ?to) (increase (total-cost) (distance ?from ?to)))))
END
  mv "$draft/tour" "$folder/tsplib"
fi

if fetch routing "$routing_url"; then
  mkdir "$draft/instances"
  data=$draft/routing/tests/data/cvrplib
  mv "$data"/*.vrp "$data"/Vrp-Set-Solomon/*.txt "$draft/instances"
  mv "$draft/instances" "$folder/routing"
fi

if fetch temporal "$temporal_url"; then
  mv "$draft/temporal" "$folder/temporal"
fi

# The list has each repository as users/OWNER+NAME.
mkdir -p "$folder/users"
sed -n 's,^users/\([^/]*\)/.*,\1,p' "$users_list" | sort -u | while read -r name; do
  if fetch "users/$name" "$users_url/${name%%+*}/${name#*+}"; then
    mv "$draft/users/$name" "$folder/users/$name"
  fi
done

echo "Done. Set PLANDEM_BENCHMARKS to $folder"
