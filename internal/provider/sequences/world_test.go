package sequences

import (
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/acctest/apitest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// kind is all that the search knows of one type of resource.
type kind struct {
	typeName string
	// most is how many blocks there can be. If it is one, the subject is the type's name.
	most int
	// needs is the type that this one depends on, if any.
	needs string
	// arguments are all that it takes. Those of identity say what it manages, and those of blank may be empty when absent.
	arguments, identity, blank []string
	reads, writes              []sandbox.Operation

	// identify returns a new subject, and the arguments that go with it for good. It may be nil.
	identify func(w *world) (string, arguments)
	// draw returns the other arguments, in groups that are valid only together.
	draw func(w *world, b *block) []arguments
	// live returns what the services hold.
	live func(w *world) []thing
	// serves returns the access, or the deliveries, that such arguments give.
	serves func(arguments) []string
	// unseen returns the arguments in which the thing may differ from its block, by a documented limit. It may be nil.
	unseen func(w *world, b *block, live thing) []string
	// announces reports whether the plan said that the block's subject would lose something.
	announces func(r *run, b *block) bool

	// put, change and remove act behind Terraform's back. They are nil if nobody can.
	put, change func(w *world, b *block)
	remove      func(w *world, subject, id string)
}

func kinds() []*kind {
	return []*kind{administrators(), webhooks(), registration(), deliveryTest(), exclusive()}
}

// thing is something that a service holds.
type thing struct {
	kind *kind
	// id imports it. The state must hold trace, or it has lost track of the thing.
	subject, id, trace string
	arguments          arguments
	// invited says that the access is only offered, and lapsed that the offer has expired.
	invited, lapsed bool
	// mayRemain says that it is no orphan without a block.
	mayRemain bool
}

// block is one resource, or one instance of a resource, in the configuration.
type block struct {
	kind          *kind
	name, subject string
	arguments     arguments
	// repeatedBy is forEach or count for an instance of the resource that has that argument. index is its count.index.
	repeatedBy string
	index      int
	// spelling seeds the way that it is written. 0 is the service's own.
	spelling         uint64
	blanks, imported bool
	// allowedByAddress says that the exclusive resource is given its email in place of its id.
	allowedByAddress bool
	passing
}

// passing is what holds of a block for one step.
type passing struct {
	isNew, isOther, catchesUp, imports, replace, createBeforeDestroy bool
	// formerSubject is what it managed before its identity or its customer was edited.
	formerSubject string
	// formerly is its address before a rename.
	formerly                   string
	moved                      bool
	late, lateElement, ignored []string
	// movedOn says that the address it catches up with has changed again, so the edit reads as naming someone else.
	movedOn bool
	// announced says that a plan has told of a loss to its subject.
	announced bool
	// allowedAs is an ID that the exclusive resource is given in place of a reference, so that neither waits for the other.
	allowedAs string
}

func (b *block) address() string {
	switch b.repeatedBy {
	case forEach:
		return fmt.Sprintf("%s.by_for_each[%q]", b.kind.typeName, b.name)
	case count:
		return fmt.Sprintf("%s.by_count[%d]", b.kind.typeName, b.index)
	default:
		return b.kind.typeName + "." + b.name
	}
}

func (b *block) ignores(names ...string) bool {
	return slices.Contains(b.ignored, "all") || overlap(b.ignored, names)
}

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(name string) bool { return slices.Contains(b, name) })
}

// world is a configuration, and tenants that have minds of their own.
type world struct {
	*acctest.Workspace
	t     *testing.T
	kinds []*kind
	// What is drawn never depends on how a run went, so a seed always gives the same moves.
	*rand.Rand
	seed         uint64
	step, serial int

	// boxes has each customer's sandbox. Box is the default customer's, and serves Partner Center too.
	boxes     map[string]*sandbox.Sandbox
	blocks    []*block
	behaviour sandbox.Behaviour
	// lastState has, by type, what the state held last.
	lastState map[string]acctest.Attributes
	// receiver is the URL of a server that takes every callback.
	receiver string
	made     *tally
	history  history
	// allowedInvitees has the ucOid by which the exclusive resource has seen each invitee allowed.
	allowedInvitees map[string]string
	// invitedAt has the address of each invitation that was accepted under another.
	invitedAt map[string]string
	// knownPeople are the guests, and those whom a block declared when the step began. inState is everyone's rows then.
	knownPeople []string
	inState     map[string]person
	// addresses has every address that each subject's block has had in this step.
	addresses map[string][]string

	mu       sync.Mutex
	received string
	story    []string
}

func newWorld(t *testing.T, seed uint64, made *tally) *world {
	w := &world{
		t: t, kinds: kinds(), seed: seed, made: made, Rand: rand.New(rand.NewPCG(seed, 0)), //nolint:gosec // it must repeat
		behaviour: sandbox.Behaviour{PageSize: 3}, lastState: map[string]acctest.Attributes{},
		history:         history{ucOids: map[string][]string{}, changed: map[string]bool{}},
		allowedInvitees: map[string]string{}, invitedAt: map[string]string{}, addresses: map[string][]string{},
	}
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		w.mu.Lock()
		defer w.mu.Unlock()
		w.received += string(body)
	}))
	t.Cleanup(receiver.Close)
	box := apitest.Start(t, sandbox.Options{Customers: customers(), Behaviour: w.behaviour})
	w.Workspace, w.receiver = acctest.NewOn(t, box), receiver.URL
	w.boxes = map[string]*sandbox.Sandbox{defaultCustomer: box, otherCustomer: box.Customer(otherCustomer)}
	w.Env["GOMAXPROCS"] = "1" // the sequences fill the cores, and idle threads would spin
	return w
}

// setBehaviour gives every customer the world's behaviour.
func (w *world) setBehaviour() {
	for _, box := range w.boxes {
		box.Set(func(live *sandbox.Behaviour) { *live = w.behaviour })
	}
}

func (w *world) hasReceived(text string) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return strings.Contains(w.received, text)
}

func pick[T any](w *world, choices ...T) T { return choices[w.IntN(len(choices))] }

func (w *world) chance(percent int) bool { return w.IntN(100) < percent }

// unique returns a name that is part of no other.
func (w *world) unique(prefix string) string {
	w.serial++
	return fmt.Sprintf("%s%03d", prefix, w.serial)
}

// secretURL leads to the receiver. The subject is its first segment.
func (w *world) secretURL(subject string) secret {
	return secret(w.receiver + "/" + path.Base(subject) + "/" + w.unique(secretMark))
}

func (w *world) blocksOf(typeName string) []*block {
	return slices.DeleteFunc(slices.Clone(w.blocks), func(b *block) bool { return b.kind.typeName != typeName })
}

// blockFor returns nil if no block has the subject.
func (w *world) blockFor(subject string) *block {
	if i := slices.IndexFunc(w.blocks, func(b *block) bool { return b.subject == subject }); i >= 0 {
		return w.blocks[i]
	}
	return nil
}

func (w *world) things() (all []thing) {
	for _, k := range w.kinds {
		for _, live := range k.live(w) {
			live.kind = k
			all = append(all, live)
		}
	}
	return all
}

func about(subject string, things []thing) []thing {
	return slices.DeleteFunc(slices.Clone(things), func(live thing) bool { return live.subject != subject })
}

// tell adds a line to the story that a failure prints.
func (w *world) tell(format string, values ...any) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.story = append(w.story, fmt.Sprintf(format, values...))
}

// did counts something that has really occurred.
func (w *world) did(name, detail string) {
	w.made.add(name)
	w.tell("  %s: %s", name, detail)
}

func (w *world) reportFailure() {
	if w.t.Failed() {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.t.Logf("To repeat it: make soak SEQUENCES=1 SEED=%d\n%s\n\nThe last configuration:\n%s", w.seed, strings.Join(w.story, "\n"), w.ReadFile("main.tf"))
	}
}
