//go:build !windows

package main

import "os"

func understandsEscapes() bool { return os.Getenv("TERM") != "dumb" }
