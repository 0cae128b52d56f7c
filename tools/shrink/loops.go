package main

import "slices"

// A jump back goes through the br_table, since a goroutine may resume in the middle of a loop.
// Where none can, the loop becomes one of WebAssembly, whose values the engine keeps in registers.

// nestLoops rewrites the loops that have one way in, from the innermost on.
func nestLoops(code []instruction, entered []int64) []instruction {
	passed := map[int64]bool{}
	for at := 0; at < len(code); at++ {
		in := code[at]
		if in.op == label {
			passed[in.a] = true
		}
		if !in.op.isJump() || !passed[in.a] {
			continue
		}
		start := slices.Index(code, with(label, in.a))
		end := endOfLoop(code, start)
		if nested := nestLoop(code[:start], code[start:end], code[end:], entered); nested != nil {
			code = slices.Concat(code[:start], nested, code[end:])
			at = start + len(nested) - 1
		}
	}
	return code
}

// endOfLoop returns the first place outside any block after which nothing jumps back to the code from start on.
func endOfLoop(code []instruction, start int) (end int) {
	end = start + 1
	inside := map[int64]bool{code[start].a: true}
	for at := end; at < len(code); at++ {
		if !code[at].op.isJump() || !inside[code[at].a] {
			continue
		}
		for depth := 0; end <= at || depth > 0; end++ {
			depth += code[end].op.nesting()
			if code[end].op == label {
				inside[code[end].a] = true
			}
		}
	}
	return end
}

// nestLoop returns body as a loop, or nil if it has several ways in or holds a loop that is not nested.
func nestLoop(before, body, after []instruction, entered []int64) []instruction {
	outside := countJumps(slices.Concat(before, after))
	head := -1
	for at, in := range body {
		isFallenInto := at == 0 && (len(before) == 0 || !before[len(before)-1].op.leaves())
		if in.op != label || !isFallenInto && outside[in.a] == 0 && !slices.Contains(entered, in.a) {
			continue
		}
		if head >= 0 {
			return nil
		}
		head = at
	}
	if head < 0 {
		return nil
	}
	// The compiler puts a loop's last statements before its test, and jumps over them at first.
	rotated := slices.Concat(body[head:], []instruction{with(jump, labelLoopExit)}, body[:head])
	if head > 0 {
		rotated = append(rotated, with(jump, body[head].a))
	}
	return nestLabels(append(rotated, with(label, labelLoopExit)))
}

// nestLabels makes a loop of code whose first label is its head, and a block for each of the other labels.
// It returns nil if a jump leads back to one of those.
func nestLabels(code []instruction) []instruction {
	head, labels := code[0].a, []int64{}
	out := []instruction{code[0], plain(opLoop)}
	for _, in := range code[1:] {
		if in.op == label {
			labels = append(labels, in.a)
			out = append(out, plain(opBlock))
		}
	}
	passed, depth := 0, 0
	for _, in := range code[1:] {
		depth += in.op.nesting()
		target := slices.Index(labels, in.a)
		if in.a == head {
			target = len(labels)
		}
		switch {
		case in.op == label:
			passed++
			out = append(out, plain(opEnd))
		case !in.op.isJump() || target < 0:
			out = append(out, in)
		case target < passed:
			return nil
		case in.op == jump:
			out = append(out, with(br, depth+target-passed))
		default:
			out = append(out, with(brIf, depth+target-passed))
		}
	}
	return append(out, plain(opEnd))
}
