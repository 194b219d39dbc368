# A user, who gets an invitation by e-mail.
resource "subscriptions_citrix_administrator" "on_call" {
  type          = "AdministratorUser"
  provider_type = "CitrixSts"
  email         = "on-call@example.com"
  access_type   = "Full"
}

# A directory group, which has access at once.
resource "subscriptions_citrix_administrator" "help_desk" {
  type                 = "AdministratorGroup"
  provider_type        = "AzureAd"
  external_provider_id = "11111111-1111-1111-1111-111111111111"
  external_user_id     = "22222222-2222-2222-2222-222222222222"
  display_name         = "Help desk"

  access_type = "Custom"
  policies = [
    { name = "Help Desk Administrator", scopes = ["Europe"] },
    { name = "Read Only Administrator", service_name = "WEM" },
    { name = "notifications" },
  ]
}
