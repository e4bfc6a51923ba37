#!/usr/bin/env bash
# Which line codes carry a long run of zeros over an AC-coupled cable with a fast clock. Options go to `linklab run`.
set -euo pipefail

message=78$(printf '00%.0s' {1..1000})656e64
for code in nrz ami manchester hdb3 b8zs 8b10b; do
  status=0
  linklab run --hex "$message" --max-payload 1024 --line-code "$code" --modulation none --samples-per-symbol 16 \
    --timing recover --ac-coupling 0.005 --clock-ppm 1000 --snr 20 --seed 1 --json "$@" >/dev/null || status=$?
  ((status <= 1)) || exit "$status"
  printf '%-11s %s\n' "$code" "$( ((status == 0)) && echo intact || echo lost)"
done
