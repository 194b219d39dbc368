resource "subscriptions_partner_center_webhook" "billing" {
  url    = "https://hooks.example.com/partner-center"
  events = ["invoice-ready", "subscription-updated", "test-created"]
}
