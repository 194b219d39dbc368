data "subscriptions_citrix_team" "this" {
  files     = ["team.csv"]
  roles     = keys(local.roles)
  time_zone = "Europe/Berlin"
}

locals {
  roles   = { auditor = [{ name = "systemlog" }] }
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

  access_type  = each.value.access_type
  policies     = flatten([for role in each.value.roles : local.roles[role]])
  apply_before = each.value.until
}
