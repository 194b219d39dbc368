package review

import (
	"errors"
	"slices"
	"strings"
)

// webhookDifference is a line of a comparison in JSON.
type webhookDifference struct {
	Difference string `json:"difference"`
	webhook
	Before *webhookBefore `json:"before,omitempty"`
}

type webhookBefore struct {
	URL    string   `json:"url"`
	Events []string `json:"events"`
}

// check refuses an earlier line that is no webhook's.
func (h webhook) check() error {
	if h.Vendor != citrixVendor && h.Vendor != partnerVendor {
		return errors.New("was not written with --webhooks")
	}
	return nil
}

func compareWebhooks(earlier earlierReview[webhook], owners []webhookOwner) (*comparison, error) {
	var now []comparedCustomer
	for _, owner := range owners {
		now = append(now, comparedCustomer{ID: owner.ID, IsCompared: owner.Err == nil, Problem: owner.describeFailure()})
	}
	result, err := compare(earlier, now, func(i int, before []webhook) []difference { return webhookDifferences(before, owners[i].Value) })
	if err != nil {
		return nil, err
	}
	result.Headings, result.CSVHeadings = []string{"Receiver", "ID"}, append(webhookHeadings(), "before_url", "before_events")
	result.Limits = append(result.Limits, "A Citrix webhook cannot be changed, so one that was replaced is shown as removed and added. "+
		"A change to the path of Partner Center's URL is not seen.")
	if slices.ContainsFunc(owners, func(owner webhookOwner) bool { return owner.Vendor == partnerVendor }) {
		result.Limits = append(result.Limits, "Partner Center's tenant is counted among the customers.")
	}
	return result, nil
}

func webhookDifferences(before, now []webhook) (differences []difference) {
	add := func(kind string, h webhook, earlier *webhookBefore, was, is []string) {
		h.CustomerTotal = 0
		d := difference{Kind: kind, Label: h.describe(), Subject: []string{h.URL, h.ID}, Before: was, Now: is, JSON: webhookDifference{kind, h, earlier}, CSV: h.cells(" ")}
		if earlier != nil {
			d.CSV = append(d.CSV, oneLineValues(earlier.URL, strings.Join(earlier.Events, " "))...)
		}
		differences = append(differences, d)
	}
	left := slices.Clone(before)
	for _, h := range now {
		i := slices.IndexFunc(left, func(earlier webhook) bool { return earlier.ID == h.ID })
		if i < 0 {
			add(added, h, nil, nil, h.facts())
			continue
		}
		if was, is := without(left[i].facts(), h.facts()), without(h.facts(), left[i].facts()); len(was)+len(is) > 0 {
			add(changed, h, &webhookBefore{left[i].URL, left[i].Events}, was, is)
		}
		left = slices.Delete(left, i, i+1)
	}
	for _, h := range left {
		add(removed, h, nil, h.facts(), nil)
	}
	return differences
}

// facts are in lower case, as Partner Center may not keep that of a name.
func (h webhook) facts() []string {
	facts := []string{"calls " + strings.ToLower(h.URL)}
	for _, event := range h.Events {
		facts = append(facts, "gets "+strings.ToLower(describeEvent(event)))
	}
	return facts
}
