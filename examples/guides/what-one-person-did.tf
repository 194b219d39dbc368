variable "person" {
  description = "An e-mail address, display name, ucOid or user ID."
  type        = string

  validation {
    condition     = trimspace(var.person) != ""
    error_message = "Name a person. An empty actor would match everyone."
  }
}

data "subscriptions_citrix_system_log" "person" {
  actor       = var.person
  since       = "90d"
  max_records = 10000

  lifecycle {
    postcondition {
      condition     = !self.truncated
      error_message = "Older records were left out. Raise max_records, or use the log command."
    }
  }
}

output "activity" {
  # Oldest first. compact drops what a record lacks, such as its message.
  value = join("", [
    for record in reverse(data.subscriptions_citrix_system_log.person.records) :
    "${join("  ", compact([record.timestamp, record.event_type, record.target_display_name, record.message]))}\n"
  ])
}
