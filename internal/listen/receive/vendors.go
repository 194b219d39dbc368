package receive

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"

	"terraform-provider-subscriptions/internal/listen/signature"
	"terraform-provider-subscriptions/internal/mask"
)

// Citrix returns the route for Citrix Cloud. Callers must send this Authorization header, or a token of the key's as
// "Bearer TOKEN". One of the two must not be nil.
func Citrix(authorization, key *Secret) Route {
	return Route{
		path: "/citrix", secret: authorization, key: key, isInHeader: true, senderField: "CustomerId",
		typePrefix: "com.citrix.cloud", extractAttributes: citrixAttributes, mask: mask.UnparsedEvent, id: hashID,
		fields: []string{"CustomerId", "Type", "ChangeType", "TransactionId", "Identity", "BeforeChange", "AfterChange", "TimeStamp"},
	}
}

func citrixAttributes(body object) (attributes, error) {
	kind, change := body.attribute("Type"), body.attribute("ChangeType")
	if kind == "" || change == "" {
		return attributes{}, errors.New("the body has no Type or no ChangeType")
	}
	for _, field := range []string{"BeforeChange", "AfterChange"} {
		if inner, _ := body.text(field); !isTooDeep([]byte(inner)) && json.Valid([]byte(inner)) {
			body[field] = json.RawMessage(inner)
		}
	}
	mask.Event(body)
	return attributes{kind: kind + "." + change, tenant: body.attribute("CustomerId"), time: body.time("TimeStamp")}, nil
}

// PartnerCenter returns the route for Partner Center. Callers must send Microsoft's signature, and in the path
// this token or one of the key's, unless both are nil.
func PartnerCenter(verifier *signature.Verifier, token, key *Secret) Route {
	verify := func(ctx context.Context, header http.Header, body []byte) error {
		err := verifier.Verify(ctx, header, body)
		if errors.As(err, new(signature.RejectedError)) {
			return unauthorized("%v", err)
		}
		return err
	}
	return Route{
		path: "/partner-center", secret: token, key: key, verify: verify, typePrefix: "com.microsoft.partnercenter", extractAttributes: partnerCenterAttributes, id: hashID,
		fields: []string{"EventName", "ResourceUri", "ResourceName", "AuditUri", "AuditUrl", "ResourceChangeUtcDate"},
	}
}

func partnerCenterAttributes(body object) (attributes, error) {
	kind := body.attribute("EventName")
	if kind == "" {
		return attributes{}, errors.New("the body has no EventName")
	}
	subject, customerID := subjectOf(body.attribute("ResourceUri"))
	return attributes{kind: kind, subject: subject, customerID: customerID, time: body.time("ResourceChangeUtcDate")}, nil
}

// apiVersion matches the start of a path, up to the API's version.
var apiVersion = regexp.MustCompile(`(?i)^(?:[a-z]+/)?v\d+(?:\.\d+)?(?:/|$)`)

// subjectOf returns the end of a resource's URI, from the kind of resource on, and the customer that this names, if any.
func subjectOf(resourceURI string) (subject, customerID string) {
	parsed, err := url.Parse(resourceURI)
	if err != nil || !utf8.ValidString(parsed.Path) || strings.ContainsFunc(parsed.Path, unicode.IsControl) {
		return "", ""
	}
	subject = apiVersion.ReplaceAllString(cleanPath(parsed.Path), "")
	// customers/usagerecords is about all customers.
	if parts := strings.Split(subject, "/"); len(parts) > 1 && strings.EqualFold(parts[0], "customers") && !strings.EqualFold(parts[1], "usagerecords") {
		customerID = parts[1]
	}
	return subject, customerID
}

// TeamDrive returns the route for TeamDrive. Callers must send this token in the path, or one of the key's. One of
// the two must not be nil.
func TeamDrive(token, key *Secret) Route {
	return Route{
		path: "/teamdrive", secret: token, key: key, typePrefix: "net.teamdrive", extractAttributes: teamDriveAttributes,
		// The ID is random. TeamDrive's bodies have no timestamp, so two separate changes can have equal bodies.
		id:     func([]byte) string { return uuid.NewString() },
		fields: []string{"inserted", "updated", "deleted", "username", "status", "distributor", "email", "language", "department", "reference", "authid"},
	}
}

func teamDriveAttributes(body object) (attributes, error) {
	var changes []string
	for _, change := range []string{"inserted", "updated", "deleted"} {
		if string(body[change]) == "true" || change == "updated" && body.attribute(change) != "" {
			changes = append(changes, change)
		}
	}
	username := body.attribute("username")
	if len(changes) != 1 || username == "" {
		return attributes{}, errors.New("the body has no username, or not exactly one of inserted, updated and deleted")
	}

	for _, field := range []string{"updated", "status"} {
		if text, ok := body.text(field); ok {
			body[field] = quote(splitList(text))
		}
	}
	return attributes{kind: "user." + changes[0], tenant: body.attribute("distributor"), subject: username}, nil
}

func splitList(text string) []string {
	items := []string{}
	for item := range strings.SplitSeq(text, ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}
