package doctor

import (
	"context"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/systemlog"
)

// checkLogActor checks that a search by address would find what the listed users did.
func (c *citrixChecks) checkLogActor(context.Context) finding {
	var byUcOid, otherwise, byNameAlone int
	for _, record := range c.page.Items {
		hasID := func(row admin.Row) bool { return systemlog.Identifies(record.ActorID, row) }
		hasAddress := func(row admin.Row) bool { return sameText(record.ActorDisplayName, row.Email) }
		hasName := func(row admin.Row) bool { return sameText(record.ActorDisplayName, row.DisplayName) }
		switch known := c.anyUser(hasID); {
		case known && strings.HasPrefix(strings.ToUpper(record.ActorID), "OID:/"):
			byUcOid++
		case known, c.anyUser(hasAddress):
			otherwise++
		case record.ActorID != "" && c.anyUser(hasName):
			byNameAlone++
		}
	}
	switch {
	case byNameAlone > 0:
		return newDifference("Records that have an administrator's name and an ID that is not in the list: %d. Unless they are a namesake's, "+
			"a search by address misses them: search by display name, and please report this.", byNameAlone)
	case otherwise > 0:
		return newDifference("Records name their actor by user ID or address, where a ucOid is assumed. A search finds those too.")
	case byUcOid == 0:
		return newUnchecked("No record on the log's first page is the act of a listed user.")
	default:
		return newOK("Records name their actor by ucOid.")
	}
}

// checkLogTarget checks that the log ties an address to an ID, which is how a search finds someone who has left.
func (c *citrixChecks) checkLogTarget(context.Context) finding {
	var aboutUsers, withAddress int
	for _, record := range c.page.Items {
		if c.anyUser(func(row admin.Row) bool {
			return systemlog.Identifies(record.TargetID, row) || systemlog.Identifies(record.TargetUserID, row)
		}) {
			aboutUsers++
			if strings.Contains(record.TargetEmail+record.TargetDisplayName, "@") {
				withAddress++
			}
		}
	}
	switch {
	case aboutUsers == 0:
		return newUnchecked("No record on the log's first page has a listed user's ID as its target.")
	case withAddress == 0:
		return newDifference("Records about an administrator have no address. Search for someone who has left by display name or user ID.")
	default:
		return newOK("Records about an administrator have their ID and their address.")
	}
}

// checkLogSystemActor checks that the log says who changed someone's access.
func (c *citrixChecks) checkLogSystemActor(context.Context) finding {
	var updates, bySystem int
	for _, record := range c.page.Items {
		if !strings.HasSuffix(strings.ToLower(record.EventType), "administrator/update") {
			continue
		}
		updates++
		if sameText(record.ActorDisplayName, "CwcSystem") || sameText(record.ActorType, "system") || record.ActorID+record.ActorDisplayName == "" {
			bySystem++
		}
	}
	switch {
	case bySystem > 0:
		return newDifference("Changes to an administrator that name the system or nobody as their actor: %d of %d. A search by actor misses them: search by target.", bySystem, updates)
	case updates == 0:
		return newUnchecked("No record on the log's first page is a change to an administrator.")
	default:
		return newOK("Changes to an administrator name who made them.")
	}
}

func (c *citrixChecks) anyUser(matches func(admin.Row) bool) bool {
	return slices.ContainsFunc(c.rows, func(row admin.Row) bool { return row.Type == citrix.User && matches(row) })
}

func sameText(a, b string) bool { return a != "" && strings.EqualFold(a, b) }
