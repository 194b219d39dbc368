package listen

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"terraform-provider-subscriptions/internal/listen/forward"
)

// replay forwards the events in the --replay file, and prints the totals.
func (c *command) replay(ctx context.Context) error {
	file, err := os.Open(c.ReplayFile)
	if err != nil {
		return fmt.Errorf("cannot use --replay: %w", err)
	}
	defer file.Close() //nolint:errcheck // it is only read
	// Read only up to the file's current size. The target may be another listen that appends to this same file, and
	// the replay would then never end.
	var events io.Reader = file
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		events = io.LimitReader(file, info.Size())
	}
	target, err := c.newTarget()
	if err != nil {
		return err
	}
	c.warnOfRepeats()

	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	count, err := forward.Replay(ctx, events, target, c.log)
	fmt.Fprintf(c.Stdout, "Events sent: %d. Refused by the target: %d. Torn lines skipped: %d.\n", count.Sent, count.Refused, count.Incomplete)
	switch {
	case err != nil:
		return err
	case count.Refused > 0:
		return errors.New("the target refused some events; the log above gives its reasons")
	case count.Sent == 0 && count.Incomplete > 0:
		return errors.New("the file holds no event; --replay takes a file that listen wrote, with one JSON event a line")
	default:
		return nil
	}
}
