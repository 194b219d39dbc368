# Import by e-mail address, user ID, ucOid or external ID, such as a group's object ID in its directory.
terraform import subscriptions_citrix_administrator.on_call on-call@example.com
terraform import subscriptions_citrix_administrator.help_desk 22222222-2222-2222-2222-222222222222
# For another customer than the default, put its ID first.
terraform import subscriptions_citrix_administrator.globex globex,on-call@example.com
