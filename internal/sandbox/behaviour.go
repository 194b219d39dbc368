package sandbox

import "time"

// Behaviour holds what can differ between one real tenant, or day, and the next.
type Behaviour struct {
	Latency time.Duration
	// RateLimit is how many requests a second are served before a 429. 0 is any number.
	RateLimit int
	// PageSize caps the pages of every list. It is 100 by default, and 200 for the log.
	PageSize int
	// EmptyPages puts an empty page before each page of a list.
	EmptyPages bool
	// WrongRegion refuses every Citrix call, as another region's host would.
	WrongRegion bool

	// OtherKeyCase turns camelCase keys to PascalCase, and the reverse.
	OtherKeyCase  bool
	ByteOrderMark bool
	// GzipCitrix compresses Citrix's replies, as Partner Center's always are.
	GzipCitrix bool

	Assumptions
}

// Assumptions are the behaviours that no vendor documents. The zero value is
// what the provider assumes, and each field switches one the other way.
type Assumptions struct {
	// WrongRegionRedirects answers the wrong region with a redirect, not a refusal.
	WrongRegionRedirects bool

	// DirectoryUsersFlagged gives invited Azure AD and Google users the pending field.
	DirectoryUsersFlagged bool
	// DirectoryUsersStartActive adds Azure AD and Google users with no invitation.
	DirectoryUsersStartActive bool
	// GoogleUsersByUcOid addresses Google users as the spec says, not as the page does.
	GoogleUsersByUcOid bool
	// UnfamiliarRows lists a service principal, an Okta user and a kind yet to be invented.
	UnfamiliarRows bool
	// CallerAccessHidden refuses to show the caller's own access.
	CallerAccessHidden bool
	// FullAccessListsNothing gives no policies in a Full administrator's access.
	FullAccessListsNothing bool
	// AccessMerges keeps the grants that a PUT leaves out.
	AccessMerges bool
	// AcceptanceChangesUcOid gives a user a new ucOid on accepting.
	AcceptanceChangesUcOid bool
	// ListLag is how many lists leave a new administrator out.
	ListLag int

	// WebhookListStatus and WebhookDeleteStatus take a route away: 404 or 405.
	WebhookListStatus, WebhookDeleteStatus int
	// WebhookListBare lists webhooks as an array.
	WebhookListBare bool
	// OnlyWebhooksListed leaves the other kinds of subscription out of the list.
	OnlyWebhooksListed bool
	// ListedHeaders is how the list shows auth headers.
	ListedHeaders HeaderDisplay

	// LogExcludesStart and LogExcludesEnd leave out the records on a bound.
	LogExcludesStart, LogExcludesEnd bool
	// LogTokensPortable accepts a continuation token with any query.
	LogTokensPortable bool
	// LogOldestFirst turns the order of the records round.
	LogOldestFirst bool
	// LogEstimateWrong makes nonsense of EstimatedTotalItems.
	LogEstimateWrong bool

	// NoRegistrationStatus says "no registration" with an empty 200 or 204, not a 404.
	NoRegistrationStatus int
	// EventsKeptAsSent keeps the order and letter case of a registration's events.
	EventsKeptAsSent bool
	// EmptyEventsAllowed accepts a registration with no events.
	EmptyEventsAllowed bool
	// SparseRegistration leaves the subscriber ID and the signature flag out of a GET.
	SparseRegistration bool
	// TestEventIDBare answers a test event with a bare string, as the spec says and the page does not.
	TestEventIDBare bool
	// AssertionTokensRefused makes Partner Center refuse tokens got by certificate or federation.
	AssertionTokensRefused bool
}

// HeaderDisplay is a way to list a webhook's auth header.
type HeaderDisplay int

// The ways to list an auth header.
const (
	HeadersShown HeaderDisplay = iota
	HeadersNull
	HeadersMasked
)

// Set changes the behaviour from the next request on.
func (s *Sandbox) Set(change func(*Behaviour)) {
	defer s.lock()()
	change(&s.behaviour)
}
