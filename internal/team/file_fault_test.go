package team_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"terraform-provider-subscriptions/internal/team"
)

func TestReadFile_refusesARowThatIsCommentedOut(t *testing.T) {
	t.Parallel()
	files := []string{"note," + head + "#," + ops, "," + head + "//," + ops}
	for _, sign := range []string{"# ", "#", "##", " #", "＃", "//", "/* ", "<!-- ", "-- ", ";", "REM ", ":: ", "' "} {
		files = append(files, head+sign+ops, "note,"+head+sign+"left,"+ops, "note,"+head+","+sign+ops)
	}
	for _, content := range files {
		file, err := team.ReadFile("", []byte(content))
		require.NoError(t, err, content)
		require.Len(t, file.Rows, 1, content)
		assert.ErrorContains(t, file.Rows[0].Fault, "starts with a comment sign, which does not disable a row. Delete the row, or give it an end date", content)
	}
}

func TestReadFile_refusesUTF16AppendedToUTF8(t *testing.T) {
	t.Parallel()
	appended, err := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String("#TYPE Selected.Row\r\n" + head + desk)
	require.NoError(t, err)
	for _, first := range []string{head + ops, head + " " + ops, "\ufeff" + head + ops} {
		_, err := team.ReadFile("team.csv", []byte(first+appended))
		assert.Regexp(t, `^team.csv: line \d .*encoding`, err)
	}
}

func TestReadFile_givesAFaultyRowTheCellsThatAreCertain(t *testing.T) {
	t.Parallel()
	const top = "key,type,provider_type,account,customers,until\n"
	for row, customers := range map[string]string{
		"a,Admin,CitrixSts,,acme,":                       "acme",
		"a,Admin,CitrixSts,,acme":                        "acme",
		"# a,AdministratorUser,CitrixSts,,acme,":         "acme",
		"a,AdministratorUser,Google,1.2E+20,acme,":       "acme",
		"a,AdministratorUser,Google,1,#REF!,":            "",
		"a,AdministratorUser,Google,1,2,acme,2030-12-31": "",
		"a,b,AdministratorUser,Google,globex,acme,":      "",
	} {
		file, err := team.ReadFile("team.csv", []byte(top+row+"\n"))
		require.NoError(t, err, row)
		require.Error(t, file.Rows[0].Fault, row)
		assert.Equal(t, "team.csv, row 2", file.Rows[0].Place.String())
		assert.Len(t, file.Rows[0].Cells, 6, row)
		assert.Equal(t, customers, file.Rows[0].Cells["customers"], row)
	}
}

func TestMembers_takesNoShiftedRowForAnotherCustomers(t *testing.T) {
	t.Parallel()
	const top = "key,type,provider_type,email,directory,account,role,customers,until\nb" + user + "b@example.com,,,full,acme,\n"
	for _, cells := range []string{",,full,acme,2030-12-31", ",,,,full,acme,", ",,,full ACME,2030-12-31", ",,full,*,2030-12-31"} {
		file, err := team.ReadFile("", []byte(top+"a"+user+"a@example.com"+cells+"\n"))
		require.NoError(t, err)
		_, err = team.Members([]team.File{file}, team.Query{CustomerID: "acme"})
		assert.ErrorContains(t, err, "row 3: its cells do not line up with the header")
	}
}

func TestMembers_aStraySeparatorIsAnErrorOnlyIfItCouldChangeAccess(t *testing.T) {
	t.Parallel()
	const isClean, isWarning = "", "warning"
	for _, test := range []struct{ columns, kim, lee, want string }{
		{"from,until,name", ",,Kim", ",,2020-01-31,", "until"},
		{"from,until,name", "", ",,2020-01-31,", "until"},
		{"until,name", ",Kim,", ",3/4/2031,,", "until"},
		{"until,name,note", ",,", ",,2020-01-31,,", "until"},
		{"from,name", ",", ",2099-01-31,", "from"},
		{"from,until,name", ",,", ",2099-01-31,,", "until"},
		{"customers,name", "acme,", "globex,acme,", "customers"},
		{"name,customers,note", ",acme,", "Park,Lee,acme,", "customers"},
		{"customers,name", "acme,", "acme,Lee,", isWarning},
		{"until,name", ",Kim", "2099-01-31,Lee,", isWarning},
		{"customers,from,until", "acme,,", "acme,2020-01-31,,", isWarning},
		{"from,until", ",,", ",2099-01-31,", isClean},
	} {
		content := "key,type,provider_type,email,role," + test.columns + "\n" + leeIs + "full," + test.lee + "\n"
		if test.kim != "" {
			content += kimIs + "full," + test.kim + "\n"
		}
		got, err := membersOf(t, queryOf("acme"), content)
		if test.want != isClean && test.want != isWarning {
			assert.ErrorContains(t, err, "row 2: it has more cells than the header, so a stray separator may have moved a value into or out of the column "+test.want, content)
			continue
		}
		require.NoError(t, err, content)
		assert.Len(t, got.Members, 2, content)
		assert.Equal(t, test.want == isWarning, got.ExtraCells != nil, content)
	}
}

func TestReadFile_refusesACSVFilePastALimit(t *testing.T) {
	t.Parallel()
	var wide strings.Builder
	for i := range 2000 {
		fmt.Fprint(&wide, ",c", i)
	}
	for want, content := range map[string]string{
		"over the limit of 100000 rows":   head + strings.Repeat("a\n", 100_001),
		"or 1000000 cells":                "key,type,provider_type" + wide.String() + "\n" + strings.Repeat("a\n", 500),
		"over the limit of 16384 columns": head + strings.Repeat("a,", 20_000),
	} {
		_, err := team.ReadFile("", []byte(content))
		assert.ErrorContains(t, err, want)
	}
}
