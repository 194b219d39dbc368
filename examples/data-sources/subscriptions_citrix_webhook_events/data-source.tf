data "subscriptions_citrix_webhook_events" "documented" {}

output "event_types" {
  value = data.subscriptions_citrix_webhook_events.documented.event_types
}
