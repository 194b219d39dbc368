resource "subscriptions_partner_center_webhook" "billing" {
  url    = "https://hooks.example.com/partner-center"
  events = ["invoice-ready", "test-created"]
}

# Runs after the registration is written, and again whenever its URL changes.
resource "subscriptions_partner_center_delivery_test" "billing" {
  triggers = { url = subscriptions_partner_center_webhook.billing.url }
  timeouts = { create = "2m" }
}
