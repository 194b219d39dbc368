package citrixexclusive_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/admintest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// BenchmarkAllowed plans no change to an exclusive resource that allows this many people.
func BenchmarkAllowed(b *testing.B) {
	acctest.BenchmarkGrowth(b, func(b *testing.B, people int) acctest.Usage {
		w := acctest.NewWithBinary(b, sandbox.Behaviour{PageSize: 100})
		var ids []string
		for i := range people {
			ids = append(ids, addUser(w.Box, fmt.Sprint("person-", i)).UcOid)
		}
		w.WriteFile("allowed.txt", strings.Join(append(ids, sandbox.OwnerEmail), " "))
		w.Config(exclusive(`for entry in split(" ", file("allowed.txt")) : entry`, "")).Run("apply").Succeeds()
		return w.Measure("-detailed-exitcode")
	})
}

// BenchmarkTeam plans no change to examples/team with its exclusive resource. Half of the people have Custom access.
func BenchmarkTeam(b *testing.B) {
	teamOf := func(people int) string {
		const row = "%[1]s-%[2]d,AdministratorUser,CitrixSts,%[1]s-%[2]d@example.com,%[3]s"
		rows := []string{"key,type,provider_type,email,role"}
		for i := range people / 2 {
			rows = append(rows, fmt.Sprintf(row, "full", i, "full"), fmt.Sprintf(row, "custom", i, "help_desk"))
		}
		return strings.Join(rows, "\n")
	}
	acctest.BenchmarkGrowth(b, func(b *testing.B, people int) acctest.Usage {
		w := acctest.NewWithBinary(b, sandbox.Behaviour{PageSize: 100}).Example("team")
		w.WriteFile("terraform.tfvars", fmt.Sprintf("exclusive = { also_allowed = [%q] }", sandbox.OwnerEmail))
		w.WriteFile("team.csv", teamOf(2))
		admintest.ApplyAndCopyUsers(b, w, people/2, "full", "custom")
		w.WriteFile("team.csv", teamOf(people))
		return w.Measure("-detailed-exitcode")
	})
}
