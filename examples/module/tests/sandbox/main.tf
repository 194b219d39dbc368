# Reads from the customer "sandbox". Real credentials have no access to that customer, so this fails outside the sandbox.

terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

provider "subscriptions" {
  citrix = { customer_id = "sandbox" }
}

data "subscriptions_citrix_administrators" "all" {}
