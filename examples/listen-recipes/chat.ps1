# Follows listen's output, and posts a chat message for each Citrix event about an administrator, other than a login.
# Set CHAT_WEBHOOK_URL to an incoming webhook that takes {"text": "…"}, as Slack's does. Escaping &, < and > keeps text
# from Citrix from becoming a link or a mention.
#
# Citrix does not document these events' fields. Principal and AccessType are those of its system log, so each message
# also has all that the event says before and after the change.
#
# Events that arrive while this is stopped are not posted. To post those too, take the events from the loop in
# read-stream.ps1, with a consumer of their own.
# Restart this after you rotate the output.
Get-Content events.jsonl -Tail 0 -Wait |
  Where-Object { $_ | Test-Json -ErrorAction Ignore } |
  ForEach-Object { ConvertFrom-Json $_ } |   # piped to directly, it would wait for the end of the input
  Where-Object { $_.type -like 'com.citrix.cloud.Administrator.*' -and $_.type -notlike '*.Login' } |
  ForEach-Object {
    $data = $_.data
    $before, $after = $data.BeforeChange, $data.AfterChange | ForEach-Object { ConvertTo-Json $_ -Compress -Depth 32 }
    $who = $data.AfterChange.Principal ?? $data.BeforeChange.Principal ?? 'An administrator'
    $what = if ($data.AfterChange.AccessType -eq 'Full' -and $data.BeforeChange.AccessType -ne 'Full') { 'got Full access' }
            else { @{ Create = 'was added'; Delete = 'was removed' }[$data.ChangeType] ?? 'was changed' }
    $text = "$who $what in $($data.CustomerId). Done by $($data.Identity ?? 'unknown'): $before → $after"
    $message = @{ text = $text.Replace('&', '&amp;').Replace('<', '&lt;').Replace('>', '&gt;') } | ConvertTo-Json -Compress
    try {
      $null = Invoke-RestMethod $env:CHAT_WEBHOOK_URL -Method Post -ContentType application/json -Body $message -TimeoutSec 10 -MaximumRetryCount 5
    } catch { Write-Warning "Not posted: $message" }
  }
