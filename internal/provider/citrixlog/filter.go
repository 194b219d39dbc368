package citrixlog

import (
	"regexp"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// filter picks the records that pass all of its parts. An empty part passes all.
type filter struct {
	eventTypes    []*regexp.Regexp
	actor, target string
}

func newFilter(eventTypes []string, actor, target string) filter {
	f := filter{actor: strings.TrimSpace(actor), target: strings.TrimSpace(target)}
	for _, pattern := range eventTypes {
		expression := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(pattern)), `\*`, ".*")
		f.eventTypes = append(f.eventTypes, regexp.MustCompile("(?is)^"+expression+"$"))
	}
	return f
}

func (f filter) match(r *citrix.Record) bool {
	return among(f.actor, r.ActorID, r.ActorDisplayName) &&
		among(f.target, r.TargetID, r.TargetUserID, r.TargetDisplayName, r.TargetEmail) &&
		(len(f.eventTypes) == 0 || slices.ContainsFunc(f.eventTypes, func(pattern *regexp.Regexp) bool { return pattern.MatchString(r.EventType) }))
}

func among(wanted string, names ...string) bool {
	return wanted == "" || slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, wanted) })
}
