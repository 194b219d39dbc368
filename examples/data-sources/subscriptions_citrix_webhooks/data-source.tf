data "subscriptions_citrix_webhooks" "all" {}

output "webhook_urls_by_id" {
  value = { for webhook in data.subscriptions_citrix_webhooks.all.webhooks : webhook.id => webhook.url }
}
