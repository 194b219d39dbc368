// Package advice tells a user which settings to check after a failure of the
// credentials or the settings. The provider and the commands give the same
// advice about those, but name a setting differently, so each supplies a Wording.
package advice

import (
	"strings"

	"terraform-provider-subscriptions/internal/settings"
)

// TrustProxyAuthority is the advice for rest.UnknownAuthority, which is the same in every program.
const TrustProxyAuthority = "If a company proxy signs this certificate, add its authority to the system's trust store. On Linux, SSL_CERT_FILE can name it instead."

// Wording is how one program refers to itself and to its settings.
type Wording struct {
	// Program is what the user runs.
	Program string
	// Name is a setting's name in passing.
	Name func(settings.Key) string
	// FullName names the settings that the user is asked to check or change, with every way to set them.
	FullName func(...settings.Key) string
	// AlternativeName names a setting that follows the FullName of another of the same vendor.
	AlternativeName func(settings.Key) string
	// SamePlace completes "set the application's credential ..." where it must go with a refresh token.
	SamePlace string
}

// ForCommand returns the wording of a command, which names each setting by its environment variable.
func ForCommand(name string) Wording {
	return Wording{
		Program: name,
		Name:    settings.Key.Variable,
		FullName: func(keys ...settings.Key) string {
			var variables []string
			for _, key := range keys {
				variables = append(variables, key.Variable())
			}
			return strings.Join(variables, " and ")
		},
		AlternativeName: settings.Key.Variable,
		SamePlace:       "as well",
	}
}

func citrixKey(name string) settings.Key {
	return settings.Key{Vendor: settings.Citrix().Name, Name: name}
}

func partnerKey(name string) settings.Key {
	return settings.Key{Vendor: settings.PartnerCenter().Name, Name: name}
}
