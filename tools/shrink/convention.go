package main

import (
	"bytes"
	"errors"
	"slices"
)

// Go keeps the stack pointer in a global, which a call writes four times and reads twice. After this step a function
// takes it as its second parameter, localSP, and returns it, or 0 if the WebAssembly stack must unwind.
// The global is written only for those who still read it: the helpers in assembly, and JavaScript.

const (
	linkedSignature = "\x60\x01\x7f\x01\x7f"     // (pc) -> unwinds
	passedSignature = "\x60\x02\x7f\x7f\x01\x7f" // (pc, SP) -> SP
)

var saveSP = []instruction{with(localGet, localSP), with(globalSet, globalSP)}

// passStackPointer rewrites the returns, and the calls that the emitter does not lower.
func (f *function) passStackPointer(isGoFunction func(callee int64) bool) error {
	var out []instruction
	sp := with(localGet, localSP)
	for rest := f.code; len(rest) > 0; {
		in := rest[0]
		ok := true
		switch {
		case in.op == call && !isGoFunction(in.a):
			out = append(append(out, saveSP...), in)
			rest = rest[1:]
		case in.op == call:
			rest = rest[1:]
			out = append(append(out, sp, in), afterBareCall(&rest)...)
		case in.op == callIndirect:
			ok = cutSuffix(&out, with(localGet, localPC))
			rest = rest[1:]
			out = append(append(out, sp, with(localGet, localPC), in), afterBareCall(&rest)...)
		case cutPrefix(&rest, storeSP...):
			out = append(out, with(localSet, localSP))
		case cutPrefix(&rest, with(i32Const, 0), plain(opReturn)):
			out = append(out, sp, plain(opReturn))
		case cutPrefix(&rest, with(i32Const, 1), plain(opReturn)):
			out = append(append(out, saveSP...), with(i32Const, 0), plain(opReturn))
		default:
			ok = in.op != opReturn && in != with(globalSet, globalSP)
			out = append(out, in)
			rest = rest[1:]
		}
		if !ok {
			return errShape
		}
	}
	f.code = out
	return nil
}

// afterBareCall returns the code that takes the result of a call, and cuts what it replaces from rest.
// A jump to another function is such a call, and passes the result on.
func afterBareCall(rest *[]instruction) []instruction {
	cutPrefix(rest, loadSP...)
	if cutPrefix(rest, plain(opReturn)) {
		return []instruction{plain(opReturn)}
	}
	return []instruction{with(localTee, localSP), plain(i32Eqz)}
}

// adaptHelper returns the body of a helper in assembly, whose calls of Go's functions
// now take the stack pointer from the global and put it back.
func adaptHelper(body []byte, parameters int, isGoFunction func(callee int64) bool) ([]byte, error) {
	r := reader{rest: body}
	locals := r.locals()
	scratch := parameters + len(locals)
	sp := expression{with(globalGet, globalSP)}
	saveResult := slices.Concat(
		expression{with(localSet, scratch)},
		choose(local(scratch), local(scratch), sp), expression{with(globalSet, globalSP)},
		local(scratch), expression{plain(i32Eqz)},
	)
	return replaceCalls(slices.Concat(appendLocals(nil, append(locals, i32)), r.rest), func(in instruction) expression {
		switch {
		case in.op == callIndirect:
			return slices.Concat(expression{with(localSet, scratch)}, sp, local(scratch), expression{in}, saveResult)
		case isGoFunction(in.a):
			return slices.Concat(sp, expression{in}, saveResult)
		}
		return expression{in}
	})
}

// changeSignature gives Go's functions their second parameter. It returns how many parameters each type had.
func (m module) changeSignature() (parameters []int, err error) {
	r := reader{rest: m.section(typeSection)}
	count := r.unsigned()
	others, ok := bytes.CutPrefix(r.rest, []byte(linkedSignature))
	if !ok {
		return nil, errors.New("the first type is not that of Go's functions")
	}
	for r.more() {
		r.byte()
		parameters = append(parameters, len(r.sized()))
		r.sized() // The results.
	}
	m.replace(typeSection, slices.Concat(appendUnsigned(nil, count), []byte(passedSignature), others))
	return parameters, r.err
}
