# Each customer has a provider alias and a module block. Its service principal comes from CITRIX_CREDENTIALS.

provider "subscriptions" {
  alias  = "acme"
  citrix = { customer_id = "acme" }
}

module "acme" {
  source    = "./modules/team"
  providers = { subscriptions = subscriptions.acme }

  team_file = local.team_file
  roles     = local.roles
  exclusive = var.exclusive ? { also_allowed = [
    "OID:/citrix/sa4xb5hx77fsf6tq6wx4x2go4k", # Pipeline
  ] } : null
}

provider "subscriptions" {
  alias  = "globex"
  citrix = { customer_id = "globex" }
}

module "globex" {
  source    = "./modules/team"
  providers = { subscriptions = subscriptions.globex }

  team_file = local.team_file
  roles     = local.roles
  exclusive = var.exclusive ? { also_allowed = [] } : null
}
