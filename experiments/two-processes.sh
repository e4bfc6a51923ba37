#!/usr/bin/env bash
# Sends one message from linklab-tx to linklab-rx at each noise level, and prints a line of CSV for each.
# Usage: two-processes.sh [BYTES]
set -euo pipefail

scratch=$(mktemp -d)
head -c "${1:-20000}" <(yes "The quick brown fox") >"$scratch/message"

touch "$scratch/log"
linklab-rx --listen 127.0.0.1:0 --json >/dev/null 2>"$scratch/log" &
receiver=$!
trap 'kill "$receiver"; wait; rm -r "$scratch"' EXIT

# With port 0 the system picks a free port, which the receiver logs.
until address=$(grep -oE '127\.0\.0\.1:[1-9][0-9]*' "$scratch/log"); do
  kill -0 "$receiver" || { cat "$scratch/log" >&2 && exit 3; }
  sleep 0.05
done

field() { grep -oE "\"$1\":[^,}]+" <<<"$report" | cut -d: -f2; }

echo "sigma,frames_sent,frames_ok,bits,bit_errors,ber_theory"
for sigma in 0.6 0.8 0.9 1.0 1.2 1.4; do
  # Exit status 1 only says that the noise did damage.
  report=$(linklab-tx --connect "$address" --file "$scratch/message" --sigma "$sigma" --seed 1 --json \
    --log-level warning) || (($? == 1))
  echo "$sigma,$(field frames_sent),$(field frames_ok),$(field bits),$(field bit_errors),$(field ber_theory)"
done
