# Import by the webhook's ID. Its Authorization header is not imported: set it in the configuration.
terraform import subscriptions_citrix_webhook.logins 33333333-3333-3333-3333-333333333333
# For another customer than the default, put its ID first.
terraform import subscriptions_citrix_webhook.globex globex,44444444-4444-4444-4444-444444444444
