package systemlog

import (
	"maps"
	"slices"

	"terraform-provider-subscriptions/internal/admin"
)

// Evidence says how surely a mention is of a person. A later value is surer.
type Evidence int

// The first three do not show that it is the person. From ByName on, a chain of rows and records leads from what the
// user gave to the mention, and the value is that of the least sure step in it.
const (
	NoEvidence  Evidence = iota
	NameOnly             // it has the display name of one of their rows, as a namesake would
	AddressOnly          // another account has an address that they were seen with
	ByName               // only the given display name ties it to them
	ByLog                // only a record ties it to them
	ByAddress            // it is an invitation to an address of one of their rows
	ByID                 // it has the given ID or address, or an ID of a row that has
)

// Person is someone in the lists and logs of any number of customers: the IDs and addresses that they were seen with.
// Where the given address or name has belonged to several people, it is all of them.
type Person struct {
	// given is the ID, address or display name that the user gave, and givenKey is its IdentifierKey.
	given, givenKey string
	// keys says how surely each ID and address is theirs, by its IdentifierKey.
	keys map[string]Evidence
	// names are the display names of their rows.
	names []string
}

// FindPerson returns the person to whom an ID, an address or a display name leads.
func FindPerson(given string, rows []admin.Row, changes []Change) Person {
	p := Person{given: given, givenKey: IdentifierKey(given), keys: map[string]Evidence{}}
	p.followAll(rows, changes, ByName)
	for _, row := range rows {
		if m := MentionInRow(row); p.Is(m) {
			p.names = append(p.names, m.names...)
		}
	}
	return p
}

// WithAccountsOfTheirAddresses returns a person who also has, as AddressOnly, each ID and address of the other accounts
// that were seen with one of their addresses.
func (p Person) WithAccountsOfTheirAddresses(rows []admin.Row, changes []Change) Person {
	p.keys = maps.Clone(p.keys)
	p.followAll(rows, changes, AddressOnly)
	return p
}

// followAll adds the IDs and addresses of each mention that has at least this evidence.
func (p Person) followAll(rows []admin.Row, changes []Change, atLeast Evidence) {
	follow := func(m Mention, atMost Evidence) bool {
		evidence := min(p.EvidenceIn(m), atMost)
		return evidence >= atLeast && p.add(m.Keys(), evidence)
	}
	// One record can tie an ID to a second, which another record ties to a third.
	for grew := true; grew; {
		grew = false
		for _, row := range rows {
			grew = follow(MentionInRow(row), ByID) || grew
		}
		for _, change := range changes {
			grew = follow(change.Target, ByLog) || grew
			grew = follow(change.By, ByLog) || grew
		}
	}
}

func (p Person) add(keys []string, evidence Evidence) (grew bool) {
	for _, key := range keys {
		if evidence > p.keys[key] {
			p.keys[key], grew = evidence, true
		}
	}
	return grew
}

// Is reports whether the mention is of the person.
func (p Person) Is(m Mention) bool { return p.EvidenceIn(m) >= ByName }

// EvidenceIn says how surely the mention is of the person.
func (p Person) EvidenceIn(m Mention) Evidence {
	return max(p.idEvidence(m), p.addressEvidence(m), p.nameEvidence(m))
}

func (p Person) idEvidence(m Mention) Evidence { return p.evidenceOf(m.ids, ByID) }

func (p Person) addressEvidence(m Mention) Evidence {
	// An address can pass to another account.
	if m.isAccount {
		return p.evidenceOf(m.addresses, AddressOnly)
	}
	return p.evidenceOf(m.addresses, ByAddress)
}

// evidenceOf returns the surest of the IDs or addresses. The limit does not hold for the one that the user gave.
func (p Person) evidenceOf(identifiers []string, atMost Evidence) (evidence Evidence) {
	for _, identifier := range identifiers {
		key := IdentifierKey(identifier)
		if key == p.givenKey {
			return ByID
		}
		evidence = max(evidence, min(p.keys[key], atMost))
	}
	return evidence
}

func (p Person) nameEvidence(m Mention) Evidence {
	isNamed := func(name string) bool {
		return slices.ContainsFunc(m.names, func(other string) bool { return admin.SameIdentifier(name, other) })
	}
	if isNamed(p.given) {
		return ByName
	}
	if slices.ContainsFunc(p.names, isNamed) {
		return NameOnly
	}
	return NoEvidence
}
