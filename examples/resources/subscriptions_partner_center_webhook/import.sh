# Import by the tenant ID.
terraform import subscriptions_partner_center_webhook.billing 11111111-1111-1111-1111-111111111111
