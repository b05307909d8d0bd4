//go:build !unix

package shm

import (
	"errors"
	"os"
)

// Here a plugin reads the file into its own memory.
const canMap = false

func mapForWriting(*os.File, int) ([]byte, error) { return nil, errors.ErrUnsupported }
func mapForReading(path string) ([]byte, error)   { return os.ReadFile(path) }
func unmap([]byte) error                          { return nil }
