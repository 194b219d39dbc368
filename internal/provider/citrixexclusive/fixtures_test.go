package citrixexclusive_test

import (
	"fmt"

	"terraform-provider-subscriptions/internal/sandbox"
)

const (
	exclusiveAddress = "subscriptions_citrix_administrators_exclusive.test"
	planRemoves      = "This plan removes administrators"
	nextRemoves      = "The next apply will remove administrators"
	laterRemoves     = "The apply after this one will remove administrators"
	ownerEntry       = `"` + sandbox.OwnerEmail + `", `
)

func exclusive(allowed, more string) string {
	return fmt.Sprintf("resource \"subscriptions_citrix_administrators_exclusive\" \"test\" {\nallowed = [%s]\n%s\n}\n", allowed, more)
}

func addUser(box *sandbox.Sandbox, name string) sandbox.Administrator {
	return box.AddAdministrator(sandbox.Administrator{Email: name + "@example.com"})
}

func addInvitation(box *sandbox.Sandbox, name string) sandbox.Administrator {
	return box.AddAdministrator(sandbox.Administrator{Email: name + "@example.com", Pending: true})
}

func addGroup(box *sandbox.Sandbox) sandbox.Administrator {
	return box.AddAdministrator(sandbox.Administrator{
		Type: "AdministratorGroup", ProviderType: "Ad", DisplayName: "Helpdesk", ExternalProviderID: "example.com", ExternalUserID: "helpdesk",
	})
}
