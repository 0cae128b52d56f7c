package shell

import (
	"slices"
	"strings"

	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

// A Margin is what stands before every line of a transcript that was indented, or put in a comment.
// It also undoes what copying does to blanks.
type Margin struct {
	text string
	// What has been seen of the copy: no-break spaces for blanks, and blanks added at the ends of lines.
	hasNoBreaks, isPadded bool
}

// Strip returns a line without the margin, which it learns from the lines that the program surely starts.
func (m *Margin) Strip(line string, startsLine func(string) bool) string {
	const noBreak = "\u00a0"
	if strings.Contains(line, noBreak) {
		plain := strings.ReplaceAll(line, noBreak, " ")
		hasRun := strings.Contains(plain, "  ") && !strings.Contains(line, "  ")
		m.hasNoBreaks = m.hasNoBreaks || startsLine(plain) || hasRun
		if m.hasNoBreaks {
			line = plain
		}
	}
	if m.isPadded {
		line = strings.TrimRight(line, " \t")
	}
	bare := strings.TrimLeft(line, " \t\u00a0#`|")
	switch {
	case startsLine(bare):
		m.text = line[:len(line)-len(bare)]
		m.isPadded = m.isPadded || strings.HasPrefix(bare, "Sent ") && strings.TrimRight(bare, " \t") != bare
		return bare
	case strings.HasPrefix(m.text, line): // An empty line, without the blanks at its end.
		return ""
	}
	return strings.TrimPrefix(line, m.text)
}

// Invocation returns the arguments, if a line is a shell's prompt and a command that starts the program.
func Invocation(line, program string) (arguments string, ok bool) {
	before, arguments, found := strings.Cut(line, program)
	if !found || arguments != "" && arguments[0] != ' ' && !strings.HasPrefix(arguments, ".exe") {
		return "", false
	}
	prompt := strings.TrimRight(before[:strings.LastIndexAny(before, " >")+1], " ")
	if prompt != "" && !strings.ContainsAny(prompt[len(prompt)-1:], "$#%>|") {
		return "", false
	}
	return strings.TrimPrefix(arguments, ".exe"), true
}

// ConcealAround has what else stands on the line of an [Invocation] masked: the prompt, and a comment or a pipe.
func ConcealAround(out reconstruct.Output, number int, line, program string) {
	before, arguments, _ := strings.Cut(line, program)
	if len(before) > len("$ ") {
		out.Conceal(number, number, before)
	}
	for _, start := range [...]string{" #", " |", " <", " ;", " &&"} {
		if _, rest, _ := strings.Cut(arguments, start); rest != "" {
			out.Conceal(number, number, rest)
		}
	}
}

// Arguments splits a text into words, which may be in any of the quotes.
func Arguments(text, quotes string) (words []string) {
	const maxWords = 100
	for len(words) < maxWords {
		text = strings.TrimSpace(text)
		if text == "" {
			break
		}
		var word string
		if strings.Contains(quotes, text[:1]) {
			word, text, _ = strings.Cut(text[1:], text[:1])
		} else {
			word, text = Word(text)
		}
		words = append(words, word)
	}
	return words
}

// Forms returns a form of transcript twice. One that has a dump in it is read only if the dump gives no bytes.
// One with an APDU log in it is left to the reader of those, which tell every field.
func Forms(form reconstruct.Form) []reconstruct.Form {
	score := form.Score
	fallback := form
	fallback.Fallback = true
	fallback.Score = func(lines []string, whole bool) int {
		if slices.ContainsFunc(lines, startsLoggedPDU) {
			return 0
		}
		return score(lines, whole)
	}
	form.Score = func(lines []string, whole bool) int {
		count := fallback.Score(lines, whole)
		if count > 0 && slices.ContainsFunc(lines, isDump) {
			return 0
		}
		return count
	}
	return []reconstruct.Form{form, fallback}
}

func startsLoggedPDU(line string) bool {
	return strings.HasSuffix(line, "Request {") || strings.HasSuffix(line, "Response {")
}

// isDump reports whether a line has a long run of hex digits, in groups or not, that is no checksum in a record.
func isDump(line string) bool {
	const minDigits, minEscapes = 20, 8
	if strings.Count(line, `\x`)+strings.Count(line, "0x") >= minEscapes {
		return true
	}
	digits, hasLetter := 0, false
	for word := range strings.FieldsSeq(line) {
		if word[0] == '$' || word[0] == '<' || word == "Version:" || len(word) == len("001") && IsNumber(word) {
			return false
		}
		if len(word)%2 != 0 || strings.Trim(word, "0123456789abcdefABCDEF") != "" {
			digits, hasLetter = 0, false
			continue
		}
		digits += len(word)
		hasLetter = hasLetter || strings.ContainsAny(word, "abcdefABCDEF")
		if digits >= minDigits && hasLetter {
			return true
		}
	}
	return false
}

// CutPrompts returns a line without the prompts at its start, and their number.
func CutPrompts(prompt, line string) (rest string, count int) {
	for strings.HasPrefix(line, prompt) {
		line = strings.TrimLeft(line[len(prompt):], " \u00a0")
		count++
	}
	return line, count
}
