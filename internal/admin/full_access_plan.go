package admin

import (
	"context"
	"slices"
	"strings"
)

// anyHolder reports whether an active user or group with Full access has an ID that passes the test.
type anyHolder func(test func(id string) bool) (bool, error)

// areLast reports whether someone among these has Full access, and every other holder loses it.
func (anyHolder anyHolder) areLast(these allowList, loses func(id string) bool) (bool, error) {
	if stays, err := anyHolder(func(id string) bool { return !these.has(id) && !loses(id) }); stays || err != nil {
		return false, err
	}
	return anyHolder(these.has)
}

// TakesLastFullAccess reports whether one of the rows with these IDs has Full access, and the plan leaves it to nobody who
// has it now. It looks for holders as the write will.
func (c *Customer) TakesLastFullAccess(ctx context.Context, plan Plan, ids ...string) (bool, error) {
	if isHolder, err := c.callerHasFullAccess.Get(ctx); isHolder || err != nil {
		return false, err
	}
	these := allowList{}
	for _, id := range ids {
		these[strings.ToLower(id)] = true
	}
	listed := anyHolder(func(test func(string) bool) (bool, error) {
		_, found, err := c.nextCandidate(ctx, test)
		return found, err
	})
	return listed.areLast(these, func(id string) bool { return plan(id).LosesFullAccess })
}

// RemovesLastFullAccess is TakesLastFullAccess for the strangers and the plan's other removals. It goes by what the refresh
// stored, so that a plan and its apply get the same answer.
func (p Plan) RemovesLastFullAccess(stored StoredExclusive, removed []Stranger) bool {
	refreshed := anyHolder(func(test func(string) bool) (bool, error) { return slices.ContainsFunc(stored.FullAccess, test), nil })
	areLast, _ := refreshed.areLast(idsOf(removed), func(id string) bool { return p(id).IsRemoved })
	return areLast
}
