package sequences

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"

	"terraform-provider-subscriptions/internal/acctest"
	"terraform-provider-subscriptions/internal/sandbox"
)

// movedBlock starts with a space, so that it is not found in a removed block.
const movedBlock = " moved {"

// staleRemoval is in the refusal to remove a leaver whose block was deleted, if the CLI planned that before its refresh.
const staleRemoval = "to store what Citrix lists now"

// refusal is an error that is right, though nothing has broken.
type refusal struct {
	text string
	// due says when it is right, and remedy does as it advises. With none, the next apply must get past it.
	due    func(w *world, r *run, b *block) bool
	remedy func(w *world, b *block)
}

func refusals() []refusal {
	stale := func(_ *world, r *run, _ *block) bool { return r.stale() }
	reliesOnChangedDefault := func(_ *world, r *run, b *block) bool {
		return r.hasOtherDefault && b.customer() != "" && b.arguments[customerID] == nil
	}
	return []refusal{{
		text: movedBlock,
		due: func(w *world, _ *run, b *block) bool {
			return b.formerly != "" && (!b.moved || w.isInState(b.formerly)) || w.isDeposed(b)
		},
		remedy: joinResources,
	}, {
		// Terraform cannot order a create_before_destroy and the deletion of what it depended on.
		text: "Cycle: ",
		due: func(w *world, r *run, b *block) bool {
			return b.createBeforeDestroy && slices.ContainsFunc(w.blocksOf(b.kind.needs), func(needed *block) bool { return r.actions[needed.formerly] == "delete" })
		},
		remedy: func(_ *world, b *block) { b.createBeforeDestroy = false },
	}, {
		// Nor a replacement, and the deletion of what depended on it and has that setting in the state.
		text: "Cycle: ",
		due: func(w *world, _ *run, b *block) bool {
			return b.kind.typeName == registrationType && b.replace && strings.Contains(w.stateText(), "create_before_destroy")
		},
	}, {
		text:   "ignore_changes",
		due:    func(_ *world, _ *run, b *block) bool { return len(b.ignored) > 0 },
		remedy: func(_ *world, b *block) { b.ignored = nil },
	}, {
		// Nobody can be an administrator twice, so a replacement cannot come first.
		text: "This administrator already exists",
		due: func(_ *world, r *run, b *block) bool {
			return b.createBeforeDestroy && r.actions[b.address()] == "replace" || renamedUnseen(b) && r.actions[b.formerly] == "delete"
		},
		remedy: func(_ *world, b *block) { b.createBeforeDestroy = false },
	}, {
		// Someone else has the address in the block, so the user writes the one that its person has now.
		text: "This administrator already exists",
		due:  func(w *world, _ *run, b *block) bool { return w.namesAnothersAddress(b) },
		remedy: func(w *world, b *block) {
			b.arguments["email"], b.ignored = word(addressOf(b.subject, fmt.Sprint("step", w.step))), nil
		},
	}, {
		text:   "An import needs a known customer_id",
		due:    func(_ *world, _ *run, b *block) bool { return b.imports && slices.Contains(b.late, customerID) },
		remedy: func(_ *world, b *block) { b.late = nil },
	}, {
		text: "inconsistent final plan", due: reliesOnChangedDefault,
	}, {
		text: "belongs to another tenant", due: reliesOnChangedDefault,
	}, {
		text: "Cannot import",
		due:  func(_ *world, r *run, b *block) bool { return b.imports && r.hasLeft(b.subject) },
	}, {
		text: "Cannot change the administrator",
		due:  func(_ *world, r *run, b *block) bool { return r.hasLeft(b.subject) },
	}, {
		// The resource before it has kept the registration, or has not silenced it yet.
		text: "already has a webhook registration",
		due: func(_ *world, r *run, b *block) bool {
			return r.actions[b.address()] != "update" && b.arguments["overwrite_existing"] != true && len(about(b.subject, r.before)) > 0
		},
		remedy: func(_ *world, b *block) { b.arguments["overwrite_existing"], b.ignored = true, nil },
	}, {
		text: "would remove too many administrators",
		due: func(_ *world, _ *run, b *block) bool {
			return b.kind.typeName == exclusiveType && (b.arguments["max_removals"] != nil || b.ignores("max_removals"))
		},
		remedy: func(_ *world, b *block) { b.arguments["max_removals"], b.ignored = nil, nil },
	}, {
		// It comes from whichever of the two resources is planned second.
		text:   "id to allowed",
		due:    func(w *world, _ *run, _ *block) bool { return w.ignoresAllowed() },
		remedy: func(w *world, _ *block) { w.blocksOf(exclusiveType)[0].ignored = nil },
	}, {
		// An address that has changed allows someone only through their resource, which a rename takes away until moved is added.
		text: "id to allowed",
		due: func(w *world, _ *run, _ *block) bool {
			return slices.ContainsFunc(w.blocks, func(b *block) bool { return b.allowedByAddress && b.formerly != "" && !b.moved })
		},
	}, {
		// A replacement names an account by an address that it does not have, so that address does not allow its row.
		text: "id to allowed",
		due: func(w *world, r *run, _ *block) bool {
			return slices.ContainsFunc(w.blocks, func(b *block) bool { return w.isAllowedByWrongAddress(b) && r.actions[b.address()] == "replace" })
		},
		remedy: func(w *world, _ *block) {
			for _, b := range w.blocks {
				b.allowedByAddress = b.allowedByAddress && !w.isAllowedByWrongAddress(b)
			}
		},
	}, {
		// With no reference to a resource, the exclusive one may be planned first. It cannot then tell that an unknown
		// entry is for someone whom that resource manages. The next run has the reference.
		text: "id to allowed",
		due: func(w *world, _ *run, _ *block) bool {
			isUnknown := func(b *block) bool {
				return slices.Contains(b.late, "allowed") || slices.Contains(b.lateElement, "allowed")
			}
			return slices.ContainsFunc(w.blocksOf(exclusiveType), isUnknown) && slices.ContainsFunc(w.blocks, func(b *block) bool { return b.allowedAs != "" })
		},
	}, {
		text: "was removed after the plan was made", due: stale,
	}, {
		text: "registration has changed since the plan read it", due: stale,
	}, {
		// The registration was changed outside, and that is not yet undone.
		text: "Cannot send a test event",
		due: func(w *world, r *run, b *block) bool {
			return r.stale() || len(w.blocksOf(b.kind.needs)[0].ignored) > 0
		},
		remedy: func(w *world, b *block) { w.blocksOf(b.kind.needs)[0].ignored = nil },
	}}
}

// refusalsAt a customer may be about a resource that has left the configuration, so their functions get no block.
func refusalsAt(customer string) []refusal {
	refresh := func(w *world, _ *block) {
		w.did("advice: -refresh-only", w.Run("apply", "-refresh-only").Succeeds().Warnings)
	}
	promoteOwner := func(w *world, _ *block) { w.grant(nameAt(customer, owner), sandbox.Grants{}) }
	return []refusal{{
		text: "plan again",
		due:  func(_ *world, r *run, _ *block) bool { return r.metRowNotIn(customer, r.planned) },
	}, {
		text:   "terraform apply -refresh-only",
		due:    func(_ *world, r *run, _ *block) bool { return r.metRowNotIn(customer, r.planned) },
		remedy: refresh,
	}, {
		text: staleRemoval,
		due: func(w *world, r *run, _ *block) bool {
			return acctest.PlansRemovalBeforeRefresh() && !r.metRowNotIn(customer, r.planned) && r.metRowNotIn(customer, w.inState)
		},
		remedy: refresh,
	}, {
		text: "the last active user or group with Full access",
		due: func(w *world, r *run, _ *block) bool {
			return !w.ownerHasFullAccess(customer) && (r.fewestFull[customer] <= 1 || r.left.Load() != nil)
		},
		remedy: promoteOwner,
	}, {
		// With no refresh, the exclusive resource goes by who had Full access in the last step.
		text: "would remove the last administrator with Full access",
		due: func(_ *world, r *run, _ *block) bool {
			return !slices.ContainsFunc(r.planned[nameAt(customer, owner)], hasFullAccess)
		},
		remedy: promoteOwner,
	}}
}

// joinResources takes the way out that fits, of those given when one resource removes what another declares.
func joinResources(w *world, b *block) {
	switch {
	case w.isInState(b.formerly) && w.isInState(b.address()):
		w.editState("rm", b.formerly)
	case w.isDeposed(b):
		// Terraform, if interrupted during a create_before_destroy, leaves the old object deposed.
		w.editState("rm", b.address())
		b.imports, b.imported = true, true
		w.declareAsListed(b)
	case b.moved:
		// After a failed apply, Terraform may ignore the moved block.
		w.editState("mv", b.formerly, b.address())
	default:
		w.did("advice: moved", b.name)
		b.moved, b.imports = true, false
	}
}

// declareAsListed writes a user's block as an import needs it. They may have accepted with another account, or moved.
func (w *world) declareAsListed(b *block) {
	if p := w.people()[b.subject]; len(p) > 0 && p[0].Type == user {
		maps.Copy(b.arguments, arguments{
			"provider_type": p[0].ProviderType, "email": word(p[0].Email),
			"external_provider_id": unlessEmpty(word(p[0].ExternalProviderID)), "external_user_id": unlessEmpty(word(p[0].ExternalUserID)),
		})
	}
}

func (w *world) isInState(address string) bool {
	_, found := w.State()[address]
	return found
}

func (w *world) namesAnothersAddress(b *block) bool {
	return slices.ContainsFunc(w.rowsAt(b.customer()), func(row sandbox.Administrator) bool {
		return row.Email == text(b.arguments["email"]) && row.Email != "" && personOf(row) != b.subject
	})
}

func (w *world) isAllowedByWrongAddress(b *block) bool {
	p := w.people()[b.subject]
	return b.allowedByAddress && len(p) > 0 && p[0].Email != text(b.arguments["email"])
}

func (w *world) isDeposed(b *block) bool {
	type instance struct{ Deposed string }
	type resource struct {
		Name      string
		Instances []instance
	}
	var state struct{ Resources []resource }
	require.NoError(w.t, json.Unmarshal([]byte(cmp.Or(w.stateText(), "{}")), &state))
	return slices.ContainsFunc(state.Resources, func(r resource) bool {
		return r.Name == b.name && slices.ContainsFunc(r.Instances, func(i instance) bool { return i.Deposed != "" })
	})
}

// isAbout reports whether an error may be about a block. Terraform gives no address
// for a resource that it destroys, so a refusal of that is known by the subject it names.
func (w *world) isAbout(r *run, d diagnostic, b *block) bool {
	if d.Address != "" || !d.says(movedBlock) {
		return slices.Contains([]string{b.address(), b.formerly, ""}, d.Address)
	}
	names := append(w.history.ucOidsOf(b.subject), path.Base(b.subject), accountOf(b.subject))
	for _, live := range about(b.subject, r.before) {
		names = append(names, live.id)
	}
	if id := text(w.State()[b.formerly]["id"]); id != "" {
		names = append(names, id)
	}
	return d.says(b.kind.typeName+".") && (b.kind.most == 1 || slices.ContainsFunc(names, d.says))
}

// answerErrors requires a reason for each error, and does as the error says. Of two reasons for one text, it answers the first.
func (w *world) answerErrors(r *run) {
	remedies := map[string]func(){}
	for _, d := range r.errors {
		expected := r.struck.Load()
		for _, b := range w.blocks {
			for _, known := range refusals() {
				if !w.isAbout(r, d, b) || !d.says(known.text) || !known.due(w, r, b) {
					continue
				}
				expected = true
				w.did("refusal: "+known.text, b.name)
				if known.remedy != nil && remedies[b.name+known.text] == nil {
					remedies[b.name+known.text] = func() { known.remedy(w, b) }
				}
			}
		}
		customer := defaultCustomer
		if d.says("(customer " + otherCustomer + ")") {
			customer = otherCustomer
		}
		for _, known := range refusalsAt(customer) {
			if d.says(known.text) && known.due(w, r, nil) {
				expected = true
				w.did("refusal: "+known.text, d.Address)
				if known.remedy != nil {
					remedies[customer+known.text] = func() { known.remedy(w, nil) }
				}
			}
		}
		require.True(w.t, expected, "an error with no reason: %s", d.Summary)
	}
	for _, remedy := range remedies {
		remedy()
	}
}
