variable "pipeline" {
  description = "The actor_id or actor_display_name that the log gives the pipeline. Records have no e-mail address for an actor."
  type        = string
}

data "subscriptions_citrix_system_log" "access" {
  since = "7d"

  # The first pattern also matches API clients, which the log calls client administrators. The last is a guess: search with no
  # filter to see what your log calls service principals.
  event_types = ["*administrator/*", "*administratorgroup/*", "*serviceprincipal/*"]
}

# Changes that Citrix attributes to itself are reported too, as it logs itself as the actor when it creates an administrator.
locals {
  changes_by_others = [
    for record in data.subscriptions_citrix_system_log.access.records :
    "${record.timestamp} ${coalesce(record.actor_display_name, "unknown")}: ${coalesce(record.message, record.event_type)}"
    if !contains([for name in compact([record.actor_id, record.actor_display_name]) : lower(name)], lower(var.pipeline))
  ]
}

check "only_the_pipeline_changes_access" {
  assert {
    condition     = length(local.changes_by_others) == 0
    error_message = "Access was changed outside the pipeline:\n${join("\n", local.changes_by_others)}"
  }

  assert {
    condition     = !data.subscriptions_citrix_system_log.access.truncated
    error_message = "Older changes were left out. Raise max_records, or shorten since."
  }
}
