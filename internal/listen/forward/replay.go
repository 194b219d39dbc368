package forward

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/cloudevent"
	"terraform-provider-subscriptions/internal/textfile"
)

const (
	// maxLineBytes is more than listen ever writes: a body has at most 1 MiB, and JSON escapes a byte as at most six.
	maxLineBytes      = 32 << 20
	maxReplayAttempts = 5
)

// Start says where in a file a replay starts. Its zero value is the first line.
type Start struct {
	ID   string
	Time time.Time
}

// ParseStart takes an RFC 3339 time, or else an event's ID.
func ParseStart(text string) Start {
	if at, err := time.Parse(time.RFC3339, strings.ToUpper(text)); err == nil {
		return Start{Time: at}
	}
	return Start{ID: text}
}

func (s Start) isAt(event cloudevent.Event) bool {
	return event.ID == s.ID || s.ID == "" && !event.Time.Before(s.Time)
}

// NoStartError reports that no event in the file is the one at which a replay was to start.
type NoStartError struct{ Start }

func (e NoStartError) Error() string {
	if e.ID == "" {
		return "no event in the file is from " + e.Time.Format(time.RFC3339) + " or later"
	}
	return fmt.Sprintf("no event in the file has the ID %q", e.ID)
}

// Recipient is one target of a replay.
type Recipient struct {
	// Subscriber is "" for the --forward target.
	Subscriber string
	Fits       func(cloudevent.Event) bool
	Target     Target

	// Sent and Refused count the events by their outcome. Err is why no more were sent.
	Sent, Refused int
	Err           error
}

// Skipped counts the lines of a replayed file that went to nobody.
type Skipped struct{ Torn, NoEvent, FitNobody int }

// Replay sends the events of a file in order, each to the recipients that it fits. It skips an event that a recipient
// refuses. One that keeps failing gets no more, and the others go on.
func Replay(ctx context.Context, file io.Reader, start Start, recipients []*Recipient, log *slog.Logger) (skipped Skipped, err error) {
	started := start == Start{}
	lines := bufio.NewScanner(textfile.NewReader(file))
	lines.Buffer(nil, maxLineBytes)
	isWorking := func(r *Recipient) bool { return r.Err == nil }
	for number := 1; slices.ContainsFunc(recipients, isWorking) && lines.Scan(); number++ {
		line := bytes.TrimSpace(lines.Bytes())
		event, err := cloudevent.ParseAttributes(line)
		switch started = started || err == nil && start.isAt(event); {
		case !started && ctx.Err() != nil:
			return skipped, fmt.Errorf("stopped at line %d, before the first event to send: %w", number, ctx.Err())
		case !started || len(line) == 0:
		case errors.Is(err, cloudevent.ErrTorn):
			skipped.Torn++
			log.Warn("Skipped a line that is not a whole event", "line", number)
		case err != nil:
			skipped.NoEvent++
			log.Warn("Skipped a line of JSON that is no event", "line", number)
		case !slices.ContainsFunc(recipients, func(r *Recipient) bool { return r.Fits(event) }):
			skipped.FitNobody++
		default:
			whole := append(bytes.Clone(line), '\n')
			for _, recipient := range recipients {
				recipient.send(ctx, event, whole, number, log)
			}
		}
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return skipped, fmt.Errorf("reading the file, whose lines may have up to 32 MiB: %w", err)
	case err != nil:
		return skipped, fmt.Errorf("reading the file: %w", err)
	case !started:
		return skipped, NoStartError{start}
	default:
		return skipped, nil
	}
}

func (r *Recipient) send(ctx context.Context, event cloudevent.Event, line []byte, number int, log *slog.Logger) {
	if r.Err != nil || !r.Fits(event) {
		return
	}
	flags := "--from " + textfile.OneLine(event.ID)
	if r.Subscriber != "" {
		log, flags = log.With("subscriber", r.Subscriber), "--subscriber "+r.Subscriber+" "+flags
	}
	switch err := sendWithRetries(ctx, r.Target, line, log.With("id", event.ID)); {
	case err == nil:
		r.Sent++
	case IsRefused(err):
		r.Refused++
		log.Error("The target refuses an event", "line", number, "id", event.ID, "reason", err)
	default:
		r.Err = fmt.Errorf("stopped at line %d, from which nothing is sent; continue with %s: %w", number, flags, err)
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
