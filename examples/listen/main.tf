terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

variable "receiver" {
  description = "The URL at which the vendors reach listen, with no path."
  type        = string
}

variable "citrix_auth_header" {
  description = "The value of LISTEN_CITRIX_AUTH_HEADER."
  type        = string
  sensitive   = true
}

variable "partner_center_token" {
  description = "The value of LISTEN_PARTNER_CENTER_TOKEN."
  type        = string
  sensitive   = true
}

resource "subscriptions_citrix_webhook" "everything" {
  url         = "${var.receiver}/citrix"
  auth_header = var.citrix_auth_header
}

resource "subscriptions_partner_center_webhook" "billing" {
  url    = "${var.receiver}/partner-center/${var.partner_center_token}"
  events = ["invoice-ready", "test-created"]
}

resource "subscriptions_partner_center_delivery_test" "billing" {
  triggers = { url = subscriptions_partner_center_webhook.billing.url }
}

output "delivery" {
  value = subscriptions_partner_center_delivery_test.billing.status
}
