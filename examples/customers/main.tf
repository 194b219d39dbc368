terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

provider "subscriptions" {
  alias  = "acme"
  citrix = { customer_id = "acme" }
}

module "acme" {
  source    = "../team"
  providers = { subscriptions = subscriptions.acme }

  team_file = "${path.module}/team.csv"
  exclusive = { also_allowed = ["owner@example.com"] }
}

provider "subscriptions" {
  alias  = "globex"
  citrix = { customer_id = "globex" }
}

module "globex" {
  source    = "../team"
  providers = { subscriptions = subscriptions.globex }

  team_file = "${path.module}/team.csv"
  exclusive = { also_allowed = ["owner@example.com"] }
}
