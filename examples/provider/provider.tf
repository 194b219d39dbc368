terraform {
  required_providers {
    subscriptions = { source = "terraform.local/local/subscriptions" }
  }
}

# The secrets come from CITRIX_CLIENT_SECRET and PARTNER_CENTER_CLIENT_SECRET.
provider "subscriptions" {
  citrix = {
    customer_id = "acme"
    client_id   = "00000000-0000-0000-0000-000000000000"
  }

  partner_center = {
    tenant_id = "11111111-1111-1111-1111-111111111111"
    client_id = "22222222-2222-2222-2222-222222222222"
  }
}
