variable "separator" {
  description = "Use a semicolon if your spreadsheet's regional settings expect one."
  type        = string
  default     = ","
}

data "subscriptions_citrix_administrators" "all" {
  with_policies = true
}

locals {
  header = ["name", "email", "type", "status", "access_type", "service", "policy", "scopes", "created_at", "updated_at", "id"]

  # One row for each policy that an administrator holds, and one for an administrator with no listed policy.
  rows = flatten([
    for admin in data.subscriptions_citrix_administrators.all.administrators : [
      for policy in try(coalescelist(admin.policies), [{ service_name = "", name = "", scopes = [] }]) : {
        name        = try(coalesce(admin.display_name, join(" ", compact([admin.first_name, admin.last_name]))), "")
        email       = admin.email
        type        = admin.type
        status      = admin.status
        access_type = admin.access_type
        service     = policy.service_name
        policy      = policy.name
        scopes      = try(join(", ", policy.scopes), "")
        created_at  = admin.created_at
        updated_at  = admin.updated_at
        id          = admin.id
      }
    ]
  ])

  table = concat([local.header], [
    for row in local.rows : [for column in local.header : row[column] == null ? "" : row[column]]
  ])

  # A spreadsheet may run a cell that starts with one of these as a formula, even if it is in quotes.
  # An apostrophe in front keeps it text.
  formula_start = "/^([=+@\\s-])/"

  lines = [
    for cells in local.table : join(var.separator, [
      for cell in cells : format("\"%s\"", replace(replace(cell, local.formula_start, "'$1"), "\"", "\"\""))
    ])
  ]
}

output "access_csv" {
  # Without the byte order mark, Excel does not read the file as UTF-8.
  value = "\uFEFF${join("\r\n", local.lines)}\r\n"
}
