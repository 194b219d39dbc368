package forward

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/textfile"
)

const (
	// maxLineBytes is more than listen ever writes: a body has at most 1 MiB, and JSON escapes a byte as at most six.
	maxLineBytes      = 32 << 20
	maxReplayAttempts = 5
)

// ReplayCounts counts the lines of a replayed file by their outcome.
type ReplayCounts struct{ Sent, Refused, Incomplete int }

// UnknownIDError reports that no event in the file has the ID at which a replay was to start.
type UnknownIDError struct{ ID string }

func (e UnknownIDError) Error() string {
	return fmt.Sprintf("no event in the file has the ID %q", e.ID)
}

// Replay forwards the events of a file in order, starting at the first with the ID from, unless that is empty. It skips
// an event that the target refuses, and stops if the target keeps failing.
func Replay(ctx context.Context, file io.Reader, from string, target Target, log *slog.Logger) (count ReplayCounts, err error) {
	started := from == ""
	lines := bufio.NewScanner(textfile.NewReader(file))
	lines.Buffer(nil, maxLineBytes)
	for number := 1; lines.Scan(); number++ {
		line := bytes.TrimSpace(lines.Bytes())
		event, complete := parseHeader(line)
		if started = started || complete && event.ID == from; !started {
			if ctx.Err() != nil {
				return count, fmt.Errorf("stopped at line %d, before the first event to send: %w", number, ctx.Err())
			}
			continue
		}
		if !complete && len(line) > 0 {
			count.Incomplete++
			log.Warn("Skipped a line that is not a whole event", "line", number)
		}
		if !complete {
			continue
		}
		switch err := sendWithRetries(ctx, target, append(bytes.Clone(line), '\n'), log.With("id", event.ID)); {
		case err == nil:
			count.Sent++
		case IsRefused(err):
			count.Refused++
			log.Error("The target refuses an event", "line", number, "id", event.ID, "reason", err)
		default:
			return count, fmt.Errorf("stopped at line %d, from which nothing is sent; continue with --from %s: %w", number, event.ID, err)
		}
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return count, fmt.Errorf("reading the file, whose lines may have up to 32 MiB: %w", err)
	case err != nil:
		return count, fmt.Errorf("reading the file: %w", err)
	case !started:
		return count, UnknownIDError{from}
	default:
		return count, nil
	}
}

func sendWithRetries(ctx context.Context, target Target, line []byte, log *slog.Logger) error {
	for failures := 0; ; failures++ {
		err := target(ctx, line)
		if err == nil || IsRefused(err) || failures+1 == maxReplayAttempts {
			return err
		}
		log.Warn("Could not forward an event, and will try again", "reason", err)
		if err := rest.Sleep(ctx, retryDelay(err, failures)); err != nil {
			return err
		}
	}
}
