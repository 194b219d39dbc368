terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

# Set these variables in terraform.tfvars.

variable "team_file" {
  description = "The path of the team file: a workbook or a CSV file."
  type        = string
  default     = "team.csv"
}

variable "time_zone" {
  description = "The time zone of the team file's dates and times, such as Europe/Berlin. Defaults to UTC."
  type        = string
  default     = null
}

variable "date_order" {
  description = "How to read a date such as 3/4/2031: dmy or mdy. By default such a date is an error."
  type        = string
  default     = null
}

variable "ignore_columns" {
  description = "The headings of the team file's columns that are your own."
  type        = list(string)
  default     = null
}

variable "exclusive" {
  description = "Whether to remove every administrator who is neither in the team file nor in a customer's also_allowed. only, in customers.tf, limits that to your own staff."
  type        = bool
  default     = false
}

variable "max_removals" {
  description = "With exclusive, the most administrators that one apply may remove from a customer. Defaults to the resource's limit."
  type        = number
  default     = null
}

variable "state_per_customer" {
  description = "Whether each customer has its own state, in a workspace whose name is its ID."
  type        = bool
  default     = false
}

locals {
  # The workspace selects the state as well as the customer. A variable that selected one customer could be used with
  # another's state, and would remove everyone in it.
  in_customer_workspace = contains(keys(local.customers), terraform.workspace)
  customers_in_state = {
    for id, customer in local.customers : id => customer
    if id == terraform.workspace || !(var.state_per_customer && local.in_customer_workspace)
  }
}

module "team" {
  source   = "../team"
  for_each = local.customers_in_state

  customer_id    = each.key
  customers      = keys(local.customers)
  roles          = local.roles
  team_file      = var.team_file
  time_zone      = var.time_zone
  date_order     = var.date_order
  ignore_columns = var.ignore_columns
  exclusive      = var.exclusive ? { also_allowed = each.value.also_allowed, only = local.only } : null
  max_removals   = var.max_removals
}

output "next_change" {
  description = "The next time at which a row starts or ends at any customer, in UTC. Apply again then."
  value       = try(sort(compact([for team in module.team : team.next_change]))[0], null)
}

# This has no value. It stops a plan in the wrong workspace.
output "workspace_check" {
  value = null

  precondition {
    condition     = local.in_customer_workspace || !var.state_per_customer
    error_message = "state_per_customer is true, and the workspace ${terraform.workspace} is no customer in customers.tf. Select a customer's workspace."
  }
  precondition {
    condition     = var.state_per_customer || !local.in_customer_workspace
    error_message = "The workspace ${terraform.workspace} is named after a customer. If its state has only that customer, set state_per_customer to true. Otherwise, give the workspace another name."
  }
}
