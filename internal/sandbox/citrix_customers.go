package sandbox

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// customerIDPattern matches what needs no escaping in a URL's path or in a shell.
var customerIDPattern = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]*$`)

func checkCustomerIDs(ids []string) error {
	for i, id := range ids {
		switch {
		case strings.TrimSpace(id) == "":
			return errors.New("a customer ID is blank; give one such as acme")
		case !customerIDPattern.MatchString(id):
			return fmt.Errorf("%q is not a customer ID, which starts with a letter or digit, and has only those, - and _; give each customer its own --customer", id)
		case slices.ContainsFunc(ids[:i], func(earlier string) bool { return strings.EqualFold(earlier, id) }):
			return fmt.Errorf("the customer %q is given twice; give each ID once, whatever its letter case", id)
		}
	}
	return nil
}

// newCustomer adds one customer's own state to a copy of what all customers have in common.
func newCustomer(s Sandbox, id string, options Options) *Sandbox {
	s.CustomerID, s.behaviour, s.unlistedWebhooks, s.policies = id, options.Behaviour, map[string]int{}, DefaultPolicies()
	if options.Policies != nil {
		s.policies = slices.Clone(options.Policies)
	}
	s.ownerID = rand.Text()
	s.AddAdministrator(Administrator{UcOid: citrixUcOidPrefix + s.ownerID, UserID: s.ownerID, Email: OwnerEmail, DisplayName: ownerName})
	s.listServicePrincipal()
	return &s
}

// Customer returns the sandbox as another of its customers sees it, or nil if no customer has this ID.
func (s *Sandbox) Customer(id string) *Sandbox {
	for _, customer := range s.customers {
		if strings.EqualFold(customer.CustomerID, id) {
			return customer
		}
	}
	return nil
}

// customerIDOf returns the customer that a request to Citrix names.
func customerIDOf(r *http.Request) string {
	return cmp.Or(r.PathValue("customer"), r.Header.Get("Citrix-CustomerId"))
}

// customerHandler serves one of the sandbox's own routes for a customer.
type customerHandler func(*Sandbox, http.ResponseWriter, *http.Request)

func (s *Sandbox) forCustomerInQuery(handle customerHandler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if customer, err := s.customerInQuery(r.URL.Query()); err != nil {
			http.Error(w, err.Error()+".", http.StatusNotFound)
		} else {
			handle(customer, w, r)
		}
	}
}

// customerInQuery returns the customer that ?customer= names, or without that parameter, the first.
func (s *Sandbox) customerInQuery(query url.Values) (*Sandbox, error) {
	if !query.Has("customer") {
		return s, nil
	}
	if customer := s.Customer(query.Get("customer")); customer != nil {
		return customer, nil
	}
	var ids []string
	for _, known := range s.customers {
		ids = append(ids, known.CustomerID)
	}
	return nil, fmt.Errorf("there is no customer %q. The sandbox has %s", query.Get("customer"), strings.Join(ids, ", "))
}
