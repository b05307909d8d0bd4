//go:build !reordered

package kernel

// testSets is empty in a binary for users.
var testSets []*routines
