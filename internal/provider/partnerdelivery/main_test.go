package partnerdelivery_test

import (
	"testing"

	"terraform-provider-subscriptions/internal/acctest"
)

func TestMain(m *testing.M) { acctest.Main(m) }
