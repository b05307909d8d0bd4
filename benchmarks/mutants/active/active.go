// Package active says which mutant is switched on. Only mutated code imports it.
package active

import "sync"

// ID is 0 for the code as it was written.
var ID int

var (
	mu   sync.Mutex
	kept = map[any]any{}
)

// First reports whether this is the owner's first call.
func First(owner any) bool { return !Stale(owner, true, false) }

// Stale returns the value that the owner gave last time, or at first the given one.
func Stale[T any](owner any, value, first T) T {
	mu.Lock()
	defer mu.Unlock()
	last, known := kept[owner].(T)
	kept[owner] = value
	if !known {
		return first
	}
	return last
}

// Last is Stale, with the value itself at first.
func Last[T any](owner any, value T) T { return Stale(owner, value, value) }
