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
  ephemeral   = true
}

variable "partner_center_url_version" {
  description = "Raise this when the receiver or the token changes. Terraform stores neither, so it cannot notice."
  type        = number
  default     = 1
}

resource "subscriptions_citrix_webhook" "everything" {
  url         = "${var.receiver}/citrix"
  auth_header = var.citrix_auth_header
}

resource "subscriptions_partner_center_webhook" "billing" {
  # The path holds the token, so it stays out of the state.
  url_wo         = "${var.receiver}/partner-center/${var.partner_center_token}"
  url_wo_version = var.partner_center_url_version
  events         = ["invoice-ready", "test-created"]
}

resource "subscriptions_partner_center_delivery_test" "billing" {
  triggers = { url_version = subscriptions_partner_center_webhook.billing.url_wo_version }
}

output "delivery" {
  value = subscriptions_partner_center_delivery_test.billing.status
}
