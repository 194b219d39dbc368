package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"time"
)

// showLog runs the log command, and shows the update that the colleague made to an administrator.
func (s workspace) showLog(ctx context.Context) error {
	end := time.Now().Add(time.Minute).Format(time.RFC3339)
	command := exec.CommandContext(ctx, s.binary, "log", "--end", end, "--event-type", "*administrator*/update") //nolint:gosec // our own binary
	command.Stderr = os.Stderr
	line, err := command.Output()
	if err != nil {
		return err
	}
	var record struct {
		Message string `json:"message"`
	}
	if err := json.Unmarshal(line, &record); err != nil {
		return fmt.Errorf("log printed %q: %w", line, err)
	}
	show(fmt.Sprintf(`{"message":%q, …}`, record.Message))
	return nil
}
