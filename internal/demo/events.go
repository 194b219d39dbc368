package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"

	"terraform-provider-subscriptions/internal/sandbox"
)

// pointAtListen is merged into the example's resources. Terraform does that with any file named *_override.tf.
const pointAtListen = `
resource "subscriptions_citrix_webhook" "administrators" {
  url         = "%[1]s/citrix"
  auth_header = "%[2]s"
}

resource "subscriptions_partner_center_webhook" "billing" {
  url = "%[1]s/partner-center/%[3]s"
}
`

// receiveEvents starts listen, and points the example's webhooks at it. The caller must call stop.
func (s workspace) receiveEvents(ctx context.Context) (stop func(), err error) {
	header, token := "Bearer "+rand.Text(), rand.Text()
	receiver, err := s.startListen(ctx, header, token)
	if err != nil {
		return nil, err
	}
	stop = func() {
		_ = receiver.Process.Kill()
		_ = receiver.Wait()
	}
	url, err := s.await(ctx, s.logFile(), `http://127\.0\.0\.1:\d+`)
	if err == nil {
		err = os.WriteFile(filepath.Join(s.workDir(), "listen_override.tf"), fmt.Appendf(nil, pointAtListen, url, header, token), 0o600)
	}
	if err != nil {
		stop()
		return nil, err
	}
	return stop, nil
}

func (s workspace) eventFile() string { return filepath.Join(s.scratch, "events.jsonl") }
func (s workspace) logFile() string   { return filepath.Join(s.scratch, "listen.log") }

func (s workspace) startListen(ctx context.Context, header, token string) (*exec.Cmd, error) {
	authority, err := askSandbox(ctx, http.MethodGet, sandbox.AuthorityPath)
	authorityFile := filepath.Join(s.scratch, "ca.pem")
	if err := errors.Join(err, os.WriteFile(authorityFile, authority, 0o600)); err != nil {
		return nil, err
	}
	log, err := os.Create(s.logFile())
	if err != nil {
		return nil, err
	}
	defer log.Close() //nolint:errcheck // only listen writes to it

	receiver := exec.CommandContext(ctx, s.binary, "listen", "--addr", "127.0.0.1:0", "--output", s.eventFile(), //nolint:gosec // our own binary
		"--partner-center", "--partner-center-ca", authorityFile, "--partner-center-cert-origin", sandboxURL())
	receiver.Env = []string{"LISTEN_CITRIX_AUTH_HEADER=" + header, "LISTEN_PARTNER_CENTER_TOKEN=" + token}
	receiver.Stderr = log
	return receiver, receiver.Start()
}

func (s workspace) raiseEvents(ctx context.Context) error {
	for _, raised := range []struct{ path, arrival string }{
		{"partner-center?name=invoice-ready", `.*partnercenter\.invoice-ready.*\n`},
		{"citrix?type=Administrator&change=Login", `.*Administrator\.Login.*\n`},
	} {
		if _, err := askSandbox(ctx, http.MethodPost, "/sandbox/events/"+raised.path); err != nil {
			return err
		}
		line, err := s.await(ctx, s.eventFile(), raised.arrival)
		if err != nil {
			return err
		}
		var event struct{ Type, Source string }
		if err := json.Unmarshal([]byte(line), &event); err != nil {
			return fmt.Errorf("listen wrote %q: %w", line, err)
		}
		show(fmt.Sprintf(`{"source":%q,"type":%q, …}`, event.Source, event.Type))
	}
	return nil
}

// await returns the first match of a pattern in a file that listen is writing.
func (s workspace) await(ctx context.Context, path, pattern string) (string, error) {
	wanted := regexp.MustCompile(pattern)
	for deadline := time.Now().Add(30 * time.Second); ctx.Err() == nil && time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		content, _ := os.ReadFile(path) //nolint:gosec // the demo's own file, which may not be there yet
		if match := wanted.Find(content); match != nil {
			return string(match), nil
		}
	}
	log, _ := os.ReadFile(s.logFile())
	return "", cmp.Or(ctx.Err(), fmt.Errorf("listen wrote nothing like %s to %s. Its log:\n\n%s", pattern, filepath.Base(path), log))
}

func askSandbox(ctx context.Context, method, path string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, method, sandboxURL()+path, nil)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if response.StatusCode/100 != 2 {
		return nil, fmt.Errorf("the sandbox answered %s: %s", response.Status, body)
	}
	return body, err
}
