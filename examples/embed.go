// Package examples gives the binary the examples that it writes out. A package can embed only the files below it.
package examples

import _ "embed"

// TeamModule is the module that export writes for each customer to call.
//
//go:embed team/main.tf
var TeamModule []byte
