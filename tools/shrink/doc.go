// Shrink rewrites a WebAssembly module that Go has linked, so that it compresses to about half and runs faster.
//
//	go run ./tools/shrink -o small.wasm linked.wasm
//
// What it does not recognise it leaves alone, with a warning: the result is then larger, but correct.
//
// # Steps
//
// Each file says why its step pays, and why it is safe.
//
//   - memory.go merges the data segments.
//   - symbols.go and strip.go drop file names, line numbers, inline trees and argument layouts.
//   - columns.go and restore.go store the functions' records as columns, and restore them at the start.
//   - similar.go and order.go put similar functions side by side.
//   - lift.go, flow.go, nest.go and emit.go turn jumps through a br_table into branches and ifs.
//   - renumber.go numbers from 0 the labels that are resumed at or jumped back to.
//   - peephole.go, locals.go and allocate.go shorten idioms, and use fewer locals.
//   - barrier.go keeps values in locals across a write barrier.
//   - tracer.go empties the execution tracer, and types.go zeroes the hashes of types that no code names.
//   - names.go keeps the functions' names right for a profiler.
//
// These steps are for speed:
//
//   - convention.go passes the stack pointer to a function and back, and leaves.go drops needless stack checks.
//   - loops.go makes real loops of those in which no goroutine resumes.
//   - routines.go compares, copies, clears and searches by words, and grows the memory by a quarter at a time.
//   - copies.go unrolls small copies, reload.go reuses loads from the frame, and atomics.go inlines atomic loads.
//   - stacks.go starts stacks at 64 KiB.
//
// Two steps are left out, because they add instructions to most functions. Addressing slots from the top of the frame
// would save 30 to 40 KB, and counting return addresses up in a local about 20 KB.
//
// # A new release of Go
//
//  1. Compare the releases' cmd/internal/obj/wasm/wasmobj.go, runtime/symtab.go, internal/abi/symtab.go and
//     runtime._func with lift.go and symbols.go, and runtime.findfunc with restore.go. Compare internal/abi/type.go and
//     runtime.moduledata with types.go, and gcWriteBarrier with barrier.go. Compare the assembly and sbrk with
//     routines.go, and stackNosplit with leaves.go.
//  2. Look in runtime for new readers of the tables that strip.go drops, of moduledata.ftab and of return addresses,
//     and for calls of what tracer.go lists while no trace runs. Check that a stack moves only by unwinding, or in a
//     callback from JavaScript.
//  3. Change knownToolchain, run make, and run the tests in tests/wasm and tests/endpoint/parity.test.js.
package main
