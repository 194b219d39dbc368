// Package property runs property tests the same way every time.
package property

import (
	"cmp"
	"flag"
	"os"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// Check tests a property on this number of cases, from a fixed seed. PROPERTY_SEED and PROPERTY_CASES override both.
// The test must not be parallel, as rapid takes its settings from global flags.
func Check(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	for name, value := range map[string]string{
		"rapid.seed":       cmp.Or(os.Getenv("PROPERTY_SEED"), "1"),
		"rapid.checks":     cmp.Or(os.Getenv("PROPERTY_CASES"), strconv.Itoa(cases)),
		"rapid.nofailfile": "true",
	} {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}
