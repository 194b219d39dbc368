data "subscriptions_partner_center_events" "delegated_admin" {
  patterns = ["granular-admin-*"]
}

resource "subscriptions_partner_center_webhook" "security" {
  url    = "https://hooks.example.com/partner-center"
  events = data.subscriptions_partner_center_events.delegated_admin.names
}
