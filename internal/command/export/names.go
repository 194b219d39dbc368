package export

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"terraform-provider-subscriptions/internal/api/citrix"
)

// maxPoliciesInName keeps the name of a role short enough to type.
const maxPoliciesInName = 2

var word = regexp.MustCompile(`[\pL\pM\p{Nd}]+`)

// giveNames gives each person and role a name that no other has.
func (c configuration) giveNames() {
	roles := newNamer("_")
	roles.unique("full")
	for _, one := range c.Roles {
		one.Name = roles.unique(one.describe())
	}

	sharing := map[string]int{}
	for _, who := range c.People {
		sharing[who.shortKey()]++
	}
	keys := newNamer("-")
	for _, who := range c.People {
		key := who.shortKey()
		if sharing[key] > 1 {
			key = who.longKey()
		}
		who.Key = keys.unique(key)
	}
}

// shortKey is a group's name, or the part of a user's address before the @.
func (p *person) shortKey() string {
	name := p.DisplayName
	if p.Type == citrix.User {
		name, _, _ = strings.Cut(p.Email, "@")
	}
	key := joinWords(name, "-")
	// A spreadsheet would turn a key that is all digits into a number when it is edited.
	if key == "" || unicode.IsDigit(rune(key[0])) {
		key = joinWords(strings.TrimPrefix(p.Type, "Administrator")+" "+key, "-")
	}
	return key
}

// longKey tells apart those who have one short key: users by their address, and groups by their first customer.
func (p *person) longKey() string {
	if p.Type == citrix.User {
		return joinWords(p.Email, "-")
	}
	return joinWords(p.shortKey()+" "+p.holdings[0].customers[0], "-")
}

// describe names a role after its policies and their scopes, as in help_desk_administrator_europe_and_licensing.
func (r *role) describe() string {
	var parts []string
	for _, entry := range r.Policies[:min(len(r.Policies), maxPoliciesInName)] {
		name, _, _ := strings.Cut(entry.Name, " - ") // what follows describes the policy
		if len(entry.Scopes) == 1 && !(citrix.Scope{Name: entry.Scopes[0]}).IsAll() {
			name += " " + entry.Scopes[0]
		}
		parts = append(parts, name)
	}
	if more := len(r.Policies) - len(parts); more > 0 {
		parts = append(parts, fmt.Sprint(more, " more"))
	}
	return cmp.Or(joinWords(strings.Join(parts, " and "), "_"), "role")
}

func joinWords(text, separator string) string {
	return strings.Join(word.FindAllString(norm.NFC.String(strings.ToLower(text)), -1), separator)
}

// namer numbers a name that it has given before.
type namer struct {
	separator string
	uses      map[string]int
}

func newNamer(separator string) namer { return namer{separator, map[string]int{}} }

func (n namer) unique(name string) string {
	if n.uses[name]++; n.uses[name] > 1 {
		return n.unique(fmt.Sprint(name, n.separator, n.uses[name]))
	}
	return name
}
