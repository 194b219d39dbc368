package partnercenter

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"terraform-provider-subscriptions/internal/api/rest"
)

// ErrClaimed means that another resource has taken the registration in this run.
var ErrClaimed = errors.New("the tenant's one registration is being created twice")

// ForeignError is a registration that was left alone because someone else made it.
type ForeignError struct {
	Existing Registration
}

func (e *ForeignError) Error() string {
	return "another registration sends events to " + rest.ShowURL(e.Existing.URL)
}

// Adoptable reports whether making the registration as wanted stops no delivery.
func (r Registration) Adoptable(wanted Registration) bool { return r.Silent() || r.Matches(wanted) }

// SendsToOneOf reports whether the registration's URL is among these.
func (r Registration) SendsToOneOf(urls []string) bool {
	return slices.ContainsFunc(urls, func(url string) bool { return rest.SameURL(r.URL, url) })
}

// Register creates the registration, or adopts one whose loss nobody would
// notice. Any other is a *ForeignError, unless overwrite is set.
func (c *Client) Register(ctx context.Context, wanted Registration, overwrite bool) (Registration, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.claimed {
		return Registration{}, ErrClaimed
	}
	registered, err := c.register(ctx, wanted, overwrite)
	if rest.HasStatus(err, http.StatusConflict) {
		// One appeared between the read and the write, and gets the same scrutiny.
		registered, err = c.register(ctx, wanted, overwrite)
	}
	c.claimed = err == nil
	return registered, err
}

func (c *Client) register(ctx context.Context, wanted Registration, overwrite bool) (Registration, error) {
	live, err := c.Registration(ctx)
	switch {
	case errors.Is(err, ErrNotRegistered), InDoubt(err):
		// This takes nothing over: if there is a registration, the answer is 409.
		return c.write(ctx, http.MethodPost, wanted, "")
	case err != nil:
		return Registration{}, err
	case live.Matches(wanted) && (live.UseMSSignatureHeader != nil || !*wanted.UseMSSignatureHeader):
		return live, nil
	case live.Adoptable(wanted) || overwrite:
		return c.replace(ctx, live, wanted)
	default:
		return Registration{}, &ForeignError{live}
	}
}

// Update changes the registration.
func (c *Client) Update(ctx context.Context, wanted Registration) (Registration, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	live, err := c.Registration(ctx)
	if errors.Is(err, ErrNotRegistered) {
		return c.write(ctx, http.MethodPost, wanted, "")
	}
	if err != nil {
		return Registration{}, err
	}
	return c.replace(ctx, live, wanted)
}

// Silence stands in for the delete that the API lacks: it reduces the
// registration to test events. It returns ErrClaimed or a *ForeignError, and
// writes nothing, if the registration is no longer ours. The signature flag
// serves where the service does not show its own.
func (c *Client) Silence(ctx context.Context, ourURLs []string, useMSSignatureHeader bool) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.claimed {
		return ErrClaimed
	}
	live, err := c.Registration(ctx)
	switch {
	case err != nil:
		return err
	case !live.SendsToOneOf(ourURLs):
		return &ForeignError{live}
	case live.Silent():
		return nil
	}
	_, err = c.replace(ctx, live, Registration{
		URL: live.URL, Events: []string{TestEvent},
		UseMSSignatureHeader: cmp.Or(live.UseMSSignatureHeader, &useMSSignatureHeader),
	})
	return err
}

func (c *Client) replace(ctx context.Context, live, wanted Registration) (Registration, error) {
	wanted.Properties = live.Properties
	written, err := c.write(ctx, http.MethodPut, wanted, live.URL)
	written.SubscriberID = cmp.Or(written.SubscriberID, live.SubscriberID)
	return written, err
}

func (c *Client) write(ctx context.Context, method string, wanted Registration, formerURL string) (Registration, error) {
	supported, err := c.Events(ctx)
	if err != nil {
		return Registration{}, err
	}
	wanted.Events = Spell(wanted.Events, supported)

	var written Registration
	err = c.rest.Do(ctx, rest.Request{
		Operation: "write the webhook registration", Method: method, URL: c.url,
		JSON: wanted, Reply: &written, Secrets: append(rest.URLSecrets(wanted.URL), rest.URLSecrets(formerURL)...), Unique: true,
		Settle: func(ctx context.Context) (_ bool, err error) {
			if written, err = c.Registration(ctx); errors.Is(err, ErrNotRegistered) {
				return false, nil
			}
			return err == nil && written.Matches(wanted), err
		},
	})
	if err != nil {
		return Registration{}, err
	}
	if !written.Matches(wanted) {
		return Registration{}, fmt.Errorf("the write was accepted, but the registration now sends %v to %s, which is not what was asked for",
			written.Events, rest.ShowURL(written.URL))
	}
	return written, nil
}
