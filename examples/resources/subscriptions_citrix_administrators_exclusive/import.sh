# Import by the customer ID.
terraform import subscriptions_citrix_administrators_exclusive.all acme
