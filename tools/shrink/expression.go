package main

import "slices"

// An expression is code that this program writes itself. Its values are of type i32, unless an opcode says otherwise.
type expression = []instruction

func local(index int) expression          { return expression{with(localGet, index)} }
func constant(value int) expression       { return expression{with(i32Const, value)} }
func wideConstant(value int64) expression { return expression{with(i64Const, value)} }

func apply(op opcode, operands ...expression) expression {
	return append(slices.Concat(operands...), plain(op))
}

func plus(a, b expression) expression      { return apply(i32Add, a, b) }
func minus(a, b expression) expression     { return apply(i32Sub, a, b) }
func below(a, b expression) expression     { return apply(i32LtU, a, b) }
func times(a expression, b int) expression { return apply(i32Mul, a, constant(b)) }

// isNonzero takes a value of 64 bits.
func isNonzero(a expression) expression { return apply(i32Eqz, apply(i64Eqz, a)) }

func when(condition expression, then ...expression) expression {
	return slices.Concat(apply(opIf, condition), apply(opEnd, then...))
}

func repeatWhile(condition expression, body ...expression) expression {
	again := expression{with(br, 1)}
	return apply(opEnd, apply(opLoop), when(condition, slices.Concat(body...), again))
}

func choose(condition, then, otherwise expression) expression {
	return slices.Concat(then, otherwise, condition, expression{plain(opSelect)})
}

func assign(index int, value expression) expression {
	return slices.Concat(value, expression{with(localSet, index)})
}

func increase(index int, by expression) expression { return assign(index, plus(local(index), by)) }

func load(op opcode, base expression, offset int) expression {
	return slices.Concat(base, expression{with(op, offset)})
}

func store(op opcode, base expression, offset int, value expression) expression {
	return slices.Concat(base, value, expression{with(op, offset)})
}
