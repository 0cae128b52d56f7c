//go:build !js

package main

func throughHost(f func() int) int { return f() }
