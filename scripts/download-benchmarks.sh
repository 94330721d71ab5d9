#!/bin/sh
# Downloads the public tasks into FOLDER/ipc and FOLDER/paper. A part that is
# already there is kept. IPC_URL and PAPER_URL name other git sources.
set -eu

ipc_url=${IPC_URL:-https://github.com/aibasel/downward-benchmarks.git}
paper_url=${PAPER_URL:-https://github.com/eyal-weiss/plandem-public.git}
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

if [ -e "$folder/ipc" ]; then
  echo "keeping $folder/ipc" >&2
else
  git clone --depth 1 -- "$ipc_url" "$draft/ipc"
  rm -rf "$draft/ipc/.git"
  mv "$draft/ipc" "$folder/ipc"
fi

if [ -e "$folder/paper" ]; then
  echo "keeping $folder/paper" >&2
else
  git clone --depth 1 -- "$paper_url" "$draft/paper"
  for part in "$paper_tasks" "$ontario_task"; do
    if [ ! -d "$draft/paper/$part" ]; then
      echo "$paper_url has no folder \"$part\"" >&2
      exit 1
    fi
  done
  mv "$draft/paper/$ontario_task" "$draft/paper/$paper_tasks/ontario"
  mv "$draft/paper/$paper_tasks" "$folder/paper"
fi

echo "Done. Set PLANDEM_BENCHMARKS to $folder"
