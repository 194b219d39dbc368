// Package api_test checks the clients and the sandbox against the vendors' own specs and captured replies, which
// are kept beside the checkout in ../shared.
package api_test

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi2"
	"github.com/getkin/kin-openapi/openapi2conv"
	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/api/rest"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/systemlog"
)

func shared(t *testing.T, pattern string) [][]byte {
	t.Helper()
	folder := filepath.Join("..", "..", "..", "shared")
	if _, err := os.Stat(folder); err != nil {
		t.Skip("the vendors' specs and captures are not in ../shared, beside the checkout")
	}
	paths, err := filepath.Glob(filepath.Join(folder, pattern))
	require.NoError(t, err)
	require.NotEmpty(t, paths)

	var files [][]byte
	for _, path := range paths {
		content, err := os.ReadFile(path)
		require.NoError(t, err)
		files = append(files, content)
	}
	return files
}

// specValidator is a transport that checks every exchange under a path against a spec.
type specValidator struct {
	t    *testing.T
	spec *openapi3.T
	base string

	mu     sync.Mutex
	called map[string]bool
}

func newSpecValidator(t *testing.T, spec *openapi3.T, base string) *specValidator {
	// The specs allow any extra field, which would let a misspelled one pass.
	for _, schema := range spec.Components.Schemas {
		schema.Value.AdditionalProperties = openapi3.AdditionalProperties{Has: new(false)}
	}
	return &specValidator{t: t, spec: spec, base: base, called: map[string]bool{}}
}

func (r *specValidator) RoundTrip(request *http.Request) (*http.Response, error) {
	path, covered := strings.CutPrefix(request.URL.EscapedPath(), r.base)
	if !covered {
		return http.DefaultTransport.RoundTrip(request)
	}
	input := r.route(request, path)
	if !assert.NotNil(r.t, input, "the spec has no %s %s", request.Method, path) {
		return nil, context.Canceled
	}
	name := input.Route.Operation.OperationID
	assert.NoError(r.t, openapi3filter.ValidateRequest(request.Context(), input), "the client's %s", name)
	for parameter := range request.URL.Query() {
		assert.NotNil(r.t, input.Route.Operation.Parameters.GetByInAndName("query", parameter), "%s has no parameter %s", name, parameter)
	}

	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	assert.NoError(r.t, openapi3filter.ValidateResponse(request.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: input, Status: response.StatusCode, Header: response.Header,
		Body: io.NopCloser(bytes.NewReader(body)), Options: &openapi3filter.Options{IncludeResponseStatus: true},
	}), "the sandbox's reply to %s", name)
	response.Body = io.NopCloser(bytes.NewReader(body))

	r.mu.Lock()
	defer r.mu.Unlock()
	r.called[name] = true
	return response, err
}

func (r *specValidator) route(request *http.Request, path string) *openapi3filter.RequestValidationInput {
	for _, template := range r.spec.Paths.InMatchingOrder() {
		item := r.spec.Paths.Value(template)
		parameters, fits := match(strings.Replace(template, "v{version}", "v1", 1), path)
		if operation := item.GetOperation(request.Method); fits && operation != nil {
			parameters["version"] = "1"
			return &openapi3filter.RequestValidationInput{
				Request: request, PathParams: parameters,
				Route:   &routers.Route{Spec: r.spec, Path: template, PathItem: item, Method: request.Method, Operation: operation},
				Options: &openapi3filter.Options{AuthenticationFunc: requireBearer},
			}
		}
	}
	return nil
}

func requireBearer(_ context.Context, input *openapi3filter.AuthenticationInput) error {
	if !strings.HasPrefix(input.RequestValidationInput.Request.Header.Get("Authorization"), "Bearer ") {
		return input.NewError(nil)
	}
	return nil
}

func match(template, path string) (map[string]string, bool) {
	wanted, got := strings.Split(template, "/"), strings.Split(path, "/")
	if len(wanted) != len(got) {
		return nil, false
	}
	parameters := map[string]string{}
	for i, segment := range wanted {
		if strings.HasPrefix(segment, "{") {
			parameters[strings.Trim(segment, "{}")], _ = url.PathUnescape(got[i])
		} else if segment != got[i] {
			return nil, false
		}
	}
	return parameters, true
}

// requireCoverage fails for an operation of the spec that the test never called.
func (r *specValidator) requireCoverage(except ...string) {
	for _, item := range r.spec.Paths.Map() {
		for _, operation := range item.Operations() {
			if !slices.ContainsFunc(except, func(part string) bool { return strings.Contains(operation.OperationID, part) }) {
				assert.True(r.t, r.called[operation.OperationID], "%s was not called", operation.OperationID)
			}
		}
	}
}

func TestContract_citrixAdministratorsKeepToTheSpec(t *testing.T) {
	t.Parallel()
	spec, err := openapi3.NewLoader().LoadFromData(shared(t, "specs/citrix-administrators.openapi.yaml")[0])
	require.NoError(t, err)

	// Exception: the spec addresses Google users by ucOid, and the page by user
	// ID. The client tries both, so a 404 is in order, though the spec has none.
	for _, path := range []string{"/{id}/access", "/access", "/{id}"} {
		for _, operation := range spec.Paths.Value(path).Operations() {
			operation.AddResponse(http.StatusNotFound, openapi3.NewResponse())
		}
	}

	box := apitest.Sandbox(t, sandbox.Behaviour{PageSize: 2, Assumptions: sandbox.Assumptions{GoogleUsersByUcOid: true}})
	validator := newSpecValidator(t, spec, "/administrators")
	spec.Components.Schemas["ProblemDetails"].Value.AdditionalProperties.Has = new(true)
	options := apitest.Options(box)
	options.Transport = validator
	ctx, newRun := t.Context(), func() *admin.Customer { return admin.NewCustomer(citrix.New(apitest.CitrixConfig(box), options)) }

	catalogue, err := newRun().Catalogue(ctx)
	require.NoError(t, err)
	role := catalogue[len(catalogue)-2]
	policies := []policy.Entry{{Name: role.Name, Scopes: []string{role.Scopes()[0].Name}}}

	for _, kind := range []string{citrix.User, citrix.Group} {
		for _, providerType := range citrix.ProviderTypes(kind) {
			wanted := admin.Declaration{Person: admin.Person{Type: kind, ProviderType: providerType, DisplayName: "A B"}, AccessType: citrix.Custom, Policies: policies}
			if kind == citrix.User {
				wanted.Email, wanted.FirstName, wanted.LastName = "a+b@example.com", "A", "B"
			}
			if providerType != citrix.CitrixSts {
				wanted.ExternalProviderID, wanted.ExternalUserID = "directory", "account"
			}
			result, err := newRun().Add(ctx, wanted)
			require.NoError(t, err)

			// A user accepts after the list was read, so the first change also tries to withdraw their invitation.
			client := newRun()
			_, err = client.AllRows(ctx)
			require.NoError(t, err)
			require.Equal(t, kind == citrix.User, box.Accept(wanted.Email))
			for _, to := range []admin.Declaration{{AccessType: citrix.Full}, wanted} {
				result, err = client.Change(ctx, result.Managed, admin.Change{To: to, OfAccess: true})
				require.NoError(t, err)
				live, err := client.ReadAccess(ctx, result.Person)
				require.NoError(t, err)
				require.Equal(t, to.AccessType, live.Type)
			}
			require.NoError(t, client.Remove(ctx, result.Managed))
			_, err = client.FindOrConfirmGone(ctx, result.Person, false)
			require.ErrorIs(t, err, admin.ErrGone)
		}
	}

	for _, email := range []string{"a@example.com", "b@example.com"} {
		box.AddAdministrator(sandbox.Administrator{Email: email})
	}
	rows, err := newRun().AllRows(ctx)
	require.NoError(t, err)
	assert.Len(t, rows, 3, "two pages")
	validator.requireCoverage()
}

func TestContract_partnerCenterKeepsToTheSpec(t *testing.T) {
	t.Parallel()
	var swagger openapi2.T
	require.NoError(t, rest.Decode(shared(t, "specs/partner-center-webhooks.swagger.json")[0], &swagger))
	// Go's loader refuses the brackets in these names, and no operation uses them.
	for _, unused := range []string{"PagedResourceCollection[WebhookRegistration]", "KeyValuePair[String,String]", "Link", "ResourceLinks"} {
		delete(swagger.Definitions, unused)
	}
	spec, err := openapi2conv.ToV3(&swagger)
	require.NoError(t, err)

	// Exception: the page's keys are PascalCase. Client and sandbox follow the spec's camelCase.
	// Exception: the spec answers a test event with a bare string, and the page with
	// {correlationId}. The client takes both, and here the sandbox follows the spec.
	box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: sandbox.Assumptions{TestEventIDBare: true}})
	// Exception: the page's dateTimeUtc has no zone, which the spec's format asks for.
	spec.Components.Schemas["WebhookResponse"].Value.Properties["dateTimeUtc"].Value.Format = ""
	validator := newSpecValidator(t, spec, "/webhooks")
	options := apitest.Options(box)
	options.Transport = validator
	ctx, client := t.Context(), partnercenter.New(apitest.PartnerConfig(box), options)

	wanted := partnercenter.Registration{URL: "https://example.com/hook", Events: []string{"invoice-ready"}, UseMSSignatureHeader: new(true)}
	_, err = client.Register(ctx, wanted, false)
	require.NoError(t, err)
	box.SetRegistration(&sandbox.Registration{URL: wanted.URL, Events: wanted.Events, Properties: map[string]string{"team": "billing"}})
	wanted.Events = []string{partnercenter.TestEvent}
	_, err = client.Update(ctx, wanted)
	require.NoError(t, err)

	id, err := client.SendTestEvent(ctx)
	require.NoError(t, err)
	delivery, err := client.AwaitDelivery(ctx, id, func(int, partnercenter.Attempt) {})
	require.NoError(t, err)
	assert.Len(t, delivery.Attempts, 1)

	validator.requireCoverage("InternalApp")
}

func TestContract_eachCaptureOfTheLogIsReadWhole(t *testing.T) {
	t.Parallel()
	for _, capture := range shared(t, "captures/*.json") {
		var captured struct{ Items []map[string]any }
		require.NoError(t, json.Unmarshal(capture, &captured))

		box := apitest.Sandbox(t, sandbox.Behaviour{})
		box.Inject(sandbox.Fault{On: sandbox.ReadLog, Reply: sandbox.Answer(http.StatusOK, string(capture))})
		records, truncated, err := systemlog.Search(t.Context(), apitest.Citrix(box).Log, systemlog.Query{Start: time.Unix(0, 0), End: time.Now(), Max: 1000})
		require.NoError(t, err)
		require.False(t, truncated)
		require.Len(t, records, len(captured.Items))

		for i, item := range captured.Items {
			encoded, err := json.Marshal(records[i])
			require.NoError(t, err)
			var read map[string]any
			require.NoError(t, json.Unmarshal(encoded, &read))

			delete(item, "CustomerId") // always the provider's own
			for key, value := range item {
				if value == nil {
					value = ""
				}
				assert.Equal(t, value, read[strings.ToLower(key[:1])+key[1:]], "record %d, %s", i, key)
			}
		}
	}
}
