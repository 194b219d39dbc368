package log

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Filter holds the flags that select records. It is part of the cursor's format.
type Filter struct {
	EventTypes []string `json:"event_types"`
	Actor      string   `json:"actor"`
	Target     string   `json:"target"`
}

// normalized removes the differences that select the same records: letter case, white space, order and repeats.
func (f Filter) normalized() Filter {
	normalize := func(text string) string { return strings.ToLower(strings.TrimSpace(text)) }
	patterns := []string{}
	for _, pattern := range f.EventTypes {
		patterns = append(patterns, normalize(pattern))
	}
	slices.Sort(patterns)
	return Filter{EventTypes: slices.Compact(patterns), Actor: normalize(f.Actor), Target: normalize(f.Target)}
}

// flags returns the filter as a user would type it.
func (f Filter) flags() string {
	var flags []string
	for _, pattern := range f.EventTypes {
		flags = append(flags, fmt.Sprintf("--event-type %q", pattern))
	}
	if f.Actor != "" {
		flags = append(flags, fmt.Sprintf("--actor %q", f.Actor))
	}
	if f.Target != "" {
		flags = append(flags, fmt.Sprintf("--target %q", f.Target))
	}
	return cmp.Or(strings.Join(flags, " "), "no filter")
}
