package systemlog

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// lookUp finds the IDs by which records name the parties: in the list of administrators, and for the address of
// someone who has left, in the log itself.
func lookUp(ctx context.Context, log *citrix.Log, administrators *admin.Customer, parties []*party, options FilterOptions) error {
	if len(parties) == 0 {
		return nil
	}
	// Credentials may be allowed to read only the log, so a refusal is a warning. A failure that may pass is an
	// error, or else a reader that keeps its place would move past the records that it missed.
	rows, listErr := administrators.AllRowsWithGuessedStatus(ctx)
	if listErr != nil && !rest.IsPermanent(listErr) && !errors.Is(listErr, citrix.ErrEmptyList) {
		return fmt.Errorf("cannot look up %q: %w", parties[0].name, listErr)
	}

	var sought []*party
	for _, p := range parties {
		p.listErr = listErr
		for _, id := range options.KnownIDs[p.role] {
			p.keys[id], p.hasID = true, true
		}
		if active := p.addRows(rows); p.isAddress(p.name) && (!active || options.FindFormerIDs) {
			sought = append(sought, p)
		}
	}
	if len(sought) == 0 || options.Start.IsZero() || !options.Start.Before(options.Now) {
		return nil
	}
	// The pass keeps IDs and no records. It reads to the end, as a person who was added twice has two IDs.
	_, _, err := Search(ctx, log, Query{Start: options.Start, End: options.Now, Max: 1, Match: func(r *citrix.Record) bool {
		for _, p := range sought {
			for _, id := range p.idsIn(r) {
				p.keys[KeyOf(id)], p.hasID = true, true
			}
		}
		return false
	}})
	return err
}

// IDs returns the IDs to which the look-up led. It leaves out addresses, which can pass to someone else.
func (f Filter) IDs() map[Role][]string {
	ids := map[Role][]string{}
	for _, p := range f.parties() {
		for _, key := range slices.Sorted(maps.Keys(p.keys)) {
			if !strings.Contains(key, "@") {
				ids[p.role] = append(ids[p.role], key)
			}
		}
	}
	return ids
}

// addRows adds the IDs and address of each row that the party's name leads to, and reports whether one is active.
func (p *party) addRows(rows []admin.Row) (active bool) {
	for _, row := range rows {
		displayNames := slices.DeleteFunc(
			[]string{strings.ToLower(row.DisplayName), strings.ToLower(strings.TrimSpace(row.FirstName + " " + row.LastName))},
			func(name string) bool { return name == "" })
		identified, named := Identifies(p.name, row), slices.Contains(displayNames, strings.ToLower(p.name))
		if !identified && !named {
			addKeys(p.othersKeys, row)
			continue
		}
		if !identified {
			p.namesakes[row.String()] = true
		}
		addKeys(p.keys, row)
		p.displayNames, p.hasID = append(p.displayNames, displayNames...), true
		active = active || row.IsActive()
	}
	return active
}

func addKeys(keys map[string]bool, row admin.Row) {
	for _, key := range KeysOf(row.Person) {
		keys[key] = true
	}
}
