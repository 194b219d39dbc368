variable "alerts_url" {
  type      = string
  sensitive = true
  ephemeral = true
}

resource "subscriptions_citrix_webhook" "alerts" {
  url_wo         = var.alerts_url
  url_wo_version = 1
}
