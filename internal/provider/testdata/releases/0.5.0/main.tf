resource "subscriptions_citrix_webhook" "defaults" {
  url = "https://hooks.example.com/all"
}

resource "subscriptions_citrix_webhook" "header" {
  url         = "https://hooks.example.com/logins"
  description = "Logins"
  event_type  = "administrator"
  change_type = "Login"
  auth_header = "Bearer in-state"
}

resource "subscriptions_citrix_webhook" "write_only" {
  url                    = "https://hooks.example.com/domains"
  event_type             = "Domains"
  auth_header_wo         = "Bearer write-only"
  auth_header_wo_version = 1
}

resource "subscriptions_citrix_webhook" "secret_url" {
  url_wo         = "https://hooks.example.com/secret-path"
  url_wo_version = 1
}

resource "subscriptions_citrix_administrator" "active" {
  type          = "AdministratorUser"
  provider_type = "CitrixSts"
  email         = "Active@example.com"
  first_name    = "Active"
  last_name     = "User"
  access_type   = "Custom"
  policies = [
    { name = "help desk administrator", scopes = ["Europe", "São Paulo"] },
    { name = "Read Only Administrator", service_name = "WEM" },
  ]
  timeouts = { create = "5m" }
}

resource "subscriptions_citrix_administrator" "pending" {
  type                 = "AdministratorUser"
  provider_type        = "Google"
  email                = "pending@example.com"
  external_provider_id = "C0123"
  external_user_id     = "1001"
  access_type          = "Custom"
  policies             = [{ name = "domains" }]
}

resource "subscriptions_citrix_administrator" "expired" {
  type                      = "AdministratorUser"
  provider_type             = "CitrixSts"
  email                     = "expired@example.com"
  access_type               = "Full"
  resend_expired_invitation = false
}

resource "subscriptions_citrix_administrator" "group" {
  type                 = "AdministratorGroup"
  provider_type        = "AzureAd"
  external_provider_id = "11111111-1111-1111-1111-111111111111"
  external_user_id     = "22222222-2222-2222-2222-222222222222"
  display_name         = "Operators"
  access_type          = "Full"
}

resource "subscriptions_citrix_administrators_exclusive" "only" {
  allowed = [
    "Owner@example.com",
    subscriptions_citrix_administrator.active.email,
    subscriptions_citrix_administrator.pending.email,
    subscriptions_citrix_administrator.expired.email,
    subscriptions_citrix_administrator.group.id,
  ]
  max_removals = 3
}

resource "subscriptions_partner_center_webhook" "billing" {
  url    = "https://hooks.example.com/partner-center"
  events = ["Invoice-Ready", "test-created"]
}

resource "subscriptions_partner_center_delivery_test" "billing" {
  triggers = { url = subscriptions_partner_center_webhook.billing.url }
}

data "subscriptions_citrix_administrators" "groups" {
  type = "AdministratorGroup"
}

data "subscriptions_citrix_administrators" "custom" {
  access_type   = "Custom"
  with_policies = true
}

data "subscriptions_citrix_system_log" "latest" {
  since       = "2d"
  event_types = ["*administrator/*"]
  max_records = 1
}

data "subscriptions_citrix_access_policies" "all" {}
data "subscriptions_citrix_webhook_events" "all" {}
data "subscriptions_citrix_webhooks" "all" {}
data "subscriptions_partner_center_events" "all" {}
data "subscriptions_partner_center_webhook" "live" {}

ephemeral "subscriptions_citrix_access_token" "current" {}
