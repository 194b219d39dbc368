terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

variable "state_file" {
  description = "What terraform state pull printed."
  type        = string
  default     = "pulled.json"
}

data "subscriptions_citrix_access_policies" "all" {}

data "subscriptions_citrix_administrators" "all" {
  with_policies = true
}

output "policies" {
  value = data.subscriptions_citrix_access_policies.all.policies
}

output "administrators" {
  value = data.subscriptions_citrix_administrators.all.administrators
}

locals {
  pulled = jsondecode(file(var.state_file))
  types  = ["subscriptions_citrix_administrator", "subscriptions_citrix_administrators_exclusive"]

  # Each resource's private state names its owner: a customer, at Citrix or in a sandbox. With loopback = true,
  # the provider accepts the resource in a sandbox, and refuses it at Citrix.
  resources = [
    for resource in local.pulled.resources : merge(resource, {
      instances = [
        for instance in resource.instances : merge(instance, {
          private = base64encode(jsonencode({
            for key, value in jsondecode(base64decode(instance.private)) :
            key => key == "owner" ? base64encode(jsonencode(merge(jsondecode(base64decode(value)), { loopback = true }))) : value
          }))
        })
      ]
    }) if contains(local.types, resource.type)
  ]
}

output "state" {
  sensitive = true
  # Terraform refuses to push a state over one of another lineage.
  value = jsonencode({ version = 4, serial = 1, lineage = "rehearsal", resources = local.resources })
}
