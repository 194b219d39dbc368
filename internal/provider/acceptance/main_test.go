// Package acceptance tests, through a real CLI, what holds for several resources alike.
package acceptance

import (
	"testing"

	"terraform-provider-subscriptions/internal/acctest"
)

func TestMain(m *testing.M) { acctest.Main(m) }
