package listen

import (
	"cmp"
	"fmt"

	"terraform-provider-subscriptions/internal/listen/forward"
	"terraform-provider-subscriptions/internal/listen/receive"
	"terraform-provider-subscriptions/internal/listen/signature"
)

func (l *command) receiver() (*receive.Receiver, error) {
	receiver := &receive.Receiver{Log: l.log, Counter: l.metrics.callback, Quiet: l.Quiet}
	header, headerErr := l.credentials.secret("LISTEN_CITRIX_AUTH_HEADER", 0)
	token, tokenErr := l.credentials.secret("LISTEN_TEAMDRIVE_TOKEN", 0)
	if err := cmp.Or(headerErr, tokenErr); err != nil {
		return nil, err
	}
	if header != nil {
		receiver.Routes = append(receiver.Routes, receive.Citrix(header))
		if l.Forward != "" && l.QueueDir == "" && !forward.IsJetStream(l.Forward) {
			l.warn("Citrix sends each event once, so the --forward target will miss those that come while it is down. Add --queue DIR")
		}
	}
	if l.PartnerCenter {
		route, err := l.partnerCenter()
		if err != nil {
			return nil, err
		}
		receiver.Routes = append(receiver.Routes, route)
	}
	if token != nil {
		receiver.Routes = append(receiver.Routes, receive.TeamDrive(token))
	}
	if len(receiver.Routes) == 0 {
		return nil, configErrorf("no route is on; set LISTEN_CITRIX_AUTH_HEADER or LISTEN_TEAMDRIVE_TOKEN, or pass --partner-center")
	}

	if l.TLSCert != "" {
		config, warnIfExpired, err := l.credentials.serverTLS(l.TLSCert, l.TLSKey)
		if err != nil {
			return nil, fmt.Errorf("cannot use --tls-cert and --tls-key: %w", err)
		}
		receiver.TLS, l.warnings = config, append(l.warnings, warnIfExpired)
	}
	return receiver, nil
}

func (l *command) partnerCenter() (receive.Route, error) {
	token, err := l.credentials.secret("LISTEN_PARTNER_CENTER_TOKEN", 0)
	if err != nil {
		return receive.Route{}, err
	}
	if token == nil {
		l.warn("Microsoft's signature names no tenant, so any partner could send you their events. Set LISTEN_PARTNER_CENTER_TOKEN")
	}
	roots, err := readRoots(l.PartnerCenterCA)
	if err != nil {
		return receive.Route{}, fmt.Errorf("cannot use --partner-center-ca: %w", err)
	}
	return receive.PartnerCenter(signature.NewVerifier(signature.Trust{Origins: l.CertOrigins, Roots: roots, Name: l.CertName}), token), nil
}
