package admin

import (
	"errors"
	"fmt"
	"net/mail"
	"strings"
	"unicode/utf8"

	"terraform-provider-subscriptions/internal/textfile"
)

// MaxNameLength is the number of characters that Citrix takes in a name.
const MaxNameLength = 256

// SameIdentifier compares addresses or IDs, ignoring letter case and surrounding white space and invisible characters.
func SameIdentifier(a, b string) bool { return strings.EqualFold(textfile.Trim(a), textfile.Trim(b)) }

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
