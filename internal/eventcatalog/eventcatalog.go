// Package eventcatalog lists the events that the vendors document.
package eventcatalog

import "terraform-provider-subscriptions/internal/api/citrix"

// PartnerCenterNames returns the name of each of Partner Center's events.
func PartnerCenterNames() []string {
	events := []string{
		"test-created", "usagerecords-thresholdExceeded", "invoice-ready", "azure-fraud-event-detected",
		"reseller-relationship-accepted-by-customer", "indirect-reseller-relationship-accepted-by-customer",
		"create-transfer", "update-transfer", "complete-transfer", "fail-transfer",
	}
	add := func(resource string, actions ...string) {
		for _, action := range actions {
			events = append(events, resource+"-"+action)
		}
	}
	add("subscription", "active", "pending", "renewed", "updated")
	add("referral", "created", "updated")
	add("related-referral", "created", "updated")
	add("new-commerce-migration", "created", "completed", "failed", "schedule-failed")
	add("dap-admin-relationship", "approved", "terminated", "terminated-by-microsoft")
	add("granular-admin-access-assignment", "activated", "created", "deleted", "updated")
	add("granular-admin-relationship", "activated", "approved", "auto-extended", "created", "expired", "terminated", "updated")
	return events
}

// Types returns the type that listen gives each documented event.
func Types() []string {
	types := []string{"net.teamdrive.user.inserted", "net.teamdrive.user.updated", "net.teamdrive.user.deleted"}
	for _, name := range PartnerCenterNames() {
		types = append(types, "com.microsoft.partnercenter."+name)
	}
	for _, kind := range citrix.EventTypes() {
		for _, change := range citrix.ChangeTypes() {
			if kind != citrix.Any && change != citrix.Any {
				types = append(types, "com.citrix.cloud."+kind+"."+change)
			}
		}
	}
	return append(types, "com.citrix.cloud.unrecognized", "com.microsoft.partnercenter.unrecognized", "net.teamdrive.unrecognized")
}
