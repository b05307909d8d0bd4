// Package serve makes a plugin's executable.
package serve

import (
	"github.com/pdbench/pdbench/framework/algorithm"
	"github.com/pdbench/pdbench/internal/plugin/guest"
)

// Main serves the method to the pdbench that started this process, and exits when that ends.
// Nothing may be printed to standard output before it is called.
func Main(method algorithm.Method) { guest.Serve(method) }
