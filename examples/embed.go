// Package examples gives the binary the examples that it writes out. A package can embed only the files below it.
package examples

import _ "embed"

// TeamModule is the module that manages the administrators of one customer.
//
//go:embed team/main.tf
var TeamModule []byte

// CustomersModule is the root module that export writes. It calls TeamModule once for each customer.
//
//go:embed customers/main.tf
var CustomersModule string
