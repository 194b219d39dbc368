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
	destinations, err := c.replayDestinations()
	if err != nil {
		return err
	}
	defer closeAll(destinations)
	var recipients []*forward.Recipient
	for _, d := range destinations {
		recipients, c.Warnings = append(recipients, &forward.Recipient{Subscriber: d.Name, Fits: d.Fits, Target: d.target}), append(c.Warnings, d.Warnings()...)
	}
	c.warnOfConfiguration()

	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	skipped, err := forward.Replay(ctx, events, forward.ParseStart(c.ReplayFrom), recipients, c.log)
	if errors.As(err, new(forward.NoStartError)) {
		return fmt.Errorf("cannot use --from: %w, so nothing was sent; give an event's whole id or a time such as 2030-01-31T18:00:00Z, and check the rotated files too", err)
	}
	return c.reportReplay(recipients, skipped, err)
}

func (c *command) replayDestinations() ([]destination, error) {
	if c.Subscribers == "" {
		target, err := c.forwardDestination()
		return []destination{target}, err
	}
	if _, err := c.natsSignIn(); err != nil {
		return nil, err
	}
	subscribers, err := c.readSubscribers(textfile.Read)
	if err != nil {
		return nil, configErrorf("cannot use --subscribers: %w", err)
	}
	return subscribers, nil
}

// reportReplay prints the totals, and returns an error unless each event reached each recipient that it fits.
func (c *command) reportReplay(recipients []*forward.Recipient, skipped forward.Skipped, err error) error {
	sent, refused := 0, 0
	for _, r := range recipients {
		sent, refused, err = sent+r.Sent, refused+r.Refused, errors.Join(err, r.Err)
		if r.Subscriber != "" {
			fmt.Fprintf(c.Stdout, "%s: %d sent, %d refused.\n", r.Subscriber, r.Sent, r.Refused)
		}
	}
	fmt.Fprintf(c.Stdout, "Events sent: %d. Refused by the target: %d. Torn lines skipped: %d.\n", sent, refused, skipped.Torn)
	if skipped.FitNobody > 0 {
		fmt.Fprintf(c.Stdout, "Events that fit no subscriber: %d.\n", skipped.FitNobody)
	}
	if skipped.NoEvent > 0 {
		fmt.Fprintf(c.Stdout, "Lines of JSON that are no event: %d.\n", skipped.NoEvent)
	}
	switch {
	case err != nil:
		return err
	case refused > 0:
		return errors.New("the target refused some events; the log above gives its reasons")
	case sent+skipped.FitNobody == 0 && skipped.Torn+skipped.NoEvent > 0:
		return errors.New("the file holds no event; --replay takes a file that listen or log --format cloudevents wrote, with one JSON event a line, plain or gzipped")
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
