package listen

import (
	"fmt"
	"path/filepath"

	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/queue"
)

// saveRefused appends an event that the target refused to refused.jsonl in the queue's folder.
func (c *command) saveRefused(line []byte) (path string, err error) {
	path = filepath.Join(c.QueueDir, "refused.jsonl")
	file, err := diskfile.Open(path, 0o600)
	if err != nil {
		return path, err
	}
	defer file.Close() //nolint:errcheck // Append has synced it
	return path, file.Append(line)
}

// setAside moves the --set-aside event from the queue to refused.jsonl. A callback that was sent twice is in the queue
// twice under one ID, and both copies are moved.
func (c *command) setAside() error {
	c.logWarnings()
	var path string
	count, err := queue.Extract(c.QueueDir,
		func(line []byte) bool { return forward.EventID(line) == c.SetAside },
		func(lines []byte) (err error) {
			path, err = c.saveRefused(lines)
			return err
		})
	if err != nil {
		return fmt.Errorf("cannot use --set-aside: %w", err)
	}
	if count == 0 {
		return fmt.Errorf("no event in the queue in %s has the ID %q, so nothing was changed; copy the id from the log's last failed forward", c.QueueDir, c.SetAside)
	}
	fmt.Fprintf(c.Stdout, "Events set aside in %s: %d.\n", path, count)
	return nil
}
