data "subscriptions_citrix_administrators" "found" {}
data "subscriptions_citrix_webhooks" "found" {}
data "subscriptions_partner_center_webhook" "found" {}

locals {
  # For each type of administrator, the provider types that the resource can manage.
  manageable = {
    AdministratorUser  = ["CitrixSts", "AzureAd", "Google"]
    AdministratorGroup = ["AzureAd", "Google", "Ad"]
  }

  # Maps each resource address to the ID to import there.
  imports = merge(
    {
      for index, found in data.subscriptions_citrix_administrators.found.administrators :
      "subscriptions_citrix_administrator.administrator_${index}" => found.id
      if try(contains(local.manageable[found.type], found.provider_type), false) &&
      (found.access_type == "Full" || (found.access_type == "Custom" && found.status == "active"))
    },
    {
      for index, found in data.subscriptions_citrix_webhooks.found.webhooks :
      "subscriptions_citrix_webhook.webhook_${index}" => found.id
    },
    {
      for found in [data.subscriptions_partner_center_webhook.found] :
      "subscriptions_partner_center_webhook.registration" => found.id if found.exists
    },
  )
}

output "import_blocks" {
  value = join("\n", [
    for address, id in local.imports : "import {\n  to = ${address}\n  id = ${jsonencode(id)}\n}\n"
  ])
}
