terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

variable "is_changed" {
  type    = bool
  default = false
}

variable "receiver" {
  type = string
}

locals {
  team = {
    (var.is_changed ? "joins" : "leaves") = "systemlog"
    invited                               = "systemlog"
    drifts                                = "domains"
  }
}

resource "subscriptions_citrix_administrator" "team" {
  for_each      = local.team
  type          = "AdministratorUser"
  provider_type = "CitrixSts"
  email         = "${each.key}@example.com"
  access_type   = "Custom"
  policies      = [{ name = each.value }]
}

resource "subscriptions_citrix_administrator" "globex" {
  provider      = subscriptions.globex
  type          = "AdministratorUser"
  provider_type = "CitrixSts"
  email         = "dana@example.com"
  access_type   = "Custom"
  policies      = [{ name = "Équipe Sécurité", scopes = [var.is_changed ? "São Paulo" : "Europe"] }]
}

resource "subscriptions_citrix_webhook" "audit" {
  url         = "${var.receiver}/citrix"
  description = var.is_changed ? "after" : "before"
  auth_header = "Bearer of-the-receiver"
}

resource "subscriptions_partner_center_webhook" "billing" {
  url    = "${var.receiver}/partner-center"
  events = concat(["test-created"], var.is_changed ? ["invoice-ready"] : [])
}

resource "subscriptions_partner_center_delivery_test" "billing" {
  triggers = { events = join(",", subscriptions_partner_center_webhook.billing.events) }
}
