package main

import (
	"errors"
	"slices"
)

// Go's routines in assembly compare a byte at a time, and leave the compiled code for the shortest copy.
// These take their places. Each finds its arguments and results on the Go stack, one word apart.
var routines = map[string]func() expression{
	"runtime.memequal":                 func() expression { return equal(argument(2), 3) },
	"runtime.memequal_varlen":          func() expression { return equal(closureVariable(), 2) },
	"runtime.memmove":                  move,
	"runtime.memclrNoHeapPointers":     zero,
	"internal/bytealg.IndexByte":       func() expression { return indexByte(3, 4) },
	"internal/bytealg.IndexByteString": func() expression { return indexByte(2, 3) },
	"runtime.currentMemory":            allMemory,
	"runtime.growMemory":               grow,
}

// The locals of a routine.
const (
	localFirst   = localSP + 1 + iota // An address.
	localSecond                       // Another.
	localSize                         // In bytes, or pages.
	localOffset                       // From the addresses.
	localPattern                      // This and the next have 64 bits.
	localMatches
)

const (
	globalContext = 1 // The closure that is called.
	globalsLinked = 8
	globalSpare   = globalsLinked // How many pages of memory Go has not asked for yet.
)

// replaceRoutines gives the routines their new code, and the module the global that they need.
func replaceRoutines(m module, functions map[int64]*function) error {
	globals := reader{rest: m.section(globalSection)}
	if globals.unsigned() != globalsLinked {
		return errors.New("the globals are not the known ones")
	}
	const mutable = 1
	section := slices.Concat(appendUnsigned(nil, globalsLinked+1), globals.rest, []byte{i32, mutable})
	m.replace(globalSection, appendCode(section, with(i32Const, 0), plain(opEnd)))
	for _, f := range functions {
		if routine := routines[f.name]; routine != nil {
			f.locals, f.entries = []byte{i32, i32, i32, i32, i32, i32, i64, i64}, []int64{0}
			f.code = slices.Concat(expression{with(label, 0)}, routine())
		}
	}
	return nil
}

func argument(n int) expression { return load(i32Load, local(localSP), wordSize*(n+1)) }

func closureVariable() expression {
	return load(i32Load, expression{with(globalGet, globalContext), plain(wrap)}, wordSize)
}

func finish() expression {
	return slices.Concat(moveSP(i32Add), storeSP, constant(0), expression{plain(opReturn)})
}

// finishWith stores a value in the nth word of the arguments.
func finishWith(op opcode, n int, value expression) expression {
	return slices.Concat(store(op, local(localSP), wordSize*(n+1), value), finish())
}

// fromEnd is the address that lies so many bytes before the end of a range.
func fromEnd(start, bytes int) expression {
	return minus(plus(local(start), local(localSize)), constant(bytes))
}

// A piece is some bytes that one instruction loads or stores.
type piece struct {
	load, store opcode
	address     func(start int) expression
}

// A sizeClass covers every range up to a size, and longer than that of the class before, with pieces that overlap.
type sizeClass struct {
	maxSize int
	pieces  []piece
}

func sizeClasses() []sizeClass {
	fromBothEnds := func(count, width int, load, store opcode) (pieces []piece) {
		for i := range count {
			pieces = append(pieces,
				piece{load, store, func(start int) expression { return plus(local(start), constant(i*width)) }},
				piece{load, store, func(start int) expression { return fromEnd(start, (i+1)*width) }})
		}
		return pieces
	}
	return []sizeClass{
		{0, nil},
		{1, []piece{{i64Load8U, i64Store8, local}}},
		{3, fromBothEnds(1, 2, i64Load16U, i64Store16)},
		{7, fromBothEnds(1, 4, i64Load32U, i64Store32)},
		{16, fromBothEnds(1, wordSize, i64Load, i64Store)},
		{32, fromBothEnds(2, wordSize, i64Load, i64Store)},
		{64, fromBothEnds(4, wordSize, i64Load, i64Store)},
		{128, fromBothEnds(8, wordSize, i64Load, i64Store)},
	}
}

// forShortRanges runs the code that handle gives for the class of the size, if it has one.
func forShortRanges(handle func([]piece) expression) (code expression) {
	for _, class := range sizeClasses() {
		code = append(code, when(below(local(localSize), constant(class.maxSize+1)), handle(class.pieces))...)
	}
	return code
}

// equal answers whether two ranges hold the same bytes.
func equal(length expression, result int) expression {
	difference := func(op opcode, address func(start int) expression) expression {
		return apply(i64Xor, load(op, address(localFirst), 0), load(op, address(localSecond), 0))
	}
	answer := func(differences expression) expression {
		return finishWith(i32Store8, result, apply(i64Eqz, differences))
	}
	atOffset := func(start int) expression { return plus(local(start), local(localOffset)) }
	lastWord := func(start int) expression { return fromEnd(start, wordSize) }
	return slices.Concat(
		assign(localFirst, argument(0)), assign(localSecond, argument(1)), assign(localSize, length),
		when(apply(i32Eq, local(localFirst), local(localSecond)), answer(wideConstant(0))),
		forShortRanges(func(pieces []piece) expression {
			differences := wideConstant(0)
			for _, p := range pieces {
				differences = apply(i64Or, differences, difference(p.load, p.address))
			}
			return answer(differences)
		}),
		repeatWhile(below(plus(local(localOffset), constant(wordSize)), local(localSize)),
			when(isNonzero(difference(i64Load, atOffset)), answer(wideConstant(1))),
			increase(localOffset, constant(wordSize)),
		),
		answer(difference(i64Load, lastWord)),
	)
}

// move loads every piece before it stores any, since the two ranges may overlap.
func move() expression {
	return slices.Concat(
		assign(localFirst, argument(0)), assign(localSecond, argument(1)), assign(localSize, argument(2)),
		forShortRanges(func(pieces []piece) (code expression) {
			for _, p := range pieces {
				code = slices.Concat(code, p.address(localFirst), load(p.load, p.address(localSecond), 0))
			}
			for _, p := range slices.Backward(pieces) {
				code = append(code, plain(p.store))
			}
			return slices.Concat(code, finish())
		}),
		apply(memoryCopy, local(localFirst), local(localSecond), local(localSize)),
		finish(),
	)
}

func zero() expression {
	return slices.Concat(
		assign(localFirst, argument(0)), assign(localSize, argument(1)),
		forShortRanges(func(pieces []piece) (code expression) {
			for _, p := range pieces {
				code = append(code, store(p.store, p.address(localFirst), 0, wideConstant(0))...)
			}
			return slices.Concat(code, finish())
		}),
		apply(memoryFill, local(localFirst), constant(0), local(localSize)),
		finish(),
	)
}

// indexByte takes the places of the byte and of the result among the arguments. It tests eight bytes at a time.
func indexByte(sought, result int) expression {
	const ones, highBits = 0x0101010101010101, -0x7f7f7f7f7f7f7f80
	here := plus(local(localFirst), local(localOffset))
	byteSought := load(i64Load8U, local(localSP), wordSize*(sought+1))
	// The lowest high bit of (x - ones) &^ x is in the first byte of x that is zero.
	zeroBytes := apply(i64And,
		apply(i64And, apply(i64Sub, local(localMatches), wideConstant(ones)), wideConstant(highBits)),
		apply(i64Xor, local(localMatches), wideConstant(-1)))
	placeInWord := apply(i64ShrU, apply(i64Ctz, local(localMatches)), wideConstant(3))
	return slices.Concat(
		assign(localFirst, argument(0)), assign(localSize, argument(1)),
		assign(localPattern, apply(i64Mul, byteSought, wideConstant(ones))),
		repeatWhile(below(plus(local(localOffset), constant(wordSize-1)), local(localSize)),
			assign(localMatches, apply(i64Xor, load(i64Load, here, 0), local(localPattern))),
			assign(localMatches, zeroBytes),
			when(isNonzero(local(localMatches)),
				finishWith(i64Store, result, apply(i64Add, apply(extend, local(localOffset)), placeInWord))),
			increase(localOffset, constant(wordSize)),
		),
		repeatWhile(below(local(localOffset), local(localSize)),
			when(apply(i64Eq, load(i64Load8U, here, 0), byteSought),
				finishWith(i64Store, result, apply(extend, local(localOffset)))),
			increase(localOffset, constant(1)),
		),
		finishWith(i64Store, result, wideConstant(-1)),
	)
}

// allMemory answers the size of the memory, all of which Go takes at its start.
// So no page is spare then, even in an instance that has run before, as the Worker's has.
func allMemory() expression {
	return slices.Concat(setSpare(constant(0)), finishWith(i32Store, 0, apply(memorySize)))
}

func setSpare(pages expression) expression {
	return slices.Concat(pages, expression{with(globalSet, globalSpare)})
}

// grow takes a quarter more than the memory has, if it can. Go asks for 512 KiB at a time, and
// V8 counts the whole memory as new on each growth, so that it soon collects its own heap every time.
func grow() expression {
	spare := expression{with(globalGet, globalSpare)}
	hasGrown := apply(i32GeS, apply(memoryGrow, local(localSize)), constant(0))
	growIfShort := func(ahead expression) expression {
		return when(below(spare, argument(0)),
			assign(localSize, plus(minus(argument(0), spare), ahead)),
			when(hasGrown, setSpare(plus(spare, local(localSize)))),
		)
	}
	return slices.Concat(
		growIfShort(apply(i32ShrU, apply(memorySize), constant(2))),
		growIfShort(constant(0)),
		when(below(spare, argument(0)), finishWith(i32Store, 1, constant(-1))),
		setSpare(minus(spare, argument(0))),
		finishWith(i32Store, 1, constant(0)),
	)
}
