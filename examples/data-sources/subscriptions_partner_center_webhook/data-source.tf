data "subscriptions_partner_center_webhook" "current" {}

check "invoices_are_announced" {
  assert {
    condition     = contains(data.subscriptions_partner_center_webhook.current.events, "invoice-ready")
    error_message = "Partner Center tells nobody about new invoices."
  }
}
