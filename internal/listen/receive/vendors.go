package receive

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"github.com/google/uuid"

	"terraform-provider-subscriptions/internal/listen/signature"
)

// Citrix is the route for callers with this Authorization header, which must not be nil.
func Citrix(authorization *Secret) Route {
	return Route{
		path: "/citrix", authorization: authorization, typePrefix: "com.citrix.cloud", describe: describeCitrix, mask: maskText, id: hash,
		fields: []string{"CustomerId", "Type", "ChangeType", "TransactionId", "Identity", "BeforeChange", "AfterChange", "TimeStamp"},
	}
}

func describeCitrix(body object) (description, error) {
	kind, change := body.name("Type"), body.name("ChangeType")
	if kind == "" || change == "" {
		return description{}, errors.New("the body has no Type or no ChangeType")
	}
	for _, field := range []string{"BeforeChange", "AfterChange"} {
		if inner, _ := body.text(field); !tooDeep([]byte(inner)) && json.Valid([]byte(inner)) {
			body[field] = json.RawMessage(inner)
		}
	}
	maskMembers(body)
	return description{kind: kind + "." + change, tenant: body.name("CustomerId"), time: body.time("TimeStamp")}, nil
}

// PartnerCenter is the route for callers with Microsoft's signature, and with this token if there is one.
func PartnerCenter(verifier *signature.Verifier, token *Secret) Route {
	verify := func(ctx context.Context, header http.Header, body []byte) error {
		err := verifier.Verify(ctx, header, body)
		if errors.As(err, new(signature.RejectedError)) {
			return unauthorized("%v", err)
		}
		return err
	}
	return Route{
		path: "/partner-center", token: token, verify: verify, typePrefix: "com.microsoft.partnercenter", describe: describePartnerCenter, id: hash,
		fields: []string{"EventName", "ResourceUri", "ResourceName", "AuditUri", "AuditUrl", "ResourceChangeUtcDate"},
	}
}

func describePartnerCenter(body object) (description, error) {
	kind := body.name("EventName")
	if kind == "" {
		return description{}, errors.New("the body has no EventName")
	}
	return description{kind: kind, time: body.time("ResourceChangeUtcDate")}, nil
}

// TeamDrive is the route for callers who know this token, which must not be nil.
func TeamDrive(token *Secret) Route {
	return Route{
		path: "/teamdrive", token: token, typePrefix: "net.teamdrive", describe: describeTeamDrive,
		// Not a hash: its bodies have no time, so two real changes can have equal ones.
		id:     func([]byte) string { return uuid.NewString() },
		fields: []string{"inserted", "updated", "deleted", "username", "status", "distributor", "email", "language", "department", "reference", "authid"},
	}
}

func describeTeamDrive(body object) (description, error) {
	var changes []string
	for _, change := range []string{"inserted", "updated", "deleted"} {
		if string(body[change]) == "true" || change == "updated" && body.name(change) != "" {
			changes = append(changes, change)
		}
	}
	username := body.name("username")
	if len(changes) != 1 || username == "" {
		return description{}, errors.New("the body has no username, or not exactly one of inserted, updated and deleted")
	}

	for _, field := range []string{"updated", "status"} {
		if text, ok := body.text(field); ok {
			body[field] = quote(splitList(text))
		}
	}
	return description{kind: "user." + changes[0], tenant: body.name("distributor"), subject: username}, nil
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
