package listen

import (
	"fmt"

	"terraform-provider-subscriptions/internal/diskfile"
	"terraform-provider-subscriptions/internal/listen/receive"
)

// openSinks returns the output, and whatever takes events for the --forward target and the subscribers.
func (c *command) openSinks(deliveries *deliveries) ([]receive.Sink, error) {
	forwarding, err := deliveries.open()
	if err != nil {
		return nil, err
	}
	output := diskfile.Stream(c.Stdout)
	if c.Output != "-" {
		// The file is never closed. Every accepted event is already synced, and a stalled write may still be using the
		// file when the command ends.
		if output, err = diskfile.Open(c.Output, 0o600); err != nil {
			return nil, fmt.Errorf("cannot use --output: %w", err)
		}
	}
	return append([]receive.Sink{receive.ForEveryEvent(Batched("the output", output.Append))}, forwarding...), nil
}
