#!/bin/sh
# Follows listen's output, and posts a chat message for each Citrix event about an administrator, other than a login.
# Set CHAT_WEBHOOK_URL to an incoming webhook that takes {"text": "…"}, as Slack's does. Escaping &, < and > keeps text
# from Citrix from becoming a link or a mention.
#
# Citrix does not document these events' fields. Principal and AccessType are those of its system log, so each message
# also has all that the event says before and after the change.
#
# Events that arrive while this is stopped are not posted. To post those too, take the events from the loop in
# read-stream.sh, with a consumer of their own.
tail -n 0 -F events.jsonl |
  jq --unbuffered -cR 'fromjson? | objects
    | select(.type | startswith("com.citrix.cloud.Administrator.") and (endswith(".Login") | not))
    | .data
    | (.BeforeChange | objects // {}) as $before
    | (.AfterChange | objects // {}) as $after
    | ($after.Principal // $before.Principal // "An administrator") as $who
    | (if $after.AccessType == "Full" and $before.AccessType != "Full" then "got Full access"
       else {Create: "was added", Delete: "was removed"}[.ChangeType] // "was changed" end) as $what
    | "\($who) \($what) in \(.CustomerId). Done by \(.Identity // "unknown"): \(.BeforeChange) → \(.AfterChange)"
    | {text: (gsub("&"; "&amp;") | gsub("<"; "&lt;") | gsub(">"; "&gt;"))}' |
  while IFS= read -r message; do
    printf '%s' "$message" |
      curl -fsS -o /dev/null --max-time 10 --retry 5 -H 'Content-Type: application/json' --data-binary @- "$CHAT_WEBHOOK_URL" ||
      printf 'Not posted: %s\n' "$message" >&2
  done
