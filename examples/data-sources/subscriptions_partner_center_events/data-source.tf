data "subscriptions_partner_center_events" "all" {}

output "subscription_events" {
  value = [for name in data.subscriptions_partner_center_events.all.names : name if startswith(name, "subscription-")]
}
