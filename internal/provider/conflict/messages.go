package conflict

import (
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-subscriptions/internal/provider/diagnose"
)

// IfDestroyIsStopped ends each error of the exclusive resource's plan. Some CLIs make an ordinary plan before a
// destroy, so these errors can stop a destroy too.
const IfDestroyIsStopped = "\n\nIf this stops a destroy, run it with -refresh=false. Destroying " + string(Exclusive) + " removes nobody."

// wording is what the messages say of each kind of object.
type wording struct {
	// removalSummary is the summary of the error that refuses a removal, and loss says what the removal would do.
	removalSummary, loss string
	// secondResource says what happens if a second resource adds the object.
	secondResource string
}

func wordingOf(kind Kind) wording {
	switch kind {
	case Webhook:
		return wording{"This plan would delete a webhook that stays declared", "Its events would stop.", "Events will arrive twice."}
	case Registration:
		return wording{"This plan would silence a registration that stays declared", "Its events would stop.", "A tenant has one registration, so the apply will stop at the second, unless that can adopt it unchanged."}
	default:
		return wording{"This plan would remove an administrator who stays declared", "They would lose their access.", "The apply will stop at the second."}
	}
}

func refuseRemovalOfAdded(removal, _ Claim) diag.Diagnostic {
	o := removal.Object
	return diag.NewErrorDiagnostic(wordingOf(o.Kind).removalSummary, fmt.Sprintf(
		"One resource removes %s and another adds them, as after a renamed block, a changed key or a shifted count. %s\n\n"+
			"%s If NEW is taken, as after a shifted count, first move what it holds to an unused key or index.\n\n%s\n\n"+
			"If the e-mail address now belongs to someone else, apply the removal first, and add the new resource afterwards.",
		o.Name, wordingOf(o.Kind).loss, adviseMove(o), adviseOnDeposed(o)))
}

func refuseRemovalOfKept(removal, _ Claim) diag.Diagnostic {
	o := removal.Object
	return diag.NewErrorDiagnostic(wordingOf(o.Kind).removalSummary, fmt.Sprintf(
		"One resource removes %s, and another manages or imports the same. %s\n\nIf the other imports it, delete the import block. %s\n\n"+
			"If both resources are in the state already, forget the old one.%s %s\n\n%s",
		o.Name, wordingOf(o.Kind).loss, adviseMove(o), adviseOnSuperseded(o), diagnose.HowToForget(string(o.Kind)), adviseOnDeposed(o)))
}

func warnOfRemovalsBesideUnknown(removed []Object) diag.Diagnostic {
	names := make([]string, len(removed))
	for i, o := range removed {
		names[i] = o.Name
	}
	who := names[0]
	if len(names) > 1 {
		who += fmt.Sprintf(" and %d more", len(names)-1)
	}
	return diag.NewWarningDiagnostic("This plan removes "+who+", and may add them again", fmt.Sprintf(
		"The plan removes %s, and another resource adds someone who is not known until apply. If that is the same person, they lose their access, "+
			"and the plan cannot refuse it.\n\nFirst apply what the unknown value depends on, with -target, and plan again. If it is the same person, go on as follows. %s",
		strings.Join(names, ", "), adviseMove(removed[0])))
}

func warnOfRecreation(removal, _ Claim) diag.Diagnostic {
	o := removal.Object
	return diag.NewWarningDiagnostic("This plan destroys "+o.Name+" and creates it anew",
		"One resource destroys it and another creates the same, in no fixed order. Events may be lost or arrive twice, and the apply may fail.\n\n"+adviseMove(o))
}

func checkSameSettings(one, another Claim) diag.Diagnostic {
	const advice = "Keep one: delete the other's block or key, and any import block for it. If it is in the state, forget it with `terraform state rm 'ADDRESS'`."
	summary := "Two resources manage " + one.Object.Name
	if one.Writes != another.Writes {
		return diag.NewErrorDiagnostic(summary+", with different settings", "They would take turns, each apply undoing the last. "+advice)
	}
	return diag.NewWarningDiagnostic(summary, "A plan that changes or removes only one of them will be refused. "+advice)
}

func warnOfSecondResource(one, _ Claim) diag.Diagnostic {
	return diag.NewWarningDiagnostic("Two resources declare "+one.Object.Name, wordingOf(one.Object.Kind).secondResource+" Keep one of them, and delete the new one's block or key.")
}

func refuseExclusion(exclusion, _ Claim) diag.Diagnostic {
	return diag.NewErrorDiagnostic(wordingOf(Administrator).removalSummary, fmt.Sprintf(
		"A resource manages %s, whom %s does not allow. Add that resource's id to allowed.", exclusion.Object.Name, Exclusive)+IfDestroyIsStopped)
}

const secondExclusive = "Each would remove whom the other allows. Keep one, and list everyone in it."

func refuseSecondExclusive(_, _ Claim) diag.Diagnostic {
	return diag.NewErrorDiagnostic("A customer can have only one "+string(Exclusive), secondExclusive)
}

func warnOfSecondExclusive(_, _ Claim) diag.Diagnostic {
	return diag.NewWarningDiagnostic("A customer can have only one "+string(Exclusive), secondExclusive+" With two, the next plan will be refused.")
}

func adviseMove(o Object) string {
	return "Tell Terraform that it is one resource, with the old and the new address, each with its key or index:\n\n" + diagnose.MovedBlock(string(o.Kind)) +
		"\n\nIf Terraform ignores or rejects that block, as after a failed apply, delete it and run `terraform state mv 'OLD' 'NEW'`."
}

// adviseOnSuperseded reminds the user of a webhook resource's superseded_ids, which forgetting the resource would leave
// unmanaged.
func adviseOnSuperseded(o Object) string {
	if o.Kind != Webhook {
		return ""
	}
	return " If its id or superseded_ids has another webhook, import that into a resource of its own."
}

// adviseOnDeposed is part of every refused removal, as a provider cannot tell a deposed object from another resource.
// No command forgets only the deposed object, so the advice forgets the whole resource and imports it again.
func adviseOnDeposed(o Object) string {
	return "If the plan destroys a deposed object, which an unfinished create_before_destroy leaves, note each ID that `terraform show` gives for its address. " +
		"Run `terraform state rm 'ADDRESS'`, which forgets them all. Then import each into the resource that declares it, or else into a new one:\n\n" +
		diagnose.ImportBlock(string(o.Kind), o.importID())
}
