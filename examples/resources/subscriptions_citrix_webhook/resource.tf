variable "receiver_token" {
  type      = string
  sensitive = true
}

resource "subscriptions_citrix_webhook" "logins" {
  url         = "https://hooks.example.com/citrix"
  description = "Administrator sign-ins"
  event_type  = "Administrator"
  change_type = "Login"

  # Terraform cannot detect a change to a write-only value, so increase the version when the token changes.
  auth_header_wo         = "Bearer ${var.receiver_token}"
  auth_header_wo_version = 1
}
