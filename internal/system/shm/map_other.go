//go:build !unix

package shm

import (
	"errors"
	"os"
)

// Here a plugin reads the file into its own memory.
const canMap = false

func mapNew(*os.File, int, bool) ([]byte, error)      { return nil, errors.ErrUnsupported }
func mapExisting(path string, _ bool) ([]byte, error) { return os.ReadFile(path) }
func unmap([]byte) error                              { return nil }
