// Package sequences searches for faults with random sequences of what users,
// Terraform and the services do, through a real CLI. It holds tests alone.
//
// A sequence is a few steps. Each makes several moves and applies them, and
// then does as the errors advise until the plan is empty. To add a resource,
// write a kind_*_test.go and list it in kinds.
package sequences

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	// usualSequences are those of `make test`. From seed 1, they make every move.
	usualSequences = 8
	// In so many sequences every move occurs, whatever the seed.
	manySequences = 50
	// The first step declares, and the last removes everything.
	steps = 4
)

func TestMain(m *testing.M) { acctest.Main(m) }

// TestSequences runs SEQUENCES of them, with the seeds from SEED on.
func TestSequences(t *testing.T) {
	total, first := setting(t, "SEQUENCES", usualSequences), setting(t, "SEED", 1)
	made := &tally{counts: map[string]int{}}
	t.Cleanup(func() {
		fmt.Printf("%d sequences, with the seeds %d to %d:\n%s", total, first, first+total-1, made)
		if !t.Failed() && (total >= manySequences || first == 1 && total >= usualSequences) {
			for _, m := range slices.Concat(outsideMoves(), configMoves(), runMoves(), afterPlanMoves(), quietMoves()) {
				assert.Positive(t, made.counts[m.name], "the move %q never occurred", m.name)
			}
		}
	})

	for seed := first; seed < first+total; seed++ {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			w := newWorld(t, seed, made)
			defer w.reportFailure()
			for range steps {
				w.takeStep()
			}
		})
	}
}

// Some CLIs plan this removal before their refresh. The few seeds of `make test` need not come upon it.
func TestSequences_aLeaverWhoseBlockIsDeletedHasAnInvitationThatTheStateLacks(t *testing.T) {
	t.Parallel()
	made := &tally{counts: map[string]int{}}
	w, leaver := newWorld(t, 1, made), nameAt(otherCustomer, declaredPrefix+"001")
	w.step, w.blocks = 1, []*block{{kind: w.kinds[0], name: "leaver", subject: leaver, passing: passing{imports: true}, arguments: arguments{
		customerID: word(otherCustomer), "type": user, "provider_type": "CitrixSts", "email": word(addressOf(leaver)), "access_type": "Full",
	}}}
	w.boxOf(leaver).AddAdministrator(sandbox.Administrator{Email: addressOf(leaver)})
	w.apply(&run{})
	w.notePeopleInState()
	require.NotEmpty(t, lingerInvitation(w, nil, leaver))

	w.blocks = nil
	if w.apply(&run{}); made.counts["refusal: "+staleRemoval] > 0 {
		w.apply(&run{})
	}
	w.checkAsDeclared()
}

func setting(t *testing.T, name string, usual uint64) uint64 {
	value, err := strconv.ParseUint(cmp.Or(os.Getenv(name), fmt.Sprint(usual)), 10, 63)
	require.True(t, err == nil && value > 0, "%s is %q, and must be a whole number from 1 up", name, os.Getenv(name))
	return value
}

// tally counts what occurred in all sequences.
type tally struct {
	mu     sync.Mutex
	counts map[string]int
}

func (t *tally) add(name string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.counts[name]++
}

func (t *tally) String() (lines string) {
	for _, name := range slices.Sorted(maps.Keys(t.counts)) {
		lines += fmt.Sprintf("%7d  %s\n", t.counts[name], name)
	}
	return lines
}
