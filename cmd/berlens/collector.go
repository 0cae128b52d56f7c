package main

import (
	"os"
	"runtime/debug"
)

const (
	// Within the default limits, what is in use stays below this. Without it, garbage would come on top.
	softMemoryLimit = 190 << 20
	// The collector runs when the garbage is half of what is in use, and half of the ballast besides.
	// Go's default would run it too often while little is in use, and too late for the memory of many workers.
	garbagePercent = 50
	ballastSize    = 20 << 20
)

// ballast counts as in use. It is never touched, so it takes addresses and no memory.
var ballast []byte

// tuneCollector suits the garbage collector to streaming, unless the environment has settings for it.
func tuneCollector(hasDefaultLimits bool) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	ballast = make([]byte, ballastSize)
	debug.SetGCPercent(garbagePercent)
	if hasDefaultLimits {
		debug.SetMemoryLimit(softMemoryLimit + int64(len(ballast)))
	}
}
