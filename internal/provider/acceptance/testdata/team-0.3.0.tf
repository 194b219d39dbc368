terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

variable "team_file" {
  description = "The path of the team file."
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

locals {
  rows = provider::subscriptions::decode_team(filebase64(var.team_file))

  # A blank cell or a missing column becomes "", which is what csvdecode gives. Either way of reading gives the same plan.
  columns = ["type", "provider_type", "email", "directory", "account", "role", "until"]
  people  = { for key, row in local.rows : key => { for column in local.columns : column => try(coalesce(row[column]), "") } }

  roles = merge({ full = [] }, { for name, policies in var.roles : lower(name) => policies })

  # Every date that an until cell could mean, as YYYY-MM-DD. 31.12.2030 has one reading, and 3/4/2030 has two.
  until_readings = {
    for key, person in local.people : key => distinct([
      for date in [
        try(format("%[1]d-%02[2]d-%02[3]d", regex("^(20\\d\\d)[-./](\\d\\d?)[-./](\\d\\d?)$", person.until)...), ""),
        try(format("%[3]d-%02[2]d-%02[1]d", regex("^(\\d\\d?)[-./](\\d\\d?)[-./](20\\d\\d)$", person.until)...), ""),
        try(format("%[3]d-%02[1]d-%02[2]d", regex("^(\\d\\d?)[-./](\\d\\d?)[-./](20\\d\\d)$", person.until)...), ""),
      ] : date if can(formatdate("YYYY", "${date}T00:00:00Z"))
    ])
  }

  # Only a date with one reading ends someone's access. Any other stays in, and fails the precondition below.
  current = {
    for key, person in local.people : key => person
    if length(local.until_readings[key]) != 1 ? true : timecmp(plantimestamp(), "${local.until_readings[key][0]}T23:59:59Z") <= 0
  }
}

resource "subscriptions_citrix_administrator" "team" {
  for_each = local.current

  type                 = each.value.type
  provider_type        = each.value.provider_type
  email                = each.value.email
  external_provider_id = each.value.directory
  external_user_id     = each.value.account

  access_type = lower(each.value.role) == "full" ? "Full" : "Custom"
  policies    = local.roles[lower(each.value.role)]

  lifecycle {
    precondition {
      condition = contains(keys(local.roles), lower(each.value.role))
      error_message = format("%s (%s) has the role %q, which does not exist. The roles are: %s.",
      each.key, coalesce(each.value.email, each.value.account, "no address"), each.value.role, join(", ", keys(local.roles)))
    }

    precondition {
      condition = each.value.until == "" || length(local.until_readings[each.key]) == 1
      error_message = format("%s has until = %q, which %s. Write it as YYYY-MM-DD, with an apostrophe in front if your spreadsheet rewrites dates.",
      each.key, each.value.until, length(local.until_readings[each.key]) == 0 ? "cannot be read as a date" : "could be ${join(" or ", local.until_readings[each.key])}")
    }
  }
}

resource "subscriptions_citrix_administrators_exclusive" "all" {
  count = var.exclusive == null ? 0 : 1

  allowed = concat([for administrator in subscriptions_citrix_administrator.team : administrator.id], var.exclusive.also_allowed)
}
