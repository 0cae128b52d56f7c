package main

import (
	"errors"
	"slices"
)

// A goroutine starts with 2 KiB of stack. Each doubling walks and copies the stack, and the first
// has the engine compile the code that does so. With this much, a short input needs none.
const (
	linkedStackSize  = 2 << 10
	initialStackSize = 64 << 10
)

// enlargeStacks changes the size that runtime.newproc1 asks of runtime.malg.
func enlargeStacks(functions map[int64]*function, name func(callee int64) string) error {
	for _, f := range functions {
		if f.name != "runtime.newproc1" {
			continue
		}
		callAt := slices.IndexFunc(f.code, func(in instruction) bool {
			return in.op.isGoCall() && name(in.a) == "runtime.malg"
		})
		const storeSize = 2 // The constant and its store come just before the call.
		if callAt >= storeSize && f.code[callAt-storeSize] == with(i64Const, linkedStackSize) {
			f.code[callAt-storeSize].a = initialStackSize
			return nil
		}
	}
	return errors.New("runtime.newproc1 does not make a stack in the known way")
}
