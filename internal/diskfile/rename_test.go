package diskfile

import (
	"io/fs"
	"os"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestRename_isTriedAgainOnlyWhileTheFileIsInUse(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		cause          error
		lasts, atLeast time.Duration
		fails          bool
	}{
		"in use for a moment": {sharingViolation, time.Second, time.Second, false},
		"in use for good":     {accessDenied, time.Hour, renameLimit, true},
		"missing":             {fs.ErrNotExist, time.Hour, 0, true},
	} {
		synctest.Test(t, func(t *testing.T) {
			began := time.Now()
			err := retryWhileInUse(func() error {
				if time.Since(began) < c.lasts {
					return &os.LinkError{Op: "rename", Err: c.cause}
				}
				return nil
			})
			assert.Equal(t, c.fails, err != nil, name)
			assert.InDelta(t, c.atLeast.Seconds(), time.Since(began).Seconds(), 0.2, name)
		})
	}
}
