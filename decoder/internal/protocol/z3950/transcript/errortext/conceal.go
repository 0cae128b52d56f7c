package errortext

import (
	"strconv"
	"strings"

	"github.com/berlens/berlens/decoder/internal/reconstruct"
)

// harmlessWords are those that programs put around a condition, as a sentence spells them.
const harmlessWords = " a add addinfo additional an at bib 1 2 3 code condition diag diagnostic err error exception " +
	"failed for from in info information init is it of on present says scan search server set the to v warning " +
	"with yaz z 39 50 3950 zoom "

// ConcealRemarks has all words of a text masked but for the number and the names of a condition.
// People and programs add anything to an error message, and a password need not be called one.
func ConcealRemarks(out reconstruct.Output, line int, text, number string) {
	if text != "" {
		code, _ := strconv.Atoi(number)
		condition{number: code}.concealRemarks(out, line, text)
	}
}

func (c condition) concealRemarks(out reconstruct.Output, line int, text string) {
	known := c.knownWords()
	start, end, at := 0, 0, 0 // Of the run of unknown words at hand, and of the next word.
	conceal := func() {
		if start < end {
			out.Conceal(line, line, text[start:end])
		}
	}
	for word := range strings.FieldsSeq(text) {
		at += strings.Index(text[at:], word)
		if isMadeOf(word, known) {
			conceal()
			start = end
		} else {
			if start == end {
				start = at
			}
			end = at + len(word)
		}
		at += len(word)
	}
	conceal()
}

func (c condition) knownWords() string {
	own, _ := lookUp(c.number)
	known := harmlessWords + strconv.Itoa(c.number) + newSentence(own.Text+" "+c.addinfo).words
	for _, n := range names() {
		if n.number == c.number {
			known += n.phrase
		}
	}
	return known
}

// isMadeOf reports whether a word has nothing but known parts, and the marks that programs put around them.
func isMadeOf(word, known string) bool {
	const marks = `()[]"':;,.-/=>`
	for i := range len(word) {
		if c := word[i]; !isUpper(c) && !isLower(c) && !isDigit(c) && strings.IndexByte(marks, c) < 0 {
			return false
		}
	}
	for part := range strings.FieldsSeq(newSentence(word).words) {
		if !strings.Contains(known, " "+part+" ") {
			return false
		}
	}
	return true
}
