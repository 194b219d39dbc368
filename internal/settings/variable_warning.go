package settings

import (
	"slices"
	"strings"
)

// VariableWarning names a variable that is set and has no effect, and gives the likely fix. It shows no value, as that
// may be a secret.
type VariableWarning struct{ Summary, Detail string }

// CheckVariables returns the warnings about environ's NAME=value entries, for a program that reads the known variables.
func CheckVariables(environ, known []string, getenv func(string) string) []VariableWarning {
	return append(misspellings(environ, known, getenv), blankHostVariables(environ, known, getenv)...)
}

// blankHostVariables warns of each blank variable that would have chosen a host, since the credentials may then go to
// the default one. Any other blank variable is an error where it is needed, and CI systems export unused ones that way.
func blankHostVariables(environ, known []string, getenv func(string) string) (found []VariableWarning) {
	for _, name := range known {
		choosesHost := strings.HasSuffix(name, "_ENVIRONMENT") || strings.HasSuffix(name, "_URL")
		isSet := slices.ContainsFunc(environ, func(entry string) bool { return strings.HasPrefix(entry, name+"=") })
		if choosesHost && isSet && trim(getenv(name)) == "" {
			found = append(found, VariableWarning{
				Summary: name + " is empty, so it is ignored",
				Detail:  "Unless another setting chooses the host, requests go to the default one. Give it a value, or unset it.",
			})
		}
	}
	return found
}
