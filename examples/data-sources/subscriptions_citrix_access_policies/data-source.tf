data "subscriptions_citrix_access_policies" "all" {}

output "policies" {
  value = [
    for policy in data.subscriptions_citrix_access_policies.all.policies :
    "${policy.service_name}: ${coalesce(policy.display_name, policy.name)}"
  ]
}
