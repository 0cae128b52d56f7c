package main

import (
	"os"
	"runtime/debug"
)

const (
	// Within the default limits, what is in use stays below this. Without it, garbage would come on top.
	softMemoryLimit = 190 << 20
	// The collector runs when the garbage reaches this share of what is in use, the ballast included.
	// Go's default would run it too often while little is in use, and too late for the memory of many workers.
	garbagePercent = 40
	ballastSize    = 24 << 20
)

// ballast counts as in use. It is never touched, so it takes addresses and no memory.
var ballast []byte

// tuneCollector suits the garbage collector to streaming, unless the environment has settings for it.
func tuneCollector(hasDefaultLimits bool) {
	if os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	if os.Getenv("GOGC") == "" {
		ballast = make([]byte, ballastSize)
		debug.SetGCPercent(garbagePercent)
	}
	if hasDefaultLimits {
		debug.SetMemoryLimit(softMemoryLimit + int64(len(ballast)))
	}
}
