# A module can call the function only if it lists the provider.
terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

# In for_each itself, the call would read the file again for each row.
locals {
  team = provider::subscriptions::decode_team(filebase64("${path.module}/team.csv"))
}

resource "subscriptions_citrix_administrator" "team" {
  for_each = local.team

  type          = each.value.type
  provider_type = each.value.provider_type
  email         = each.value.email

  access_type = each.value.role == "full" ? "Full" : "Custom"
  policies    = { full = [], auditor = [{ name = "systemlog" }] }[each.value.role]
}
