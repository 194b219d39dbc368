terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

variable "receiver" {
  description = "The URL at which the vendors reach listen, with no path."
  type        = string
}

variable "customers" {
  description = "The IDs of the Citrix customers."
  type        = set(string)
}

variable "listen_key" {
  description = "The value of LISTEN_KEY, or the first key in LISTEN_KEY_FILE."
  type        = string
  sensitive   = true
  ephemeral   = true
}

variable "key_version" {
  description = "Raise this when the key or the receiver changes. Terraform cannot notice a change to a write-only argument."
  type        = number
  default     = 1
}

resource "subscriptions_citrix_webhook" "everything" {
  for_each = var.customers

  customer_id            = each.key
  url                    = "${var.receiver}/citrix"
  auth_header_wo         = "Bearer ${provider::subscriptions::listen_token(var.listen_key, "/citrix/${each.key}")}"
  auth_header_wo_version = var.key_version
}

# You choose the tenant's name, here "main". Its events have the source /partner-center/main.
resource "subscriptions_partner_center_webhook" "main" {
  url_wo         = "${var.receiver}/partner-center/${provider::subscriptions::listen_token(var.listen_key, "/partner-center/main")}"
  url_wo_version = var.key_version

  # Every event that a team in subscribers.hcl needs, and the one for the test below.
  events = ["invoice-ready", "subscription-updated", "referral-created", "referral-updated", "azure-fraud-event-detected", "test-created"]
}

resource "subscriptions_partner_center_delivery_test" "main" {
  triggers = { key_version = subscriptions_partner_center_webhook.main.url_wo_version }
}

output "delivery" {
  value = subscriptions_partner_center_delivery_test.main.status
}
