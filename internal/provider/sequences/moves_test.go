package sequences

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"terraform-provider-subscriptions/internal/sandbox"
)

// move is one thing that can happen in a step, with so many percent of chance.
// It has one of the three functions. Each returns what it did, or "" if nothing has occurred.
type move struct {
	name    string
	percent int
	// onBlock is tried on each block, onPerson on each known person, and onRun once.
	onPerson func(w *world, r *run, name string) string
	onBlock  func(w *world, b *block) string
	onRun    func(w *world, r *run) string
}

func (w *world) try(moves []move, r *run) {
	for _, m := range moves {
		if m.onRun != nil && w.chance(m.percent) {
			if detail := m.onRun(w, r); detail != "" {
				w.did(m.name, detail)
			}
		}
		for _, name := range w.knownPeople {
			if m.onPerson != nil && w.chance(m.percent) {
				if detail := m.onPerson(w, r, name); detail != "" {
					w.did(m.name, name+" "+detail)
				}
			}
		}
		for _, b := range slices.Clone(w.blocks) {
			if m.onBlock != nil && w.chance(m.percent) {
				if detail := m.onBlock(w, b); detail != "" {
					w.did(m.name, b.name+" "+detail)
				}
			}
		}
	}
}

func outsideMoves() []move {
	return append(directoryMoves(),
		move{name: "change outside", percent: 55, onBlock: changeOutside},
		move{name: "remove outside", percent: 8, onBlock: removeOutside},
		move{name: "guests come or accept", percent: 70, onRun: moveGuests},
		move{name: "the owner loses Full access", percent: 60, onRun: demoteOwner},
	)
}

// quietMoves come once all is as declared, and must cause no diff.
func quietMoves() []move {
	return []move{
		{name: "a second resource imports it", percent: 4, onBlock: importTwice},
		{name: "an address changes after the apply", percent: 50, onBlock: changeAddressQuietly},
		{name: "accept after the apply", percent: 65, onBlock: acceptAsDeclared},
	}
}

func configMoves() []move {
	return []move{
		{name: "switch an assumption", percent: 80, onRun: switchAssumptions},
		{name: "a service principal is the caller", percent: 65, onRun: useServicePrincipal},
		{name: "remove", percent: 8, onBlock: undeclare},
		{name: "declare", percent: 100, onRun: declare},
		{name: "import", percent: 30, onBlock: importExisting},
		{name: "edit", percent: 50, onBlock: edit},
		{name: "switch between Full and Custom", percent: 30, onBlock: switchAccessType},
		{name: "edit who it is", percent: 8, onBlock: editIdentity},
		{name: "move to the other customer", percent: 18, onBlock: moveToOtherCustomer},
		{name: "write out or drop customer_id", percent: 25, onBlock: writeOutOrDropCustomer},
		{name: "catch up with an address", percent: 80, onBlock: catchUp},
		{name: "respell", percent: 35, onBlock: respell},
		{name: "write absent arguments as empty", percent: 25, onBlock: blank},
		{name: "rename with moved", percent: 12, onBlock: func(w *world, b *block) string { return rename(w, b, true) }},
		{name: "rename without moved", percent: 8, onBlock: func(w *world, b *block) string { return rename(w, b, false) }},
		{name: "rename with an import in place of moved", percent: 5, onBlock: renameWithImport},
		{name: "close a gap in count", percent: 100, onRun: closeGapInCount},
		{name: "declare with count", percent: 50, onBlock: joinCount},
		{name: "declare with for_each", percent: 40, onBlock: joinForEach},
		{name: "allow by address", percent: 30, onBlock: allowByAddress},
		{name: "make arguments unknown", percent: 35, onBlock: makeLate},
		{name: "make an element unknown", percent: 25, onBlock: makeElementLate},
		{name: "ignore arguments", percent: 25, onBlock: ignore},
		{name: "-replace", percent: 12, onBlock: func(_ *world, b *block) string { return set(&b.replace, !b.isNew) }},
		{name: "create_before_destroy", percent: 20, onBlock: createFirst},
		{name: "demote one of the last with Full access", percent: 75, onRun: demoteOneOfTheLast},
	}
}

// runMoves but the first are counted by the run, once they strike.
func runMoves() []move {
	return []move{
		{name: "-refresh=false", percent: 20, onRun: func(_ *world, r *run) string { return set(&r.noRefresh, true) }},
		{name: savedPlan, percent: 45, onRun: func(_ *world, r *run) string { r.saved = true; return "" }},
		{name: fault, percent: 45, onRun: drawFaults},
		{name: departure, percent: 50, onRun: drawDeparture},
		{name: interrupt, percent: 40, onRun: drawInterrupt},
	}
}

const (
	savedPlan = "apply a saved plan after an outside change"
	fault     = "fault"
	departure = "someone leaves during a run"
	interrupt = "interrupt"
)

func set(flag *bool, value bool) string {
	if *flag = value; value {
		return "on"
	}
	return ""
}

func changeOutside(w *world, b *block) string {
	if b.kind.change == nil {
		return ""
	}
	before := about(b.subject, w.things())
	b.kind.change(w, b)
	after := about(b.subject, w.things())
	if len(after) == 0 || reflect.DeepEqual(before, after) {
		return ""
	}
	return fmt.Sprintf("is now %v, invited %t, lapsed %t", after[0].arguments, after[0].invited, after[0].lapsed)
}

// removeOutside spares someone whose row has just changed: the search could not tell which row the provider last saw.
func removeOutside(w *world, b *block) (detail string) {
	if w.history.hasChanged(b.subject) {
		return ""
	}
	for _, live := range about(b.subject, w.things()) {
		if b.kind.remove != nil {
			b.kind.remove(w, live.subject, live.id)
			detail = "is gone"
		}
	}
	return detail
}

// switches has the values that each of the sandbox's switches may take, beside its zero. A flag has none.
func switches() map[string][]int64 {
	return map[string][]int64{
		"AccessMerges": nil, "AcceptanceChangesUcOid": nil, "GoogleUsersByUcOid": nil, "GoogleUsersLackIDs": nil, "DirectoryUsersStartActive": nil,
		"DirectoryUsersFlagged": nil, "UnfamiliarRows": nil, "AccessLag": {1, 2}, "ScopeAll": {1, 2}, "ListLag": {1, 2}, "UnknownUserStatus": {200, 400},
		"WebhookListBare": nil, "OnlyWebhooksListed": nil, "ListedHeaders": {1, 2}, "WebhookListLag": {1, 2},
		"EventsKeptAsSent": nil, "SparseRegistration": nil, "TestEventIDBare": nil, "NoRegistrationStatus": {200, 204},
		"EmptyPages": nil, "OtherKeyCase": nil, "ByteOrderMark": nil, "GzipCitrix": nil,
	}
}

func switchAssumptions(w *world, _ *run) (detail string) {
	b := &w.behaviour
	for range 4 {
		name := pick(w, slices.Sorted(maps.Keys(switches()))...)
		field := reflect.ValueOf(b).Elem().FieldByName(name)
		if field.Kind() == reflect.Bool {
			field.SetBool(!field.Bool())
		} else {
			field.SetInt(pick(w, slices.DeleteFunc(append(switches()[name], 0), func(value int64) bool { return value == field.Int() })...))
		}
		detail += fmt.Sprintf("%s=%v ", name, field)
	}
	w.setBehaviour()
	return detail
}

func undeclare(w *world, b *block) string {
	w.blocks = slices.DeleteFunc(w.blocks, func(other *block) bool { return other == b || other.kind.needs == b.kind.typeName })
	return "and what needs it"
}

// declare fills most of the free places at first, and a few later.
func declare(w *world, _ *run) (detail string) {
	percent := 25
	if w.step == 1 {
		percent = 70
	}
	for _, k := range w.kinds {
		for range k.most - len(w.blocksOf(k.typeName)) {
			if !w.chance(percent) || k.needs != "" && len(w.blocksOf(k.needs)) == 0 {
				continue
			}
			b := &block{kind: k, name: w.unique("r"), subject: k.typeName, arguments: arguments{}, passing: passing{isNew: true}}
			if k.identify != nil {
				b.subject, b.arguments = k.identify(w)
			}
			if slices.Contains(k.arguments, customerID) {
				w.placeAt(b, pick(w, defaultCustomer, defaultCustomer, otherCustomer))
			}
			for _, group := range k.draw(w, b) {
				maps.Copy(b.arguments, group)
			}
			w.blocks = append(w.blocks, b)
			detail += fmt.Sprintf("\n    %s %v", b.address(), b.arguments)
		}
	}
	return detail
}

// importExisting leaves out what a tenant has one of, unless nothing has managed it yet.
func importExisting(w *world, b *block) string {
	if !b.isNew || b.kind.put == nil || b.kind.most == 1 && w.step > 1 {
		return ""
	}
	b.kind.put(w, b)
	b.imports, b.imported = true, true
	return "was made outside"
}

func edit(w *world, b *block) (detail string) {
	groups := b.kind.draw(w, b)
	surely := w.IntN(len(groups))
	for i, group := range groups {
		if w.chance(25) || i == surely {
			maps.Copy(b.arguments, group)
			detail += fmt.Sprint(group)
		}
	}
	return detail
}

func editIdentity(w *world, b *block) string {
	if b.isNew || len(b.kind.identity) == 0 {
		return ""
	}
	subject, identity := b.kind.identify(w)
	maps.Copy(b.arguments, identity)
	b.formerSubject = b.subject
	b.subject, b.isOther, b.imported, b.allowedByAddress = nameAt(b.customer(), subject), true, false, false
	return fmt.Sprint(identity)
}

// createFirst leaves out the exclusive resource, from which Terraform would pass the setting on to every administrator.
func createFirst(_ *world, b *block) string {
	return set(&b.createBeforeDestroy, b.kind.typeName != exclusiveType && b.repeatedBy == "")
}

func respell(w *world, b *block) string {
	b.spelling = w.Uint64N(1000) + 1
	return fmt.Sprint("in way ", b.spelling)
}

func blank(_ *world, b *block) string {
	if len(b.kind.blank) == 0 {
		return ""
	}
	b.blanks = !b.blanks
	return fmt.Sprint(b.blanks)
}

func rename(w *world, b *block, moved bool) string {
	if b.isNew || b.formerly != "" {
		return ""
	}
	b.formerly, b.moved = b.address(), moved
	b.name, b.repeatedBy = w.unique("r"), ""
	return "was " + b.formerly
}

func renameWithImport(w *world, b *block) (detail string) {
	if b.kind.put != nil && !b.isOther {
		detail = rename(w, b, false)
	}
	if detail != "" {
		b.imports, b.imported = true, true
	}
	return detail
}

func someArguments(w *world, choices []string) []string {
	return slices.Compact([]string{pick(w, choices...), pick(w, choices...)})
}

func makeLate(w *world, b *block) string {
	b.late = someArguments(w, b.kind.arguments)
	return fmt.Sprint(b.late)
}

func makeElementLate(_ *world, b *block) (detail string) {
	for _, name := range b.kind.arguments {
		switch b.arguments[name].(type) {
		case words, guestList, sandbox.Grants, map[string]string:
			b.lateElement, detail = append(b.lateElement, name), detail+name+" "
		}
	}
	return detail
}

// ignore spares a block whose identity has changed: half of that change would name nobody.
func ignore(w *world, b *block) string {
	ignored := someArguments(w, append([]string{"all"}, b.kind.arguments...))
	if b.isOther || b.catchesUp || b.repeatedBy != "" {
		return ""
	}
	b.ignored = ignored
	return fmt.Sprint(b.ignored)
}

func drawReply(w *world) (string, http.HandlerFunc) {
	replies := map[string]http.HandlerFunc{
		"429": sandbox.Throttle, "500": sandbox.ServerError, "a dropped connection": sandbox.Drop, "401": w.Box.ExpiredToken,
		"a login page": sandbox.LoginPage, "an echo": sandbox.Echo(http.StatusBadGateway), "the usual reply": nil,
	}
	name := pick(w, slices.Sorted(maps.Keys(replies))...)
	return name, replies[name]
}

func refuses(reply string) bool { return reply == "401" || reply == "429" }

// drawFaults also lets someone accept in the middle of the run.
func drawFaults(w *world, r *run) string {
	for range 1 + w.IntN(4) {
		k := pick(w, w.kinds[0], pick(w, w.kinds...))
		name, reply := drawReply(w)
		f := sandbox.Fault{
			On: pick(w, slices.Concat(k.reads, k.writes, k.writes)...), Reply: reply,
			Skip: pick(w, 0, 0, 1), Times: pick(w, 1, 1, 2, sandbox.Always),
		}
		// Nothing can tell that a create has worked, if the service says that it refused it.
		f.AfterActing = w.chance(50) && (!refuses(name) || !strings.HasPrefix(string(f.On), http.MethodPost))
		var accepts string
		if len(w.blocks) > 0 {
			accepts = pick(w, w.blocks...).subject
		}
		f.First = func() {
			r.struck.Store(true)
			w.did(fault, fmt.Sprintf("%s gets %s; acted %t; %s accepts %t", f.On, name, f.AfterActing, accepts, w.accept(accepts)))
		}
		r.faults = append(r.faults, f)
	}
	return ""
}

func drawInterrupt(w *world, r *run) string {
	k := pick(w, w.kinds[0], w.kinds[1], pick(w, w.kinds...))
	r.interruptOn, r.interruptAt = pick(w, k.writes[0], pick(w, k.writes...)), defaultCustomer
	if blocks := w.blocksOf(k.typeName); len(blocks) > 0 {
		r.interruptAt = cmp.Or(pick(w, blocks...).customer(), defaultCustomer)
	}
	r.interruptReplyName = "the usual reply"
	if name, reply := drawReply(w); w.chance(60) && !refuses(name) {
		r.interruptReplyName, r.interruptReply = name, reply
	}
	return ""
}
