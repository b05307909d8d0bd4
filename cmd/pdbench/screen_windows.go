package main

import (
	"os"
	"sync"

	"golang.org/x/sys/windows"
)

// understandsEscapes asks the console to take the sequences that erase lines, which it otherwise prints.
var understandsEscapes = sync.OnceValue(func() bool {
	console := windows.Handle(os.Stderr.Fd())
	var mode uint32
	return windows.GetConsoleMode(console, &mode) == nil && windows.SetConsoleMode(console, mode|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
})
