//go:build !amd64

package kernel

func supported() []*routines { return nil }
