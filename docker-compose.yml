# `docker compose up` sends one message through a noisy channel. docs/docker.md describes the variables.
# The commands are lists, so no shell ever sees the message.

x-linklab: &linklab
  build: .
  user: linklab
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  receiver:
    <<: *linklab
    # No port is published, so only the services' own network reaches it.
    command: [linklab-rx, --listen, "0.0.0.0:7110"]

  transmitter:
    <<: *linklab
    depends_on: [receiver]
    command:
      - linklab-tx
      - --connect
      - receiver:7110
      - --framing=${LINKLAB_FRAMING:-byte-stuffing}
      - --edc=${LINKLAB_EDC:-crc32+hamming74}
      - --line-code=${LINKLAB_LINE_CODE:-nrz-polar}
      - --modulation=${LINKLAB_MODULATION:-ask}
      - --${LINKLAB_NOISE:-ebn0=10}
      - --seed=${LINKLAB_SEED:-5}
      - --
      - ${LINKLAB_MESSAGE-Hello, link!}
