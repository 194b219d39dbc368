package review

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
)

// differenceLine is a line of a comparison in JSON. That of someone who was removed has their earlier facts.
type differenceLine struct {
	Difference string `json:"difference"`
	line
	Before *lineBefore `json:"before,omitempty"`
}

type lineBefore struct {
	AccessType     *string      `json:"access_type"`
	Policies       []linePolicy `json:"policies"`
	Status         string       `json:"status"`
	Email          *string      `json:"email"`
	ProviderType   *string      `json:"provider_type"`
	ExternalUserID *string      `json:"external_user_id"`
}

func compareAdministrators(earlier earlierReview[line], now []customer) (*comparison, error) {
	hidden := 0
	var doubted []string
	listed := make([]comparedCustomer, len(now))
	for i, c := range now {
		if listed[i] = (comparedCustomer{ID: c.ID, IsCompared: c.IsListRead}); c.Err != nil {
			listed[i].Problem = c.describeFailure()
		}
	}
	result, err := compare(earlier, listed, func(i int, lines []line) []difference {
		c := now[i]
		for _, e := range c.Entries {
			if e.Policies == nil && e.AccessType != citrix.Full {
				hidden++
			}
		}
		differences, lacksOlder := c.differencesFrom(lines)
		if lacksOlder && lines[0].CustomerTotal == 0 {
			doubted = append(doubted, c.ID)
		}
		return differences
	})
	if err != nil {
		return nil, err
	}
	result.Headings = []string{"Name", "E-mail", "Kind"}
	result.CSVHeadings = append(csvHeadings(), "before_access_type", "before_policies", "before_status", "before_email")
	if len(doubted) > 0 {
		result.Limits = append(result.Limits, "The earlier review is probably NOT whole, as some who are shown as added are older than someone in it. See: "+
			strings.Join(doubted, ", ")+".")
	}
	if hidden > 0 {
		result.Limits = append(result.Limits, fmt.Sprintf("Policies could not be compared for %d of the administrators, as they are unknown. Citrix hides those of an invitation.", hidden))
	}
	return result, nil
}

// differencesFrom also reports whether the lines lack someone whose entry was made before one of theirs.
func (c customer) differencesFrom(lines []line) (differences []difference, lacksOlder bool) {
	before := make([]entry, len(lines))
	for i, l := range lines {
		before[i] = l.entry()
	}
	newest := slices.MaxFunc(before, func(a, b entry) int { return a.CreatedAt.Compare(b.CreatedAt) }).CreatedAt
	earlierOf := pair(before, c.Entries)
	remains := make([]bool, len(before))
	for i, e := range c.Entries {
		at, found := earlierOf[i]
		if !found {
			lacksOlder = lacksOlder || !e.CreatedAt.IsZero() && e.CreatedAt.Before(newest)
			differences = append(differences, c.differenceOf(added, e, c.lineOf(e)))
			continue
		}
		remains[at] = true
		if d, differs := c.changeOf(lines[at], e); differs {
			differences = append(differences, d)
		}
	}
	for i, e := range before {
		if !remains[i] {
			differences = append(differences, c.differenceOf(removed, e, lines[i]))
		}
	}
	slices.SortStableFunc(differences, func(a, b difference) int { return strings.Compare(a.Kind, b.Kind) })
	return differences, lacksOlder
}

// pair returns, by the index of each present entry, that of the same person's earlier one. Stronger evidence is used up
// first. An active user's address is none, as it can pass to a newcomer.
func pair(before, now []entry) map[int]int {
	keyOf := func(row admin.Row) [5]string {
		return [5]string{row.UcOid, row.UserID, row.ExternalUserID, row.Email, row.Status}
	}
	// Most entries are as they were, and a map spares them the search.
	unpaired := map[[5]string][]int{}
	for i, e := range now {
		unpaired[keyOf(e.Row)] = append(unpaired[keyOf(e.Row)], i)
	}
	earlierOf, isPaired := map[int]int{}, make([]bool, len(before))
	take := func(earlier int, key [5]string) {
		if indexes := unpaired[key]; len(indexes) > 0 {
			earlierOf[indexes[0]], isPaired[earlier], unpaired[key] = earlier, true, indexes[1:]
		}
	}
	for i, e := range before {
		take(i, keyOf(e.Row))
	}

	var rows []admin.Row
	for i, e := range now {
		if _, found := earlierOf[i]; !found {
			rows = append(rows, e.Row)
		}
	}
	for _, least := range []admin.Evidence{admin.SameID, admin.SameExternalID, admin.InvitedAddress} {
		for i, e := range before {
			if isPaired[i] {
				continue
			}
			if match := e.Match(rows); match.Evidence >= least {
				key := keyOf(match.Row)
				take(i, key)
				at := slices.IndexFunc(rows, func(row admin.Row) bool { return keyOf(row) == key })
				rows = slices.Delete(rows, at, at+1)
			}
		}
	}
	return earlierOf
}

func (c customer) differenceOf(kind string, e entry, l line) difference {
	l.CustomerID, l.CustomerTotal = c.ID, 0
	d := difference{
		Kind: kind, Label: e.describeWho(), Subject: []string{nameOf(e.Row), e.Email, describeKind(e.Person)},
		JSON: differenceLine{Difference: kind, line: l}, CSV: c.csvRowOf(e),
	}
	if kind == removed {
		d.Before = e.accessFacts()
	} else {
		d.Now = e.accessFacts()
	}
	return d
}

func (c customer) changeOf(earlier line, now entry) (d difference, differs bool) {
	before := earlier.entry()
	was, is := before.accessFacts(), now.accessFacts()
	was, is = without(was, is), without(is, was)
	add := func(label, old, present string) {
		if !strings.EqualFold(old, present) {
			was, is = append(was, label+cmp.Or(old, "none")), append(is, label+cmp.Or(present, "none"))
		}
	}
	add("address ", before.Email, now.Email)
	add("", describeKind(before.Person), describeKind(now.Person))
	add("directory ID ", before.ExternalUserID, now.ExternalUserID)
	if len(was)+len(is) == 0 {
		return d, false
	}

	l := c.lineOf(now)
	l.CustomerTotal = 0
	d = c.differenceOf(changed, now, l)
	d.Before, d.Now = was, is
	d.JSON = differenceLine{changed, l, &lineBefore{earlier.AccessType, earlier.Policies, earlier.Status, earlier.Email, earlier.ProviderType, earlier.ExternalUserID}}
	d.CSV = append(d.CSV, oneLineValues(before.AccessType, cmp.Or(describePolicies(before.Policies), before.whyNoPolicies()), before.Status, before.Email)...)
	return d, true
}

// accessFacts has the entry's access, and then each policy with its scopes in order.
func (e entry) accessFacts() []string {
	prefix := map[string]string{admin.Pending: "invitation to ", admin.Expired: "expired invitation to "}[e.Status]
	facts := []string{prefix + e.AccessType + " access"}
	for _, p := range e.Policies {
		p.Scopes = slices.Sorted(slices.Values(p.Scopes))
		facts = append(facts, "policy "+describePolicies([]policy.Entry{p}))
	}
	if e.Policies == nil && e.AccessType != citrix.Full {
		facts = append(facts, "unknown policies")
	}
	return facts
}

// check refuses an earlier line that lacks what is compared.
func (l line) check() error {
	if l.Type == nil || !slices.Contains([]string{admin.Active, admin.Pending, admin.Expired}, l.Status) || l.Findings == nil {
		return errors.New("is not an administrator with all the keys of a review")
	}
	return nil
}

// entry is the reverse of lineOf, but for the last change.
func (l line) entry() entry {
	e := entry{IsCaller: l.IsCaller, LastSignIn: timeOf(l.LastSignIn), Findings: l.Findings, Row: admin.Row{
		Person: admin.Person{
			UcOid: textOf(l.ID), UserID: textOf(l.UserID), Type: textOf(l.Type), ProviderType: textOf(l.ProviderType),
			MergedProviderTypes: l.MergedProviderTypes, Email: textOf(l.Email), DisplayName: textOf(l.DisplayName),
			ExternalProviderID: textOf(l.ExternalProviderID), ExternalUserID: textOf(l.ExternalUserID), CreatedAt: timeOf(l.CreatedAt), Status: l.Status,
		},
		FirstName: textOf(l.FirstName), LastName: textOf(l.LastName), AccessType: textOf(l.AccessType), UpdatedAt: timeOf(l.UpdatedAt),
	}}
	if l.Policies != nil {
		e.Policies = []policy.Entry{}
	}
	for _, p := range l.Policies {
		e.Policies = append(e.Policies, policy.Entry{Name: p.Name, Service: new(textOf(p.Service)), Scopes: p.Scopes})
	}
	return e
}

func textOf(text *string) string {
	if text == nil {
		return ""
	}
	return *text
}

// timeOf returns zero for what is no time. No time is compared.
func timeOf(text *string) time.Time {
	t, _ := time.Parse(time.RFC3339, textOf(text))
	return t
}
