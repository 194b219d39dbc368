data "subscriptions_citrix_administrators" "all" {
  with_policies = true
}

locals {
  all = data.subscriptions_citrix_administrators.all.administrators

  manageable = {
    AdministratorUser  = ["CitrixSts", "AzureAd", "Google"]
    AdministratorGroup = ["AzureAd", "Google", "Ad"]
  }

  # Why a row in the team file could not keep an administrator as they are, or "" if it can.
  obstacles = {
    for admin in local.all : admin.id => (
      !try(contains(local.manageable[admin.type], admin.provider_type), false) ? "the provider cannot manage this kind" :
      admin.status == "expired" ? "the invitation has expired" :
      admin.access_type != "Full" && admin.status == "pending" ? "Citrix hides the policies until the invitation is accepted" :
      admin.access_type != "Full" && try(length(admin.policies), 0) == 0 ? "no policy is listed" :
      admin.type == "AdministratorUser" && !can(regex("^[^@\\s]+@[^@\\s]+$", admin.email)) ? "no e-mail address is listed" :
      admin.provider_type != "CitrixSts" && (admin.external_provider_id == null || admin.external_user_id == null) ? "no directory ID is listed" :
      ""
    )
  }

  # Keys look like kim-example-com or group-help-desk. Those who would share one get a suffix.
  by_name = {
    for admin in local.all :
    join("-", regexall("[a-z0-9]+", lower(admin.type == "AdministratorUser" ? admin.email : "group ${coalesce(admin.display_name, admin.id)}"))) => admin...
    if local.obstacles[admin.id] == ""
  }
  team = merge([
    for name, admins in local.by_name : { for admin in admins : (length(admins) == 1 ? name : "${name}_${substr(sha1(admin.id), 0, 6)}") => admin }
  ]...)

  # Those who hold the same policies share a role.
  policy_sets = distinct([for admin in local.team : toset(admin.policies) if admin.access_type != "Full"])

  table = concat([["key", "name", "type", "provider_type", "email", "directory", "account", "role", "until"]], [
    for key, admin in local.team : [
      key,
      admin.display_name == null ? "" : admin.display_name,
      admin.type,
      admin.provider_type,
      admin.type == "AdministratorUser" ? admin.email : "",
      admin.provider_type == "CitrixSts" ? "" : admin.external_provider_id,
      admin.provider_type == "CitrixSts" ? "" : admin.external_user_id,
      admin.access_type == "Full" ? "full" : "role_${index(local.policy_sets, toset(admin.policies)) + 1}",
      "",
    ]
  ])

  # A spreadsheet would take such a cell for a formula, or round it as a number. An apostrophe in front keeps it text.
  not_text = "/^([=+@\\s-]|\\d[\\d.,:/eE+-]*$)/"

  lines = [
    for cells in local.table : join(",", [
      for cell in cells : format("\"%s\"", replace(replace(cell, local.not_text, "'$1"), "\"", "\"\""))
    ])
  ]
}

output "team_csv" {
  # Without the byte order mark, Excel does not read the file as UTF-8.
  value = "\uFEFF${join("\r\n", local.lines)}\r\n"
}

output "roles_json" {
  value = jsonencode({ roles = { for i, policies in local.policy_sets : "role_${i + 1}" => policies } })
}

output "import_blocks" {
  value = join("\n", [
    for key, admin in local.team :
    "import {\n  to = subscriptions_citrix_administrator.team[${jsonencode(key)}]\n  id = ${jsonencode(admin.id)}\n}\n"
  ])
}

output "left_out" {
  value = [
    for admin in local.all : "${coalesce(admin.email, admin.display_name, admin.id)}: ${local.obstacles[admin.id]}"
    if local.obstacles[admin.id] != ""
  ]
}
