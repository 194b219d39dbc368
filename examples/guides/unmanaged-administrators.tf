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

locals {
  managed = { for administrator in subscriptions_citrix_administrator.team : administrator.id => administrator... }

  # Administrators that you manage outside Terraform on purpose. List each by e-mail address, or by ucOid if it has no address.
  exempt = ["owner@example.com"]
}

data "subscriptions_citrix_administrators" "all" {
  # Read the list after the changes, so that a new invitation is not reported as unmanaged.
  depends_on = [subscriptions_citrix_administrator.team]
}

locals {
  unmanaged = setsubtract([
    for administrator in data.subscriptions_citrix_administrators.all.administrators :
    lower(coalesce(administrator.email, administrator.id))
    if !can(local.managed[administrator.id])
  ], [for name in local.exempt : lower(name)])
}

# A failed check is only a warning. To fail the run, put the condition in a precondition. If the plan changes an
# administrator, the check runs during the apply.
check "every_administrator_is_managed" {
  assert {
    condition     = length(local.unmanaged) == 0
    error_message = "Not managed by Terraform: ${join(", ", local.unmanaged)}"
  }
}
