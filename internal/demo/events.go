package main

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/cloudevent"
	"terraform-provider-subscriptions/internal/listen/token"
	"terraform-provider-subscriptions/internal/sandbox"
)

// pointAtListen is merged into the example's resources. Terraform does that with any file named *_override.tf.
const pointAtListen = `
resource "subscriptions_citrix_webhook" "administrators" {
  url         = "%[1]s/citrix"
  auth_header = "Bearer %[2]s"
}

resource "subscriptions_partner_center_webhook" "billing" {
  url = "%[1]s/partner-center/%[3]s"
}
`

// team is a subscriber of listen's, with an event that fits it.
type team struct {
	name, pattern, event string
	received             chan cloudevent.Event
}

func newTeams() []team {
	return []team{
		{"billing", "*.invoice-*", "invoice-ready", make(chan cloudevent.Event, 100)},
		{"security", "*.Login", "Administrator.Login", make(chan cloudevent.Event, 100)},
	}
}

func (t team) ServeHTTP(_ http.ResponseWriter, r *http.Request) {
	line, _ := io.ReadAll(r.Body)
	event, _ := cloudevent.ParseAttributes(line) // raiseEvents checks the type
	t.received <- event
}

// receiveEvents starts each team's server and listen, and points the example's webhooks at listen. The caller must kill
// listen, if it is not nil.
func (s workspace) receiveEvents(ctx context.Context, teams []team) (listen *exec.Cmd, err error) {
	var subscribers []byte
	for _, t := range teams {
		server := httptest.NewServer(t)
		subscribers = fmt.Appendf(subscribers, "subscriber %q {\n  url   = %q\n  types = [%q]\n}\n", t.name, server.URL, t.pattern)
	}
	authority, err := sandboxAuthority(ctx)
	if err := errors.Join(err, s.write("subscribers.hcl", subscribers), s.write("ca.pem", authority)); err != nil {
		return nil, err
	}

	key := rand.Text() + rand.Text()
	listen = exec.CommandContext(ctx, s.binary, "listen", "--addr", "127.0.0.1:0", "--subscribers", "subscribers.hcl", "--queue", "queue", //nolint:gosec // our own binary
		"--partner-center", "--partner-center-ca", "ca.pem", "--partner-center-cert-origin", sandboxURL())
	listen.Dir, listen.Env = s.workDir(), []string{"LISTEN_KEY=" + key}
	log, err := listen.StderrPipe()
	if err := errors.Join(err, listen.Start()); err != nil {
		return nil, err
	}
	first, _ := bufio.NewReader(log).ReadString('\n') // listen goes on when nobody reads its log
	url := regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(first)
	if url == "" {
		return listen, fmt.Errorf("listen did not start: %s", first)
	}
	citrixToken, partnerToken := token.Make(key, "/citrix/"+sandbox.CustomerID), token.Make(key, "/partner-center/main")
	return listen, s.write("listen_override.tf", fmt.Appendf(nil, pointAtListen, url, citrixToken, partnerToken))
}

func (s workspace) write(name string, content []byte) error {
	return os.WriteFile(filepath.Join(s.workDir(), name), content, 0o600)
}

// raiseEvents has the sandbox raise each team's event, and shows the first that each team receives.
func (s workspace) raiseEvents(teams []team) func(context.Context) error {
	return func(ctx context.Context) error {
		for _, t := range teams {
			if output, err := exec.CommandContext(ctx, s.binary, "trigger", t.event).CombinedOutput(); err != nil { //nolint:gosec // our own binary
				return fmt.Errorf("%w: %s", err, output)
			}
		}
		ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
		defer cancel()
		for _, t := range teams {
			select {
			case event := <-t.received:
				if !strings.HasSuffix(event.Type, t.event) {
					return fmt.Errorf("%s got %q, which is not its event", t.name, event.Type)
				}
				show(fmt.Sprintf("%-8s gets %s from %s", t.name, event.Type, event.Source))
			case <-ctx.Done():
				return fmt.Errorf("%s got no event: %w", t.name, ctx.Err())
			}
		}
		return nil
	}
}

func sandboxAuthority(ctx context.Context) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, sandboxURL()+sandbox.AuthorityPath, nil)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	return io.ReadAll(response.Body)
}
