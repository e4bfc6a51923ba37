#!/usr/bin/env bash
# The Eb/N0 that each code needs for a bit error rate of 1e-5. It draws shannon.svg, and takes about a minute.
# Any flags go to each sweep.
set -euo pipefail

# Each payload fills whole codewords, and each range lies around that code's crossing.
codes=(
  "none 128 9:0.5:10"
  "hamming:r=3 128 8.5:0.5:9.5"
  "golay 129 7:0.5:8"
  "bch:n=255:k=231 231 6.5:0.5:7.5"
  "rs 223 5.75:0.25:6.5"
  "conv 1000 3.5:0.5:4.5"
  "conv:rate=3/4 1000 4.5:0.5:5.5"
  "polar:n=1024:k=512 64 3:0.25:3.75"
  "polar:n=1024:k=512:list=8 64 2.25:0.25:3"
  "ldpc:n=1944:rate=1/2:iterations=50 243 1.25:0.25:1.75"
  "ldpc:n=1944:rate=5/6:iterations=50 405 3.25:0.25:3.75"
)

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
files=()
for code in "${codes[@]}"; do
  read -r edc payload levels <<<"$code"
  file=$scratch/${#files[@]}.csv
  files+=("$file")
  linklab sweep --modulation bpsk --edc "$edc" --max-payload "$payload" --ebn0 "$levels" --max-errors 200 \
    --seed 1 --csv "$file" "$@" >/dev/null
done
linklab plot "${files[@]}" --needed 1e-5 --plot shannon.svg
