package admin

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Only picks a partner's own staff from a customer's administrators: those with an address at exactly one of some
// domains, or from one of some directories. An empty Only picks everyone.
type Only []string

// NewOnly takes domains, with or without their @, and directory IDs. Equal choices give equal values.
func NewOnly(entries []string) (only Only) {
	for _, entry := range entries {
		only = append(only, strings.TrimPrefix(NormalIdentifier(entry), "@"))
	}
	slices.Sort(only)
	return slices.Compact(only)
}

// CheckOnly refuses an entry that would pick nobody, or that seems to pick more than it does.
func CheckOnly(entry string) error {
	switch name := NewOnly([]string{entry})[0]; {
	case name == "":
		return errors.New("it is empty. Give an e-mail domain, such as msp.example, or a directory's ID")
	case strings.Contains(name, "@"):
		return fmt.Errorf("%q is an address. Give its domain alone", entry)
	case strings.HasPrefix(name, ".") || strings.ContainsAny(name, "*,;") || strings.ContainsFunc(name, unicode.IsSpace):
		return fmt.Errorf("%q is not one domain or directory ID. Give each on its own and in full, as a domain does not cover its subdomains", entry)
	default:
		return nil
	}
}

// Picks reports whether the person is among those chosen.
func (o Only) Picks(who Person) bool {
	address := NormalIdentifier(who.Email)
	at := strings.LastIndex(address, "@")
	isAtDomain := at >= 0 && slices.Contains(o, address[at+1:])
	isFromDirectory := who.ExternalProviderID != "" && slices.Contains(o, NormalIdentifier(who.ExternalProviderID))
	return len(o) == 0 || isAtDomain || isFromDirectory
}
