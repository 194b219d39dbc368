package citrix

import (
	"errors"
	"strings"
)

var errNoItems = errors.New("it has no list of items")

// canonical returns the known value that differs from value only in letter case, or else value itself.
func canonical(value string, known ...string) string {
	for _, spelling := range known {
		if strings.EqualFold(value, spelling) {
			return spelling
		}
	}
	return value
}
