package team

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agext/levenshtein"
)

// maxTypos is how many letters may differ in an ID that is taken for a misspelling. Swapping two counts as two.
const maxTypos = 2

// findMisspeltCustomer names the rows that are not for the queried customer, but have an unknown ID that is much like
// its own. Such a typo removes someone, and nothing else would say so.
func findMisspeltCustomer(files []File, query Query) (faults faultList) {
	if query.Customers != nil {
		return faults // an unknown ID is then an error
	}
	own, isSuspect := strings.ToLower(query.CustomerID), map[string]bool{}
	for _, id := range query.KnownCustomers {
		isSuspect[strings.ToLower(id)] = false
	}
	for _, file := range files {
		for _, row := range file.Rows {
			ids := splitCustomers(strings.ToLower(row.Cells[columnCustomers]))
			if slices.Contains(ids, own) {
				continue
			}
			for _, id := range ids {
				if _, isJudged := isSuspect[id]; !isJudged {
					isSuspect[id] = id != AllCustomers && levenshtein.Distance(id, own, nil) <= maxTypos
				}
				if isSuspect[id] {
					faults.add(row.Place, fmt.Errorf("it is for %s, and not for %s", quote(id), quote(query.CustomerID)))
				}
			}
		}
	}
	return faults
}
