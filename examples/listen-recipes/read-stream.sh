#!/bin/sh
# Prints the time, type and ID of each event in the JetStream stream EVENTS, oldest first. It ends on an error, or after
# a day with no event. Run it again, and the durable consumer continues with the next event.
#
# The nats CLI acknowledges an event when it prints it. If your work on an event must not be lost in a crash, use a NATS
# client library, and acknowledge after the work.
nats consumer add EVENTS audit --pull --deliver all --ack explicit --defaults
while nats consumer next EVENTS audit --raw --timeout 24h; do :; done |
  jq --unbuffered -r '[.time, .type, .id] | @tsv'
