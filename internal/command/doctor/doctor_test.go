package doctor_test

import (
	"bytes"
	"context"
	"crypto"
	"fmt"
	"io"
	"net/http"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/partnercenter"
	"terraform-provider-subscriptions/internal/command/doctor"
	"terraform-provider-subscriptions/internal/sandbox"
	"terraform-provider-subscriptions/internal/sandbox/pki"
)

// fixture is a sandbox tenant to run doctor on, with the private output of those runs.
type fixture struct {
	*sandbox.Sandbox
	env        map[string]string
	webhookURL string
	private    bytes.Buffer
}

func newFixture(t *testing.T, assumptions sandbox.Assumptions) *fixture {
	t.Helper()
	box := apitest.Sandbox(t, sandbox.Behaviour{Assumptions: assumptions})
	return &fixture{Sandbox: box, env: box.Env()}
}

// populate adds the data that each read-only check needs, except the check of a missing registration.
func (p *fixture) populate() *fixture {
	for _, a := range []sandbox.Administrator{
		{Email: "full@example.com"},
		{Email: "custom@example.com", AccessType: "Custom", Grants: sandbox.Grants{"R-cloud": {"XenDesktop-FullAdmin"}}},
		{Email: "google@example.com", ProviderType: "Google"},
		{Email: "invited@example.com", ProviderType: "AzureAd", Pending: true},
	} {
		p.AddAdministrator(a)
	}
	p.PutWebhook(sandbox.Webhook{URL: "https://example.com", AuthHeader: "Basic abcd"})
	hourAgo := time.Now().Add(-time.Hour).Truncate(time.Second)
	apitest.FillLog(p.Sandbox, 3, hourAgo, hourAgo.Add(3*time.Minute))
	owner, _ := p.Administrator(sandbox.OwnerEmail)
	p.AddRecords(sandbox.Record{
		Time: hourAgo, EventType: "administrator/update", ActorID: owner.UcOid, Actor: owner.DisplayName,
		TargetID: owner.UserID, Target: owner.Email, NoMessage: true,
	})
	p.AddRecords(
		sandbox.Record{Time: hourAgo.AddDate(0, 0, -100)}, sandbox.Record{Time: hourAgo.AddDate(0, 0, -88)},
		sandbox.Record{Time: hourAgo.Add(time.Second), Late: 5 * time.Minute},
	)
	p.SetRegistration(&sandbox.Registration{URL: "https://example.com", Events: []string{"usagerecords-thresholdexceeded"}})
	return p
}

func (p *fixture) useCertificate(lasts time.Duration) {
	certificate := pki.New(pki.Spec{Expiry: time.Now().Add(lasts), Key: sharedKey()})
	p.TrustCertificate(certificate.Certificate)
	delete(p.env, "PARTNER_CENTER_CLIENT_SECRET")
	p.env["PARTNER_CENTER_CLIENT_CERTIFICATE"] = string(certificate.PEM()) + string(certificate.KeyPEM())
}

var sharedKey = sync.OnceValue(func() crypto.Signer { return pki.New(pki.Spec{}).Key })

func (p *fixture) run(ctx context.Context) (doctor.Report, error) {
	return doctor.Run(ctx, doctor.Options{
		Version: "test", Getenv: func(name string) string { return p.env[name] }, Clock: p.Clock,
		WebhookURL: p.webhookURL, Stdout: io.Discard, Private: &p.private,
	})
}

// results returns the IDs of the checks by their result.
func (p *fixture) results(t *testing.T) map[doctor.Result][]string {
	t.Helper()
	report, err := p.run(t.Context())
	require.NoError(t, err)
	results := map[doctor.Result][]string{}
	for _, check := range report.Checks {
		results[check.Result] = append(results[check.Result], check.ID)
		assert.Regexp(t, `^[A-Z"].*[.?]$`, check.Detail, check.ID)
	}
	return results
}

func TestDoctor_findsNothingWrongWhereTheAssumptionsHold(t *testing.T) {
	t.Parallel()
	p := newFixture(t, sandbox.Assumptions{}).populate()
	p.useCertificate(365 * 24 * time.Hour)
	results := p.results(t)
	assert.Empty(t, slices.Concat(results[doctor.Differs], results[doctor.Failed]))
	assert.Equal(t, []string{"citrix.webhooks.create", "citrix.webhooks.at_once", "citrix.webhooks.delete", "citrix.log.late", "partner_center.registration.none", "partner_center.signing_certificate"}, results[doctor.Unchecked])
	assert.Zero(t, p.Writes()+p.Requests(sandbox.SendTestEvent))
}

func TestDoctor_passesNothingThatItHasNotSeen(t *testing.T) {
	t.Parallel()
	assert.Equal(t, []string{
		"citrix.sign_in", "citrix.token.customer", "citrix.administrators.list", "citrix.clock", "citrix.region", "citrix.token.caller",
		"citrix.administrators.kinds", "citrix.administrators.user", "citrix.administrators.unknown_user", "citrix.webhooks.list",
		"citrix.webhooks.shape", "citrix.log.read", "partner_center.sign_in", "partner_center.token.tenant", "partner_center.events",
		"partner_center.clock", "partner_center.registration.read", "partner_center.registration.none",
	}, newFixture(t, sandbox.Assumptions{OnlyWebhooksListed: true}).results(t)[doctor.OK])
}

type assumptionCase struct {
	assumptions sandbox.Assumptions
	check       string
	prepare     func(*fixture)
}

func assumptionCases() []assumptionCase {
	testWebhook := func(p *fixture) { p.webhookURL = "https://example.com/doctor" }
	unregister := func(p *fixture) { p.SetRegistration(nil) }
	type switches = sandbox.Assumptions
	return []assumptionCase{
		{switches{WrongRegionRedirects: true}, "citrix.region", func(p *fixture) { p.Set(func(b *sandbox.Behaviour) { b.WrongRegion = true }) }},
		{switches{TokenNamesNobody: true}, "citrix.token.caller", nil},
		{switches{DirectoryUsersFlagged: true}, "citrix.administrators.pending", nil},
		{switches{GoogleUsersByUcOid: true}, "citrix.administrators.google_address", nil},
		{switches{GoogleUsersLackIDs: true}, "citrix.administrators.google_id", nil},
		{switches{UnfamiliarRows: true}, "citrix.administrators.kinds", nil},
		{switches{UnknownUserStatus: http.StatusOK}, "citrix.administrators.unknown_user", nil},
		{switches{UnknownUserStatus: http.StatusForbidden}, "citrix.administrators.unknown_user", nil},
		{switches{CallerAccessHidden: true}, "citrix.access.caller", nil},
		{switches{CallerLacksService: "WEM"}, "citrix.access.caller", nil},
		{switches{FullAccessListsNothing: true}, "citrix.access.full", nil},
		{switches{ScopeAll: sandbox.AllFlagged}, "citrix.access.scope_all", nil},
		{switches{ScopeAll: sandbox.AllUnchecked}, "citrix.access.scope_all", nil},
		{switches{WebhookListStatus: http.StatusForbidden}, "citrix.webhooks.list", nil},
		{switches{WebhookListBody: `{"subscriptions": []}`}, "citrix.webhooks.list", nil},
		{switches{WebhookListBody: `{"items": []}`}, "citrix.webhooks.list", testWebhook},
		{switches{WebhookListBare: true}, "citrix.webhooks.shape", nil},
		{switches{WebhookListSparse: true}, "citrix.webhooks.fields", nil},
		{switches{ListedHeaders: sandbox.HeadersMasked}, "citrix.webhooks.headers", nil},
		{switches{ListedHeaders: sandbox.HeadersNull}, "citrix.webhooks.headers", testWebhook},
		{switches{WebhookListLag: 2}, "citrix.webhooks.at_once", testWebhook},
		{switches{WebhookDeleteStatus: http.StatusMethodNotAllowed}, "citrix.webhooks.delete", testWebhook},
		{switches{LogExcludesStart: true}, "citrix.log.bounds", nil},
		{switches{LogExcludesEnd: true}, "citrix.log.bounds", nil},
		{switches{LogTokensPortable: true}, "citrix.log.token", nil},
		{switches{LogOldestFirst: true}, "citrix.log.order", nil},
		{switches{LogByArrival: true}, "citrix.log.order", nil},
		{switches{LogKeepsEverything: true}, "citrix.log.retention", nil},
		{switches{LogUpdatesBySystem: true}, "citrix.log.system", func(p *fixture) {
			row, _ := p.Administrator("full@example.com")
			_ = apitest.Citrix(p.Sandbox).Administrators.SetAccess(context.Background(), citrix.Target{ID: row.UserID}, citrix.Access{Type: "Full"}, nil)
		}},
		{switches{}, "citrix.log.shape", func(p *fixture) {
			p.AddRecords(sandbox.Record{Time: time.Now().Add(-time.Minute), Odd: map[string]string{"AfterChanges": `""`}})
		}},
		{switches{LogEstimateWrong: true}, "citrix.log.estimate", nil},
		{switches{LogActors: sandbox.ActorsByUserID}, "citrix.log.actor", nil},
		{switches{LogActors: sandbox.ActorsByUnlistedID}, "citrix.log.actor", nil},
		{switches{LogTargetsLackAddresses: true}, "citrix.log.target", nil},
		{switches{NoRegistrationStatus: http.StatusOK, NoRegistrationBody: "{}"}, "partner_center.registration.none", unregister},
		{switches{NoRegistrationStatus: http.StatusBadRequest}, "partner_center.registration.none", unregister},
		{switches{SparseRegistration: true}, "partner_center.registration.fields", nil},
		{switches{AssertionTokensRefused: true}, "partner_center.token.assertion", func(p *fixture) { p.useCertificate(365 * 24 * time.Hour) }},
		{switches{EventsKeptAsSent: true}, "partner_center.registration.spelling", func(p *fixture) {
			_, _ = apitest.Partner(p.Sandbox).Update(context.Background(), partnercenter.Registration{URL: "https://example.com", Events: []string{"usagerecords-thresholdExceeded"}})
		}},
	}
}

func TestDoctor_eachSwitchTurnsOneCheck(t *testing.T) {
	t.Parallel()
	for _, f := range assumptionCases() {
		p := newFixture(t, f.assumptions).populate()
		if f.prepare != nil {
			f.prepare(p)
		}
		assert.Equal(t, []string{f.check}, p.results(t)[doctor.Differs], "%+v", f.assumptions)
	}
}

func TestDoctor_knowsEverySwitch(t *testing.T) {
	t.Parallel()
	// Only a write reveals these. A list of webhooks alone is also what a tenant with no other subscription has.
	unseen := []string{
		"DirectoryUsersStartActive", "AccessLag", "AccessMerges", "AcceptanceChangesUcOid", "ListLag", "EmptyEventsAllowed", "TestEventIDBare", "OnlyWebhooksListed",
		"LogPagesStable", "LogHasWebhooks",
	}
	for field := range reflect.TypeFor[sandbox.Assumptions]().Fields() {
		covered := slices.ContainsFunc(assumptionCases(), func(f assumptionCase) bool { return !reflect.ValueOf(f.assumptions).FieldByName(field.Name).IsZero() })
		assert.NotEqual(t, slices.Contains(unseen, field.Name), covered, "%s needs a check, or a place among those that no read reveals", field.Name)
	}
}

func TestDoctor_isInStepWithItsPages(t *testing.T) {
	t.Parallel()
	read := func(name string) string {
		content, err := os.ReadFile("../../../docs/guides/" + name)
		require.NoError(t, err)
		return string(content)
	}
	checkID := regexp.MustCompile("`((?:citrix|partner_center)\\.[a-z_.]+)`")
	var named []string
	for line := range strings.Lines(read("assumptions.md")) {
		cells := strings.Split(strings.TrimSpace(line), " | ")
		if len(cells) < 2 || cells[0] == "| Assumption" {
			continue
		}
		found := checkID.FindAllStringSubmatch(cells[len(cells)-1], -1)
		assert.True(t, found != nil || cells[len(cells)-1] == "None |", line)
		for _, id := range found {
			named = append(named, id[1])
		}
	}
	// The checks of what is documented are on doctor's own page.
	for _, id := range regexp.MustCompile(`(?m)^\| (.*?) \|`).FindAllStringSubmatch(read("doctor.md"), -1) {
		for _, id := range checkID.FindAllStringSubmatch(id[1], -1) {
			named = append(named, id[1])
		}
	}
	results := newFixture(t, sandbox.Assumptions{}).results(t)
	slices.Sort(named)
	assert.ElementsMatch(t, slices.Concat(results[doctor.OK], results[doctor.Unchecked]), slices.Compact(named))
}

func TestDoctor_reportsTheClockTheTenantAndTheCertificate(t *testing.T) {
	t.Parallel()
	p := newFixture(t, sandbox.Assumptions{})
	p.useCertificate(10 * 24 * time.Hour)
	p.Clock.Skip(10 * time.Minute) // the Date header stays on the real clock
	assert.Equal(t, []string{"citrix.clock", "partner_center.certificate", "partner_center.clock"}, p.results(t)[doctor.Differs])

	p = newFixture(t, sandbox.Assumptions{})
	p.env = map[string]string{
		"CITRIX_CUSTOMER_ID": "other", "CITRIX_ACCESS_TOKEN": p.CitrixToken(), "CITRIX_API_URL": p.URL, "CITRIX_WEBHOOKS_URL": p.URL,
		"PARTNER_CENTER_TENANT_ID": sandbox.ClientID, "PARTNER_CENTER_ACCESS_TOKEN": p.PartnerCenterToken(), "PARTNER_CENTER_API_URL": p.URL,
	}
	assert.Subset(t, p.results(t)[doctor.Failed], []string{"citrix.token.customer", "partner_center.token.tenant"})
}

func TestDoctor_goesOnAfterAFailure(t *testing.T) {
	t.Parallel()
	p := newFixture(t, sandbox.Assumptions{}).populate()
	p.env["PARTNER_CENTER_CLIENT_SECRET"] = "wrong"
	p.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Reply: sandbox.Forbidden})
	results := p.results(t)
	assert.Equal(t, []string{"citrix.administrators.list", "partner_center.sign_in"}, results[doctor.Failed])
	assert.Subset(t, results[doctor.OK], []string{"citrix.webhooks.list", "citrix.log.read"})
}

func TestDoctor_saysWhatToDoAfterEachFailedRequest(t *testing.T) {
	t.Parallel()
	for advice, fault := range map[string]sandbox.Fault{
		"Check CITRIX_CLIENT_ID and CITRIX_CLIENT_SECRET,": {On: sandbox.CitrixSignIn, Reply: sandbox.Forbidden},
		"Check PARTNER_CENTER_CLIENT_SECRET,":              {On: sandbox.EntraSignIn, Reply: sandbox.Forbidden},
		"this permission in CITRIX_CUSTOMER_ID":            {On: sandbox.ReadLog, Reply: sandbox.Forbidden},
		"Run doctor again later":                           {On: sandbox.ReadLog, Reply: sandbox.Throttle},
		"on the service's side. Run doctor again":          {On: sandbox.ListEvents, Reply: sandbox.ServerError},
		"HTTPS_PROXY and the CITRIX_*_URL":                 {On: sandbox.ReadLog, Reply: sandbox.LoginPage},
		"HTTPS_PROXY, PARTNER_CENTER_ENVIRONMENT":          {On: sandbox.ListEvents, Reply: sandbox.Drop},
		"Check that CITRIX_ENVIRONMENT":                    {On: sandbox.ReadLog, Reply: sandbox.Answer(http.StatusFound, "")},
	} {
		p := newFixture(t, sandbox.Assumptions{})
		fault.Times = sandbox.Always
		p.Inject(fault)
		report, err := p.run(t.Context())
		require.NoError(t, err)
		assert.Contains(t, fmt.Sprint(report.Checks), advice)
		assert.NotContains(t, fmt.Sprint(report.Checks), "Terraform")
	}
}

func TestDoctor_takesFewRequestsOfALargeTenant(t *testing.T) {
	t.Parallel()
	p := newFixture(t, sandbox.Assumptions{GoogleUsersByUcOid: true}).populate()
	for i := range 996 {
		p.AddAdministrator(sandbox.Administrator{Email: fmt.Sprintf("%d@example.com", i), AccessType: "Custom", Pending: i%2 == 0, ProviderType: []string{"Google", "CitrixSts"}[i%2]})
	}
	require.Len(t, p.Administrators(), 1001)
	assert.Empty(t, p.results(t)[doctor.Failed])
	assert.LessOrEqual(t, p.Requests(), 40)
}

func TestWebhook_leavesNothingBehindOrSaysWhat(t *testing.T) {
	t.Parallel()
	p := newFixture(t, sandbox.Assumptions{})
	p.webhookURL = "https://example.com/doctor"
	assert.Subset(t, p.results(t)[doctor.OK], []string{"citrix.webhooks.create", "citrix.webhooks.at_once", "citrix.webhooks.delete"})
	assert.Contains(t, p.private.String(), "may not be removable")

	for _, during := range []sandbox.Fault{{On: sandbox.CreateWebhook}, {On: sandbox.ListWebhooks, Skip: 1}, {On: sandbox.DeleteWebhook}} {
		ctx, interrupt := context.WithCancel(t.Context())
		during.First = interrupt
		p.Inject(during)
		_, err := p.run(ctx)
		interrupt()
		assert.ErrorIs(t, err, context.Canceled)
		assert.Empty(t, p.Webhooks(), during.On)
	}
	assert.Equal(t, 4, p.Requests(sandbox.CreateWebhook))

	p.Set(func(b *sandbox.Behaviour) { b.WebhookDeleteStatus = http.StatusNotFound })
	p.results(t)
	assert.Contains(t, p.private.String(), "Webhook "+p.Webhooks()[0].ID+" remains")
}
