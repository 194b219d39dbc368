terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

variable "team_file" {
  description = "The path of the team file: a workbook or a CSV file."
  type        = string
  default     = "team.csv"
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
  description = "If this is set, every administrator who is neither in the team file nor in also_allowed is removed."
  type        = object({ also_allowed = list(string) })
  default     = null
}

data "subscriptions_citrix_team" "this" {
  files = [var.team_file]
  roles = keys(var.roles)
}

locals {
  members = data.subscriptions_citrix_team.this.members
}

resource "subscriptions_citrix_administrator" "team" {
  for_each = local.members

  type                 = each.value.type
  provider_type        = each.value.provider_type
  email                = each.value.email
  external_provider_id = each.value.external_provider_id
  external_user_id     = each.value.external_user_id
  display_name         = each.value.display_name

  access_type = each.value.access_type
  policies    = each.value.access_type == "Full" ? null : flatten([for role in each.value.roles : var.roles[role]])
}

resource "subscriptions_citrix_administrators_exclusive" "all" {
  count = var.exclusive == null ? 0 : 1

  allowed = concat([for administrator in subscriptions_citrix_administrator.team : administrator.id], var.exclusive.also_allowed)
}
