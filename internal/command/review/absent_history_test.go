package review_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/acctest/property"
	"terraform-provider-subscriptions/internal/sandbox"
)

// employee is someone whose true history the test knows.
type employee struct {
	id, address, name string
	// rows are by customer.
	rows map[string]sandbox.Administrator
	// logged are the IDs, addresses and names under which the log has them.
	logged []string
	// isUntied says that they accepted an invitation in a way that no record ties to it.
	isUntied bool
}

// company plays a history on the sandbox, an hour a step, and logs it as Citrix does.
type company struct {
	box      *sandbox.Sandbox
	now      time.Time
	lastUsed int
}

func (c *company) unique(format string) string {
	c.lastUsed++
	return fmt.Sprintf(format, c.lastUsed)
}

func (c *company) log(customer, action string, e *employee) {
	row := e.rows[customer]
	c.now = c.now.Add(time.Hour)
	record := sandbox.Record{Time: c.now, EventType: "platform/administrator/" + action, TargetID: row.UserID, TargetEmail: row.Email, Target: row.DisplayName}
	if row.Pending {
		record.TargetID = customer + "/" + row.Email + "/citrixsts"
	}
	c.box.Customer(customer).AddRecords(record)
	if !e.isUntied {
		e.logged = append(e.logged, row.UserID, row.Email, row.DisplayName)
	}
}

func (c *company) setRow(customer string, e *employee, row sandbox.Administrator) {
	c.box.Customer(customer).RemoveAdministrator(e.rows[customer].UcOid)
	e.rows[customer] = c.box.Customer(customer).AddAdministrator(row)
}

func (c *company) remove(customer string, e *employee) {
	c.log(customer, "delete", e)
	c.box.Customer(customer).RemoveAdministrator(e.rows[customer].UcOid)
	delete(e.rows, customer)
}

// step changes one thing. Of address, name and ID it changes one at a time, and only where a record can tie the new to the old.
func (c *company) step(t *rapid.T, customer string, e *employee) {
	row, isListed := e.rows[customer]
	account := func() sandbox.Administrator {
		return sandbox.Administrator{UserID: e.id, Email: e.address, DisplayName: e.name}
	}
	switch choice := rapid.IntRange(0, 4).Draw(t, "choice"); {
	case !isListed && e.isUntied:
	case !isListed:
		c.setRow(customer, e, sandbox.Administrator{Email: e.address, Pending: true})
		c.log(customer, "invite", e)
	case choice == 4:
		c.remove(customer, e)
	case row.Pending && choice == 3:
		e.isUntied = true
		c.setRow(customer, e, sandbox.Administrator{UserID: c.unique("id-%d"), Email: c.unique("p%d@home.example")})
		c.log(customer, "create", e)
	case row.Pending:
		if choice == 2 {
			e.id, e.name = c.unique("id-%d"), c.unique("Name %d")
		}
		accepted := account()
		accepted.Email = row.Email
		c.setRow(customer, e, accepted)
		c.log(customer, "create", e)
	case e.isUntied:
	default:
		e.id, e.address = row.UserID, c.unique("p%d@example.com")
		c.setRow(customer, e, account())
		c.log(customer, "update", e)
	}
}

func TestAbsent_neverPassesForSomeoneWithARowAndPassesForEachPlainLeaver(t *testing.T) {
	customers := []string{"north", "south"}
	var withRow, leavers int
	property.Check(t, 60, func(rt *rapid.T) {
		c := company{box: apitest.Start(t, sandbox.Options{Customers: customers}), now: time.Now().AddDate(0, 0, -30)}
		defer c.box.Close()
		staff := make([]*employee, 2)
		for i := range staff {
			staff[i] = &employee{id: c.unique("id-%d"), address: c.unique("p%d@example.com"), name: c.unique("Name %d"), rows: map[string]sandbox.Administrator{}}
		}
		for range rapid.IntRange(8, 24).Draw(rt, "steps") {
			c.step(rt, rapid.SampledFrom(customers).Draw(rt, "customer"), staff[rapid.IntRange(0, 1).Draw(rt, "employee")])
		}

		for _, e := range staff {
			for _, customer := range customers {
				if _, isListed := e.rows[customer]; isListed && rapid.IntRange(0, 2).Draw(rt, "is removed") > 0 {
					c.remove(customer, e)
				}
			}
		}
		for _, e := range staff {
			known := slices.DeleteFunc(e.logged, func(text string) bool { return text == "" })
			if len(known) == 0 {
				continue
			}
			who := rapid.SampledFrom(known).Draw(rt, "who")
			switch got := runWith(t.Context(), c.box, "--person", who, "--absent"); {
			case len(e.rows) > 0:
				withRow++
				require.Equal(rt, 1, got.code, "%s has the rows %+v\n%s", who, e.rows, got.stdout)
			case !e.isUntied:
				leavers++
				require.Zero(rt, got.code, "%s has left\n%s%s", who, got.stdout, got.stderr)
			}
		}
	})
	require.Greater(t, min(withRow, leavers), 15, "too few histories of one kind")
}
