package systemlog

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
)

// KeyOf returns the form in which IDs and addresses are compared. A ucOid, plain or escaped as in a URL, is reduced
// to its last part, which is the user ID or the ID in a directory.
func KeyOf(identifier string) string {
	key := admin.NormalIdentifier(identifier)
	if strings.HasPrefix(key, "oid%3a") {
		if plain, err := url.PathUnescape(key); err == nil {
			key = plain
		}
	}
	if strings.HasPrefix(key, "oid:/") {
		return cmp.Or(key[strings.LastIndex(key, "/")+1:], key)
	}
	return key
}

// KeysOf returns the keys of a person's IDs and address.
func KeysOf(who admin.Person) []string {
	keys := who.Identifiers()
	for i, identifier := range keys {
		keys[i] = KeyOf(identifier)
	}
	return keys
}

func idKeysOf(who admin.Person) []string {
	who.Email = ""
	return KeysOf(who)
}

// Identifies reports whether an ID in a record, in any of its forms, is the administrator's.
func Identifies(id string, row admin.Row) bool { return slices.Contains(KeysOf(row.Person), KeyOf(id)) }
