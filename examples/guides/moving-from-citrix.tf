# This was: resource "citrix_cloud_admin_user" "auditor"
resource "subscriptions_citrix_administrator" "auditor" {
  type          = "AdministratorUser"
  provider_type = "CitrixSts"
  email         = "audit@example.com"
  access_type   = "Custom"
  policies      = [{ name = "Help Desk Administrator", scopes = ["All"] }]
}

moved {
  from = citrix_cloud_admin_user.auditor
  to   = subscriptions_citrix_administrator.auditor
}
