# A line for each customer, whose service principal comes from CITRIX_CREDENTIALS. Deleting a line removes that customer's
# people. also_allowed lists those who are not in the team file, and may stay when exclusive is true.
locals {
  customers = {
    acme   = { also_allowed = ["owner@example.com"] }
    globex = { also_allowed = ["owner@example.com"] }
  }

  # The e-mail domains and directory IDs of those whom exclusive may remove. With null it may remove anyone.
  only = null
}
