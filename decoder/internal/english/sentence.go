package english

import "strings"

// Sentence gives text a capital letter and a full stop.
func Sentence(text string) string {
	if text == "" {
		return ""
	}
	if isSmall(text[0]) {
		text = string(text[0]-'a'+'A') + text[1:]
	}
	return strings.TrimSuffix(text, ".") + "."
}

// Clause fits a sentence into another.
func Clause(sentence string) string {
	if rest, found := strings.CutPrefix(sentence, "A "); found {
		return "a " + rest
	}
	return LowerFirst(sentence)
}

// Explain joins a statement and its detail: with a colon, or as two sentences if the detail starts as one
// or has a colon of its own. A detail that starts with a number or an identifier always follows a colon.
func Explain(statement, detail string) string {
	first, _, _ := strings.Cut(detail, " ")
	isWord := strings.Trim(first, "abcdefghijklmnopqrstuvwxyz") == ""
	if detail == "" || isCapital(detail[0]) || isWord && strings.Contains(detail, ": ") {
		return Join(" ", Sentence(statement), Sentence(detail))
	}
	return Sentence(statement + ": " + detail)
}

// List joins words as in "a, b or c".
func List(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

func isSmall(c byte) bool { return 'a' <= c && c <= 'z' }
