#!/usr/bin/env bash
# Frame size against goodput. Options go to `linklab sweep`.
set -euo pipefail

start=--force
[[ " $* " != *" --resume "* ]] || start=--resume
linklab sweep --framing byte-stuffing --edc crc32 --modulation bpsk --ebn0 6:1:9 \
  --max-payload 2,4,8,16,32,64,128,256,512,1024,2048,4096 \
  --max-errors 0 --max-bits 1e7 --seed 1 --csv frame-size.csv "$start" "$@"
linklab plot frame-size.csv --x max_payload --y goodput --plot frame-size.svg
