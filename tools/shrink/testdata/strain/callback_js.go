package main

import "syscall/js"

// throughHost has JavaScript call f. The stack may move meanwhile, though no frame before this one is unwound.
func throughHost(f func() int) int {
	callback := js.FuncOf(func(js.Value, []js.Value) any { return f() })
	defer callback.Release()
	return callback.Invoke().Int()
}
