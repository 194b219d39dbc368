locals {
  team = toset(["on-call@example.com", "audit@example.com"])
}

resource "subscriptions_citrix_administrator" "team" {
  for_each = local.team

  type          = "AdministratorUser"
  provider_type = "CitrixSts"
  email         = each.key
  access_type   = "Full"
}

resource "subscriptions_citrix_administrators_exclusive" "all" {
  allowed = concat(
    [for administrator in subscriptions_citrix_administrator.team : administrator.id],

    # Administrators that you manage outside Terraform on purpose, such as an emergency account.
    ["owner@example.com"],
  )
}
