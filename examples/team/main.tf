terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

variable "customer_id" {
  description = "The customer whose administrators these are. Defaults to the provider's."
  type        = string
  default     = null
}

variable "customers" {
  description = "Every customer ID that the team file may name. By default it may name any."
  type        = list(string)
  default     = null
}

variable "team_file" {
  description = "The path of the team file: a workbook or a CSV file."
  type        = string
  default     = "team.csv"
}

variable "time_zone" {
  description = "The time zone of the team file's dates and times, such as Europe/Berlin. Defaults to UTC."
  type        = string
  default     = null
}

variable "date_order" {
  description = "How to read a date such as 3/4/2031: dmy or mdy. By default such a date is an error."
  type        = string
  default     = null
}

variable "ignore_columns" {
  description = "The headings of the team file's columns that are your own."
  type        = list(string)
  default     = null
}

variable "roles" {
  description = "The policies of each role. The role full, which gives Full access, always exists."
  type        = map(list(object({ name = string, service_name = optional(string), scopes = optional(list(string), []) })))
  nullable    = false
  default = {
    auditor   = [{ name = "systemlog" }]
    help_desk = [{ name = "Help Desk Administrator", scopes = ["All"] }]
  }
}

variable "exclusive" {
  description = "If this is set, every administrator who is neither in the team file nor in also_allowed is removed. only limits that to some e-mail domains and directory IDs."
  type        = object({ also_allowed = list(string), only = optional(list(string)) })
  default     = null
}

variable "max_removals" {
  description = "With exclusive, the most administrators that one apply may remove from a customer. Defaults to the resource's limit."
  type        = number
  default     = null
}

data "subscriptions_citrix_team" "this" {
  customer_id    = var.customer_id
  customers      = var.customers
  files          = [var.team_file]
  roles          = keys(var.roles)
  time_zone      = var.time_zone
  date_order     = var.date_order
  ignore_columns = var.ignore_columns
}

locals {
  members = data.subscriptions_citrix_team.this.members
}

resource "subscriptions_citrix_administrator" "team" {
  for_each = local.members

  customer_id          = var.customer_id
  type                 = each.value.type
  provider_type        = each.value.provider_type
  email                = each.value.email
  external_provider_id = each.value.external_provider_id
  external_user_id     = each.value.external_user_id
  display_name         = each.value.display_name

  access_type  = each.value.access_type
  policies     = each.value.access_type == "Full" ? null : flatten([for role in each.value.roles : var.roles[role]])
  apply_before = each.value.until
}

resource "subscriptions_citrix_administrators_exclusive" "all" {
  count = var.exclusive == null ? 0 : 1

  customer_id  = var.customer_id
  max_removals = var.max_removals
  only         = var.exclusive.only
  allowed = concat(
    [for administrator in subscriptions_citrix_administrator.team : administrator.id],
    var.exclusive.also_allowed,
    # allowed cannot be empty, but a partner has nobody at a customer once all its rows there have ended.
    var.exclusive.only != null && length(local.members) == 0 ? ["nobody"] : [],
  )
}

output "next_change" {
  description = "The next time at which a row starts or ends, in UTC."
  value       = data.subscriptions_citrix_team.this.next_change
}
