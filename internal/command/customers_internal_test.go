package command

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/command/customers"
)

func TestCustomerFlags_selectCustomers(t *testing.T) {
	t.Parallel()
	parse := func(line string) (s customers.Selection, err error) {
		d := declaration{name: "test", flags: customerFlags(&s), run: func(context.Context) error { return nil }}
		err = newRoot(Process{Stdout: io.Discard, Stderr: io.Discard}, d).Run(t.Context(), strings.Fields("program test "+line))
		return s, err
	}
	for line, wanted := range map[string]customers.Selection{"": {}, "--all-customers": {All: true}, "--customer b --customer a": {IDs: []string{"b", "a"}}} {
		s, err := parse(line)
		assert.NoError(t, err)
		assert.Equal(t, wanted, s)
	}
	for _, line := range []string{"--all-customers --customer a", "--customer a --all-customers", "--customer a --customer A", "--customer a,b"} {
		_, err := parse(line)
		assert.ErrorAs(t, err, new(usageError), line)
	}
}
