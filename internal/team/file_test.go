package team_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/team"
)

const (
	head  = "key,type,provider_type,email,directory,account,role\n"
	ops   = "Ops,AdministratorUser,CitrixSts,ops@example.com,,,full\n"
	desk  = "desk,AdministratorGroup,AzureAd,,d-1,0123,Help Desk\n"
	clean = head + ops + desk

	noteHead = "key,type,provider_type,note\n"
	user     = ",AdministratorUser,CitrixSts,"
)

func replaced(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }

func TestReadKeyed_readsEachFormAsTheCleanFile(t *testing.T) {
	t.Parallel()
	want := team.Keyed{
		Columns: []string{"key", "type", "provider_type", "email", "directory", "account", "role"},
		Rows: map[string]map[string]string{
			"Ops":  {"key": "Ops", "type": "AdministratorUser", "provider_type": "CitrixSts", "email": "ops@example.com", "role": "full"},
			"desk": {"key": "desk", "type": "AdministratorGroup", "provider_type": "AzureAd", "directory": "d-1", "account": "0123", "role": "Help Desk"},
		},
	}
	for name, content := range map[string]string{
		"clean":                      clean,
		"no last line break":         strings.TrimSpace(clean),
		"semicolons and a blank row": replaced(",", ";", "\n", "\r\n") + ";;;;;;\r\n",
		"a sep line":                 "sep=|\n" + replaced(",", "|"),
		"an outdated sep line":       "sep=;\n" + clean,
		"Export-Csv": "#TYPE System.Management.Automation.PSCustomObject\n" +
			`"` + strings.TrimSuffix(replaced(",", `","`, "\n", "\"\n\""), `"`),
		"titles":                 "\"Team\" list; by type\n\nKept by it@example.com,,\n\"two\nlines\"\n" + clean,
		"spelling":               replaced("provider_type", "Provider Type", "email", "E-Mail", "AzureAd", "azure ad ", "AdministratorUser", "ADMINISTRATORUSER"),
		"a wrapped header":       replaced("provider_type", "\"Provider\nType\""),
		"padding":                replaced(",full", ", \"full\"", "Ops", "\u00a0Ops\u200b ", ",,,", ", ,\t,"),
		"padding after a quote":  replaced("Help Desk", "\"Help Desk\" ", "Ops", "\"Ops\"\u00a0\t"),
		"a title in Chinese":     "管理员名单\n" + clean,
		"unnamed empty columns":  "," + replaced("\n", ",,\n,"),
		"an apostrophe":          replaced("0123", "'0123"),
		"a text formula":         replaced("0123", `="0123"`),
		"a quoted text formula":  replaced("0123", `"=""0123"""`),
		"two exports joined":     head + ops + "\ufeff" + head + desk,
		"a DOS end-of-file mark": clean + "\x1a",
	} {
		got, err := team.ReadKeyed([]byte(content))
		assert.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestReadKeyed_passesOtherCellsOnAsText(t *testing.T) {
	t.Parallel()
	for cell, want := range map[string]string{
		"01/02/2027": "01/02/2027", "1.5E+20": "1.5E+20", "#42": "#42", `5" disk`: `5" disk`, "\"a,\r\nb\"": "a,\nb",
		"'=SUM(A1)": "=SUM(A1)", "'@a": "@a", "' -1": "-1", "'\ta": "a", `"Park, Kim" `: "Park, Kim", "# a": "# a", "'-a": "-a", "'+1": "+1", "'t Hooft": "'t Hooft", "''1": "''1",
	} {
		got, err := team.ReadKeyed([]byte("key,type,provider_type,Valid  Until\na" + user + cell + "\n"))
		require.NoError(t, err, cell)
		assert.Equal(t, []string{"valid_until"}, got.Columns[7:])
		assert.Equal(t, want, got.Rows["a"]["valid_until"])
	}
}

func TestReadKeyed_keepsRowsThatOnlyLookFaulty(t *testing.T) {
	t.Parallel()
	for name, rows := range map[string]string{
		"keys that differ in case":      ops + "ops" + user + "other@example.com,,,\n",
		"a key such as #123":            ops + "#123" + user + "b@example.com,,,\n",
		"a short row":                   ops + "b" + user + "b@example.com\n",
		"a Google user's same address":  ops + "b,AdministratorUser,Google,ops@example.com,C01,123456789012345678901,\n",
		"Google users with one address": "a,AdministratorUser,Google,a@example.com,C01,1,\nb,AdministratorUser,Google,a@example.com,C01,2,\n",
		"an ID in two directories":      desk + "b,AdministratorGroup,AzureAd,,d-2,0123,\n",
		"a marked ID ending in zeros":   ops + "b,AdministratorGroup,Google,,C01,'123456789012345000000,\n",
		"an ID with an e in it":         ops + "b,AdministratorGroup,Google,,C01,01e2345678,\n",
	} {
		got, err := team.ReadKeyed([]byte(head + rows))
		assert.NoError(t, err, name)
		assert.Len(t, got.Rows, 2, name)
	}
}

func TestReadFile_acceptsANoteInAnotherEncodingAfterAByteOrderMark(t *testing.T) {
	t.Parallel()
	file, err := team.ReadFile("", []byte("\ufeff"+noteHead+"a"+user+"Ren\xe9\n"))
	require.NoError(t, err)
	assert.NoError(t, file.Rows[0].Fault)
}

func TestReadKeyed_namesTheRowAndTheCause(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ content, want string }{
		{"", "no rows"},
		{"Team\n" + head + ",,,\n", "no rows below its header in row 2"},
		{clean + strings.Repeat("\n", team.MaxBytes), "over the limit of 8 MiB"},
		{"PK\x03\x04\x14\x00", "the workbook is damaged or cut short"},
		{"\xd0\xcf\x11\xe0\xa1", "an old workbook (.xls), or has a password, or a sensitivity label"},
		{head + ops + strings.Repeat("\x00", 512), "zero bytes"},

		{ops + desk, "has no header"},
		{"Team\n" + replaced("provider_type", "idp"), "row 2: the header has no column provider_type"},
		{replaced("role", "E-mail"), `row 1: columns D and G are both named "email"`},
		{replaced("\n", ";;\n"), `row 1: the header "role;;" has a second kind of separator`},
		{desk + head + ops, "row 1: it looks like an administrator, but is above the header in row 2"},
		{"a,User,Citrix,a@example.com\n" + clean, "row 1: it looks like an administrator"},
		{`"` + desk + head + ops, "row 1: it looks like an administrator"},
		{strings.TrimSpace(head) + ops + desk, "row 1: the header of column H has an administrator in it"},
		{clean + "type,key,provider_type\n", "row 4: it is a second header"},

		{clean + ops, `row 4: the key "Ops" is also in row 2`},
		{noteHead + "Zoë" + user + "\nZoe\u0308" + user + "\n", `row 3: the key "Zoë" is also in row 2`},
		{clean + "b" + user + "OPS@example.com,,,\n", `row 4: the email "OPS@example.com" is also in row 2`},
		{clean + "b,AdministratorGroup,AzureAd,,D-1,0123,\n", `row 4: the account "0123" is also in row 3`},
		{replaced("Ops", " "), "row 2: the key is blank"},
		{clean + "Total: 2\n", `row 4: the type of "Total: 2" is blank`},
		{replaced("AzureAd", "Okta"), `row 3: the provider_type "Okta" of "desk" is unknown`},

		{replaced("0123", "1.23457E+20"), `row 3: the account "1.23457E+20" is an ID that a spreadsheet has turned into a number`},
		{replaced("0123", "1E+20"), "turned into a number"},
		{replaced("0123", "1.23456789012346E+020"), "turned into a number"},
		{replaced("0123", `"123,456,789,012,345,000,000"`), "turned into a number"},
		{replaced("0123", "123456789012345000000.00"), "turned into a number"},
		{replaced("0123", "123456789012345000000"), "rounded to 15 digits"},
		{replaced("Ops", "#NAME?"), `row 2: the key "#NAME?" is a spreadsheet's error`},
		{replaced("full", "#BEZUG!"), `row 2: the role "#BEZUG!" is a spreadsheet's error`},
		{replaced("Ops", "Zoë", "desk", "Ren\xe9"), "row 3: the key \"Ren\ufffd\" has a character in an unknown encoding"},
		{"\ufeff" + replaced("desk", "Ren\xe9"), `row 3: the key "Ren\xe9" has a character in an unknown encoding`},

		{replaced("Help Desk", "Help, Desk"), `row 3: column H holds "Desk", but has no header`},
		{replaced("directory", ""), `row 3: column E holds "d-1", but has no header`},
		{head + ops + strings.ReplaceAll(desk, ",", ";"), "row 3: the whole row is in one cell"},
		{replaced("full", `"full`), "row 2: a cell opens a quote"},
		{replaced("full", `"full`, "Help Desk", `"Help Desk"`), "row 2: a cell opens a quote"},
		{noteHead + "a" + user + "\"x\nb" + user + "5\"\n", "has another row inside its quotes"},
		{replaced("full", `"full" time`), "row 2: a cell opens a quote"},
		{replaced("Ops", "\"O\nps\""), `row 2: the key "O\nps" has a line break`},
		{head + ops + desk[:38], "row 3: the file ends after 6 of the row's 7 cells"},

		{"sep=,\nTeam\n\n" + noteHead + "a" + user + "\"x\n\ny\"\n\n,,,\nb,User,Ad,\n", `row 7: the type "User"`},
	} {
		got, err := team.ReadKeyed([]byte(c.content))
		assert.ErrorContains(t, err, c.want)
		assert.Empty(t, got.Rows, c.want)
	}
}

func TestReadKeyed_listsTenFaultyRows(t *testing.T) {
	t.Parallel()
	_, err := team.ReadKeyed([]byte(head + strings.Repeat(ops, 50)))
	require.Error(t, err)
	lines := strings.Split(err.Error(), "\n")
	require.Len(t, lines, 11)
	assert.Contains(t, lines[9], "row 12: ")
	assert.Equal(t, "and 39 more", lines[10])
}
