package citrixadmin

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/stretchr/testify/assert"

	"terraform-provider-subscriptions/internal/admin"
	"terraform-provider-subscriptions/internal/admin/policy"
	"terraform-provider-subscriptions/internal/api/citrix"
)

func TestChange_writesOnlyWhatDiffers(t *testing.T) {
	t.Parallel()
	with := func(status, accessType string, policies ...string) model {
		m := model{Status: types.StringValue(status), AccessType: types.StringValue(accessType), Policies: types.SetNull(policyType())}
		for _, name := range policies {
			m.Policies = setOf([]policy.Entry{{Name: name}})
		}
		return m
	}
	notResent := with(admin.Expired, citrix.Full)
	notResent.ResendExpiredInvitation = types.BoolValue(false)

	for name, c := range map[string]struct {
		state, plan model
		isActive    bool
		want        admin.Action
	}{
		"no change":               {with(admin.Active, citrix.Full), with("", citrix.Full), true, admin.NoWrite},
		"other policies":          {with(admin.Active, citrix.Custom, "a"), with("", citrix.Custom, "b"), true, admin.SetAccess},
		"a changed invitation":    {with(admin.Pending, citrix.Custom, "a"), with("", citrix.Full), false, admin.InviteAgain},
		"accepted since the plan": {with(admin.Pending, citrix.Custom, "a"), with("", citrix.Full), true, admin.SetAccess},
		"an imported invitation":  {with(admin.Pending, citrix.Custom), with("", citrix.Custom, "a"), false, admin.NoWrite},
		"expired":                 {with(admin.Expired, citrix.Full), with("", citrix.Full), false, admin.InviteAgain},
		"expired, and to stay so": {with(admin.Expired, citrix.Full), notResent, false, admin.NoWrite},
	} {
		now := admin.Person{Status: admin.Pending}
		if c.isActive {
			now.Status = admin.Active
		}
		assert.Equal(t, c.want, c.plan.changeFrom(c.state, c.plan).ActionFor(now), name)
	}
}
