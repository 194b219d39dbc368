terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

# There is no provider block: the settings come from the CITRIX_* and
# PARTNER_CENTER_* variables, which the sandbox sets.

resource "subscriptions_citrix_webhook" "administrators" {
  url         = "https://hooks.example.com/citrix"
  description = "Changes to administrators"
  event_type  = "Administrator"
}

resource "subscriptions_citrix_administrator" "help_desk" {
  type                 = "AdministratorGroup"
  provider_type        = "AzureAd"
  external_provider_id = "11111111-1111-1111-1111-111111111111"
  external_user_id     = "22222222-2222-2222-2222-222222222222"
  display_name         = "Help desk"

  access_type = "Custom"
  policies = [
    { name = "Help Desk Administrator", scopes = ["All"] },
    { name = "notifications" },
  ]
}

resource "subscriptions_partner_center_webhook" "billing" {
  url    = "https://hooks.example.com/partner-center"
  events = ["invoice-ready", "subscription-updated", "test-created"]
}

data "subscriptions_citrix_system_log" "recent" {
  since       = "1h"
  max_records = 3

  depends_on = [subscriptions_citrix_administrator.help_desk, subscriptions_citrix_webhook.administrators]
}

data "subscriptions_citrix_webhook_events" "all" {}

data "subscriptions_partner_center_events" "all" {}

output "recent_changes" {
  value = data.subscriptions_citrix_system_log.recent.records[*].message
}

output "events_on_offer" {
  value = {
    citrix         = length(data.subscriptions_citrix_webhook_events.all.event_types)
    partner_center = length(data.subscriptions_partner_center_events.all.names)
  }
}
