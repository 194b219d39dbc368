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

// receiveEvents shows events going from the vendors to a running listen.
func (s workspace) receiveEvents(ctx context.Context) error {
	header, token := "Bearer "+rand.Text(), rand.Text()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	receiver, err := s.startListen(ctx, header, token)
	if err != nil {
		return err
	}
	defer func() {
		stop()
		_ = receiver.Wait() // it was killed
	}()

	url, err := await(ctx, s.logFile(), `http://127\.0\.0\.1:\d+`)
	if err == nil {
		s.variables = []string{"TF_VAR_receiver=" + url, "TF_VAR_citrix_auth_header=" + header, "TF_VAR_partner_center_token=" + token}
		err = s.runSteps(ctx, "listen",
			step{"Apply examples/listen: point both vendors at a running listen, and test the delivery", s.terraform(outcome, 0, "apply", "-auto-approve")},
			step{"An invoice is ready, and someone logs in. listen writes each as a CloudEvent", s.raiseEvents},
			step{"Destroy", s.terraform(outcome, 0, "destroy", "-auto-approve")},
		)
	}
	if err != nil {
		log, _ := os.ReadFile(s.logFile())
		return fmt.Errorf("%w\nThe log of listen:\n\n%s", err, log)
	}
	return nil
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
		line, err := await(ctx, s.eventFile(), raised.arrival)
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
func await(ctx context.Context, path, pattern string) (string, error) {
	wanted := regexp.MustCompile(pattern)
	for deadline := time.Now().Add(30 * time.Second); ctx.Err() == nil && time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		content, _ := os.ReadFile(path) //nolint:gosec // the demo's own file, which may not be there yet
		if match := wanted.Find(content); match != nil {
			return string(match), nil
		}
	}
	return "", cmp.Or(ctx.Err(), fmt.Errorf("listen wrote nothing like %s to %s", pattern, filepath.Base(path)))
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
