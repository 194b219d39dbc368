package forward

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"terraform-provider-subscriptions/internal/api/rest"
)

const (
	// No line of listen's is this long: a body has 1 MiB, and each byte takes six at most.
	longestLine = 32 << 20
	replayTries = 5
)

// Replayed counts the lines of a file.
type Replayed struct{ Sent, Refused, Torn int }

// Replay forwards the events of a file in order. It goes on past one that is refused, and stops if the target stays down.
func Replay(ctx context.Context, file io.Reader, target Target, log *slog.Logger) (count Replayed, err error) {
	// PowerShell saves what it redirects as UTF-16.
	lines := bufio.NewScanner(transform.NewReader(file, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, longestLine)
	for number := 1; lines.Scan(); number++ {
		line := bytes.TrimSpace(lines.Bytes())
		event, whole := headingOf(line)
		if !whole && len(line) > 0 {
			count.Torn++
			log.Warn("Skipped a line that is not a whole event", "line", number)
		}
		if !whole {
			continue
		}
		switch err := persist(ctx, target, append(bytes.Clone(line), '\n'), log); {
		case err == nil:
			count.Sent++
		case IsRefused(err):
			count.Refused++
			log.Error("The target refuses an event", "line", number, "id", event.ID, "reason", err)
		default:
			return count, fmt.Errorf("stopped at line %d, from which nothing is sent: %w", number, err)
		}
	}
	if err := lines.Err(); err != nil {
		return count, fmt.Errorf("reading the file, whose lines may have up to 32 MiB: %w", err)
	}
	return count, nil
}

func persist(ctx context.Context, target Target, line []byte, log *slog.Logger) error {
	for failures := 0; ; failures++ {
		err := target(ctx, line)
		if err == nil || IsRefused(err) || failures+1 == replayTries {
			return err
		}
		log.Warn("Could not forward an event, and will try again", "reason", err)
		if err := rest.Sleep(ctx, rest.SystemClock{}, retryWait(err, failures)); err != nil {
			return err
		}
	}
}
