package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"
)

// errHangup is the cause of a context that SIGHUP has ended. The user has gone, and has not asked for anything to stop.
var errHangup = errors.New("the terminal has hung up")

// untilSignal returns a context that ends at the first signal to stop. One that was ignored at the start, as under nohup, stays so.
func untilSignal() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	received := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) {
			signal.Notify(received, s)
		}
	}
	go func() {
		if <-received == syscall.SIGHUP { // which may come twice, from the terminal and from the shell
			cancel(errHangup)
			return
		}
		signal.Stop(received) // a second Ctrl-C ends the program at once
		cancel(nil)
	}()
	return ctx
}

// outliveReader keeps a closed pipe, as after a dropped ssh, from ending the program at its next line of output.
func outliveReader() { signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) }
