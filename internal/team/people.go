package team

import (
	"fmt"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
)

// people holds the first row of each key, and checks that keys and persons go together one to one.
type people struct {
	byKey map[string]grant
	// byUniqueKey has only the rows for the queried customer. Elsewhere an address may belong to another kind of user.
	byUniqueKey map[string]grant
}

func newPeople(rows int) people {
	return people{byKey: make(map[string]grant, rows), byUniqueKey: make(map[string]grant, rows)}
}

// add records a row for the queried customer.
func (p people) add(g grant) error {
	if first, seen := p.byKey[g.key]; seen {
		if err := g.checkSamePerson(first); err != nil {
			return err
		}
		if first.person.DisplayName == "" && g.person.DisplayName != "" {
			// A later row that disagrees is pointed to this one, which has the name.
			first.person.DisplayName, first.place = g.person.DisplayName, g.place
			p.byKey[g.key] = first
		}
		return nil
	}
	return p.addKey(g, "Give all of a person's rows one key")
}

// addOnlyRow records a row of a file that may have only one for each person.
func (p people) addOnlyRow(g grant) error {
	if first, seen := p.byKey[g.key]; seen {
		return fmt.Errorf("the key %s is also in %s. Give each row a key of its own", quote(g.key), first.place)
	}
	return p.addKey(g, "Keep one row for each person or group")
}

// addKey records a key's first row. If another key has the same person, it returns an error that ends with fix.
func (p people) addKey(g grant, fix string) error {
	p.byKey[g.key] = g
	for _, uniqueKey := range g.person.UniqueKeys() {
		if other, seen := p.byUniqueKey[uniqueKey]; seen {
			column, text := columnAccount, g.person.ExternalUserID
			if strings.EqualFold(uniqueKey, g.person.Email) {
				column, text = columnEmail, g.person.Email
			}
			return fmt.Errorf("the %s %s is also in %s, with the key %s and not %s. %s", column, quote(text), other.place, quote(other.key), quote(g.key), fix)
		}
		p.byUniqueKey[uniqueKey] = g
	}
	return nil
}

// addForOtherCustomer records a row that is not for the queried customer. Those that are must be added first.
func (p people) addForOtherCustomer(g grant) error {
	first, seen := p.byKey[g.key]
	if !seen {
		p.byKey[g.key] = g
		return nil
	}
	g.person.DisplayName = "" // each customer has its own name for a person
	return g.checkSamePerson(first)
}

func (g grant) checkSamePerson(first grant) error {
	here, there := g.person, first.person
	disagree := func(column, here, there string) error {
		return fmt.Errorf("the %s of %s is %s here, and %s in %s. Rows with one key are one person: make them agree, or give this row a key of its own",
			column, quote(g.key), quote(here), quote(there), first.place)
	}
	switch {
	case here.Type != there.Type:
		return disagree(columnType, here.Type, there.Type)
	case here.ProviderType != there.ProviderType:
		return disagree(columnProviderType, here.ProviderType, there.ProviderType)
	case !admin.SameIdentifier(here.Email, there.Email):
		return disagree(columnEmail, here.Email, there.Email)
	case !admin.SameIdentifier(here.ExternalProviderID, there.ExternalProviderID):
		return disagree(columnDirectory, here.ExternalProviderID, there.ExternalProviderID)
	case !admin.SameIdentifier(here.ExternalUserID, there.ExternalUserID):
		return disagree(columnAccount, here.ExternalUserID, there.ExternalUserID)
	case here.DisplayName != "" && there.DisplayName != "" && !strings.EqualFold(here.DisplayName, there.DisplayName):
		return disagree(columnName, here.DisplayName, there.DisplayName)
	default:
		return nil
	}
}
