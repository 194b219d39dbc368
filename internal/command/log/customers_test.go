package log_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

func TestRun_feedsOneOutputFromEveryCustomerThoughSomeFail(t *testing.T) {
	t.Parallel()
	var ids []string
	for i := range 12 {
		ids = append(ids, fmt.Sprint("c", i))
	}
	box := apitest.Start(t, sandbox.Options{Customers: ids})
	wanted := map[any][]any{}
	for _, id := range ids {
		apitest.KeepOldRecords(box.Customer(id))
		box.Customer(id).Set(func(b *sandbox.Behaviour) { b.PageSize = 3 })
		for i := range 10 {
			box.Customer(id).AddRecords(sandbox.Record{ID: fmt.Sprint(i), Time: minute(-1000 + 100*i)})
			wanted[id] = append(wanted[id], fmt.Sprint(i))
		}
	}
	options := optionsAt(box, noon)
	options.Selection.All, options.CursorDir = true, t.TempDir()
	damaged := filepath.Join(options.CursorDir, "c5.cursor")
	require.NoError(t, os.WriteFile(damaged, nil, 0o600))
	box.Customer("c3").Inject(sandbox.Fault{On: sandbox.ReadLog, Times: sandbox.Always, Reply: sandbox.Forbidden})

	printed := map[any][]any{}
	collect := func(stdout string) {
		for _, line := range (result{stdout: stdout}).lines(t) {
			printed[line["customer_id"]] = append(printed[line["customer_id"]], line["id"])
		}
	}
	first := run(t, options)
	require.Error(t, first.err)
	assert.Regexp(t, `(?s)^2 of 12 customers could not be read.\nc3: .*Access denied.*\nc5: the cursor .* is damaged`, first.err.Error())
	collect(first.stdout)
	assert.Len(t, printed, 10)

	box.Customer("c3").Heal()
	require.NoError(t, os.Remove(damaged))
	second := run(t, options)
	require.NoError(t, second.err)
	collect(second.stdout)
	assert.Equal(t, wanted, printed)
}

func TestRun_namesTheCustomerOfEachWarning(t *testing.T) {
	t.Parallel()
	box := apitest.Start(t, sandbox.Options{Customers: []string{"acme", "globex"}})
	box.AddAdministrator(sandbox.Administrator{Email: "kim@example.com", UserID: "k1"})
	options := optionsAt(box, noon)
	options.Selection.IDs, options.Filter.Actor = []string{"acme", "globex"}, "kim@example.com"
	assert.Regexp(t, `^log: warning: globex: Nobody is known as the actor.*\n$`, run(t, options).stderr)
}
