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

func (l *command) replay(ctx context.Context) error {
	file, err := os.Open(l.ReplayFile)
	if err != nil {
		return fmt.Errorf("cannot use --replay: %w", err)
	}
	defer file.Close() //nolint:errcheck // it is only read
	// The target may be a listen that appends to this very file.
	var events io.Reader = file
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		events = io.LimitReader(file, info.Size())
	}
	target, err := l.target()
	if err != nil {
		return err
	}
	l.warnOfRepeats()

	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	count, err := forward.Replay(ctx, events, target, l.log)
	fmt.Fprintf(l.Stdout, "Events sent: %d. Refused by the target: %d. Torn lines skipped: %d.\n", count.Sent, count.Refused, count.Torn)
	switch {
	case err != nil:
		return err
	case count.Refused > 0:
		return errors.New("the target refused some events; the log above gives its reasons")
	case count.Sent == 0 && count.Torn > 0:
		return errors.New("the file holds no event; --replay takes a file that listen wrote, with one JSON event a line")
	default:
		return nil
	}
}
