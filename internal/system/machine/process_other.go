//go:build !unix

package machine

// HasEnded cannot tell here.
func HasEnded(int) bool { return false }
