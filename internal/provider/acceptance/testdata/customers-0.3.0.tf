terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

variable "credentials" {
  description = "A service principal for each customer, by customer ID. A customer with none uses CITRIX_CLIENT_ID and CITRIX_CLIENT_SECRET."
  type        = map(object({ client_id = string, client_secret = string }))
  default     = {}
  sensitive   = true
  ephemeral   = true
}

provider "subscriptions" {
  alias  = "acme"
  citrix = merge({ customer_id = "acme" }, try(var.credentials["acme"], {}))
}

module "acme" {
  source    = "../team"
  providers = { subscriptions = subscriptions.acme }

  team_file = "${path.module}/teams/acme.csv"
  exclusive = { also_allowed = ["owner@example.com"] }
}

provider "subscriptions" {
  alias  = "globex"
  citrix = merge({ customer_id = "globex" }, try(var.credentials["globex"], {}))
}

module "globex" {
  source    = "../team"
  providers = { subscriptions = subscriptions.globex }

  team_file = "${path.module}/teams/globex.csv"
  exclusive = { also_allowed = ["owner@example.com"] }
}
