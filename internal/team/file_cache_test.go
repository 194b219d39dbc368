package team_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/team"
)

func TestFileCache_sharesOnlyAFileWithTheSameNameAndContent(t *testing.T) {
	t.Parallel()
	var cache team.FileCache
	lastRow := func(name, role string) *team.Row {
		file, err := cache.ReadFile(name, []byte(everywhere+leeIs+role+",acme\n"))
		require.NoError(t, err)
		return &file.Rows[len(file.Rows)-1]
	}
	first := lastRow("team.csv", "full")
	assert.Same(t, first, lastRow("team.csv", "full"))
	assert.Equal(t, "auditor", lastRow("team.csv", "auditor").Cells["role"])
	assert.Equal(t, "other.csv", lastRow("other.csv", "full").Place.File)
}
