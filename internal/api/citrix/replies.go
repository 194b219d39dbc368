package citrix

import (
	"errors"
	"strings"
)

var errNoItems = errors.New("it has no list of items")

// canonical returns the known value that differs from value only in letter case, or else value itself.
func canonical[T ~string](value T, known ...T) T {
	for _, spelling := range known {
		if strings.EqualFold(string(value), string(spelling)) {
			return spelling
		}
	}
	return value
}
