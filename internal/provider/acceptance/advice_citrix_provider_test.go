package acceptance

import (
	"strings"
	"testing"

	"terraform-provider-subscriptions/internal/sandbox"
)

const citrixAnn = `"type": "AdministratorUser", "provider_type": "CitrixSts", "email": "ann@example.com", "admin_id": "7", "access_type": "Full"`

func (f *adviceFollower) moveFromCitrix(attributes string) (movedBlock string) {
	f.GivenCitrixAdminUser(f.t, attributes)
	return "moved {\n from = citrix_cloud_admin_user.test\n to = " + f.kind.address("ann") + "\n}\n"
}

func TestAdvice_onAMovedAdministratorWhoHasLeft(t *testing.T) {
	k := administratorKind
	f := newAdviceFollower(t, k)
	moved := f.moveFromCitrix(citrixAnn)
	f.applyFails(k.declare("ann", "ann")+moved, "not in this customer")
	f.Config(moved)
	f.command("state rm", strings.TrimSpace(f.command("state list")))
	f.convergesWithoutWrites(moved)
}

func TestAdvice_onAStateThatCannotBeMoved(t *testing.T) {
	k := administratorKind
	f := newAdviceFollower(t, k)
	f.Box.AddAdministrator(sandbox.Administrator{Email: "ann@example.com"})
	config := k.declare("ann", "ann")
	f.applyFails(config+f.moveFromCitrix(citrixAnn+`, "policies": 7`), "Cannot move the administrator")
	f.Config(config)
	f.command("state rm", "citrix_cloud_admin_user.test")
	f.convergesWithoutWrites(config + strings.Replace(f.importBlock("ann"), "ID", "ann@example.com", 1))
}
