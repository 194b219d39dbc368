# Invites the members of a help desk as Citrix administrators, and reports changes to administrators to an audit URL.

terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

variable "members" {
  description = "The e-mail addresses to invite."
  type        = set(string)
}

variable "role" {
  description = "The role that each member gets: a built-in role, or one of your customer's own."
  type        = string
  default     = "Help Desk Administrator"
}

variable "scopes" {
  description = "The scopes to which the role is limited."
  type        = set(string)
  default     = ["All"]
}

variable "audit_url" {
  description = "Where Citrix reports each change to an administrator."
  type        = string

  validation {
    condition     = startswith(var.audit_url, "https://")
    error_message = "The audit URL must be https."
  }
}

resource "subscriptions_citrix_webhook" "audit" {
  url        = var.audit_url
  event_type = "Administrator"
}

resource "subscriptions_citrix_administrator" "member" {
  for_each = var.members

  type          = "AdministratorUser"
  provider_type = "CitrixSts"
  email         = each.value
  access_type   = "Custom"
  policies      = [{ name = var.role, scopes = var.scopes }]

  # Create the webhook first and destroy it last, so that it reports every invitation and removal.
  depends_on = [subscriptions_citrix_webhook.audit]
}

data "subscriptions_citrix_administrators" "waiting" {
  status = "pending"

  depends_on = [subscriptions_citrix_administrator.member]
}

output "waiting" {
  description = "Everyone in the customer who has yet to accept an invitation."
  value       = toset(data.subscriptions_citrix_administrators.waiting.administrators[*].email)
}
