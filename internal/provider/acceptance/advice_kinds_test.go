package acceptance

import (
	"fmt"
	"strings"

	"terraform-provider-subscriptions/internal/sandbox"
)

// resourceKind writes configurations of one resource type. A word such as "ann" identifies one remote object.
type resourceKind struct {
	typeName string
	// arguments has a %s for the word. otherSettings declares the same remote object with different settings.
	arguments, otherSettings string
	// live returns the IDs of the sandbox's objects that a resource should manage.
	live           func(*sandbox.Sandbox) []string
	create, delete sandbox.Operation
}

var (
	administratorKind = resourceKind{
		typeName:      "subscriptions_citrix_administrator",
		arguments:     "email = \"%s@example.com\"\n" + invitee + `access_type = "Full"`,
		otherSettings: "email = \"%s@example.com\"\n" + invitee + "access_type = \"Custom\"\npolicies = [{ name = \"domains\" }]",
		create:        sandbox.CreateAdministrator, delete: sandbox.DeleteInvitation,
		live: func(box *sandbox.Sandbox) (ids []string) {
			for _, row := range box.Administrators() {
				if row.Email != sandbox.OwnerEmail {
					ids = append(ids, row.UcOid)
				}
			}
			return ids
		},
	}
	webhookKind = resourceKind{
		typeName:      "subscriptions_citrix_webhook",
		arguments:     `url = "https://example.com/%s"`,
		otherSettings: "url = \"https://example.com/%s\"\ndescription = \"other\"",
		create:        sandbox.CreateWebhook, delete: sandbox.DeleteWebhook,
		live: func(box *sandbox.Sandbox) (ids []string) {
			for _, hook := range box.Webhooks() {
				ids = append(ids, hook.ID)
			}
			return ids
		},
	}
	registrationKind = resourceKind{
		typeName:      "subscriptions_partner_center_webhook",
		arguments:     "url = \"https://example.com/%s\"\nevents = [\"invoice-ready\"]",
		otherSettings: "url = \"https://example.com/%s\"\nevents = [\"subscription-updated\"]",
		create:        sandbox.CreateRegistration, delete: sandbox.UpdateRegistration,
		live: func(box *sandbox.Sandbox) []string {
			if box.Registration() == nil {
				return nil
			}
			return []string{box.TenantID}
		},
	}
	everyKind = []resourceKind{administratorKind, webhookKind, registrationKind}
)

const (
	invitee             = "type = \"AdministratorUser\"\nprovider_type = \"CitrixSts\"\nfirst_name = \"A\"\nlast_name = \"B\"\n"
	createBeforeDestroy = "lifecycle { create_before_destroy = true }"
)

func (k resourceKind) address(name string) string { return k.typeName + "." + name }

// declare returns a block. A name such as team["a"] gives a for_each with that one key.
func (k resourceKind) declare(name, word string, lines ...string) string {
	name, key, keyed := strings.Cut(name, "[")
	if keyed {
		lines = append(lines, "for_each = toset(["+key+")")
	}
	return fmt.Sprintf("resource %q %q {\n%s\n%s\n}\n", k.typeName, name, fmt.Sprintf(k.arguments, word), strings.Join(lines, "\n"))
}

// team returns the block "team", with a key for each word.
func (k resourceKind) team(words ...string) string {
	return k.declare(`team["`+strings.Join(words, `", "`)+`"]`, "${each.key}")
}

func (k resourceKind) withOtherSettings() resourceKind {
	k.arguments = k.otherSettings
	return k
}
