subscriber "billing" {
  url     = "http://127.0.0.1:9001/events"
  types   = ["*.invoice-ready", "*.subscription-*"]
  sources = ["/partner-center/main"]
}

subscriber "sales" {
  url   = "http://127.0.0.1:9002/events"
  types = ["*.referral-*"]
}

subscriber "security" {
  url   = "http://127.0.0.1:9003/events"
  types = ["*.azure-fraud-event-detected", "com.citrix.cloud.Administrator.*", "com.citrix.cloud.systemlog.*"]
}
