# A module can call the function only if it lists the provider.
terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

variable "listen_key" {
  type      = string
  sensitive = true
  ephemeral = true
}

resource "subscriptions_citrix_webhook" "acme" {
  customer_id            = "acme"
  url                    = "https://hooks.example.com/citrix"
  auth_header_wo         = "Bearer ${provider::subscriptions::listen_token(var.listen_key, "/citrix/acme")}"
  auth_header_wo_version = 1
}
