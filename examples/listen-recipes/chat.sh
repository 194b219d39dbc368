#!/bin/sh
# Follows listen's output, and posts a chat message for each Citrix event about an administrator, other than a login.
# Set CHAT_WEBHOOK_URL to an incoming webhook that takes {"text": "…"}, as Slack's does. Escaping &, < and > keeps text
# from Citrix from becoming a link or a mention.
#
# Events that arrive while this is stopped are not posted. To post those too, take the events from the loop in
# read-stream.sh, with a consumer of their own.
tail -n 0 -F events.jsonl |
  jq --unbuffered -cR 'fromjson? | objects
    | select(.type | startswith("com.citrix.cloud.Administrator.") and (endswith(".Login") | not))
    | .data
    | "Citrix administrator \(.ChangeType) in \(.CustomerId) by \(.Identity // "unknown"): \(.BeforeChange) → \(.AfterChange)"
    | {text: (gsub("&"; "&amp;") | gsub("<"; "&lt;") | gsub(">"; "&gt;"))}' |
  while IFS= read -r message; do
    printf '%s' "$message" |
      curl -fsS -o /dev/null --max-time 10 --retry 5 -H 'Content-Type: application/json' --data-binary @- "$CHAT_WEBHOOK_URL" ||
      printf 'Not posted: %s\n' "$message" >&2
  done
