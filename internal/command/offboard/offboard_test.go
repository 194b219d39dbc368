package offboard_test

import (
	"context"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/command"
	"terraform-provider-subscriptions/internal/command/customers"
	"terraform-provider-subscriptions/internal/command/offboard"
	"terraform-provider-subscriptions/internal/sandbox"
)

const kimsAddress = "kim@example.com"

// partner has two customers. Kim has Full access at both, at south under another address.
type partner struct {
	north, south *sandbox.Sandbox
	kim          sandbox.Administrator
	env          map[string]string
}

func newPartner(t *testing.T) partner {
	t.Helper()
	north := apitest.Start(t, sandbox.Options{Customers: []string{"north", "south"}})
	p := partner{north: north, south: north.Customer("south"), env: north.Env()}
	p.kim = north.AddAdministrator(sandbox.Administrator{Email: kimsAddress, DisplayName: "Kim\x1b[2J Park"})
	p.south.AddAdministrator(sandbox.Administrator{Email: "kim@home.example", UserID: p.kim.UserID})
	return p
}

// offboard runs with --yes if there is no terminal.
func (p partner) offboard(ctx context.Context, person string, terminal io.Reader) (string, error) {
	var output strings.Builder
	err := offboard.Run(ctx, offboard.Options{
		Person: person, Yes: terminal == nil, Terminal: terminal, Selection: customers.Selection{All: true}, Stdout: &output,
		Customers: customers.Options{Command: "offboard", Getenv: func(name string) string { return p.env[name] }, Clock: &sandbox.Clock{}, Stderr: &output},
	})
	return output.String(), err
}

func has(box *sandbox.Sandbox, who string) bool {
	_, found := box.Administrator(who)
	return found
}

// typing is a user who answers once something has happened.
type typing func() string

func (answer typing) Read(buffer []byte) (int, error) { return copy(buffer, answer()), io.EOF }

func TestOffboard_removesThePersonAndNobodyElse(t *testing.T) {
	t.Parallel()
	p := newPartner(t)
	p.north.AddAdministrator(sandbox.Administrator{Email: "KIM@home.example", Pending: true})
	p.south.AddAdministrator(sandbox.Administrator{Email: "namesake@example.com", DisplayName: p.kim.DisplayName})

	output, err := p.offboard(t.Context(), "Kim@Example.com", nil)
	require.NoError(t, err, output)
	assert.Len(t, p.north.Administrators(), 1)
	assert.Len(t, p.south.Administrators(), 2)
	assert.True(t, has(p.south, "namesake@example.com"))
	assert.Regexp(t, `(?s)^To remove:\n.*Removed:\n(  north: .*){2}  south: kim@home.example.*team file`, output)
	assert.NotContains(t, output, "\x1b")
	assert.NotContains(t, output, "namesake")

	writes := p.north.Writes() + p.south.Writes()
	output, err = p.offboard(t.Context(), kimsAddress, nil)
	require.NoError(t, err, output)
	assert.Contains(t, output, "Removed earlier")
	_, err = p.offboard(t.Context(), "kin@example.com", nil)
	assert.ErrorContains(t, err, "Check its spelling")
	assert.Equal(t, writes, p.north.Writes()+p.south.Writes())
}

func TestOffboard_saysWhatStaysAndWhy(t *testing.T) {
	t.Parallel()
	for reason, addRow := range map[string]func(partner) sandbox.Administrator{
		"only the log": func(p partner) sandbox.Administrator {
			row := p.south.AddAdministrator(sandbox.Administrator{Email: "park@example.com"})
			p.south.AddRecords(sandbox.Record{Time: time.Now().Add(-time.Hour), EventType: "platform/administrator/create", TargetID: row.UserID, TargetEmail: kimsAddress})
			return row
		},
		"only another address": func(p partner) sandbox.Administrator {
			p.north.AddAdministrator(sandbox.Administrator{Email: "kim@home.example", Pending: true})
			return p.north.AddAdministrator(sandbox.Administrator{Email: "kim@home.example"})
		},
		"only its display name": func(p partner) sandbox.Administrator {
			return p.south.AddAdministrator(sandbox.Administrator{Email: "lee@example.com", DisplayName: kimsAddress})
		},
		"It is a group": func(p partner) sandbox.Administrator {
			return p.south.AddAdministrator(sandbox.Administrator{Type: "AdministratorGroup", ProviderType: "AzureAd", Email: kimsAddress})
		},
		"The credentials in use": func(p partner) sandbox.Administrator {
			caller := p.south.Administrators()[0]
			p.south.EditAdministrator(caller.UcOid, func(a *sandbox.Administrator) { a.Email = kimsAddress })
			return caller
		},
		"the last with Full access": func(p partner) sandbox.Administrator {
			p.south.EditAdministrator(p.south.Administrators()[0].UcOid, func(a *sandbox.Administrator) { a.Type = "ClientAdministrator" })
			return p.south.Administrators()[1]
		},
		"Citrix still lists it": func(p partner) sandbox.Administrator {
			p.south.Inject(sandbox.Fault{On: sandbox.DeleteAdministrator, Reply: sandbox.Answer(http.StatusNoContent, "")})
			return p.south.Administrators()[1]
		},
	} {
		p := newPartner(t)
		row := addRow(p)
		output, err := p.offboard(t.Context(), kimsAddress, nil)
		assert.ErrorContains(t, err, "may still have access", reason)
		assert.Regexp(t, `(?s)Not removed:\n.*`+reason, output)
		assert.True(t, has(p.north, row.UcOid) || has(p.south, row.UcOid), reason)
		assert.False(t, has(p.north, kimsAddress), reason)
	}
}

func TestOffboard_aWrongSecretStopsNoOtherCustomer(t *testing.T) {
	t.Parallel()
	p := newPartner(t)
	p.env["CITRIX_CREDENTIALS"] = `{"south": {"client_id": "a", "client_secret": "wrong"}, "west": {"client_id": "a"}, "north": {}}`
	output, err := p.offboard(t.Context(), kimsAddress, nil)
	assert.ErrorContains(t, err, "Removed: 1. Not removed: 0. Customers that could not be read: 2 of 3.")
	assert.Regexp(t, `(?s)Removed:\n  north: .*Could not be read:\n  south: .*client_secret.*  west: `, output)
	assert.False(t, has(p.north, kimsAddress))
	assert.Equal(t, 1, p.south.Requests(sandbox.CitrixSignIn))
}

func TestOffboard_anUnreadableLogStopsNoRemoval(t *testing.T) {
	t.Parallel()
	p := newPartner(t)
	p.south.Inject(sandbox.Fault{On: sandbox.ReadLog, Times: sandbox.Always, Reply: sandbox.Forbidden})
	output, err := p.offboard(t.Context(), kimsAddress, nil)
	assert.ErrorContains(t, err, "Removed: 2. Not removed: 0. Customers that could not be read: 1 of 2.")
	assert.Contains(t, output, "south: the log")
	assert.False(t, has(p.south, p.kim.UserID))
}

func TestOffboard_removesOnlyAfterAYes(t *testing.T) {
	t.Parallel()
	for answer, isYes := range map[string]bool{" Yes\r\n": true, "no\n": false, "\n": false, "": false, "yes please\n": false} {
		p := newPartner(t)
		output, err := p.offboard(t.Context(), kimsAddress, strings.NewReader(answer))
		assert.Regexp(t, `(?s)north: .*south: .*Remove the 2 listed`, output)
		assert.Equal(t, isYes, err == nil, answer)
		assert.Equal(t, isYes, p.north.Writes() > 0, answer)
	}
}

func TestOffboard_removesOnlyWhatItListed(t *testing.T) {
	t.Parallel()
	for name, meanwhile := range map[string]func(north *sandbox.Sandbox) sandbox.Administrator{
		"her address passes to another account": func(north *sandbox.Sandbox) sandbox.Administrator {
			north.RemoveAdministrator(kimsAddress)
			return north.AddAdministrator(sandbox.Administrator{Email: kimsAddress})
		},
		"she is invited beside her row": func(north *sandbox.Sandbox) sandbox.Administrator {
			return north.AddAdministrator(sandbox.Administrator{Email: kimsAddress, Pending: true})
		},
		"she is invited a second time": func(north *sandbox.Sandbox) sandbox.Administrator {
			return north.AddAdministrator(sandbox.Administrator{Email: "kim@home.example", Pending: true})
		},
		"another account accepts her invitation": func(north *sandbox.Sandbox) sandbox.Administrator {
			north.RemoveAdministrator("kim@home.example")
			return north.AddAdministrator(sandbox.Administrator{Email: "kim@home.example"})
		},
	} {
		p := newPartner(t)
		p.north.AddAdministrator(sandbox.Administrator{Email: "kim@home.example", Pending: true})
		var unlisted sandbox.Administrator
		output, err := p.offboard(t.Context(), kimsAddress, typing(func() string { unlisted = meanwhile(p.north); return "yes\n" }))
		assert.ErrorContains(t, err, "may still have access", name)
		assert.True(t, has(p.north, unlisted.UcOid), name)
		assert.Contains(t, output, unlisted.UcOid, name)
		assert.False(t, has(p.north, p.kim.UcOid), name)
	}
}

func TestOffboard_saysWhatAnInterruptLeft(t *testing.T) {
	t.Parallel()
	p := newPartner(t)
	ctx, interrupt := context.WithCancel(t.Context())
	// South's list hangs once the question is answered, and the interrupt comes while north's removal is on its way.
	p.south.Inject(sandbox.Fault{On: sandbox.ListAdministrators, Skip: 2, Reply: sandbox.Hang})
	p.north.Inject(sandbox.Fault{On: sandbox.DeleteAdministrator, First: interrupt})
	output, err := p.offboard(ctx, kimsAddress, nil)
	assert.ErrorContains(t, err, "interrupted, so kim@example.com may still have access. Removed: 1. Not removed: 1.")
	assert.Regexp(t, `Removed:\n  north: .*\n\nNot removed:\n  south: .*\n    Interrupted.`, output)
	assert.False(t, has(p.north, kimsAddress))
	assert.Zero(t, p.south.Writes())

	ctx, interrupt = context.WithCancel(t.Context())
	_, err = p.offboard(ctx, p.kim.UserID, typing(func() string { interrupt(); <-t.Context().Done(); return "" }))
	assert.EqualError(t, err, "interrupted, so nothing was removed")
	assert.Zero(t, p.south.Writes())
}

func TestCommand_needsAnAddressOrIDAndAYes(t *testing.T) {
	t.Parallel()
	p := newPartner(t)
	// North has no entry, and is taken all the same.
	environ := append(p.north.Environ(nil), `CITRIX_CREDENTIALS={"south": {}}`)
	for _, c := range []struct {
		args   []string
		code   int
		wanted string
	}{
		{[]string{"--yes"}, 2, "needs --person"},
		{[]string{"--yes", "--person", "Kim Park"}, 2, "not one e-mail address or ID"},
		{[]string{"--yes", "--person", "kim@example.com,lee@example.com"}, 2, "not one e-mail address or ID"},
		{[]string{"--person", kimsAddress}, 1, `(?s)To remove:\n  south: .*  north: .*Add --yes`},
		{[]string{"--yes", "--person", " kim@example.com\u200b"}, 0, "Customers read: 2"},
	} {
		var output strings.Builder
		process := command.Process{Environ: environ, Stdin: strings.NewReader("yes\n"), Stdout: &output, Stderr: &output}
		assert.Equal(t, c.code, command.Run(t.Context(), append([]string{"offboard", "--all-customers"}, c.args...), process), c.args)
		assert.Regexp(t, c.wanted, output.String())
		assert.Equal(t, c.code == 0, p.north.Writes()+p.south.Writes() > 0, c.args)
	}
}
