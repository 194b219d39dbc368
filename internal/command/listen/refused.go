package listen

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/queue"
	"terraform-provider-subscriptions/internal/suggest"
)

// saveRefused appends an event that the target refused to refused.jsonl in the queue's folder.
func saveRefused(folder string, line []byte) (path string, err error) {
	path = filepath.Join(folder, "refused.jsonl")
	file, err := diskfile.Open(path, 0o600)
	if err != nil {
		return path, err
	}
	defer file.Close() //nolint:errcheck // Append has synced it
	return path, file.Append(line)
}

// setAside moves the --set-aside event to refused.jsonl from each queue that holds it, or from that of --subscriber. A
// callback that was sent twice is in a queue twice under one ID, and both copies are moved.
func (c *command) setAside() error {
	c.logWarnings()
	names := queuesIn(c.QueueDir)
	if c.Subscriber != "" {
		if !slices.Contains(names, c.Subscriber) {
			return fmt.Errorf("the subscriber %q has no queue in %s.%s", c.Subscriber, c.QueueDir, suggest.DidYouMean(c.Subscriber, names[1:]))
		}
		names = []string{c.Subscriber}
	}

	total := 0
	for _, name := range names {
		folder, path := queueFolder(c.QueueDir, name), ""
		count, err := queue.Extract(folder,
			func(line []byte) bool { return forward.EventID(line) == c.SetAside },
			func(lines []byte) (err error) {
				path, err = saveRefused(folder, lines)
				return err
			})
		if isUnused := errors.Is(err, queue.ErrNoQueue) && len(names) > 1; err != nil && !isUnused {
			return fmt.Errorf("cannot use --set-aside: %w", err)
		}
		if total += count; count > 0 {
			fmt.Fprintf(c.Stdout, "Events set aside in %s: %d.\n", path, count)
		}
	}
	if total == 0 {
		return fmt.Errorf("no event in the queue in %s has the ID %q, so nothing was changed; copy the id from the log's last failed forward", c.QueueDir, c.SetAside)
	}
	return nil
}
