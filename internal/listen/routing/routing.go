// Package routing reads the subscribers file, and says which events each subscriber gets.
package routing

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/cloudevent"
	"terraform-provider-subscriptions/internal/eventcatalog"
	"terraform-provider-subscriptions/internal/suggest"
	"terraform-provider-subscriptions/internal/wildcard"
)

// Subscriber is one block of the file. A path is ready to be opened, or empty.
type Subscriber struct {
	// Name is in lower case, and is safe as the name of a folder.
	Name string
	// Place is the file and the line of the block, for messages.
	Place string

	Types, Sources wildcard.Filter

	URL, URLFile, AuthHeaderFile, SigningSecretFile string
	// Timeout is zero for the default.
	Timeout time.Duration
}

// Fits reports whether the subscriber gets an event.
func (s Subscriber) Fits(event cloudevent.Event) bool {
	return s.Types.Passes(event.Type) && s.Sources.Passes(event.Source)
}

// Warnings names each pattern that seems to fit no event.
func (s Subscriber) Warnings() (warnings []string) {
	documented := eventcatalog.Types()
	for _, pattern := range s.Types {
		isForLog := strings.Contains(strings.ToLower(pattern), "systemlog") // the log's types are not all documented
		if !isForLog && !slices.ContainsFunc(documented, wildcard.Filter{pattern}.Passes) {
			warnings = append(warnings, fmt.Sprintf("%s: %q fits no documented type of event.%s", s.Place, pattern, suggestType(pattern, documented)))
		}
	}
	for _, pattern := range s.Sources {
		start, _, hasStar := strings.Cut(strings.ToLower(strings.TrimSpace(pattern)), "*")
		mayFit := func(route string) bool {
			return strings.HasPrefix(start+"/", route) || hasStar && strings.HasPrefix(route, start)
		}
		if !slices.ContainsFunc([]string{"/citrix/", "/partner-center/", "/teamdrive/"}, mayFit) {
			warnings = append(warnings, fmt.Sprintf("%s: %q fits no source. Each starts with /citrix, /partner-center or /teamdrive, as in /citrix/acme.", s.Place, pattern))
		}
	}
	return warnings
}

// suggestType says how to mend a pattern. Most leave out the vendor's prefix, so it compares a pattern with as many of each
// type's last parts as the pattern has.
func suggestType(pattern string, documented []string) string {
	if widened := "*." + strings.TrimLeft(pattern, "."); slices.ContainsFunc(documented, wildcard.Filter{widened}.Passes) {
		return fmt.Sprintf(" A pattern must fit the whole type, so write %q.", widened)
	}
	typed := strings.Trim(pattern, "*. ")
	var endings []string
	for _, name := range documented {
		parts := strings.Split(name, ".")
		endings = append(endings, strings.Join(parts[max(0, len(parts)-1-strings.Count(typed, ".")):], "."))
	}
	nearest := suggest.Nearest(typed, endings)
	if len(nearest) == 0 {
		return ""
	}
	return " The nearest is " + documented[slices.Index(endings, nearest[0])] + "."
}
