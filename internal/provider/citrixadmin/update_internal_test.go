package citrixadmin

import (
	"testing"

	"terraform-provider-subscriptions/internal/api/citrix"
	"terraform-provider-subscriptions/internal/policy"

	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/stretchr/testify/assert"
)

func TestChooseUpdate_writesOnlyWhatDiffers(t *testing.T) {
	t.Parallel()
	with := func(status, accessType string, policies ...string) model {
		m := model{Status: types.StringValue(status), AccessType: types.StringValue(accessType), Policies: types.SetNull(policyType())}
		for _, name := range policies {
			m.Policies = setOf([]policy.Entry{{Name: name}})
		}
		return m
	}
	notResent := with(citrix.Expired, citrix.Full)
	notResent.ResendExpiredInvitation = types.BoolValue(false)

	for name, c := range map[string]struct {
		state, plan model
		isActive    bool
		want        updateAction
	}{
		"no change":               {with(citrix.Active, citrix.Full), with("", citrix.Full), true, stateOnly},
		"other policies":          {with(citrix.Active, citrix.Custom, "a"), with("", citrix.Custom, "b"), true, setAccess},
		"a changed invitation":    {with(citrix.Pending, citrix.Custom, "a"), with("", citrix.Full), false, inviteAgain},
		"accepted since the plan": {with(citrix.Pending, citrix.Custom, "a"), with("", citrix.Full), true, setAccess},
		"an imported invitation":  {with(citrix.Pending, citrix.Custom), with("", citrix.Custom, "a"), false, stateOnly},
		"expired":                 {with(citrix.Expired, citrix.Full), with("", citrix.Full), false, inviteAgain},
		"expired, and to stay so": {with(citrix.Expired, citrix.Full), notResent, false, stateOnly},
	} {
		assert.Equal(t, c.want, chooseUpdate(c.plan, c.state, c.isActive), name)
	}
}
