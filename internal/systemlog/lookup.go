package systemlog

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/api/rest"
)

// lookUp finds the IDs by which records name the parties: in the list of administrators, and for the address of
// someone who has left, in the log itself.
func lookUp(ctx context.Context, log *citrix.Log, administrators *admin.Customer, parties []*party, start, now time.Time) error {
	if len(parties) == 0 {
		return nil
	}
	// Credentials may be allowed to read only the log, so a refusal is a warning. A failure that may pass is an
	// error, or else a reader that keeps its place would move past the records that it missed.
	rows, listErr := administrators.AllRowsWithGuessedStatus(ctx)
	if listErr != nil && !rest.IsPermanent(listErr) && !errors.Is(listErr, citrix.ErrEmptyList) {
		return fmt.Errorf("cannot look up %q: %w", parties[0].name, listErr)
	}

	var unlisted []*party
	for _, p := range parties {
		p.listErr = listErr
		if active := p.addRows(rows); !active && p.isAddress(p.name) {
			unlisted = append(unlisted, p)
		}
	}
	if len(unlisted) == 0 || start.IsZero() || !start.Before(now) {
		return nil
	}
	// The pass keeps IDs and no records. It reads to the end, as a person who was added twice has two IDs.
	_, _, err := Search(ctx, log, Query{Start: start, End: now, Max: 1, Match: func(r *citrix.Record) bool {
		for _, p := range unlisted {
			for _, id := range p.idsIn(r) {
				p.keys[keyOf(id)], p.hasID = true, true
			}
		}
		return false
	}})
	return err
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
	for _, id := range row.Identifiers() {
		keys[keyOf(id)] = true
	}
}
