#!/usr/bin/env bash
# How often each detector is fooled. Options go to `linklab sweep`.
set -euo pipefail

start=--force
[[ " $* " != *" --resume "* ]] || start=--resume
linklab sweep --edc parity,checksum,crc8,crc32 --max-payload 8 --flip-rate 0.002,0.005,0.01,0.02,0.05,0.1,0.2,0.5 \
  --max-errors 0 --max-bits 2e7 --seed 1 --csv detectors.csv "$start" "$@"
linklab plot detectors.csv --y frames_undetected --plot detectors.svg
