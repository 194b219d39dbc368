package sandbox

import "time"

// Behaviour holds the settings in which real tenants can differ from each other, or from day to day.
type Behaviour struct {
	Latency time.Duration
	// RateLimit is how many requests a second are served before a 429. 0 means no limit.
	RateLimit int
	// PageSize caps the pages of every list. It is 100 by default, and 200 for the log.
	PageSize int
	// EmptyPages puts an empty page before each page of a list.
	EmptyPages bool
	// WrongRegion refuses every Citrix call, as another region's host would.
	WrongRegion bool
	// CallerIsServicePrincipal gives the Citrix credentials to a service principal, which is
	// listed with Full access. The owner is then a Full administrator like any other.
	CallerIsServicePrincipal bool

	// OtherKeyCase turns camelCase keys to PascalCase, and the reverse.
	OtherKeyCase  bool
	ByteOrderMark bool
	// GzipCitrix compresses Citrix's replies, as Partner Center's always are.
	GzipCitrix bool

	Assumptions
}

// Assumptions are the behaviours that no vendor documents. The zero value is what the provider assumes. Setting a field
// makes the sandbox behave as if that assumption were wrong.
type Assumptions struct {
	// WrongRegionRedirects answers the wrong region with a redirect, not a refusal.
	WrongRegionRedirects bool

	// TokenNamesNobody leaves the claim user_id out of Citrix's tokens.
	TokenNamesNobody bool
	// DirectoryUsersFlagged gives invited Azure AD and Google users the pending field.
	DirectoryUsersFlagged bool
	// DirectoryUsersStartActive adds Azure AD and Google users with no invitation.
	DirectoryUsersStartActive bool
	// GoogleUsersByUcOid takes a Google user's ucOid in URLs, as Citrix's spec says. By default it takes the user ID,
	// as Citrix's page says.
	GoogleUsersByUcOid bool
	// GoogleUsersLackIDs gives active Google users no user ID, so that only their ucOid addresses them.
	GoogleUsersLackIDs bool
	// UnfamiliarRows lists a service principal, an Okta user and a row of an undocumented type.
	UnfamiliarRows bool
	// CallerAccessHidden refuses to show the caller's own access.
	CallerAccessHidden bool
	// CallerLacksService leaves one service's policies out of the caller's own access.
	CallerLacksService string
	// ScopeAll is how an access shows that the scope "All" is granted.
	ScopeAll ScopeAllDisplay
	// AccessLag is how many reads still show the access from before a write.
	AccessLag int
	// UnknownUserStatus is the status of a request for a user who does not exist, in place of 404. With 200, the reply
	// is an empty list.
	UnknownUserStatus int
	// FullAccessListsNothing gives no policies in a Full administrator's access.
	FullAccessListsNothing bool
	// AccessMerges keeps the grants that a PUT leaves out.
	AccessMerges bool
	// AcceptanceChangesUcOid gives a user a new ucOid on accepting.
	AcceptanceChangesUcOid bool
	// ListLag is how many list replies omit a new administrator.
	ListLag int

	// WebhookListStatus and WebhookDeleteStatus answer every such call with a status.
	WebhookListStatus, WebhookDeleteStatus int
	// WebhookListBody answers every list with this JSON.
	WebhookListBody string
	// WebhookListLag is how many list replies omit a new webhook.
	WebhookListLag int
	// WebhookListSparse lists a webhook's ID and URL, and nothing else.
	WebhookListSparse bool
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
	// LogOldestFirst returns records oldest first.
	LogOldestFirst bool
	// LogByArrival orders records by their arrival, in place of their timestamp. See Record.Late.
	LogByArrival bool
	// LogPagesStable gives every page of a query from the log as it was at the first. By default a token is an offset,
	// so a record that is listed between two pages can shift them, and the second then repeats a record.
	LogPagesStable bool
	// LogKeepsEverything lists records that are over 90 days old.
	LogKeepsEverything bool
	// LogUpdatesBySystem names CwcSystem as the actor of a change to someone's access, in place of the caller.
	LogUpdatesBySystem bool
	// LogHasWebhooks records that a webhook was created or deleted.
	LogHasWebhooks bool
	// LogEstimateWrong returns a wrong EstimatedTotalItems.
	LogEstimateWrong bool
	// LogActors is the ID by which records name a person who acts.
	LogActors ActorDisplay
	// LogTargetsLackAddresses leaves the e-mail address out of the records about a person.
	LogTargetsLackAddresses bool

	// NoRegistrationStatus says "no registration" with another status than 404, and NoRegistrationBody is its JSON, if any.
	NoRegistrationStatus int
	NoRegistrationBody   string
	// EventsKeptAsSent keeps the order and letter case of a registration's events.
	EventsKeptAsSent bool
	// EmptyEventsAllowed accepts a registration with no events.
	EmptyEventsAllowed bool
	// SparseRegistration leaves the subscriber ID and the signature flag out of a GET.
	SparseRegistration bool
	// TestEventIDBare returns a test event's ID as a JSON string, as Microsoft's spec says. By default it is in an
	// object, as Microsoft's page says.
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

// ActorDisplay is a way to name a record's actor.
type ActorDisplay int

// The ways to name an actor.
const (
	ActorsByUcOid ActorDisplay = iota
	ActorsByUserID
	// ActorsByUnlistedID gives an ID that the list of administrators does not have.
	ActorsByUnlistedID
)

// ScopeAllDisplay is a way to show that the scope "All" is granted.
type ScopeAllDisplay int

// The ways to show the scope "All".
const (
	// AllChecked shows it as any other scope.
	AllChecked ScopeAllDisplay = iota
	// AllFlagged sets allScopesSelected too.
	AllFlagged
	// AllUnchecked lists it unchecked and alone, as Citrix's page does.
	AllUnchecked
)

// Set changes the behaviour from the next request on.
func (s *Sandbox) Set(change func(*Behaviour)) {
	defer s.lock()()
	change(&s.behaviour)
	s.listServicePrincipal()
}
