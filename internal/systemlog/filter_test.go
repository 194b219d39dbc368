package systemlog

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/api/citrix"
)

// globMatches is a simple reference implementation of the patterns.
func globMatches(pattern, text string) bool {
	switch {
	case pattern == "":
		return text == ""
	case pattern[0] == '*':
		return globMatches(pattern[1:], text) || text != "" && globMatches(pattern, text[1:])
	default:
		return text != "" && strings.EqualFold(pattern[:1], text[:1]) && globMatches(pattern[1:], text[1:])
	}
}

func TestFilter_aStarIsAnythingAndAllElseIsItself(t *testing.T) {
	characters := rapid.SampledFrom([]rune(`aAb/**.\?[`))
	property.Check(t, 5000, func(t *rapid.T) {
		pattern, text := rapid.StringOfN(characters, 1, 5, -1).Draw(t, "pattern"), rapid.StringOfN(characters, 0, 5, -1).Draw(t, "text")
		filter, err := NewFilter(t.Context(), nil, nil, FilterOptions{EventTypes: []string{pattern}})
		require.NoError(t, err)
		assert.Equal(t, globMatches(pattern, text), filter.Match(&citrix.Record{EventType: text}))
	})
}

func TestFilter_takesAnyNameOfAnActorOrTarget(t *testing.T) {
	t.Parallel()
	record := &citrix.Record{ActorID: "a1", ActorDisplayName: "Émile", TargetID: "t1", TargetUserID: "u1", TargetDisplayName: "Ops", TargetEmail: "ops@example.com"}
	matches := func(actor, target string) bool {
		var filter Filter
		filter.addRole(Actor, actor)
		filter.addRole(Target, target)
		return filter.Match(record)
	}
	for _, actor := range []string{"", "A1", " émile "} {
		for _, target := range []string{"", "T1", "U1", "ops", "OPS@example.com"} {
			assert.True(t, matches(actor, target), "%q and %q", actor, target)
		}
	}
	for actor, target := range map[string]string{"t1": "", "": "a1", "a": "t1", "a1": "example.com"} {
		assert.False(t, matches(actor, target), "%q and %q", actor, target)
	}
}
