package sequences

import (
	"encoding/json"
	"fmt"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// Each of these can clear one obstacle, such as a missing moved block.
const mostRepairs = 8

// run is one plan and its apply.
type run struct {
	noRefresh, saved   bool
	faults             []sandbox.Fault
	interruptOn        sandbox.Operation
	interruptReply     http.HandlerFunc
	interruptReplyName string
	// interruptAt is the customer whose request brings the interrupt.
	interruptAt string
	// hasOtherDefault says that the default customer has changed since its plan was saved.
	hasOtherDefault bool

	// races says that two of its writes are to overlap, so no other trouble may get in their way.
	races bool
	// struck says that a fault or the interrupt really came.
	struck atomic.Bool
	// left is who has left in the middle of it, if anyone.
	left atomic.Pointer[string]
	// doubts are the addresses that its refresh must warn of.
	doubts []string
	// deposed are the blocks that had a deposed object when it began.
	deposed []*block
	// planned is everyone's rows as its plan saw them, and peopleBefore as its apply found them.
	planned, peopleBefore map[string]person
	// writes are those to administrators, and fewestFull is how few have had Full access at each customer at any time in the apply.
	writes     []sandbox.AdministratorWrite
	fewestFull map[string]int
	// before is what was live when the apply began.
	before           []thing
	failed           bool
	actions          map[string]string
	errors, warnings []diagnostic
}

type diagnostic struct{ Severity, Summary, Detail, Address string }

func (d diagnostic) says(text string) bool {
	return strings.Contains(strings.ToLower(d.Summary+"\n"+d.Detail), strings.ToLower(text))
}

// stale reports whether the plan may have missed an outside change.
func (r *run) stale() bool { return r.noRefresh || r.saved || r.left.Load() != nil }

func (r *run) hasLeft(name string) bool {
	left := r.left.Load()
	return left != nil && *left == name
}

// warns reports whether any warning holds the text.
func (r *run) warns(text string) bool {
	return slices.ContainsFunc(r.warnings, func(d diagnostic) bool { return d.says(text) })
}

// awaitsList reports a webhook that no list has shown yet. Until one has, an outside change to it cannot be seen.
func (r *run) awaitsList() bool { return r.warns("Drift in Citrix webhooks cannot be seen") }

// removes reports whether the plan deletes or replaces the block's resource.
func (r *run) removes(b *block) bool {
	return r.actions[b.address()] == "replace" || r.actions[b.formerly] == "delete" || b.isNew
}

func (w *world) takeStep() {
	w.step++
	w.tell("Step %d", w.step)
	clear(w.addresses)
	for _, b := range w.blocks {
		b.passing, w.addresses[b.subject] = passing{}, []string{b.address()}
	}
	w.history.markAllSeen()
	w.notePeopleInState()
	r := &run{}
	w.try(outsideMoves(), r)
	if w.step < steps {
		w.try(configMoves(), r)
	} else {
		w.tell("  every block is removed")
		w.blocks = nil
	}
	w.try(runMoves(), r)
	if r.races {
		r = &run{doubts: r.doubts, faults: []sandbox.Fault{slowAccessWrite()}}
	}

	empty := w.apply(r)
	for repairs := 0; r.failed || r.stale() || r.struck.Load() || r.awaitsList() || !empty && w.awaitsRemovals(r); repairs++ {
		require.Less(w.t, repairs, mostRepairs, "doing as the errors say does not help")
		r = &run{}
		empty = w.apply(r)
	}
	w.checkAsDeclared()
	w.checkStoredCustomers()
	w.noteAllowedInvitees()

	settled := w.people()
	w.try(quietMoves(), r)
	if len(w.blocks) > 0 && (!empty || !reflect.DeepEqual(settled, w.people())) {
		w.requireEmptyPlan()
	}
}

func (w *world) requireEmptyPlan() {
	require.True(w.t, w.apply(&run{}), "the plan after a clean apply fails, or is not empty")
}

// editState runs a subcommand of `terraform state`.
func (w *world) editState(args ...string) {
	output, err := w.Command(append([]string{"state"}, args...)...).CombinedOutput()
	require.NoError(w.t, err, "state %v: %s", args, output)
	w.did("advice: state "+args[0], strings.Join(args[1:], " "))
}

// apply runs and checks one plan, and reports whether it was empty.
func (w *world) apply(r *run) (empty bool) {
	w.writeConfig()
	var args []string
	if r.noRefresh {
		args = append(args, "-refresh=false")
	}
	for _, b := range w.blocks {
		if b.replace {
			args = append(args, "-replace="+b.address())
		}
	}

	r.deposed = slices.DeleteFunc(slices.Clone(w.blocks), func(b *block) bool { return !w.isDeposed(b) })
	writesBefore := w.citrixWrites()
	doubts := r.doubts // any later ones arise after the refresh
	r.planned = w.peopleSeenBy(r)
	if r.saved {
		w.record(r, "plan", w.Run("plan", append(args, "-out="+acctest.PlanFile)...))
		args = []string{acctest.PlanFile}
		if !r.failed && !r.noRefresh {
			w.markSeenByPlan()
		}
		w.try(slices.Concat(afterPlanMoves(), outsideMoves()), r)
	}
	r.before, r.peopleBefore = w.things(), w.people()
	if !r.failed {
		w.applyInTrouble(r, args)
	}
	w.Env[defaultVariable] = defaultCustomer

	w.forgetAllowedInvitees(r)
	w.checkWritesStayWithCustomer(r, writesBefore)
	w.checkWritesWerePlanned(r)
	w.checkFullAccessRemains(r)
	w.checkNobodyGains(r.peopleBefore)
	w.checkNoUnmanagedLoses(r)
	w.checkNothingLost(r)
	w.checkDoubtsAreTold(r, doubts)
	w.checkNothingUntracked(r)
	w.answerErrors(r)
	for _, b := range w.blocks {
		b.replace, b.allowedAs = false, ""
	}
	return !r.failed && len(r.actions) == 0
}

func (w *world) applyInTrouble(r *run, args []string) {
	r.fewestFull = map[string]int{}
	for customer, box := range w.boxes {
		r.fewestFull[customer] = countFull(box.Administrators())
		box.WatchAdministrators(func(write sandbox.AdministratorWrite) {
			write.Row, write.After = named(customer, write.Row)[0], named(customer, write.After...)
			r.writes, r.fewestFull[customer] = append(r.writes, write), min(r.fewestFull[customer], countFull(write.After))
		})
		for _, f := range r.faults {
			box.Inject(f)
		}
	}
	defer func() {
		for _, box := range w.boxes {
			box.WatchAdministrators(nil)
			box.Heal()
		}
	}()

	if r.saved {
		w.did(savedPlan, acctest.PlanFile)
	}
	if r.interruptOn == "" {
		w.record(r, "apply", w.Run("apply", args...))
		return
	}
	w.Box = w.boxes[r.interruptAt]
	result := w.Interrupt(r.interruptOn, r.interruptReply, "apply", args...)
	w.Box = w.boxes[defaultCustomer]
	if strings.Contains(result.Output, "Interrupt received") {
		r.struck.Store(true)
		w.did(interrupt, fmt.Sprintf("at %s of %s, which gets %s", r.interruptOn, r.interruptAt, r.interruptReplyName))
	}
	w.record(r, "apply", result)
}

// record adds what the CLI printed to the run and to the story, and checks it.
func (w *world) record(r *run, subcommand string, result acctest.Result) {
	if r.failed = result.Failed; r.actions == nil {
		r.actions = result.Actions
	}
	w.did("runs of the CLI", fmt.Sprintf("%s, failed %t, %v", subcommand, r.failed, r.actions))
	for line := range strings.Lines(result.Output) {
		var message struct{ Diagnostic diagnostic }
		_ = json.Unmarshal([]byte(line), &message) // the checks of the output see the other lines
		switch d := message.Diagnostic; d.Severity {
		case "error":
			r.errors = append(r.errors, d)
			w.tell("    error at %s: %s: %q", d.Address, d.Summary, d.Detail)
		case "warning":
			r.warnings = append(r.warnings, d)
			w.tell("    warning at %s: %s", d.Address, d.Summary)
		}
	}
	for address, attributes := range w.State() {
		typeName, _, _ := strings.Cut(address, ".")
		w.lastState[typeName] = attributes
	}
	w.checkOutput(r, result.Output)
}
