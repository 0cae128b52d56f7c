package main

import (
	"slices"
	"strings"
)

// The scheduler and the collector call the execution tracer if a flag is set, so the linker keeps it.
// Only runtime.StartTrace sets that flag.
const startTrace = "runtime.StartTrace"

// tracerPrefixes start the names, in package runtime, of what runs only while the flag is set.
var tracerPrefixes = []string{
	"traceLocker.", "traceWriter.", "traceEventWriter.", "traceAdvance", "traceBufFlush", "traceCPUFlush",
	"traceReadCPU", "traceStack", "traceSyncBatch", "dumpStacksRec", "dumpTypesRec", "makeTraceFrame",
	"(*traceMap).", "(*traceRegionAlloc).", "(*traceStackTable).", "(*traceStringTable).", "(*traceTypeTable).",
}

func isTracer(name string) bool {
	name, inRuntime := strings.CutPrefix(name, "runtime.")
	if !inRuntime || name == "traceLocker.ok" { // That one tests the flag.
		return false
	}
	return slices.ContainsFunc(tracerPrefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// dropTracer empties the functions of the tracer, unless the program can start it.
func (p *program) dropTracer() {
	if p.find(startTrace) >= 0 {
		return
	}
	for index, s := range p.functions {
		if isTracer(s.name) {
			p.bodies[index] = appendCode(appendLocals(nil, nil), plain(unreachable), plain(opEnd))
			*s = symbol{record: s.record, name: "runtime.trace"}
		}
	}
}
