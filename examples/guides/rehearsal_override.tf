# Replaces any backend or cloud block.
terraform {
  backend "local" {}
}

# Drops the block's credentials and URLs, so that the provider uses the sandbox's variables.
provider "subscriptions" {
  citrix         = null
  partner_center = null
}
