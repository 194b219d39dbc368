terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

locals {
  # A spreadsheet may start the file with a byte-order mark.
  rows = csvdecode(trimprefix(file("${path.module}/team.csv"), "\ufeff"))

  roles = {
    full      = []
    auditor   = [{ name = "systemlog", scopes = [] }]
    help_desk = [{ name = "Help Desk Administrator", scopes = ["All"] }]
  }
}

resource "subscriptions_citrix_administrator" "team" {
  for_each = { for row in local.rows : row.key => row }

  type                 = each.value.type
  provider_type        = each.value.provider_type
  email                = each.value.email
  external_provider_id = each.value.directory
  external_user_id     = each.value.account

  access_type = each.value.role == "full" ? "Full" : "Custom"
  policies    = local.roles[each.value.role]
}
