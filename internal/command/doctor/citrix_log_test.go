package doctor_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command/doctor"
	"terraform-provider-subscriptions/internal/sandbox"
)

func (p *fixture) requireFinding(t *testing.T, id string, result doctor.Result, detail string) {
	t.Helper()
	report, err := p.run(t.Context())
	require.NoError(t, err)
	check := report.Checks[slices.IndexFunc(report.Checks, func(check doctor.Check) bool { return check.ID == id })]
	assert.Equal(t, result, check.Result, check.Detail)
	assert.Contains(t, check.Detail, detail)
}

func TestLog_showsLateRecordsInEitherDirection(t *testing.T) {
	t.Parallel()
	for _, oldestFirst := range []bool{false, true} {
		p := newFixture(t, sandbox.Assumptions{LogByArrival: true, LogOldestFirst: oldestFirst})
		start := time.Now().Add(-time.Hour)
		apitest.FillLog(p.Sandbox, 30, start, start.Add(30*time.Minute))
		p.requireFinding(t, "citrix.log.late", doctor.Unchecked, "no late record")
		p.AddRecords(sandbox.Record{Time: start, Late: 15 * time.Minute})
		p.requireFinding(t, "citrix.log.late", doctor.OK, "listed late")
		p.AddRecords(sandbox.Record{Time: start, Late: 20 * time.Minute})
		p.requireFinding(t, "citrix.log.late", doctor.Differs, "20m0s late")
	}
}

func TestLog_bracketsTheAgeOfTheOldestRecord(t *testing.T) {
	t.Parallel()
	p := newFixture(t, sandbox.Assumptions{LogKeepsEverything: true})
	addAged := func(days time.Duration) {
		p.AddRecords(sandbox.Record{Time: time.Now().Add(-(days*24 + 1) * time.Hour)})
	}
	addAged(30)
	p.requireFinding(t, "citrix.log.retention", doctor.Unchecked, "under 85 days old")
	addAged(89)
	p.requireFinding(t, "citrix.log.retention", doctor.OK, "about 90 days old")
	addAged(100)
	p.requireFinding(t, "citrix.log.retention", doctor.Differs, "over 95 days old")
}

func TestLog_namesTheFieldsOfOddShapes(t *testing.T) {
	t.Parallel()
	p := newFixture(t, sandbox.Assumptions{})
	p.AddRecords(sandbox.Record{Time: time.Now(), Odd: map[string]string{"TargetId": "7", "BeforeChanges": "[]", "Unknown": "1"}})
	p.requireFinding(t, "citrix.log.shape", doctor.Differs, ": beforeChanges, targetId.")
}
