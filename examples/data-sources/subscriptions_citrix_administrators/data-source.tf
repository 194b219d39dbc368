data "subscriptions_citrix_administrators" "full" {
  access_type = "Full"
  status      = "active"
}

output "full_access" {
  value = data.subscriptions_citrix_administrators.full.administrators[*].display_name
}
