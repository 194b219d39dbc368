package admin

import (
	"errors"
	"fmt"
	"net/mail"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/textfile"
)

// MaxNameLength is the number of characters that Citrix takes in a name.
const MaxNameLength = 256

const guid = `[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}`

var (
	plainGUID = regexp.MustCompile(`(?i)^` + guid + `$`)
	// wrappedGUID has the other spellings of an Azure AD ID: the azuread provider's, and Windows's.
	wrappedGUID = regexp.MustCompile(`(?i)^(?:/(?:groups|users)/(` + guid + `)|\{(` + guid + `)\})$`)
	// roundedNumber is what a spreadsheet makes of a long numeric ID.
	roundedNumber = regexp.MustCompile(`(?i)^\d[.,]\d+E\+\d+$`)
	// lostLetters are the letters that a wrong encoding damages, and what it leaves of them.
	lostLetters = regexp.MustCompile(`[?[:^ascii:]]+`)
)

// bareID drops surrounding white space and invisible characters, and whatever is written around a GUID.
func bareID(id string) string {
	if id = textfile.Trim(id); strings.HasPrefix(id, "/") || strings.HasPrefix(id, "{") {
		return wrappedGUID.ReplaceAllString(id, "$1$2")
	}
	return id
}

// NormalIdentifier returns the form that all spellings of an address or ID share.
func NormalIdentifier(identifier string) string { return strings.ToLower(bareID(identifier)) }

// SameIdentifier reports whether two texts are spellings of one address or ID.
func SameIdentifier(a, b string) bool { return strings.EqualFold(bareID(a), bareID(b)) }

// AsSent returns the person with their address and external IDs as Citrix takes them.
func (p Person) AsSent() Person {
	clean := textfile.Trim
	if p.ProviderType == citrix.AzureAd {
		clean = bareID
	}
	p.Email, p.ExternalProviderID, p.ExternalUserID = textfile.Trim(p.Email), clean(p.ExternalProviderID), clean(p.ExternalUserID)
	return p
}

// DoubtAddress says why an address cannot be right, although it is well formed.
func DoubtAddress(address string) error {
	if hasLostLetters(address) {
		return fmt.Errorf("%q seems to have lost a letter, as happens when a file is saved in another encoding. Type it anew, and save the file as UTF-8", address)
	}
	return nil
}

// DoubtExternalID says why the ID of an account or a directory cannot be right at this identity provider.
func DoubtExternalID(providerType, id string) error {
	switch {
	case id == "":
		return nil
	case providerType == citrix.AzureAd && !plainGUID.MatchString(bareID(id)):
		return fmt.Errorf("%q is no GUID, and every Azure AD ID is one. Use the object ID of the user or group, and the ID of the tenant", id)
	case roundedNumber.MatchString(bareID(id)):
		return fmt.Errorf("%q is a number that a spreadsheet has rounded. Format the cell as text, and paste the ID again", id)
	default:
		return DoubtAddress(id)
	}
}

// hasLostLetters reports whether a text has the marks of a letter that was saved as ASCII, or decoded wrongly.
func hasLostLetters(text string) bool {
	// UTF-8 that was read as Windows-1252 becomes UTF-8 again when it is written that way.
	restored, err := charmap.Windows1252.NewEncoder().String(text)
	return strings.ContainsAny(text, "?\uFFFD") || err == nil && restored != text && utf8.ValidString(restored)
}

// AddressWithoutAccents returns a key that an address with accents shares with its damaged copies, and "" for an
// address in plain ASCII.
func AddressWithoutAccents(address string) string {
	if !lostLetters.MatchString(address) {
		return ""
	}
	return lostLetters.ReplaceAllString(address, "?")
}

// CheckEmail says why a value cannot be sent as an e-mail address.
func CheckEmail(value string) error {
	trimmed := textfile.Trim(value)
	if address, err := mail.ParseAddress(trimmed); err != nil || address.Address != trimmed {
		return fmt.Errorf("%q is not an e-mail address alone, such as \"name@example.com\"", value)
	}
	return CheckID(value)
}

// CheckID says why a value cannot be sent as an external ID.
func CheckID(value string) error {
	switch trimmed := textfile.Trim(value); {
	case trimmed == "":
		return errors.New("it holds only white space. Give it a value, or leave it out")
	case strings.ContainsFunc(trimmed, textfile.IsInvisible):
		return fmt.Errorf("%+q has an invisible character inside it. Type it anew", trimmed)
	default:
		return nil
	}
}

// IsValidName reports whether Citrix takes a first, last or display name when someone is added. A directory may give
// an administrator a name that it would not take.
func IsValidName(name string) bool {
	return !strings.ContainsAny(name, `<>:/\`) && utf8.RuneCountInString(name) <= MaxNameLength
}
