# Import by e-mail address, user ID, ucOid or external ID.
terraform import subscriptions_citrix_administrator.on_call on-call@example.com
terraform import subscriptions_citrix_administrator.help_desk OID:/azuread/22222222-2222-2222-2222-222222222222
