package trigger

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"terraform-provider-subscriptions/internal/advice"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/eventcatalog"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/textfile"
)

const withoutSandbox = "Run this in a shell that has the variables of the sandbox command, or pass --to URL or --print, which need no sandbox."

// raise has the sandbox deliver the event, and fails unless every receiver took it.
func raise(ctx context.Context, o Options) error {
	variable := map[eventcatalog.Vendor]string{eventcatalog.Citrix: "CITRIX_API_URL", eventcatalog.PartnerCenter: "PARTNER_CENTER_API_URL"}[o.Event.Vendor]
	if variable == "" {
		return errors.New("the sandbox has no TeamDrive. Pass --to URL, or --print and post that body to listen")
	}
	base := strings.TrimRight(strings.TrimSpace(o.Getenv(variable)), "/")
	if !rest.IsLoopback(base) {
		return advice.After(fmt.Errorf("%s names no sandbox, and only a sandbox can raise an event", variable), withoutSandbox)
	}
	query := url.Values{"event": {o.Event.Name}, "set": o.Settings}
	if o.Customer != "" {
		query.Set("customer", o.Customer)
	}
	outcomes, err := ask(ctx, base+sandbox.TriggerPath+"?"+query.Encode(), variable)
	if err != nil {
		return err
	}
	for _, outcome := range outcomes {
		fmt.Fprintln(o.Stdout, textfile.OneLine(outcome.Host+": "+describe(outcome)))
		if outcome.Status/100 != 2 {
			err = errors.New("the event was not delivered everywhere. Check that each receiver runs at its webhook's URL, and read its log")
		}
	}
	return err
}

func describe(outcome sandbox.Outcome) string {
	if outcome.Failure != "" {
		return outcome.Failure
	}
	return fmt.Sprint(outcome.Status, " ", http.StatusText(outcome.Status))
}

// ask sends no credential, and a bare transport uses no proxy and follows no redirect.
func ask(ctx context.Context, target, variable string) (outcomes []sandbox.Outcome, err error) {
	noSandbox := func(cause error) error {
		return advice.After(fmt.Errorf("no sandbox answers at %s: %w", variable, cause), withoutSandbox)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, target, nil)
	if err != nil {
		return nil, noSandbox(err)
	}
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return nil, noSandbox(err)
	}
	defer response.Body.Close()
	reply, _ := io.ReadAll(io.LimitReader(response.Body, 1<<20)) // a reply that breaks off is no list
	switch {
	case response.StatusCode == http.StatusConflict:
		return nil, errors.New(textfile.OneLine(string(reply)))
	case json.Unmarshal(reply, &outcomes) != nil || len(outcomes) == 0:
		return nil, noSandbox(fmt.Errorf("what runs there answered %d", response.StatusCode))
	default:
		return outcomes, nil
	}
}
