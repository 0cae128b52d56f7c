package main

import "slices"

// entryPoint is the export "run", which JavaScript calls once. Its parameters are argc and argv.
const (
	entryPoint      = "wasm_export_run"
	entryParameters = 2
)

// prologueLocals is how many locals of type i32 a prologue may use.
const prologueLocals = 4

// withPrologue returns the body of the entry point with more code before it, whose locals start at first.
func withPrologue(body []byte, prologue func(first int) expression) []byte {
	r := reader{rest: body}
	locals := r.locals()
	out := appendLocals(nil, append(locals, slices.Repeat([]byte{i32}, prologueLocals)...))
	return append(appendCode(out, prologue(entryParameters+len(locals))...), r.rest...)
}

// restoreRecords returns the loops that make the records from the columns.
func (l layout) restoreRecords(first int) expression {
	record, cell, length, entry := first, first+1, first+2, first+3
	eachRecord := func(body ...expression) expression {
		return slices.Concat(
			assign(record, constant(l.records)),
			expression{plain(opLoop)},
			slices.Concat(body...),
			increase(record, constant(fullRecordSize)),
			below(local(record), constant(l.records+l.functions*fullRecordSize)),
			expression{with(brIf, 0), plain(opEnd)},
		)
	}
	code := slices.Concat(assign(entry, constant(firstFunction)), eachRecord(
		store(i32Store, local(record), fieldEntry, local(entry)),
		store(i32Store, local(record), fieldPCDataCount, constant(keptPCData)),
		increase(entry, constant(1)),
	))
	for _, c := range l.columns {
		code = append(code, assign(cell, constant(c.address))...)
		if !c.isTable {
			code = append(code, eachRecord(
				store(i32Store, local(record), c.field, load(i32Load, local(cell), 0)),
				increase(cell, constant(4)),
			)...)
			continue
		}
		offset := plus(local(cell), constant(lengthSize-l.base))
		code = append(code, eachRecord(
			assign(length, load(i32Load16U, local(cell), 0)),
			store(i32Store, local(record), c.field, choose(local(length), offset, constant(c.absent))),
			increase(cell, plus(local(length), constant(lengthSize))),
		)...)
	}
	return code
}

// findFunc returns a body for runtime.findfunc, which gives the record of a pc and its module, or two nils.
// Records of one size need no index. The linker's takes 320 bytes for each function.
func (l layout) findFunc(entry int64, module int) []byte {
	const pc, record, inModule = wordSize, 2 * wordSize, 3 * wordSize // On the stack, past the return address.
	const index = localPC
	sp := local(localSP)
	number := slices.Concat(load(i64Load, sp, pc), expression{with(i64Const, 16), plain(i64ShrU), plain(wrap)})
	ifFound := func(address expression) expression {
		return append(choose(below(local(index), constant(l.functions)), address, constant(0)), plain(extend))
	}
	f := function{entry: entry, locals: []byte{i32, i32}, entries: []int64{0}}
	f.code = slices.Concat(
		expression{with(label, 0)},
		assign(index, plus(number, constant(-firstFunction))),
		store(i64Store, sp, record, ifFound(plus(times(local(index), fullRecordSize), constant(l.records)))),
		store(i64Store, sp, inModule, ifFound(constant(module))),
		moveSP(i32Add), expression{plain(opReturn)},
	)
	f.addLocals()
	return f.emit()
}
