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
	"terraform-provider-subscriptions/internal/textfile"
)

// replay forwards the events in the --replay file, and prints the totals.
func (c *command) replay(ctx context.Context) error {
	file, err := os.Open(c.ReplayFile)
	if err != nil {
		return fmt.Errorf("cannot use --replay: %w", err)
	}
	defer file.Close() //nolint:errcheck // it is only read
	events, err := readEvents(file)
	if err != nil {
		return fmt.Errorf("cannot use --replay: %w", err)
	}
	target, err := c.newTarget()
	if err != nil {
		return err
	}
	c.warnOfConfiguration()

	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	count, err := forward.Replay(ctx, events, c.ReplayFrom, target, c.log)
	if errors.As(err, new(forward.UnknownIDError)) {
		return fmt.Errorf("cannot use --from: %w, so nothing was sent; give an event's whole id, and check the rotated files too", err)
	}
	fmt.Fprintf(c.Stdout, "Events sent: %d. Refused by the target: %d. Torn lines skipped: %d.\n", count.Sent, count.Refused, count.Incomplete)
	switch {
	case err != nil:
		return err
	case count.Refused > 0:
		return errors.New("the target refused some events; the log above gives its reasons")
	case count.Sent == 0 && count.Incomplete > 0:
		return errors.New("the file holds no event; --replay takes a file that listen wrote, with one JSON event a line, plain or gzipped")
	default:
		return nil
	}
}

// readEvents returns the text of a file or a pipe, which may be gzipped.
func readEvents(file *os.File) (io.Reader, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		text, _, err := textfile.Decompress(file)
		return text, err
	}
	// Read only up to the file's current size. The target may be another listen that appends to this same file, and
	// the replay would then never end.
	text, gzipped, err := textfile.Decompress(io.NewSectionReader(file, 0, info.Size()))
	if !gzipped {
		return text, err
	}
	// The checksum is at the end, so read it all once. Damage could otherwise send an altered event under its true ID.
	if err == nil {
		_, err = io.Copy(io.Discard, text)
	}
	if err != nil {
		return nil, fmt.Errorf("the gzipped file is damaged or cut short (%w), so nothing was sent; recover what is left with gzip -dc, check it, and replay that", err)
	}
	text, _, err = textfile.Decompress(io.NewSectionReader(file, 0, info.Size()))
	return text, err
}
