// Package acceptance has the tests that span several resources, or the provider as a whole. Most run a real CLI.
package acceptance

import (
	"testing"

	"terraform-provider-subscriptions/internal/acctest"
)

func TestMain(m *testing.M) { acctest.Main(m) }
