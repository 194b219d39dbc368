package sandbox

import (
	"bytes"
	"cmp"
	"io"
	"net/http"
	"time"
)

// Operation is one of the sandbox's routes.
type Operation string

// The vendors' routes.
const (
	CitrixSignIn        Operation = "POST /cctrustoauth2/{customer}/tokens/clients"
	GovSignIn           Operation = "POST /{customer}/tokens/clients"
	ListAdministrators  Operation = "GET /administrators/{$}"
	CreateAdministrator Operation = "POST /administrators/$create"
	DeleteAdministrator Operation = "DELETE /administrators/{id}"
	DeleteInvitation    Operation = "DELETE /administrators/invitations"
	ReadAccess          Operation = "GET /administrators/{id}/access"
	WriteAccess         Operation = "PUT /administrators/access"
	ListWebhooks        Operation = "GET /{customer}/subscriptions"
	CreateWebhook       Operation = "POST /{customer}/subscriptions"
	DeleteWebhook       Operation = "DELETE /{customer}/subscriptions/{id}"
	ReadLog             Operation = "GET /systemlog/records"
	ReadGovLog          Operation = "GET /{customer}/records"

	EntraSignIn        Operation = "POST /{tenant}/oauth2/v2.0/token"
	ListEvents         Operation = "GET /webhooks/v1/registration/events"
	ReadRegistration   Operation = "GET /webhooks/v1/registration"
	CreateRegistration Operation = "POST /webhooks/v1/registration"
	UpdateRegistration Operation = "PUT /webhooks/v1/registration"
	SendTestEvent      Operation = "POST /webhooks/v1/registration/validationEvents"
	ReadTestEvent      Operation = "GET /webhooks/v1/registration/validationEvents/{id}"

	GitHubToken         Operation = "GET /github/actions/idtoken"
	AzurePipelinesToken Operation = "POST /azure/pipelines/oidctoken"
)

// handler answers a request. It runs under the sandbox's lock.
type handler func(request) reply

func (s *Sandbox) handlers() map[Operation]handler {
	return map[Operation]handler{
		CitrixSignIn:        s.citrixSignIn,
		GovSignIn:           s.govSignIn,
		ListAdministrators:  s.citrix(s.listAdministrators),
		CreateAdministrator: s.citrix(s.createAdministrator),
		DeleteAdministrator: s.citrix(s.deleteAdministrator),
		DeleteInvitation:    s.citrix(s.deleteInvitation),
		ReadAccess:          s.citrix(s.readAccess),
		WriteAccess:         s.citrix(s.writeAccess),
		ListWebhooks:        s.citrix(s.listWebhooks),
		CreateWebhook:       s.citrix(s.createWebhook),
		DeleteWebhook:       s.citrix(s.deleteWebhook),
		ReadLog:             s.citrix(s.readLog),
		ReadGovLog:          s.citrix(s.readLog),
		EntraSignIn:         s.entraSignIn,
		GitHubToken:         s.gitHubToken,
		AzurePipelinesToken: s.azurePipelinesToken,
		ListEvents:          s.partnerCenter(s.listEvents),
		ReadRegistration:    s.partnerCenter(s.readRegistration),
		CreateRegistration:  s.partnerCenter(s.createRegistration),
		UpdateRegistration:  s.partnerCenter(s.updateRegistration),
		SendTestEvent:       s.partnerCenter(s.sendTestEvent),
		ReadTestEvent:       s.partnerCenter(s.readTestEvent),
	}
}

func (s *Sandbox) routes() http.Handler {
	handlers := map[*Sandbox]map[Operation]handler{}
	for _, customer := range s.customers {
		handlers[customer] = customer.handlers()
	}
	route := func(operation Operation) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			// The first customer serves Partner Center, and refuses the requests for a customer that does not exist.
			customer := cmp.Or(s.Customer(customerIDOf(r)), s)
			customer.serve(operation, handlers[customer][operation])(w, r)
		}
	}

	mux := http.NewServeMux()
	for operation := range handlers[s] {
		mux.Handle(string(operation), route(operation))
	}
	// Citrix's page leaves out the slash that its client sends.
	mux.Handle("GET /administrators", route(ListAdministrators))
	mux.HandleFunc("POST /sandbox/invitations/accept", s.forCustomerInQuery(serveInvitation((*Sandbox).Accept)))
	mux.HandleFunc("POST /sandbox/invitations/expire", s.forCustomerInQuery(serveInvitation((*Sandbox).Expire)))
	mux.HandleFunc("POST /sandbox/events/citrix", s.forCustomerInQuery((*Sandbox).serveCitrixEvent))
	mux.HandleFunc("POST /sandbox/events/partner-center", s.servePartnerEvent)
	mux.HandleFunc("POST "+TriggerPath, s.serveTrigger)
	mux.HandleFunc("POST /sandbox/credentials/partner-center", s.serveCredentials)
	s.serveChain(mux)
	return mux
}

func (s *Sandbox) serve(operation Operation, handle handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !statesLength(r) {
			http.Error(w, "The request must state its length.", http.StatusLengthRequired)
			return
		}
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 1<<20))
		if err != nil {
			http.Error(w, "The body is unreadable, or over 1 MiB.", http.StatusRequestEntityTooLarge)
			return
		}
		behaviour, fault := s.nextFault(operation)
		due := time.After(behaviour.Latency)

		if fault.First != nil {
			fault.First()
		}
		var answer reply
		if fault.Reply == nil || fault.AfterActing {
			answer = s.handleLocked(handle, request{r, body})
		}
		// The time that the sandbox itself takes counts towards the latency, so that benchmarks measure only the
		// client.
		encoded := answer.encode(r, behaviour)
		select {
		case <-due:
		case <-r.Context().Done():
		}

		if fault.Then != nil {
			fault.Then()
		}
		if fault.Reply != nil {
			r.Body = io.NopCloser(bytes.NewReader(body))
			fault.Reply(w, r)
			return
		}
		encoded.write(w)
	}
}

func (s *Sandbox) handleLocked(handle handler, r request) reply {
	defer s.lock()()
	return handle(r)
}

// statesLength reports whether Azure's gateways would accept the request. They refuse a chunked body, and a POST or PUT
// with no Content-Length.
func statesLength(r *http.Request) bool {
	return r.ContentLength >= 0 && (r.Header.Get("Content-Length") != "" || r.Method != http.MethodPost && r.Method != http.MethodPut)
}
