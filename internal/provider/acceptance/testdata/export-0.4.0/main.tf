terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

variable "exclusive" {
  description = "Whether to remove every administrator who is neither in the team file nor in a customer's also_allowed."
  type        = bool
  default     = false
}

locals {
  team_file = "${path.module}/team.csv"
}
