terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

resource "subscriptions_citrix_webhook" "sign_ins" {
  url         = "http://127.0.0.1:8080/citrix"
  auth_header = "Bearer first-try"
  change_type = "Login"
}
