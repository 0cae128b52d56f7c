package main

import "slices"

// An expression is code that this program writes itself. Its values are of type i32.
type expression = []instruction

func local(index int) expression    { return expression{with(localGet, index)} }
func constant(value int) expression { return expression{with(i32Const, value)} }

func plus(a, b expression) expression  { return slices.Concat(a, b, expression{plain(i32Add)}) }
func below(a, b expression) expression { return slices.Concat(a, b, expression{plain(i32LtU)}) }

func times(a expression, b int) expression {
	return slices.Concat(a, constant(b), expression{plain(i32Mul)})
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
