ephemeral "subscriptions_citrix_access_token" "current" {}

# The script calls a Citrix Cloud API that no provider covers, and never sees the client secret.
resource "terraform_data" "report" {
  provisioner "local-exec" {
    command = "./report.sh"
    environment = {
      AUTHORIZATION = ephemeral.subscriptions_citrix_access_token.current.authorization_header
      CUSTOMER_ID   = ephemeral.subscriptions_citrix_access_token.current.customer_id
    }
  }
}
