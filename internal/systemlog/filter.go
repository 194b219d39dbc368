package systemlog

import (
	"regexp"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// Filter selects the records that meet all of its conditions. An empty condition is always met.
type Filter struct {
	eventTypes    []*regexp.Regexp
	actor, target string
}

// NewFilter returns a filter that ignores letter case. In an event type, * matches any text.
func NewFilter(eventTypes []string, actor, target string) Filter {
	f := Filter{actor: strings.TrimSpace(actor), target: strings.TrimSpace(target)}
	for _, pattern := range eventTypes {
		expression := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(pattern)), `\*`, ".*")
		f.eventTypes = append(f.eventTypes, regexp.MustCompile("(?is)^"+expression+"$"))
	}
	return f
}

// Match reports whether the record passes the filter.
func (f Filter) Match(r *citrix.Record) bool {
	return matchesAny(f.actor, r.ActorID, r.ActorDisplayName) &&
		matchesAny(f.target, r.TargetID, r.TargetUserID, r.TargetDisplayName, r.TargetEmail) &&
		(len(f.eventTypes) == 0 || slices.ContainsFunc(f.eventTypes, func(pattern *regexp.Regexp) bool { return pattern.MatchString(r.EventType) }))
}

func matchesAny(wanted string, names ...string) bool {
	return wanted == "" || slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) })
}
