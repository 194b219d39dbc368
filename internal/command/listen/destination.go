package listen

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/receive"
	"terraform-provider-subscriptions/internal/listen/routing"
	"terraform-provider-subscriptions/internal/suggest"
)

// destination is a subscriber or the --forward target, ready to be sent events. The latter has no name, and fits all.
type destination struct {
	routing.Subscriber
	target forward.Target
	close  func()
	// settings has all that the target was made from, to tell whether a reload has changed it.
	settings []string
}

// forwardDestination returns the --forward target.
func (c *command) forwardDestination() (d destination, err error) {
	d.URL, d.Timeout = c.Forward, c.ForwardTimeout
	config := forward.HTTPConfig{}
	if forward.IsJetStream(c.Forward) {
		_, err = c.natsSignIn()
	} else {
		var header *receive.Secret
		header, err = c.credentials.secret("LISTEN_FORWARD_AUTH_HEADER", 1)
		config.Authorization = header.Values
	}
	if err != nil {
		return d, err
	}
	if err := c.connect(&d, config, "--forward-timeout", "LISTEN_FORWARD_AUTH_HEADER"); err != nil {
		return d, configErrorf("cannot use --forward: %w", err)
	}
	return d, nil
}

// readSubscribers returns the subscribers of the file, or else connects to none.
func (c *command) readSubscribers(read readFile) (all []destination, err error) {
	content, err := read(c.Subscribers, routing.MaxFileBytes)
	if err != nil {
		return nil, err
	}
	subscribers, err := routing.Parse(c.Subscribers, content)
	if err != nil {
		return nil, err
	}
	for _, subscriber := range subscribers {
		if c.Subscriber != "" && subscriber.Name != c.Subscriber {
			continue
		}
		d, err := c.subscriberDestination(subscriber, read)
		if err != nil {
			closeAll(all)
			return nil, fmt.Errorf("%s: %w", subscriber.Place, err)
		}
		all = append(all, d)
	}
	if all == nil {
		var names []string
		for _, subscriber := range subscribers {
			names = append(names, subscriber.Name)
		}
		return nil, fmt.Errorf("%s has no subscriber %q.%s", c.Subscribers, c.Subscriber, suggest.DidYouMean(c.Subscriber, names))
	}
	return all, nil
}

func closeAll(destinations []destination) {
	for _, d := range destinations {
		d.close()
	}
}

func (c *command) subscriberDestination(subscriber routing.Subscriber, read readFile) (destination, error) {
	var failure error
	lines := func(argument, path string, maxValues int) []string {
		if path == "" || failure != nil {
			return nil
		}
		values, err := readSecrets(read, strings.ToUpper(argument), path, maxValues)
		if err != nil {
			failure = fmt.Errorf("cannot use %s_file: %w", argument, err)
		}
		return values
	}
	url, header, secrets := lines("url", subscriber.URLFile, 1), lines("auth_header", subscriber.AuthHeaderFile, 1), lines("signing_secret", subscriber.SigningSecretFile, 0)
	if failure != nil {
		return destination{}, failure
	}
	if url != nil {
		subscriber.URL = url[0]
	}
	if forward.IsJetStream(subscriber.URL) && len(header)+len(secrets) > 0 {
		return destination{}, errors.New("auth_header_file and signing_secret_file are for an http or https URL. NATS signs in with the LISTEN_NATS_* variables")
	}

	config := forward.HTTPConfig{Authorization: func() []string { return header }}
	for _, secret := range secrets {
		signer, err := standardwebhooks.NewWebhook(secret)
		if err != nil || secret == "whsec_" {
			return destination{}, errors.New("cannot use signing_secret_file: each line must be whsec_ and base64, such as `openssl rand -base64 32` gives")
		}
		config.Signers = append(config.Signers, signer)
	}
	d := destination{Subscriber: subscriber, settings: slices.Concat([]string{subscriber.URL, subscriber.Timeout.String(), strings.Join(header, "")}, secrets)}
	if err := c.connect(&d, config, "the subscriber's timeout", "auth_header_file"); err != nil {
		return d, fmt.Errorf("cannot use the URL: %w", err)
	}
	return d, nil
}

// connect gives a destination its target. Its errors name the settings for the time-out and for the Authorization header.
func (c *command) connect(d *destination, config forward.HTTPConfig, timeoutSetting, headerSetting string) error {
	if forward.IsJetStream(d.URL) {
		signIn, _ := c.natsSignIn() // a failure has stopped the start
		if signIn.URL, signIn.Name = d.URL, c.UserAgent; d.Name != "" {
			signIn.IDSuffix = "-" + d.Name
		}
		stream, err := forward.NewJetStream(signIn, c.logFor(d.Name))
		if err == nil {
			d.target, d.close = forward.WithTimeout(stream.Publish, cmp.Or(d.Timeout, forward.DefaultJetStreamTimeout), timeoutSetting), stream.Close
		}
		return err
	}
	config.URL, config.UserAgent = d.URL, c.UserAgent
	post, err := forward.HTTP(config)
	if errors.Is(err, forward.ErrUserInURL) {
		return fmt.Errorf("%w; put the credential in %s", err, headerSetting)
	}
	d.target, d.close = forward.WithTimeout(post, cmp.Or(d.Timeout, forward.DefaultTimeout), timeoutSetting), func() {}
	return err
}

// logFor returns the log for what concerns a subscriber, or the --forward target.
func (c *command) logFor(subscriber string) *slog.Logger {
	if subscriber == "" {
		return c.log
	}
	return c.log.With("subscriber", subscriber)
}
