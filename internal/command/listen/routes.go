package listen

import (
	"cmp"
	"fmt"

	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/receive"
	"terraform-provider-subscriptions/internal/listen/signature"
	"terraform-provider-subscriptions/internal/listen/token"
)

// newReceiver returns a receiver with the routes that the options and the environment turn on. It has no sinks yet.
func (c *command) newReceiver() (*receive.Receiver, error) {
	receiver := &receive.Receiver{Log: c.log, Counter: c.metrics.callback, Heard: c.metrics.heardFrom(c.log), Quiet: c.Quiet}
	if c.QueueDir == "" {
		receiver.SinkTimeout = c.ForwardTimeout
	}
	key, keyErr := c.credentials.secret(keyVariable, 0)
	header, headerErr := c.credentials.secret("LISTEN_CITRIX_AUTH_HEADER", 0)
	teamDrive, tokenErr := c.credentials.secret("LISTEN_TEAMDRIVE_TOKEN", 0)
	if err := cmp.Or(keyErr, headerErr, tokenErr); err != nil {
		return nil, err
	}
	if header != nil || key != nil {
		receiver.Routes = append(receiver.Routes, receive.Citrix(header, key))
		if c.Forward != "" && c.QueueDir == "" && !forward.IsJetStream(c.Forward) {
			c.Warnings = append(c.Warnings, "Citrix sends each event once, so the --forward target will miss those that come while it is down. Add --queue DIR")
		}
	}
	if c.PartnerCenter {
		route, err := c.partnerCenterRoute(key)
		if err != nil {
			return nil, err
		}
		receiver.Routes = append(receiver.Routes, route)
	}
	if teamDrive != nil || key != nil {
		receiver.Routes = append(receiver.Routes, receive.TeamDrive(teamDrive, key))
	}
	if len(receiver.Routes) == 0 {
		return nil, configErrorf("no route is on; set LISTEN_KEY, LISTEN_CITRIX_AUTH_HEADER or LISTEN_TEAMDRIVE_TOKEN, or pass --partner-center")
	}

	if c.TLSCert != "" {
		config, err := c.credentials.serverTLS(c.TLSCert, c.TLSKey)
		if err != nil {
			return nil, fmt.Errorf("cannot use --tls-cert and --tls-key: %w", err)
		}
		receiver.TLS = config
	}
	return receiver, nil
}

func (c *command) partnerCenterRoute(key *receive.Secret) (receive.Route, error) {
	secret, err := c.credentials.secret("LISTEN_PARTNER_CENTER_TOKEN", 0)
	if err != nil {
		return receive.Route{}, err
	}
	c.hasUnnamedPartner = secret != nil || key == nil
	if secret == nil && key == nil {
		c.Warnings = append(c.Warnings, "Microsoft's signature names no tenant, so any partner could send you their events. Set LISTEN_PARTNER_CENTER_TOKEN or LISTEN_KEY")
	}
	roots, err := signature.ReadRoots(c.PartnerCenterCA)
	if err != nil {
		return receive.Route{}, fmt.Errorf("cannot use --partner-center-ca: %w", err)
	}
	trust := signature.Trust{Origins: c.CertOrigins, Roots: roots, Name: c.CertName}
	if err := trust.CheckProxies(); err != nil {
		return receive.Route{}, configErrorf("cannot use --partner-center: %w", err)
	}
	return receive.PartnerCenter(signature.NewVerifier(trust), secret, key), nil
}

// printToken prints the token of the --token source, under the first key.
func (c *command) printToken() error {
	key, err := c.credentials.secret(keyVariable, 0)
	switch {
	case err != nil:
		return err
	case key == nil:
		return configErrorf("--token needs the key; set %s or %[1]s_FILE as for the listen that will receive the events", keyVariable)
	default:
		_, err = fmt.Fprintln(c.Stdout, token.Make(key.Values()[0], c.TokenSource))
		return err
	}
}
