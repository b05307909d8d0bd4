package stopwatch

import (
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

var (
	kernel32  = windows.NewLazySystemDLL("kernel32.dll")
	counter   = kernel32.NewProc("QueryPerformanceCounter")
	perSecond = query(kernel32.NewProc("QueryPerformanceFrequency"))
)

func query(procedure *windows.LazyProc) (value int64) {
	_, _, _ = procedure.Call(uintptr(unsafe.Pointer(&value))) // documented never to fail
	return value
}

// now reads the performance counter, since time.Now moves only every 0.5 to 16 ms here.
func now() time.Duration {
	ticks := query(counter)
	seconds, rest := ticks/perSecond, ticks%perSecond
	return time.Duration(seconds)*time.Second + time.Duration(rest)*time.Second/time.Duration(perSecond)
}
