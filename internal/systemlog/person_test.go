package systemlog

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/api/citrix"
)

func activeRow(id, address, name string) admin.Row {
	return admin.Row{Person: admin.Person{UserID: id, Email: address, DisplayName: name, Status: admin.Active}}
}

func invitation(ucOid, address string) admin.Row {
	return admin.Row{Person: admin.Person{UcOid: ucOid, Email: address, Status: admin.Pending}}
}

func update(id, userID, address string) Change {
	return newChange(citrix.Record{EventType: "administrator/update", TargetID: id, TargetUserID: userID, TargetEmail: address})
}

func TestPerson_weighsEachWayInWhichARecordNamesThem(t *testing.T) {
	t.Parallel()
	rows := []admin.Row{activeRow("1", "ann@example.com", "Ann Lee"), activeRow("1", "", "Lee, Ann")}
	for _, c := range []struct {
		record       citrix.Record
		byID, byName Evidence
	}{
		{citrix.Record{TargetID: "OID:/citrix/1", TargetDisplayName: "Ann Lee"}, ByID, ByName},
		{citrix.Record{TargetID: "2", TargetUserID: "1"}, ByID, ByName},
		{citrix.Record{TargetEmail: "Ann@example.com"}, ByAddress, ByName},
		{citrix.Record{EventType: "administrator/invite", TargetID: "acme/Ann@example.com/citrixsts"}, ByAddress, ByName},
		{citrix.Record{TargetID: "2", TargetDisplayName: "ann@example.com"}, AddressOnly, AddressOnly},
		{citrix.Record{TargetID: "2", TargetDisplayName: "ANN LEE"}, NameOnly, ByName},
		{citrix.Record{TargetID: "2", TargetDisplayName: "Lee, Ann"}, NameOnly, NameOnly},
		{citrix.Record{TargetID: "2", TargetDisplayName: "2"}, NoEvidence, NoEvidence},
		{citrix.Record{}, NoEvidence, NoEvidence},
	} {
		assert.Equal(t, c.byID, FindPerson("1", rows, nil).EvidenceIn(targetOf(&c.record)), "%+v", c.record)
		assert.Equal(t, c.byName, FindPerson("Ann Lee", rows, nil).EvidenceIn(targetOf(&c.record)), "%+v", c.record)
	}
	namedAsAnID := targetOf(&citrix.Record{TargetID: "2", TargetDisplayName: "1"})
	assert.Equal(t, NoEvidence, FindPerson("Ann Lee", rows, nil).EvidenceIn(namedAsAnID))
}

func TestFindPerson_tellsHowEachRowIsTiedToThem(t *testing.T) {
	t.Parallel()
	cases := []struct {
		row  admin.Row
		want Evidence
	}{
		{invitation("OID:/citrix/i1", "kim@home.example"), ByAddress},
		{activeRow("1", "kim@home.example", ""), ByID},
		{activeRow("1", "Kim@example.com", "Kim Park"), ByID},
		{activeRow("3", "park@example.com", ""), ByLog},
		{invitation("OID:/citrix/i2", "former@example.com"), ByLog},
		{activeRow("4", "mallory@example.com", "kim@example.com"), ByName},
		{activeRow("5", "former@example.com", ""), AddressOnly},
		{activeRow("6", "namesake@example.com", "Kim Park"), NameOnly},
		{activeRow("7", "lee@example.com", "Lee"), NoEvidence},
	}
	var rows []admin.Row
	for _, c := range cases {
		rows = append(rows, c.row)
	}
	kim := FindPerson("kim@example.com", rows, []Change{update("2", "3", "former@example.com"), update("1", "2", "")})
	for _, c := range cases {
		assert.Equal(t, c.want, kim.EvidenceIn(MentionInRow(c.row)), "%+v", c.row.Person)
	}
	for principal, want := range map[string]bool{"FORMER@example.com": true, "OID:/citrix/2": true, "Kim Park": false, "lee@example.com": false, "": false} {
		assert.Equal(t, want, kim.Is(MentionInSignIn(principal)), principal)
	}
}

func TestFindPerson_dependsOnNoOrderAndTheLogOnlyAdds(t *testing.T) {
	id, name := rapid.SampledFrom([]string{"", "1", "2", "3", "4"}), rapid.SampledFrom([]string{"", "Kim", "Lee"})
	address := rapid.SampledFrom([]string{"", "a@example.com", "b@example.com", "c@example.com"})
	anyRow := rapid.Custom(func(t *rapid.T) admin.Row {
		if rapid.Bool().Draw(t, "is invited") {
			return invitation(id.Draw(t, "ucOid"), address.Draw(t, "address"))
		}
		return activeRow(id.Draw(t, "ID"), address.Draw(t, "address"), name.Draw(t, "name"))
	})
	anyChange := rapid.Custom(func(t *rapid.T) Change {
		return update(id.Draw(t, "ID"), id.Draw(t, "user ID"), address.Draw(t, "address"))
	})
	property.Check(t, 500, func(t *rapid.T) {
		rows, changes := rapid.SliceOfN(anyRow, 1, 6).Draw(t, "rows"), rapid.SliceOfN(anyChange, 0, 6).Draw(t, "changes")
		given := rapid.OneOf(id, address, name).Draw(t, "given")
		person, inRows := FindPerson(given, rows, changes), FindPerson(given, rows, nil)
		slices.Reverse(rows)
		slices.Reverse(changes)
		assert.Equal(t, person.keys, FindPerson(given, rows, changes).keys)
		for _, row := range rows {
			with, without := person.EvidenceIn(MentionInRow(row)), inRows.EvidenceIn(MentionInRow(row))
			assert.GreaterOrEqual(t, with, without)
			assert.Equal(t, without > ByLog, with > ByLog, "the log alone made %+v surer than ByLog", row.Person)
		}
	})
}
