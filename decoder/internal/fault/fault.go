// Package fault carries a panic from one goroutine to another, where the caller of the API can recover from it.
// Otherwise a fault of ours would end a server, and not only one request.
package fault

import (
	"fmt"
	"runtime/debug"
)

// A Panic is the value of a panic, with the place where it happened.
type Panic struct {
	Value any
	Stack []byte
}

func (p *Panic) Error() string { return fmt.Sprintf("%v\n\n%s", p.Value, p.Stack) }

// Catch runs work, and returns its panic or nil.
func Catch(work func()) (p *Panic) {
	defer func() {
		switch value := recover().(type) {
		case nil:
		case *Panic:
			p = value
		default:
			p = &Panic{value, debug.Stack()}
		}
	}()
	work()
	return nil
}
