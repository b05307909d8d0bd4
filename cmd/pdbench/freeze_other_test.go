//go:build !linux

package main

func freeze(bool) {}
