package partnercenter

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"

	"terraform-provider-subscriptions/internal/api/rest"
)

// ErrRegisteredInThisRun means that an earlier Register in this run created or adopted the registration.
var ErrRegisteredInThisRun = errors.New("the tenant's one registration is being created twice")

// OtherRegistrationError means that the registration was left unchanged, because someone else made it.
type OtherRegistrationError struct {
	Existing Registration
}

func (e *OtherRegistrationError) Error() string {
	return "another registration sends events to " + rest.ShowURL(e.Existing.URL)
}

// RegisterOutcome is what Register does when the tenant has a registration already.
type RegisterOutcome int

// The outcomes of Register.
const (
	Reuse     RegisterOutcome = iota // it is as wanted, so nothing is written
	Adopt                            // it is replaced, which stops no delivery
	Overwrite                        // it is replaced, as the caller allows
	Refuse                           // it stays, and the error is an *OtherRegistrationError
)

// ChooseRegisterOutcome says what Register does with the live registration.
func ChooseRegisterOutcome(live, wanted Registration, overwrite bool) RegisterOutcome {
	headerNeedsWrite := live.UseMSSignatureHeader == nil && *wanted.UseMSSignatureHeader
	switch {
	case live.Matches(wanted) && !headerNeedsWrite:
		return Reuse
	case live.Matches(wanted), live.IsSilent():
		return Adopt
	case overwrite:
		return Overwrite
	default:
		return Refuse
	}
}

// Register creates the registration. If there is one, ChooseRegisterOutcome decides what happens.
func (c *Client) Register(ctx context.Context, wanted Registration, overwrite bool) (Registration, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.registered {
		return Registration{}, ErrRegisteredInThisRun
	}
	registered, err := c.registerOnce(ctx, wanted, overwrite)
	if rest.HasStatus(err, http.StatusConflict) {
		// A registration appeared between the read and the write, so check that one in the same way.
		registered, err = c.registerOnce(ctx, wanted, overwrite)
	}
	c.registered = err == nil
	return registered, err
}

func (c *Client) registerOnce(ctx context.Context, wanted Registration, overwrite bool) (Registration, error) {
	live, err := c.Registration(ctx)
	switch {
	case errors.Is(err, ErrNotRegistered), MayMeanNotRegistered(err):
		// A POST cannot overwrite anything: if there is a registration, the answer is 409.
		return c.write(ctx, http.MethodPost, wanted, "")
	case err != nil:
		return Registration{}, err
	}
	switch ChooseRegisterOutcome(live, wanted, overwrite) {
	case Reuse:
		return live, nil
	case Adopt, Overwrite:
		return c.replace(ctx, live, wanted)
	default:
		return Registration{}, &OtherRegistrationError{live}
	}
}

// Update changes the registration.
func (c *Client) Update(ctx context.Context, wanted Registration) (Registration, error) {
	return c.UpdateIf(ctx, wanted, func(Registration) bool { return true })
}

// UpdateIf changes the registration, if isExpected is true of it or it is as wanted already. Otherwise it writes
// nothing, and the error is an *OtherRegistrationError.
func (c *Client) UpdateIf(ctx context.Context, wanted Registration, isExpected func(live Registration) bool) (Registration, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	live, err := c.Registration(ctx)
	if errors.Is(err, ErrNotRegistered) {
		return c.write(ctx, http.MethodPost, wanted, "")
	}
	if err != nil {
		return Registration{}, err
	}
	if !live.Matches(wanted) && !isExpected(live) {
		return Registration{}, &OtherRegistrationError{live}
	}
	return c.replace(ctx, live, wanted)
}

// Silence reduces the registration to test events, because the API cannot delete it. It writes nothing, and
// returns an error, if this run has registered (ErrRegisteredInThisRun) or isOurURL is false for the URL
// (*OtherRegistrationError). It sends useMSSignatureHeader only if the service does not report the current value.
func (c *Client) Silence(ctx context.Context, isOurURL func(string) bool, useMSSignatureHeader bool) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.registered {
		return ErrRegisteredInThisRun
	}
	live, err := c.Registration(ctx)
	switch {
	case err != nil:
		return err
	case !isOurURL(live.URL):
		return &OtherRegistrationError{live}
	case live.IsSilent():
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
	wanted.Events = CanonicalEvents(wanted.Events, supported)

	var written Registration
	err = c.rest.Do(ctx, rest.Request{
		Operation: "write the webhook registration", Method: method, URL: c.url,
		JSON: wanted, Reply: &written, Secrets: append(rest.URLSecrets(wanted.URL), rest.URLSecrets(formerURL)...), Unique: true,
		TookEffect: func(ctx context.Context) (_ bool, err error) {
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
