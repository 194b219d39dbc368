// Package sandbox is a stateful stand-in for Citrix Cloud and Microsoft
// Partner Center, on loopback and in memory.
//
// It is written from the vendors' pages and shares no code with the clients,
// so that a mistake in one is not repeated in the other.
package sandbox

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"terraform-provider-subscriptions/internal/eventcatalog"
)

// The identities that every sandbox has, unless its Options say otherwise.
const (
	CustomerID = "sandbox"
	TenantID   = "5a4db0c5-0000-4000-8000-000000000001"
	ClientID   = "5a4db0c5-0000-4000-8000-000000000002"
	// OwnerEmail is the Full administrator to whom the Citrix credentials belong.
	OwnerEmail = "owner@example.com"
)

// Options configure a sandbox. The zero value gives the defaults.
type Options struct {
	// Addr must be on loopback. By default a free port is chosen.
	Addr                 string
	CustomerID, TenantID string
	// Customers are the IDs of separate Citrix customers, in place of CustomerID. Start returns the first.
	Customers []string
	// Policies take the place of the few that each customer has by default.
	Policies []Policy
	// Copies take the place of what the first customers have by default, in order.
	Copies []Copy
	// Registration is a copy of a real one.
	Registration *Registration
	// IsRehearsal adds the variable that holds the provider to this sandbox. A test event that cannot be sent to a real
	// receiver then counts as delivered.
	IsRehearsal bool
	// SignerOrganization is in the subject of the certificate that signs callbacks. It is Microsoft's by default.
	SignerOrganization string
	Behaviour
}

// Sandbox is a running stand-in, as one Citrix customer sees it. Its methods change and inspect its state directly,
// without HTTP.
type Sandbox struct {
	URL                  string
	CustomerID, TenantID string
	Secrets              Secrets
	Clock                *Clock

	*shared

	// Requests to Partner Center count as the first customer's, and follow its behaviour.
	behaviour     Behaviour
	requestCounts requestCounts

	administrators []*Administrator
	ownerID        string
	// copiedCaller is who the credentials belong to in a Copy, whether or not they are listed. It is nil otherwise.
	copiedCaller *Administrator
	// colleague is the token's, while a request is handled.
	colleague *Administrator
	policies  []Policy
	webhooks  []Webhook
	// unlistedWebhooks has, for each webhook ID, how many more list replies omit it.
	unlistedWebhooks map[string]int
	log              systemLog
	// watcher is nil unless a test has called WatchAdministrators.
	watcher func(AdministratorWrite)
}

// shared is what the customers of one sandbox have in common: the server, the sign-in services and Partner Center.
type shared struct {
	customers         []*Sandbox
	customersAreNamed bool
	isRehearsal       bool
	server            *http.Server
	callbackSender    *callbackSender
	chain             func() chain

	mu     sync.Mutex
	tokens map[string]issuedToken

	entra        entra
	events       []string
	registration *Registration
	testEvents   []*delivery
}

// Secrets are the credentials that a sandbox accepts. They are random.
type Secrets struct {
	Citrix, PartnerCenter string
	// Job is the secret with which a CI job requests federated tokens.
	Job string
}

// Start serves a new sandbox until it is closed.
func Start(ctx context.Context, options Options) (*Sandbox, error) {
	if err := checkCustomerIDs(options.Customers); err != nil {
		return nil, err
	}
	customersAreNamed := len(options.Customers) > 0
	if !customersAreNamed {
		options.Customers = []string{cmp.Or(options.CustomerID, CustomerID)}
	}
	listener, err := listenOnLoopback(ctx, cmp.Or(options.Addr, "127.0.0.1:0"))
	if err != nil {
		return nil, err
	}
	common := Sandbox{
		URL:      "http://" + listener.Addr().String(),
		TenantID: cmp.Or(options.TenantID, TenantID),
		Secrets:  Secrets{Citrix: rand.Text(), PartnerCenter: rand.Text(), Job: rand.Text()},
		Clock:    &Clock{},
		shared: &shared{
			customersAreNamed: customersAreNamed,
			isRehearsal:       options.IsRehearsal,
			callbackSender:    newCallbackSender(ctx),
			tokens:            map[string]issuedToken{},
			events:            eventcatalog.PartnerCenterNames(),
			entra:             entra{jobTokens: map[string]issuedToken{}, refreshTokens: map[string]bool{}},
		},
	}
	for _, id := range options.Customers {
		common.customers = append(common.customers, newCustomer(common, id, options))
	}
	s := common.customers[0]
	for i, original := range options.Copies {
		common.customers[i].load(original)
	}
	if options.Registration != nil {
		s.loadRegistration(*options.Registration)
	}
	s.chain = sync.OnceValue(func() chain { return s.newChain(options.SignerOrganization) })
	s.server = &http.Server{Handler: s.routes(), ReadHeaderTimeout: 10 * time.Second}
	go s.server.Serve(listener) //nolint:errcheck // it ends with Close
	return s, nil
}

func listenOnLoopback(ctx context.Context, addr string) (net.Listener, error) {
	host, _, err := net.SplitHostPort(addr)
	if err != nil || !loopback(host) {
		return nil, fmt.Errorf("the sandbox serves loopback only, and %q is not such an address; use one like 127.0.0.1:8400", addr)
	}
	return new(net.ListenConfig).Listen(ctx, "tcp", addr)
}

// Close stops serving, for every customer.
func (s *Sandbox) Close() {
	// Close the server last: the receiver of a callback in flight fetches the signing certificate from it.
	s.callbackSender.close()
	_ = s.server.Close()
}

// Env returns the variables that point the provider at this sandbox.
func (s *Sandbox) Env() map[string]string {
	variables := map[string]string{
		"CITRIX_CUSTOMER_ID":           s.CustomerID,
		"CITRIX_CLIENT_ID":             ClientID,
		"CITRIX_CLIENT_SECRET":         s.Secrets.Citrix,
		"CITRIX_CREDENTIALS":           s.citrixCredentials(),
		"CITRIX_API_URL":               s.URL,
		"CITRIX_WEBHOOKS_URL":          s.URL,
		"PARTNER_CENTER_TENANT_ID":     s.TenantID,
		"PARTNER_CENTER_CLIENT_ID":     ClientID,
		"PARTNER_CENTER_CLIENT_SECRET": s.Secrets.PartnerCenter,
		"PARTNER_CENTER_API_URL":       s.URL,
		"PARTNER_CENTER_AUTHORITY_URL": s.URL,
	}
	if s.isRehearsal {
		variables[rehearsalVariable] = s.URL
	}
	return variables
}

// Environ returns a process's environment with Env in place of any real settings.
func (s *Sandbox) Environ(inherited []string) []string {
	environ := slices.DeleteFunc(slices.Clone(inherited), IsSetting)
	for name, value := range s.Env() {
		environ = append(environ, name+"="+value)
	}
	return environ
}

// IsSetting reports whether an environment's NAME=value entry could point the provider at a real service. That holds
// for the provider's own variables, and for those through which it gets a CI job's tokens.
func IsSetting(entry string) bool {
	entry = strings.ToUpper(entry) // Windows ignores the case of names
	return slices.ContainsFunc([]string{
		"CITRIX_", "PARTNER_CENTER_", "ACTIONS_ID_TOKEN_REQUEST_", "SUBSCRIPTIONS_REHEARSAL_",
		"SYSTEM_OIDCREQUESTURI=", "SYSTEM_ACCESSTOKEN=", "AZURESUBSCRIPTION_SERVICE_CONNECTION_ID=",
	}, func(prefix string) bool { return strings.HasPrefix(entry, prefix) })
}

// lock takes the one lock over all state, and returns what releases it.
func (s *Sandbox) lock() func() {
	s.mu.Lock()
	return s.mu.Unlock
}
