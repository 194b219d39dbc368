package settings

import (
	"fmt"
	"strings"
)

// Wording is how one program refers to itself and to its settings.
type Wording struct {
	// Program is what the user runs.
	Program string
	// Name is a setting's name in passing.
	Name func(Key) string
	// FullName names the settings that the user is asked to check or change, with every way to set them.
	FullName func(...Key) string
	// AlternativeName names a setting that follows the FullName of another of the same vendor.
	AlternativeName func(Key) string
	// Endpoints names the settings that say where requests go, for the vendor whose variables have this prefix.
	Endpoints func(prefix string) (environment, urls string)
	// SamePlace completes "set the application's credential ..." where it must go with a refresh token.
	SamePlace string
	// IsPublic leaves out customer IDs, for text that users paste in public.
	IsPublic bool
}

// entry names an entry, after "the" or "an".
func (w Wording) entry(name EntryName) string {
	if w.IsPublic {
		return "entry for the customer in " + name.Variable
	}
	return fmt.Sprintf("entry for %q in %s", name.CustomerID, name.Variable)
}

// CommandWording returns the wording of a command, which names each setting by its environment variable.
func CommandWording(name string) Wording {
	return Wording{
		Program: name,
		Name:    Key.Variable,
		FullName: func(keys ...Key) string {
			var variables []string
			for _, key := range keys {
				variables = append(variables, key.Variable())
			}
			return strings.Join(variables, " and ")
		},
		AlternativeName: Key.Variable,
		Endpoints: func(prefix string) (string, string) {
			return prefix + "ENVIRONMENT", "the " + prefix + "*_URL variables"
		},
		SamePlace: "as well",
	}
}

func citrixKey(name string) Key { return Key{Vendor: citrixName, Name: name} }

func partnerKey(name string) Key { return Key{Vendor: partnerCenterName, Name: name} }
