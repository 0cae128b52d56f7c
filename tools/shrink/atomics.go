package main

// With one thread, an atomic load is a plain one, but Go makes it a call. It has no nil check once it is inlined;
// the methods of atomic's types check their receiver themselves.
var atomicLoads = map[string]struct{ load, store opcode }{
	"internal/runtime/atomic.Load8":       {i64Load8U, i64Store8},
	"internal/runtime/atomic.Load":        {i64Load32U, i64Store32},
	"internal/runtime/atomic.Load64":      {i64Load, i64Store},
	"internal/runtime/atomic.Loadp":       {i64Load, i64Store},
	"internal/runtime/atomic.Loaduintptr": {i64Load, i64Store},
	"sync/atomic.LoadUint32":              {i64Load32U, i64Store32},
	"sync/atomic.LoadPointer":             {i64Load, i64Store},
}

// inlineAtomicLoads replaces each such call. Its argument is the first word of the frame, and its result the second.
func inlineAtomicLoads(code []instruction, name func(callee int64) string) (out []instruction) {
	for _, in := range code {
		if in.op != callLeaf {
			out = append(out, in)
			continue
		}
		access, isAtomic := atomicLoads[name(in.a)]
		if !isAtomic {
			out = append(out, in)
			continue
		}
		address := apply(wrap, load(i64Load, local(localSP), 0))
		out = append(out, store(access.store, local(localSP), wordSize, load(access.load, address, 0))...)
	}
	return out
}
