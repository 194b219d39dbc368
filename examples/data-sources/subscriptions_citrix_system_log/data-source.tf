data "subscriptions_citrix_system_log" "this_week" {
  since       = "7d"
  max_records = 50
}

output "this_week" {
  value = [
    for record in data.subscriptions_citrix_system_log.this_week.records :
    "${record.timestamp} ${coalesce(record.message, record.event_type)}"
  ]
}
