package main

import (
	"encoding/binary"
	"fmt"
	"slices"
)

type opcode uint16

const (
	unreachable  opcode = 0x00
	nop          opcode = 0x01
	opBlock      opcode = 0x02
	opLoop       opcode = 0x03
	opIf         opcode = 0x04
	opElse       opcode = 0x05
	opEnd        opcode = 0x0b
	br           opcode = 0x0c
	brIf         opcode = 0x0d
	brTable      opcode = 0x0e
	opReturn     opcode = 0x0f
	call         opcode = 0x10
	callIndirect opcode = 0x11
	drop         opcode = 0x1a
	opSelect     opcode = 0x1b
	localGet     opcode = 0x20
	localSet     opcode = 0x21
	localTee     opcode = 0x22
	globalGet    opcode = 0x23
	globalSet    opcode = 0x24
	i32Load      opcode = 0x28 // The first of the loads.
	i64Load      opcode = 0x29
	i32Load16U   opcode = 0x2f
	i64Load8U    opcode = 0x31
	i64Load16U   opcode = 0x33
	i64Load32U   opcode = 0x35 // The last of the loads.
	i32Store     opcode = 0x36
	i64Store     opcode = 0x37
	i32Store8    opcode = 0x3a
	i64Store8    opcode = 0x3c
	i64Store16   opcode = 0x3d
	i64Store32   opcode = 0x3e // The last of the stores.
	memorySize   opcode = 0x3f
	memoryGrow   opcode = 0x40
	i32Const     opcode = 0x41
	i64Const     opcode = 0x42
	f32Const     opcode = 0x43
	f64Const     opcode = 0x44
	i32Eqz       opcode = 0x45 // The first without an operand in the code.
	i32Eq        opcode = 0x46
	i32LtU       opcode = 0x49
	i32GeS       opcode = 0x4e
	i64Eqz       opcode = 0x50
	i64Eq        opcode = 0x51
	i32Add       opcode = 0x6a
	i32Sub       opcode = 0x6b
	i32Mul       opcode = 0x6c
	i32ShrU      opcode = 0x76
	i64Ctz       opcode = 0x7a
	i64Add       opcode = 0x7c
	i64Sub       opcode = 0x7d
	i64Mul       opcode = 0x7e
	i64And       opcode = 0x83
	i64Or        opcode = 0x84
	i64Xor       opcode = 0x85
	i64ShrU      opcode = 0x88
	wrap         opcode = 0xa7 // i32.wrap_i64
	extend       opcode = 0xad // i64.extend_i32_u
	lastNumeric  opcode = 0xc4
	prefix       opcode = 0xfc
	lastTruncate opcode = 0xfc07
	memoryCopy   opcode = 0xfc0a
	memoryFill   opcode = 0xfc0b
)

const noResult = 0x40 // The type of a block.

// An instruction has up to two operands. For a load or store, a is the offset and b the alignment.
type instruction struct {
	op   opcode
	a, b int64
}

func plain(op opcode) instruction { return instruction{op: op} }

func with[N int | int64](op opcode, a N) instruction { return instruction{op: op, a: int64(a)} }

func (op opcode) opensBlock() bool     { return opBlock <= op && op <= opIf }
func (op opcode) isLoad() bool         { return i32Load <= op && op <= i64Load32U }
func (op opcode) storesInteger() bool  { return op == i64Store || i64Store8 <= op && op <= i64Store32 }
func (op opcode) accessesMemory() bool { return i32Load <= op && op <= i64Store32 }

// nesting is the change in the number of open blocks.
func (op opcode) nesting() int {
	switch {
	case op.opensBlock():
		return 1
	case op == opEnd:
		return -1
	}
	return 0
}

// operands says how an instruction's operands are written.
type operands int

const (
	unknown operands = iota
	none
	voidType
	oneIndex
	twoIndexes
	address
	integer
	fourBytes
	eightBytes
)

func (op opcode) operands() operands {
	switch {
	case op.opensBlock():
		return voidType
	case op.accessesMemory():
		return address
	case i32Eqz <= op && op <= lastNumeric, prefix<<8 <= op && op <= lastTruncate:
		return none
	}
	switch op {
	case unreachable, nop, opEnd, opReturn, drop, opSelect:
		return none
	case br, brIf, call, localGet, localSet, localTee, globalGet, globalSet, memorySize, memoryGrow, memoryFill:
		return oneIndex
	case callIndirect, memoryCopy:
		return twoIndexes
	case i32Const, i64Const:
		return integer
	case f32Const:
		return fourBytes
	case f64Const:
		return eightBytes
	}
	return unknown
}

// instruction reads any instruction that Go writes, but br_table.
func (r *reader) instruction() instruction {
	in := plain(opcode(r.byte()))
	if in.op == prefix {
		in.op = prefix<<8 | opcode(r.byte())
	}
	switch in.op.operands() {
	case unknown:
		r.fail(fmt.Errorf("opcode %#x is not expected", uint16(in.op)))
	case voidType:
		if r.byte() != noResult {
			r.fail(fmt.Errorf("a block of opcode %#x has a result", uint16(in.op)))
		}
	case oneIndex:
		in.a = int64(r.unsigned())
	case twoIndexes:
		in.a, in.b = int64(r.unsigned()), int64(r.unsigned())
	case address:
		in.b, in.a = int64(r.unsigned()), int64(r.unsigned())
	case integer:
		in.a = r.signed()
	case fourBytes:
		in.a = r.littleEndian(4)
	case eightBytes:
		in.a = r.littleEndian(8)
	}
	return in
}

// targets reads the operands of a br_table, which has one more target than its count says: the default.
// Even a damaged one gives a target.
func (r *reader) targets() (targets []int64) {
	for count := r.unsigned(); count >= 0 && (r.err == nil || targets == nil); count-- {
		targets = append(targets, int64(r.unsigned()))
	}
	return targets
}

// locals reads the declarations at the start of a body, and returns the type of each local.
func (r *reader) locals() (types []byte) {
	const maxGroup = 1000
	for groups := r.unsigned(); groups > 0 && r.err == nil; groups-- {
		count, kind := r.unsigned(), r.byte()
		if count > maxGroup {
			r.fail(errShape)
			break
		}
		types = append(types, slices.Repeat([]byte{kind}, count)...)
	}
	return types
}

func (r *reader) littleEndian(size int) int64 {
	var padded [8]byte
	copy(padded[:], r.take(size))
	return int64(binary.LittleEndian.Uint64(padded[:]))
}

func appendCode(dst []byte, code ...instruction) []byte {
	for _, in := range code {
		if in.op>>8 == prefix {
			dst = append(dst, byte(prefix))
		}
		dst = append(dst, byte(in.op))
		switch in.op.operands() {
		case voidType:
			dst = append(dst, noResult)
		case oneIndex:
			dst = appendUnsigned(dst, int(in.a))
		case twoIndexes:
			dst = appendUnsigned(appendUnsigned(dst, int(in.a)), int(in.b))
		case address:
			dst = appendUnsigned(appendUnsigned(dst, int(in.b)), int(in.a))
		case integer:
			dst = appendSigned(dst, in.a)
		case fourBytes:
			dst = binary.LittleEndian.AppendUint32(dst, uint32(in.a))
		case eightBytes:
			dst = binary.LittleEndian.AppendUint64(dst, uint64(in.a))
		}
	}
	return dst
}

// cutSuffix removes instructions from the end of code, and reports whether they were there.
func cutSuffix(code *[]instruction, suffix ...instruction) bool {
	start := len(*code) - len(suffix)
	if start < 0 || !slices.Equal((*code)[start:], suffix) {
		return false
	}
	*code = (*code)[:start]
	return true
}

// cutPrefix removes instructions from the start of code, and reports whether they were there.
func cutPrefix(code *[]instruction, prefix ...instruction) bool {
	if len(*code) < len(prefix) || !slices.Equal((*code)[:len(prefix)], prefix) {
		return false
	}
	*code = (*code)[len(prefix):]
	return true
}

// cutLast removes the last instruction if it has that opcode, and returns its operand.
func cutLast(code *[]instruction, op opcode) (operand int64, ok bool) {
	last := len(*code) - 1
	if last < 0 || (*code)[last].op != op {
		return 0, false
	}
	operand, *code = (*code)[last].a, (*code)[:last]
	return operand, true
}
