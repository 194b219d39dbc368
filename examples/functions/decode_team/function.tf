# A module can call the function only if it lists the provider.
terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

resource "subscriptions_citrix_administrator" "team" {
  for_each = provider::subscriptions::decode_team(filebase64("${path.module}/team.csv"))

  type          = each.value.type
  provider_type = each.value.provider_type
  email         = each.value.email

  access_type = each.value.role == "full" ? "Full" : "Custom"
  policies    = { full = [], auditor = [{ name = "systemlog" }] }[each.value.role]
}
