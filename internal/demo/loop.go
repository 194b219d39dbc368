package main

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/sandbox"
)

// loop follows events from the vendors to a running listen.
func (s stage) loop(ctx context.Context) error {
	header, token := "Bearer "+rand.Text(), rand.Text()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	receiver, url, err := s.startListen(ctx, header, token)
	if err != nil {
		return err
	}
	defer func() {
		stop()
		_ = receiver.Wait() // it was killed
	}()

	s.variables = []string{"TF_VAR_receiver=" + url, "TF_VAR_citrix_auth_header=" + header, "TF_VAR_partner_center_token=" + token}
	return s.play(ctx, "listen",
		scene{"Apply examples/listen: register the listen running at " + url + ", and test the delivery", s.terraform(0, "apply", "-auto-approve")},
		scene{"An invoice is ready, and someone logs in to Citrix Cloud. These are the CloudEvents that listen wrote", s.raiseEvents},
		scene{"Destroy", s.terraform(0, "destroy", "-auto-approve")},
	)
}

func (s stage) eventFile() string { return filepath.Join(s.scratch, "events.jsonl") }

func (s stage) startListen(ctx context.Context, header, token string) (receiver *exec.Cmd, url string, err error) {
	authority, err := askSandbox(ctx, http.MethodGet, sandbox.AuthorityPath)
	authorityFile := filepath.Join(s.scratch, "ca.pem")
	if err := errors.Join(err, os.WriteFile(authorityFile, authority, 0o600)); err != nil {
		return nil, "", err
	}

	receiver = exec.CommandContext(ctx, s.binary, "listen", "--addr", "127.0.0.1:0", "--output", s.eventFile(), //nolint:gosec // our own binary
		"--partner-center", "--partner-center-ca", authorityFile, "--partner-center-cert-origin", sandboxURL())
	receiver.Env = []string{"LISTEN_CITRIX_AUTH_HEADER=" + header, "LISTEN_PARTNER_CENTER_TOKEN=" + token}
	pipe, _ := receiver.StderrPipe() // it fails only on a command that has started
	if err := receiver.Start(); err != nil {
		return nil, "", err
	}

	log := bufio.NewReader(pipe)
	first, _ := log.ReadString('\n')
	go log.WriteTo(os.Stderr) //nolint:errcheck // it ends with the command
	if url = regexp.MustCompile(`http://\S+`).FindString(first); url == "" {
		return nil, "", fmt.Errorf("listen did not start: %s", first)
	}
	return receiver, url, nil
}

func (s stage) raiseEvents(ctx context.Context) error {
	for _, event := range []string{"partner-center?name=invoice-ready", "citrix?type=Administrator&change=Login"} {
		if _, err := askSandbox(ctx, http.MethodPost, "/sandbox/events/"+event); err != nil {
			return err
		}
	}
	for range 300 {
		content, _ := os.ReadFile(s.eventFile())
		if events := string(content); strings.Contains(events, "partnercenter.invoice-ready") && strings.Contains(events, "Administrator.Login") {
			fmt.Print("\n", strings.ReplaceAll(events, "\n", "\n\n"))
			return nil
		}
		time.Sleep(100 * time.Millisecond)
	}
	return errors.New("the events did not arrive")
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
